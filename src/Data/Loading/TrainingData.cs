using System.Text.Json.Nodes;
using Sfls.Common;
using Sfls.Data.Libsvm;
using Sfls.Data.Reading;
using Sfls.Data.Tables;

namespace Sfls.Data.Loading;

/// <summary>The rows of a classification problem: read, encoded and checked. Nothing changes it, so trials share it.</summary>
internal sealed class TrainingData
{
    private TrainingData(EncodedFiles files, string[] positive, List<string> notes)
    {
        (Encoding, Train, Constraint, Test) = (files.Encoding, files.Train, files.Constraint ?? files.Train, files.Test);
        PositiveLabels = Array.FindAll(Train.Classes, positive.Contains);
        Notes = notes;
    }

    public RowEncoding Encoding { get; }

    public Examples Train { get; }

    /// <summary>The rows of the constraints: the same object as <see cref="Train"/> where there is no second file.</summary>
    public Examples Constraint { get; }

    public Examples? Test { get; }

    /// <summary>The labels that count as yes, in the order of the classes. None where the problem has no group.</summary>
    public string[] PositiveLabels { get; }

    /// <summary>What the user should know about how the files were read.</summary>
    public IReadOnlyList<string> Notes { get; }

    public long Bytes => Train.Bytes + (ReferenceEquals(Constraint, Train) ? 0 : Constraint.Bytes) + (Test?.Bytes ?? 0);

    /// <summary>
    /// Reads a problem's files. One with a group is a yes-or-no problem; any other has a block of weights for each class.
    /// </summary>
    /// <param name="problem">The resolved settings.</param>
    /// <param name="file">Gives the file that a key names, or null.</param>
    public static TrainingData Load(JsonObject problem, Func<string, DataFile?> file) => Load(new DataSettings(problem), file);

    public static TrainingData Load(DataSettings settings, Func<string, DataFile?> file)
    {
        DataFile data = file("data")!;
        DataFile? constraints = file("constraint_data"), test = settings.Fold is null ? file("test_data") : null;
        if (settings.Holdout is not null && test is not null)
        {
            throw InputException.At("problem.holdout", "give either holdout or test_data, not both.");
        }

        if (settings is { Weight: not null, HasConfidence: true })
        {
            throw InputException.At(
                "problem.confidence", "its exact tests count rows, so they cannot allow for weights. Leave out 'weight' or 'confidence'.");
        }

        // A file that is named twice, or copied, is one file: it is kept once and counts once in a pass.
        constraints = constraints is not null && constraints.HasSameBytes(data) ? null : constraints;
        List<string> notes = [];
        EncodedFiles files = Formats.Detect(data, expectTable: settings.Label is not null) == DataFormat.Libsvm
            ? LibsvmTraining.Load(settings, data, constraints, test, notes)
            : TableTraining.Load(settings, data, constraints, test, notes);
        files = files with
        {
            Encoding = files.Encoding with
            {
                Departs = new[] { data, constraints, test }.Any(
            each => each?.Rules.Departed == true)
            }
        };
        string[] classes = files.Train.Classes;
        if (classes.Length < 2)
        {
            throw data.Error($"every training row has the label {Wording.Quote(classes[0])}, and at least two labels are needed.");
        }

        NoteFew(data, "class", classes, files.Train.ClassCounts(), "Its error rate will say little about new rows.", notes);
        if (test is not null)
        {
            Labels.CheckKnown(test, files.Test!.Classes, classes, notes);
        }

        if (constraints is not null && settings.ComparesTruePositives)
        {
            Labels.CheckKnown(constraints, files.Constraint!.Classes, classes, notes);
        }

        if (settings.PrefersYesOrNo && (classes.Length == 2 || settings.Positive is [_, ..]))
        {
            return new TrainingData(files, ChoosePositive(data, settings.Positive, classes), notes);
        }

        if (settings.Group is null)
        {
            CheckWeights(data, files.Encoding.Width, classes.Length);
            return new TrainingData(files, [], notes);
        }

        Examples grouped = files.Constraint ?? files.Train;
        CheckGroups(constraints ?? data, grouped);
        NoteFew(constraints ?? data, "group", grouped.Groups, grouped.GroupCounts(),
            "A limit on so few rows bends the whole model to them, and says little about new ones.", notes);
        string[] positive = ChoosePositive(data, settings.Positive, classes);
        notes.AddRange(settings.Positive is null or []
            ? [$"{Wording.Quote(positive[0])} counts as yes, and {Wording.Quote(classes[0])} as no. Set 'positive' to change that."]
            : []);
        return new TrainingData(files, positive, notes);
    }

    private static void NoteFew(DataFile file, string noun, string[] names, int[] counts, string consequence, List<string> notes)
    {
        const int Few = 10, MostNamed = 3;
        int[] tiny = [.. Enumerable.Range(0, names.Length).Where(place => counts[place] < Few)];
        if (tiny.Length > 0)
        {
            string each = string.Join(", ", tiny.Take(MostNamed).Select(place =>
                $"the {noun} {Wording.Quote(names[place])} has only {Wording.Count(counts[place], "row")}"));
            notes.Add($"{file.Name}: {each}{(tiny.Length > MostNamed ? $", and {tiny.Length - MostNamed} more are as small" : "")}. "
                + $"{consequence}");
        }
    }

    private static void CheckWeights(DataFile data, int features, int classes)
    {
        if ((long)features * classes > DataLimits.Weights)
        {
            throw data.Error($"{Wording.Whole(features)} features for each of {Wording.Whole(classes)} classes are past the limit of "
                + $"{Wording.Whole(DataLimits.Weights)} weights.");
        }
    }

    private static void CheckGroups(DataFile file, Examples rows)
    {
        int empty = Array.IndexOf(rows.GroupCounts(), 0);
        if (empty >= 0 || rows.Groups.Length < 2)
        {
            throw file.Error(
                empty >= 0
                    ? $"the group '{rows.Groups[empty]}' is empty."
                    : $"the rows make {Wording.Count(rows.Groups.Length, "group")}, and two are needed.",
                "problem.group");
        }
    }

    private static string[] ChoosePositive(DataFile data, string[]? stated, string[] classes)
    {
        const string Key = "problem.positive";
        if (stated is null or [])
        {
            return classes.Length == 2
                ? [classes[1]]
                : throw data.Error(
                    $"there are {classes.Length} labels, so 'positive' must list those that count as yes: {Wording.List(classes)}.", Key);
        }

        string[] positive = [.. stated.Select(label => Labels.IndexOf(classes, label) is >= 0 and var place
            ? classes[place]
            : throw data.Error($"'positive' is {Wording.Quote(label)}, but the labels are {Wording.List(classes)}.", Key)).Distinct()];
        return positive.Length < classes.Length
            ? positive
            : throw data.Error("'positive' lists every label, which leaves none for no.", Key);
    }
}
