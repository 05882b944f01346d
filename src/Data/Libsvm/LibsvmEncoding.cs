using System.Globalization;
using Sfls.Common;
using Sfls.Data.Reading;

namespace Sfls.Data.Libsvm;

/// <summary>How LIBSVM rows become features.</summary>
/// <param name="FirstIndex">0 or 1.</param>
/// <param name="Features">How many features the problem's files have. Later ones have no weight.</param>
/// <param name="Scales">What each feature is divided by, or null.</param>
/// <param name="Intercept">Whether a last feature is always 1.</param>
/// <param name="Group">The feature that separates the groups, as files write it, or null.</param>
internal sealed record LibsvmEncoding(int FirstIndex, int Features, double[]? Scales, bool Intercept, int? Group) : RowEncoding
{
    public override int Width => Features + (Intercept ? 1 : 0);

    /// <summary>Each feature's largest absolute value, or 1 where it has none.</summary>
    public static double[]? LargestValues(SparseRows rows)
    {
        if (rows.Value is not { } values)
        {
            return null;
        }

        var largest = new double[rows.Width];
        int[] index = rows.Index;
        for (int entry = 0; entry < values.Length; entry++)
        {
            largest[index[entry]] = double.MaxNative(largest[index[entry]], Math.Abs(values[entry]));
        }

        largest.AsSpan().Replace(0, 1);
        return largest;
    }

    public static DataFile CheckFormat(DataFile file) => Formats.Detect(file, expectTable: false) == DataFormat.Libsvm
        ? file
        : throw file.Error("this looks like a table, but the training data is LIBSVM text.");

    /// <summary>Replaces the labels by yes and no, if there is a test.</summary>
    public static Examples CutLabels(Examples rows, ColumnTest? test)
    {
        if (test is null)
        {
            return rows;
        }

        string[] cut = Array.ConvertAll(rows.Classes, test.Cut), classes = Labels.Sort([.. cut.Distinct()]);
        return rows with { Classes = classes, ClassOf = Array.ConvertAll(rows.ClassOf, label => Array.IndexOf(classes, cut[label])) };
    }

    public override bool HasIntercept => Intercept;

    public override string? FindColumn(string name) =>
        int.TryParse(name, CultureInfo.InvariantCulture, out int feature) && feature >= FirstIndex && feature - FirstIndex < Features
            ? Labels.Canonical(feature)
            : null;

    public override string SuggestColumn(string name) =>
        $"In LIBSVM data a column is 'label' or a feature's number, here from {FirstIndex} to {Features - 1 + FirstIndex}.";

    public override bool IsFeature(string name) => true;

    public override Examples Read(DataFile file, TableDialect dialect, List<string> notes, Func<int, bool>? keep = null)
    {
        file = CheckFormat(file.Under(Reading));
        Examples raw = CutLabels(Join(LibsvmFile.Read(file, readLabels: true)), LabelTest);
        NoteWidth(file, raw.Rows.Width, notes);
        return Apply(keep is null ? raw : raw.Select(keep));
    }

    public override IEnumerable<SparseRows> Stream(DataFile file, TableDialect dialect, List<string> notes, RowTags? tags = null)
    {
        file = CheckFormat(file.Under(Reading));
        int widest = 0;
        foreach (LibsvmFile part in LibsvmFile.Stream(file))
        {
            SparseRows raw = Join(part).Rows;
            widest = Math.Max(widest, raw.Width);
            if (tags is not null)
            {
                Tag(raw, tags);
            }

            yield return Apply(raw);
        }

        NoteWidth(file, widest, notes);
    }

    /// <summary>Encodes rows as they were joined, which are spent by it.</summary>
    public Examples Apply(Examples raw)
    {
        foreach (string name in KeptColumns)
        {
            raw = raw with { Kept = new(raw.Kept) { [name] = Keep(raw.Rows, int.Parse(name, CultureInfo.InvariantCulture) - FirstIndex) } };
        }

        if (Group is not { } group)
        {
            return WithGroups(raw with { Rows = Apply(raw.Rows) });
        }

        var groupOf = new int[raw.Rows.Count];
        for (int row = 0; row < groupOf.Length; row++)
        {
            groupOf[row] = raw.Rows.Has(row, group - FirstIndex) ? 0 : 1;
        }

        return raw with { Rows = Apply(raw.Rows), Groups = [$"feature {group} != 0", $"feature {group} = 0"], GroupOf = groupOf };
    }

    private static KeptColumn Keep(SparseRows raw, int feature)
    {
        var numbers = new double[raw.Count];
        for (int row = 0; row < numbers.Length; row++)
        {
            int entry = Array.BinarySearch(raw.Index, raw.Start[row], raw.Start[row + 1] - raw.Start[row], feature);
            numbers[row] = entry < 0 ? 0 : raw.ValueAt(entry);
        }

        double[] values = [.. numbers.Distinct().Order()];
        return new(Array.ConvertAll(values, Labels.Canonical), Array.ConvertAll(numbers, number => Array.BinarySearch(values, number)));
    }

    private void Tag(SparseRows raw, RowTags tags)
    {
        KeptColumn[] kept = Array.ConvertAll(tags.Columns, name => FindColumn(name) is null
            ? throw new InputException($"There is no column {Wording.Quote(name)} to keep: LIBSVM rows have only numbered features.")
            : Keep(raw, int.Parse(name, CultureInfo.InvariantCulture) - FirstIndex));
        for (int row = 0; row < raw.Count; row++)
        {
            ulong digest = 0;
            for (int entry = raw.Start[row]; tags.WantsDigests && entry < raw.Start[row + 1]; entry++)
            {
                digest += RowTags.Digest(Labels.Canonical(raw.Index[entry]), Labels.Canonical(raw.ValueAt(entry)));
            }

            tags.Add([.. kept.Select(column => column.Values[column.ValueOf[row]])], digest);
        }
    }

    private Examples Join(LibsvmFile file) => file.ZeroLine == 0 || FirstIndex == 0
        ? file.Join(FirstIndex, Features)
        : throw file.Source.Error(file.ZeroLine, "there is an index 0 here, but the training data's indices start at 1.");

    private void NoteWidth(DataFile file, int width, List<string> notes)
    {
        if (width > Features)
        {
            notes.Add($"{file.Name}: indices run to {width - 1 + FirstIndex}, "
                + $"but those past {Features - 1 + FirstIndex} have no weight in the model.");
        }
    }

    private SparseRows Apply(SparseRows raw)
    {
        if (Intercept || raw.Width > Features || (Scales is not null && raw.Value is null))
        {
            return Rebuild(raw);
        }

        if (Scales is { } scales)
        {
            // In place, since a second copy of a large file would set the peak of memory.
            (double[] values, int[] index) = (raw.Value!, raw.Index);
            for (int entry = 0; entry < values.Length; entry++)
            {
                values[entry] /= scales[index[entry]];
            }
        }

        return raw;
    }

    private SparseRows Rebuild(SparseRows raw)
    {
        var rows = new SparseRowsBuilder(Width, raw.Index.Length + raw.Count);
        for (int row = 0; row < raw.Count; row++)
        {
            for (int entry = raw.Start[row]; entry < raw.Start[row + 1] && raw.Index[entry] < Features; entry++)
            {
                rows.Add(raw.Index[entry], raw.ValueAt(entry) / (Scales?[raw.Index[entry]] ?? 1));
            }

            rows.Add(Features, Intercept ? 1 : 0);
            rows.EndRow();
        }

        return rows.Build();
    }
}
