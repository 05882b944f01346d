using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Models;
using Sfls.Common;
using Sfls.Data;
using Sfls.Data.Reading;
using Sfls.Models.Files;

namespace Sfls.Models;

/// <summary>Trains one of the built-in kinds on the calling thread, as <c>sfls solve</c> does.</summary>
public abstract class Trainer
{
    private readonly string kind;

    private protected Trainer(string kind) => this.kind = kind;

    /// <summary>
    /// Any other keys of the kind, as an experiment file names them: numbers, text, lists, maps, or a <see cref="Dataset"/>.
    /// </summary>
    public IDictionary<string, object> Keys { get; } = new Dictionary<string, object>();

    /// <summary>The method and its settings. By default, the kind's own.</summary>
    public SolverSettings Solver { get; init; } = new();

    /// <summary>When to stop. By default, when the method is done.</summary>
    public Budget Budget { get; init; } = new();

    private protected TrainedModel Run(IEnumerable<(string Key, object? Value)> typed, CancellationToken cancellation)
    {
        JsonObject given = new() { ["kind"] = kind };
        Dictionary<string, DataFile> files = [];
        foreach ((string key, object? value) in typed.Concat(Keys.Select(entry => (entry.Key, (object?)entry.Value))))
        {
            if (value is Dataset rows)
            {
                files[key] = rows.File;
            }

            given[key] = value is Dataset ? key : Json.From(value) ?? given[key]?.DeepClone();
        }

        ProblemSpec spec = new ProblemKinds().Resolve(given, Locate);
        Problem problem = spec.Build(new(file => Locate(file.Name), cache: null));
        RunResult result = Optimiser.Solve(problem, Solver, Budget, progress: null, cancellation);
        Classifier? classifier = spec.ClassifierOf(problem, result);
        using MemoryStream json = new();
        ModelJson.Write(json, spec.Json, result, classifier);
        IEnumerable<string> warnings = classifier?.Warnings(classifier.Evaluate(problem.Data!)[0]) ?? [];
        return new(json.ToArray(), "the model")
        {
            Run = result,
            Notes = [.. problem.InputNotes, .. warnings, .. result.Notes, .. spec.FindingsOf(result)?.Notes ?? []],
        };

        DataFile Locate(string name) => files.GetValueOrDefault(name) ?? (files[name] = DataPaths.Find(name));
    }
}

/// <summary>Trains a kind that learns from labelled rows.</summary>
public abstract class DataTrainer : Trainer
{
    private protected DataTrainer(string kind) : base(kind)
    {
    }

    /// <summary>The column to predict, or a condition on it. By default, a table's <see cref="Dataset.Label"/>.</summary>
    public string? Label { get; init; }

    private protected abstract IEnumerable<(string Key, object? Value)> OwnKeys { get; }

    /// <summary>Trains a model. Cancelling throws nothing, and gives the best so far. Read <see cref="TrainedModel.Feasible"/>.</summary>
    /// <exception cref="InputException">A setting or a row is at fault.</exception>
    public TrainedModel Train(Dataset data, CancellationToken cancellation = default) =>
        Run([("data", data), ("label", Label ?? (data.File.Memory is null ? null : Dataset.Label)), .. OwnKeys], cancellation);
}

/// <summary><c>kind: classifier</c>: one deterministic model, under rules on its counted rates.</summary>
public sealed class ClassifierTrainer() : DataTrainer("classifier")
{
    /// <summary>The rules, such as <c>ratio(positive_rate(sex)) &gt;= 0.8</c>.</summary>
    public IReadOnlyList<string>? Require { get; init; }

    /// <summary>The rate to make least. By default, the error.</summary>
    public string? Minimise { get; init; }

    /// <summary>How sure it must be that the rules hold on new rows too. By default, that is not asked.</summary>
    public double? Confidence { get; init; }

    private protected override IEnumerable<(string, object?)> OwnKeys =>
        [("require", Require), ("minimise", Minimise), ("confidence", Confidence)];
}

/// <summary><c>kind: fairness</c>: the paper's convex problem.</summary>
/// <param name="group">A column, or a condition such as <c>sex=Female</c>.</param>
public sealed class FairnessTrainer(string group) : DataTrainer("fairness")
{
    /// <summary>Each group's positive rate must be at least this share of every other's. By default, 0.95.</summary>
    public double? Kappa { get; init; }

    private protected override IEnumerable<(string, object?)> OwnKeys => [("group", group), ("kappa", Kappa)];
}

/// <summary><c>kind: neyman-pearson</c>: one class's convex loss, under limits on the others'.</summary>
public sealed class NeymanPearsonTrainer() : DataTrainer("neyman-pearson")
{
    /// <summary>The class whose loss is minimised. By default, the least label.</summary>
    public string? ObjectiveClass { get; init; }

    /// <summary>The largest loss of each other class, by its label.</summary>
    public IReadOnlyDictionary<string, double>? Limits { get; init; }

    private protected override IEnumerable<(string, object?)> OwnKeys =>
        [("objective_class", ObjectiveClass), ("limits", Limits?.ToDictionary())];
}

/// <summary><c>kind: inventory</c>, over every state and order. Its costs and demand go in <see cref="Trainer.Keys"/>.</summary>
public sealed class InventoryTrainer() : Trainer(InventoryAnswer.Kind)
{
    /// <summary>Finds an ordering policy. Cancelling throws nothing, and gives the best so far.</summary>
    /// <exception cref="InputException">A setting is at fault.</exception>
    public TrainedModel Train(CancellationToken cancellation = default) => Run([("pairs", InventoryAnswer.AllPairs)], cancellation);
}
