using System.Text.Json.Nodes;
using Sfls.Common;
using Sfls.Data;

namespace Sfls.Algorithms.Models;

/// <summary>An answer that can be taken away: it needs neither its data nor its store.</summary>
/// <param name="Problem">The problem's settings, with the hashes of its files.</param>
/// <param name="X">The answer.</param>
/// <param name="Feasible">Whether it was checked and found feasible.</param>
/// <param name="Constraints">Each constraint at the answer, on the rows that it was trained on.</param>
/// <param name="Classifier">The classifier, where the problem trains one.</param>
internal sealed record Model(
    JsonObject Problem, double[] X, bool Feasible, IReadOnlyList<ConstraintValue> Constraints, Classifier? Classifier)
{
    /// <summary>The ordering policy, where the problem is an inventory.</summary>
    public InventoryAnswer? Inventory { get; init; }

    public string Kind => Json.Text(Problem["kind"])!;

    /// <summary>Reads a file's labelled rows, and separates those that the model was trained on from the rest.</summary>
    public IEnumerable<Evaluation> Evaluate(DataFile file, TableDialect dialect, List<string> notes)
    {
        Classifier classifier = Classifier ?? throw new InvalidOperationException("Only a classifier can be evaluated.");
        if (Problem[Fold.Key] is not null && IsFile("data"))
        {
            notes.Add("This model is one fold of a sweep, so it was fitted on only some of the rows that count as training rows here.");
        }

        Holdout? holdout = IsFile("data") ? new DataSettings(Problem).Holdout : null;
        if (holdout is not null)
        {
            RowRole role = Problem["constraint_data"] is null || IsFile("constraint_data") ? RowRole.Training : RowRole.Objective;
            return [Measure(role, row => !holdout.Has(row)), Measure(RowRole.HeldOut, holdout.Has)];
        }

        return [Measure(
            (IsFile("data"), Problem["constraint_data"] is null ? IsFile("data") : IsFile("constraint_data")) switch
            {
                (true, true) => RowRole.Training,
                (true, false) => RowRole.Objective,
                (false, true) => RowRole.Constraint,
                _ => IsFile("test_data") ? RowRole.HeldOut : RowRole.Other,
            },
            keep: null)];

        bool IsFile(string key) => Json.Text((Problem[DataKeys.Hashes] as JsonObject)?[key]) == file.Sha256;

        Evaluation Measure(RowRole role, Func<int, bool>? keep)
        {
            Examples rows = classifier.Encoding.Read(file, dialect, notes, keep);
            if (role is RowRole.Other)
            {
                Labels.CheckKnown(file, rows.Classes, classifier.Classes, notes);
            }

            return classifier.Evaluate(rows, role);
        }
    }
}
