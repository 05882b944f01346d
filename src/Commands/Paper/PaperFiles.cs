using Sfls.Common;

namespace Sfls.Commands.Paper;

/// <summary>The paper's experiment files, which the program carries and users may then edit.</summary>
internal sealed class PaperFiles
{
    private const string ResourcePrefix = "paper/", OptimumName = "optimum.yaml", SourceComment = "# Data: ";

    /// <summary>Writes those that the folder lacks, and keeps those that it has.</summary>
    public PaperFiles(string folder)
    {
        var assembly = typeof(PaperFiles).Assembly;
        foreach (string resource in assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(ResourcePrefix, StringComparison.Ordinal)))
        {
            string path = Path.Combine(folder, resource[ResourcePrefix.Length..]);
            if (!File.Exists(path))
            {
                using Stream original = assembly.GetManifestResourceStream(resource)!;
                OutputFile.Write(path, original.CopyTo);
            }
        }

        Optimum = Path.Combine(folder, OptimumName);
        Experiments = [.. Directory.GetFiles(folder, "*.yaml")
            .Where(path => Path.GetFileName(path) != OptimumName).Order(StringComparer.Ordinal)];
    }

    /// <summary>The solver and budget of the long run that gives each problem's f*.</summary>
    public string Optimum { get; }

    public IReadOnlyList<string> Experiments { get; }

    /// <summary>Where a file's own comment says that its data comes from.</summary>
    public static string? Source(string experiment) =>
        File.ReadLines(experiment)
            .FirstOrDefault(line => line.StartsWith(SourceComment, StringComparison.Ordinal))?[SourceComment.Length..];
}
