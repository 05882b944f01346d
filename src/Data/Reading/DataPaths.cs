using System.IO.Enumeration;
using System.Text.RegularExpressions;
using Sfls.Common;

namespace Sfls.Data.Reading;

/// <summary>
/// Finds the data that a user names: a file, a pipe, '-' for standard input, a file in a zip archive, a pattern, or a list of these.
/// </summary>
internal static partial class DataPaths
{
    private const string StandardInputName = "standard input";

    // It can be read only once, however many keys name it.
    private static readonly Lazy<Func<Stream>> StandardInput = new(() => Console.IsInputRedirected
        ? Spool.Keep(Console.OpenStandardInput(), StandardInputName)
        : throw new InputException("'-' stands for standard input, and nothing is piped to it."));

    /// <param name="name">What the user wrote. A list has commas between its items.</param>
    /// <param name="folder">Where relative paths start.</param>
    public static DataFile Find(string name, string folder = "")
    {
        string[] items = File.Exists(Path.Combine(folder, name)) ? [name] : name.Split(',', StringSplitOptions.TrimEntries);
        DataFile[] parts = [.. items.SelectMany(item => Expand(item, folder))];
        if (parts is [var only])
        {
            return only;
        }

        if (parts.Length > PartBundle.MostParts)
        {
            throw new InputException($"{name}: there are more than {Wording.Whole(PartBundle.MostParts)} parts, which is the limit.");
        }

        return parts.CountBy(part => part.Name).FirstOrDefault(count => count.Value > 1).Key is { } twice
            ? throw new InputException($"{name}: {twice} is named twice, so its rows would count twice.")
            : PartBundle.Join(name, Array.ConvertAll(parts, Spool.Seekable));
    }

    private static DataFile[] Expand(string name, string folder)
    {
        string path = name == "" ? "" : Path.Combine(folder, name);
        if (name == "-")
        {
            return [new DataFile(StandardInputName, () => StandardInput.Value())];
        }

        if (File.Exists(path))
        {
            return [DataFile.Local(path, name, pipe => Spool.Keep(pipe, name))];
        }

        if (Directory.Exists(path))
        {
            throw new InputException(
                $"{name}: this is a folder, not a file. To read all its files as parts, give '{Path.Join(name, "*")}'.");
        }

        for (string? outer = Path.GetDirectoryName(name); !string.IsNullOrEmpty(outer); outer = Path.GetDirectoryName(outer))
        {
            if (File.Exists(Path.Combine(folder, outer)))
            {
                return Members(DataFile.Local(Path.Combine(folder, outer), outer), name[(outer.Length + 1)..].Replace('\\', '/'));
            }
        }

        if (!IsPattern(name))
        {
            return [DataFile.Local(path, name)];
        }

        string[] matches = InOrder(Matches(name, folder).Where(match => File.Exists(Path.Combine(folder, match))));
        return matches.Length > 0
            ? Array.ConvertAll(matches, match => DataFile.Local(Path.Combine(folder, match), match))
            : throw new InputException($"{name}: no file matches this pattern{(name == path ? "" : $" (looked for {path})")}.");
    }

    private static DataFile[] Members(DataFile archive, string pattern)
    {
        string[] paths = ZipFiles.List(archive);
        string[] matches = paths.Contains(pattern) ? [pattern] : InOrder(paths.Where(path => Fits(pattern, path)));
        return matches.Length > 0
            ? Array.ConvertAll(matches, path => Spool.Seekable(ZipFiles.Member(archive, path, $"{archive.Name}/{Wording.Printable(path)}")))
            : throw archive.Error($"the zip archive has no file {Wording.Quote(pattern)}. Its files are {Wording.List(paths)}.");
    }

    private static IEnumerable<string> Matches(string pattern, string folder)
    {
        if (!IsPattern(pattern))
        {
            return [pattern];
        }

        return Matches(Path.GetDirectoryName(pattern)!, folder).SelectMany(parent =>
            Entries(Path.Combine(folder, parent)).Where(entry => Fits(Path.GetFileName(pattern), entry))
                .Select(entry => Path.Join(parent, entry)));
    }

    private static string[] Entries(string folder)
    {
        folder = folder == "" ? "." : folder;
        try
        {
            return Directory.Exists(folder) ? Array.ConvertAll(
                Directory.GetFileSystemEntries(folder), entry => Path.GetFileName(entry)) : [];
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{folder}: the folder cannot be read. {e.Message}");
        }
    }

    private static bool IsPattern(string name) => name.AsSpan().ContainsAny('*', '?');

    /// <summary>A wildcard passes over hidden files, and over those such as _SUCCESS that Spark leaves beside its parts.</summary>
    private static bool Fits(string pattern, string path) => FileSystemName.MatchesSimpleExpression(pattern, path, ignoreCase: false)
        && !(Path.GetFileName(path) is ['.' or '_', ..] && Path.GetFileName(pattern) is ['*' or '?', ..]);

    /// <summary>By name, with part-2 before part-10.</summary>
    private static string[] InOrder(IEnumerable<string> names) =>
        [.. names.OrderBy(name => Digits().Replace(name, run => run.Value.PadLeft(20, '0')), StringComparer.Ordinal)
            .ThenBy(name => name, StringComparer.Ordinal)];

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
