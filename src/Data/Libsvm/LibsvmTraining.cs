using System.Globalization;
using Sfls.Common;

namespace Sfls.Data.Libsvm;

/// <summary>Reads a problem's LIBSVM files, which share one first index and one width.</summary>
internal static class LibsvmTraining
{
    public static EncodedFiles Load(DataSettings settings, DataFile data, DataFile? constraints, DataFile? test, List<string> notes)
    {
        ColumnTest? labelTest = settings.Label is { } label ? ColumnTest.Parse(label, "label", name => name == ColumnTest.Label) : null;
        if ((labelTest is { IsOnLabel: false } or { IsBare: true } ? "label" : settings.TableKey) is { } key)
        {
            throw data.Error($"this is LIBSVM text, which has no columns, so '{key}' does not apply.", $"problem.{key}");
        }

        if (settings.Scale == Scaling.Standard)
        {
            throw InputException.At("problem.scale", "standard scaling would fill in every zero of LIBSVM data. Use maxabs.");
        }

        LibsvmFile?[] files = [LibsvmFile.Read(data, readLabels: true), Read(constraints), Read(test)];
        LibsvmFile? zeroBased = Array.Find(files, file => file?.ZeroLine > 0);
        int firstIndex = zeroBased is null ? 1 : 0, features = 0;
        foreach (LibsvmFile? file in files)
        {
            features = Math.Max(features, (file?.GreatestIndex ?? -1) + 1 - firstIndex);
        }

        if (zeroBased is not null)
        {
            notes.Add($"Indices are read as starting at 0, as {zeroBased.Source.Name} has an index 0 on line {zeroBased.ZeroLine}.");
        }

        bool hasConditions = settings.Group.AsSpan().ContainsAny("=<>&");
        int? group = features > 0
            ? ReadGroup(hasConditions ? null : settings.Group, firstIndex, features)
            : throw data.Error("no row has any features.");
        Examples Join(LibsvmFile file) => LibsvmEncoding.CutLabels(file.Join(firstIndex, features), labelTest);
        Examples train = Join(files[0]!);
        Examples? held = files[2] is { } third ? Join(third) : null;
        if (settings.Holdout is { } holdout)
        {
            holdout.Check(data, train.Rows.Count);
            (train, held) = (train.Select(row => !holdout.Has(row)), train.Select(holdout.Has));
        }

        if (settings.Fold is { } fold)
        {
            var (isTraining, isHeldOut) = fold.Split(
                data, [.. train.ClassOf.Select((label, row) => settings.HasConfidence
                    && Calibration.Has(row) ? null : train.Classes[label])]);
            (train, held) = (train.Select(isTraining), train.Select(isHeldOut));
        }

        if (settings.Calibrates)
        {
            train = train with { IsCalibration = [.. Enumerable.Range(0, train.Rows.Count).Select(Calibration.Has)] };
        }

        double[]? scales = settings.Scale == Scaling.MaxAbs
            ? LibsvmEncoding.LargestValues(settings.Calibrates ? train.Select(row => !train.IsCalibration[row]).Rows : train.Rows)
            : null;
        var encoding = new LibsvmEncoding(firstIndex, features, scales, settings.Intercept ?? false, group)
        {
            Kept = settings.Kept,
            Reading = data.Rules.Version,
            LabelTest = labelTest,
        };
        encoding = hasConditions ? encoding with { GroupTests = encoding.ParseGroup(settings.Group!) } : encoding;
        return new EncodedFiles(
            encoding,
            encoding.Apply(train),
            files[1] is { } second ? encoding.Apply(Join(second)) : null,
            held is null ? null : encoding.Apply(held));
    }

    private static LibsvmFile? Read(DataFile? file) =>
        file is null ? null : LibsvmFile.Read(LibsvmEncoding.CheckFormat(file), readLabels: true);

    private static int? ReadGroup(string? group, int firstIndex, int features)
    {
        int last = features - 1 + firstIndex;
        return group is null ? null
            : int.TryParse(group, CultureInfo.InvariantCulture, out int feature) && feature >= firstIndex && feature <= last ? feature
            : throw InputException.At(
                "problem.group",
                $"in LIBSVM data the group is a feature's number, here from {firstIndex} to {last}, but it is {Wording.Quote(group)}.");
    }
}
