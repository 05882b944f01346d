using System.Text;
using Sfls.Algorithms;
using Sfls.Algorithms.Models;
using Sfls.Common;
using Sfls.Data;
using Sfls.Data.Libsvm;
using Sfls.Data.Tables;
using Sfls.Models.Files;

namespace Sfls.Models;

/// <summary>A classifier's answer for one row.</summary>
/// <param name="Label">The label, as <c>sfls predict</c> prints it.</param>
/// <param name="Scores">One for each of <see cref="TrainedModel.ScoreNames"/>.</param>
public readonly record struct Decision(string Label, IReadOnlyList<double> Scores);

/// <summary>A model, which gives the same answers as <c>sfls predict</c>. Any number of threads may share it.</summary>
public sealed class TrainedModel
{
    private readonly byte[] json;
    private readonly Model model;

    internal TrainedModel(byte[] json, string name)
    {
        this.json = json;
        model = ModelJson.Read(new(name, () => new MemoryStream(json, writable: false)), new());
    }

    /// <summary>The kind of problem that it answers.</summary>
    public string Kind => model.Kind;

    /// <summary>Whether it was checked in training and found to meet its limits.</summary>
    public bool Feasible => model.Feasible;

    /// <summary>The run that trained it, or null if it was loaded.</summary>
    public RunResult? Run { get; internal init; }

    /// <summary>What <c>sfls solve</c> would have said of the data and the answer. None if it was loaded.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>The name of each of a decision's scores.</summary>
    public IReadOnlyList<string> ScoreNames => model.Classifier?.ScoreNames ?? [];

    private Classifier Classifier => model.Classifier ?? throw new InvalidOperationException($"A model of kind '{Kind}' is no classifier.");

    /// <summary>Reads a model.json, or the folder that holds one.</summary>
    /// <exception cref="InputException">It is missing, damaged, or of a newer format.</exception>
    public static TrainedModel Load(string path)
    {
        DataFile file = DataFile.Local(Directory.Exists(path) ? Path.Combine(path, ModelJson.FileName) : path);
        using Stream stream = file.Open();
        return Read(stream, file.Name);
    }

    /// <inheritdoc cref="Load(string)"/>
    public static TrainedModel Load(Stream stream) => Read(stream, "the model");

    /// <summary>Writes the file, whole or not at all.</summary>
    public void Save(string path) => OutputFile.Write(path, Save);

    /// <summary>Writes the model's JSON, and leaves the stream open.</summary>
    public void Save(Stream stream) => stream.Write(json);

    /// <summary>Decides one row, whose cells are given by their columns' names. For LIBSVM data those are the features' numbers.</summary>
    /// <exception cref="InputException">A column is absent, or a cell cannot be read.</exception>
    public Decision Predict(IReadOnlyDictionary<string, object?> row) =>
        Predict(Dataset.FromRows([.. row.Keys], [[.. row.Values]])).Single();

    /// <summary>Decides one row of numbers, in the order of the training data's columns, less the label.</summary>
    /// <exception cref="InputException">There are too many or too few.</exception>
    public Decision Predict(params ReadOnlySpan<double> features)
    {
        string[] columns = Classifier.Encoding is TableEncoding table
            ? Array.FindAll(table.Names, name => name != table.Label)
            : [.. Enumerable.Range(((LibsvmEncoding)Classifier.Encoding).FirstIndex, features.Length).Select(index => $"{index}")];
        return Predict(Dataset.FromRows(columns, [[.. features.ToArray().Cast<object>()]])).Single();
    }

    /// <summary>Decides each row, as the rows are read.</summary>
    /// <exception cref="InputException">A column is absent, or a cell cannot be read.</exception>
    public IEnumerable<Decision> Predict(Dataset rows) => Decide(rows, seed: null);

    /// <summary>
    /// A fairness model's randomised decisions, which are the ones that have its guarantee. A draw follows from the seed and the row's
    /// cells, so identical rows in separate calls need an id column or their own seeds.
    /// </summary>
    public IEnumerable<Decision> PredictRandomised(Dataset rows, long seed) => Classifier.UnrandomisedNote is null
        ? throw new InvalidOperationException("Only a fairness model has a randomised classifier.")
        : Decide(rows, seed);

    /// <summary>An inventory model's order at a state: the stock from the oldest on, and then the orders on their way.</summary>
    /// <exception cref="InputException">The state is of another length, or outside the model's range.</exception>
    public double Order(params ReadOnlySpan<double> state)
    {
        InventoryAnswer policy = model.Inventory ?? throw new InvalidOperationException($"A model of kind '{Kind}' gives no orders.");
        string? objection = state.Length == policy.Columns.Length
            ? policy.Objection(state)
            : $"A state has the entries {Wording.List(policy.Columns)}, and this has {state.Length}.";
        return objection is null ? policy.Order(state) : throw new InputException(objection);
    }

    private static TrainedModel Read(Stream stream, string name)
    {
        using MemoryStream bytes = new();
        stream.CopyTo(bytes);
        return new(bytes.ToArray(), name);
    }

    private static DataFile AsLibsvm(MemoryRows table, string name)
    {
        string Line(object?[] row) => row.Length == table.Names.Length
            ? string.Concat(table.Names.Zip(row).OrderBy(cell => ColumnTest.Number(cell.First))
                .Select(cell => $" {cell.First}:{MemoryRows.Write(cell.Second)}"))
            : throw new InputException($"{name}: a row has {row.Length} cells, but there are {table.Names.Length} columns.");
        byte[] text = Encoding.UTF8.GetBytes(string.Concat(table.Rows.Select(row => $"0{Line(row)}\n")));
        return new(name, () => new MemoryStream(text, writable: false));
    }

    private IEnumerable<Decision> Decide(Dataset rows, long? seed)
    {
        DataFile file =
            Classifier.Encoding is LibsvmEncoding && rows.File.Memory is { } table ? AsLibsvm(table, rows.File.Name) : rows.File;
        return Classifier.Predict(file, new(), seed, keep: [], notes: []).Select(each => new Decision(each.Label, each.Scores));
    }
}
