using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Sfls.Commands.Shared;

/// <summary>A command whose help ends with examples, each written without the program's name.</summary>
internal sealed class Verb(string name, string description, params string[] examples) : Command(name, description)
{
    public string[] Examples => examples;

    public static Option<bool> JsonOption() =>
        new("--json") { Description = "Print one JSON document, and nothing else, on standard output." };
}

/// <summary>Adds a command's examples to its help. The program's own help shows the first example of each command.</summary>
internal sealed class HelpWithExamples(HelpAction help) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        help.Invoke(parseResult);
        Command command = parseResult.CommandResult.Command;
        string[] examples = command is Verb verb
            ? verb.Examples
            : [.. command.Subcommands.OfType<Verb>().SelectMany(sub => sub.Examples.Take(1))];
        TextWriter output = parseResult.InvocationConfiguration.Output;
        output.Write(examples.Length > 0 ? "Examples:\n" : "");
        foreach (string example in examples)
        {
            output.WriteLine($"  {parseResult.RootCommandResult.Command.Name} {example}");
        }

        return ExitStatus.Done;
    }
}
