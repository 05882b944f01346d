using System.CommandLine;
using System.CommandLine.Parsing;
using Sfls.Algorithms;
using Sfls.Common;

namespace Sfls.Commands.Shared;

/// <summary>Turns a command line that does not parse into one short error.</summary>
internal static class Usage
{
    public static void Check(ParseResult parsed)
    {
        if (parsed.Errors.Count > 0)
        {
            throw new InputException(Explain(parsed));
        }
    }

    private static string Explain(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string help = $"See '{parsed.RootCommandResult.Command.Name}{(command is RootCommand ? "" : $" {command.Name}")} --help'.";

        // A misspelt option may have been taken for an argument, which leaves an innocent word unmatched.
        IEnumerable<string> arguments =
            parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(a => a.Tokens).Select(t => t.Value);
        string? stray = arguments.Concat(parsed.UnmatchedTokens).FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal))
            ?? (parsed.UnmatchedTokens is [var first, ..] ? first : null);
        if (stray is null)
        {
            string[] absent = [.. command.Arguments
                .Where(argument => argument.Arity.MinimumNumberOfValues > 0 && parsed.GetResult(argument) is not { Tokens.Count: > 0 })
                .Select(argument => argument.Name)];
            return $"{(absent.Length > 0 ? $"{command.Name} needs {string.Join(" and ", absent)}." : parsed.Errors[0].Message)} {help}";
        }

        bool isOption = stray.StartsWith('-');
        IEnumerable<string> known = isOption
            ? command.Options.Select(option => option.Name)
            : command.Subcommands.Select(sub => sub.Name);
        string what = isOption ? "unknown option" : command is RootCommand ? "unknown command" : "unexpected argument";
        return $"{what} '{stray}'. {(Text.Nearest(stray.Split('=')[0], known) is { } nearest ? $"Did you mean '{nearest}'? " : "")}{help}";
    }
}
