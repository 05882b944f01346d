using Sfls.Algorithms;
using Sfls.Data;

namespace Sfls.Commands.Paper;

/// <summary>Finds a data file by its bare name: in a folder or one level below it, plain or compressed.</summary>
internal sealed class DataFolder
{
    private static readonly string[] Endings = ["", ".gz", ".bz2", ".xz"];

    private readonly string[] folders;
    private readonly Dictionary<string, DataFile?> found = [];

    public DataFolder(string? root) => folders =
        root is null ? []
        : Directory.Exists(root) ? [root, .. Directory.GetDirectories(root).Order(StringComparer.Ordinal)]
        : throw new InputException($"--data: there is no folder '{root}'.");

    public DataFile? Find(string name)
    {
        if (!found.TryGetValue(name, out DataFile? file))
        {
            string? path = folders.SelectMany(folder => Endings.Select(ending => Path.Combine(folder, name + ending)))
                .FirstOrDefault(File.Exists);
            found[name] = file = path is null ? null : DataFile.Local(path);
        }

        return file;
    }
}
