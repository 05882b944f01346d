using System.Text;
using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Data;
using Sfls.Data.Reading;
using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Planning;

namespace Sfls.Commands.Experiments;

/// <summary>An experiment file on disk. It finds the data that the file names, and gives errors their file and line.</summary>
internal sealed class ExperimentFile
{
    public const int MaxBytes = 2 << 20;

    private readonly string path;
    private readonly YamlTree tree;
    private readonly Override[] overrides;
    private readonly Dictionary<string, DataFile> located = [];

    private ExperimentFile(string path, Action<JsonObject>? amend, Override[] overrides)
    {
        (this.path, this.overrides) = (path, overrides);
        tree = new(ReadText(path), path);
        JsonObject root = tree.Root as JsonObject ?? throw new InputException(
            $"{path}: {(tree.Root is null ? "the file is empty" : "this is not an experiment file, which is a map of sections")}. "
            + "'sfls init' writes one to start from.");
        amend?.Invoke(root);
        Array.ForEach(overrides, value => value.Apply(root));
        Experiment = Explain(() => new Experiment(root, Path.GetFileNameWithoutExtension(path)));
        Array.ForEach(overrides, value => value.CheckNotVaried(Experiment.Grid));
    }

    public Experiment Experiment { get; }

    /// <summary>Reads a file. <paramref name="amend"/> may change its sections before they are checked.</summary>
    public static ExperimentFile Load(string path, Action<JsonObject>? amend = null) => new(path, amend, []);

    public static ExperimentFile Load(string path, Override[] overrides) => new(path, amend: null, overrides);

    /// <summary>A data file, by its path relative to this file. Each name gives one object, so it is hashed once.</summary>
    public DataFile Locate(string name)
    {
        lock (located)
        {
            if (!located.TryGetValue(name, out DataFile? file))
            {
                located[name] = file = DataPaths.Find(name, Path.GetDirectoryName(path) ?? "");
            }

            return file;
        }
    }

    public CampaignPlan Plan(ProblemKinds kinds, DataCache cache) => Explain(() => Planner.Plan(Experiment, kinds, Locate, cache));

    /// <summary>Runs the work, and puts this file and the key's line in front of any error about a setting.</summary>
    public T Explain<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException error) when (error.Key is { } key)
        {
            if (Array.FindLast(overrides, value => value.Concerns(key, tree.LineOf(key) is not null)) is { } culprit)
            {
                throw new InputException($"{culprit.Flag}: {error.Message}", error);
            }

            // A lone solve speaks of "problem", though the file may give a list of one.
            long? line = tree.LineOf(key) ?? tree.LineOf(key.Replace("problem.", "problems[0].").Replace("solver.", "solvers[0]."));
            throw new InputException($"{path}{(line is null ? "" : $", line {line}")}: {error.Message}", error);
        }
    }

    private static string ReadText(string path)
    {
        using TextBlocks blocks = new(DataFile.Local(path), blockBytes: 1 << 14);
        StringBuilder text = new();
        for (TextBlock block = new(); blocks.Read(block);)
        {
            if (text.Length + block.Length > MaxBytes)
            {
                throw new InputException($"{path}: an experiment file holds at most {MaxBytes >> 20} MiB. Is this a data file?");
            }

            text.Append(Encoding.UTF8.GetString(block.Text));
        }

        return text.ToString();
    }
}
