using Sfls.Common;
using Sfls.Data.Cells;

namespace Sfls.Data.Tables;

/// <summary>Learns a table's encoding from its training rows.</summary>
internal sealed class TableLearner(Table table, DataSettings settings, List<string> notes)
{
    private readonly int? weight = settings.Weight is { } name ? table.Require(name, "weight") : null;

    /// <summary>Opens the training file, under the names that the settings give its columns.</summary>
    public static Table Open(DataFile file, DataSettings settings, List<string> notes)
    {
        string[] expected = settings.Columns ?? (settings.Label is null ? [] : [settings.Label]);
        Table table = Table.Open(file, new(settings.Dialect, expected, notes));
        TableLayout layout = table.Layout;
        if (settings.Columns is not { } names)
        {
            return table;
        }

        if (names.Length != layout.Names.Length)
        {
            throw file.Error(
                $"'columns' gives {Wording.Count(names.Length, "name")}, but the table has {layout.Names.Length}.", "problem.columns");
        }

        // A header that has the same names is trusted for their order.
        bool sameNames = layout.HasHeader && !names.Select(Spelling.Tidy).Except(layout.Names, Labels.Comparer).Any();
        if (layout.HasHeader && !sameNames)
        {
            notes.Add($"{file.Name}: line {layout.TitleLines + 1} is a header, whose names 'columns' replaces.");
        }

        return sameNames ? table : table.With(layout with
        {
            Names = [.. names.Select(Spelling.Tidy)],
            Types = Array.ConvertAll(layout.Types, type => type == ColumnType.Index ? ColumnType.Unknown : type),
        });
    }

    /// <summary>The label's column, and the test that cuts it in two if the setting is one.</summary>
    public (int? Column, ColumnTest? Test) FindLabel()
    {
        if (settings.Label is not { } label)
        {
            return (null, null);
        }

        var test = ColumnTest.Parse(label, "label", name => table.FindAnyway(name) >= 0);
        return test.IsBare ? (table.Require(label, "label"), null) : (table.Require(test.Column, "label"), test);
    }

    /// <summary>Learns from the rows that <paramref name="isTraining"/> picks by their number, from 0.</summary>
    public TableEncoding Learn(Func<int, bool> isTraining)
    {
        (int? label, ColumnTest? labelTest) = FindLabel();
        if (label is { } place && table.Layout.Types[place] is ColumnType.Nested or ColumnType.Unreadable)
        {
            throw table.File.Error(
                "the label's column is nested, or has a type or an encoding that is not read. Save it as text or numbers.",
                    "problem.label");
        }

        if (label is not null && label == weight)
        {
            throw table.File.Error("the label's column cannot be the weights' too.", "problem.weight");
        }

        int[] dropped = [.. Places(settings.Drop, "drop"), .. Places(settings.Previous is { } previous ? [previous] : [], "previous")];
        int[] candidates =
            [.. Enumerable.Range(0, table.Names.Length).Where(column => column != label && column != weight).Except(dropped)];
        int[] required = label is null ? [] : [label.Value];
        List<(int Place, ColumnEncoding Encoding)> columns = Decide(candidates, required, isTraining);
        if (settings.Missing == MissingPolicy.Drop && columns.Exists(column => column.Encoding.MarksMissing))
        {
            // Only now is it known which columns count, and so which rows are left.
            int[] used = [.. columns.Select(column => column.Place)];
            columns = Decide(used, [.. required, .. used], isTraining);
        }

        if (columns.Count == 0)
        {
            throw table.File.Error($"no column is left to give features. {string.Join(' ', notes)}".TrimEnd());
        }

        if (columns.Sum(column => (long)column.Encoding.Width) > DataLimits.Features)
        {
            throw table.File.Error($"the columns give more than {Wording.Whole(DataLimits.Features)} features, which is the limit.");
        }

        Grouping? group = settings.Group is null ? null : ReadGrouping(settings.Group);
        ColumnEncoding[] encodings = [.. columns.Select(column => column.Encoding)];
        DecimalMark? mark =
            table.Layout is { Delimiter: not null, Decimal: DecimalMark.Point or DecimalMark.Comma } ? table.Layout.Decimal : null;
        TableEncoding encoding = new(
            table.Names, label is null ? null : table.Names[label.Value], encodings, settings.Intercept ?? true, settings.Missing, group)
        {
            Kept = settings.Kept,
            Dialect = new(table.Layout.Delimiter, mark) { Sheet = table.Layout.Sheet },
            Reading = table.File.Rules.Version,
            HasHeader = table.Layout.HasHeader,
            LabelTest = labelTest,
            Weight = weight is null ? null : table.Names[weight.Value],
        };
        return settings.Group is null || group is not null ? encoding : encoding with { GroupTests = encoding.ParseGroup(settings.Group) };
    }

    private List<(int Place, ColumnEncoding Encoding)> Decide(int[] columns, int[] required, Func<int, bool> isTraining)
    {
        int[] numeric = Places(settings.Numeric, "numeric"), categorical = Places(settings.Categorical, "categorical");
        if (numeric.Intersect(categorical).Select(column => table.Names[column]).FirstOrDefault() is { } both)
        {
            throw table.File.Error($"column {Wording.Quote(both)} is listed in both 'numeric' and 'categorical'.", "problem.numeric");
        }

        StatedKind Stated(int column) => numeric.Contains(column) ? StatedKind.Numeric
            : categorical.Contains(column) || table.Layout.Types[column] == ColumnType.Category ? StatedKind.Categorical
            : StatedKind.None;
        ColumnProfile[] profiles = [.. columns.Select(column => new ColumnProfile(table, column, Stated(column), settings))];
        int seen = 0, used = 0;
        foreach (CellReader row in table.Rows())
        {
            int number = seen++;
            if (isTraining(number) && !required.Any(row.IsMissing) && table.Weight(row, weight) is > 0 and var rowWeight)
            {
                used++;
                foreach (ColumnProfile profile in profiles)
                {
                    profile.Add(row, number, rowWeight);
                }
            }
        }

        if (used == 0)
        {
            throw table.File.Error(seen == 0 ? "the table has no rows below its header."
                : settings.Missing == MissingPolicy.Drop ? "every training row lacks a value, and 'missing' is set to drop."
                : $"every training row lacks its label{(weight is null ? "" : ", or has a weight of 0")}.");
        }

        List<(int, ColumnEncoding)> kept = [];
        foreach (ColumnProfile profile in profiles)
        {
            (ColumnEncoding? encoding, string? remark) = profile.Decide();
            if (encoding is not null)
            {
                kept.Add((profile.Column, encoding));
            }

            if (remark is not null)
            {
                notes.AddOnce($"{table.File.Name}: column {Wording.Quote(table.Names[profile.Column])} {remark}");
            }
        }

        return kept;
    }

    private int[] Places(string[] names, string key) => [.. names.Select(name => table.Require(name, key))];

    /// <summary>A column, or one value of it. Null for a group that can only be read as conditions.</summary>
    private Grouping? ReadGrouping(string group)
    {
        int equals = table.Find(group) >= 0 ? -1 : group.IndexOf('=');
        string name = equals < 0 ? group : group[..equals];
        bool mayBeConditions = group.Contains(" & ", StringComparison.Ordinal) || group.Contains("==", StringComparison.Ordinal)
            || group.AsSpan().ContainsAny("<>!|");
        if (mayBeConditions && table.FindAnyway(name) < 0)
        {
            return null;
        }

        int column = table.Require(name, "group");
        if (equals < 0)
        {
            return new Grouping(table.Names[column], null);
        }

        string wanted = Labels.Canonical(group[(equals + 1)..]);
        var others = new HashSet<string>(Labels.Comparer);
        foreach (string value in table.Rows().Select(row => table.Category(row, column)).OfType<string>())
        {
            if (Labels.Comparer.Equals(value, wanted))
            {
                return new Grouping(table.Names[column], wanted);
            }

            if (others.Count < DataLimits.Categories)
            {
                others.Add(value);
            }
        }

        return mayBeConditions ? null : throw table.File.Error(
            $"the group {Wording.Quote(group)} is empty: "
                + $"the values of {Wording.Quote(table.Names[column])} are {Wording.List(Labels.Sort(others))}.",
            "problem.group");
    }
}
