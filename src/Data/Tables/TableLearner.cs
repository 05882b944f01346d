using Sfls.Common;

namespace Sfls.Data.Tables;

/// <summary>Learns a table's encoding from its training rows.</summary>
internal sealed class TableLearner(Table table, DataSettings settings, List<string> notes)
{
    /// <summary>Opens the training file, under the names that the settings give its columns.</summary>
    public static Table Open(DataFile file, DataSettings settings, List<string> notes)
    {
        string[] expected = settings.Columns ?? (settings.Label is null ? [] : [settings.Label]);
        TableLayout layout = TableLayout.Detect(file, settings.Dialect, expected, notes);
        if (settings.Columns is not { } names)
        {
            return new Table(file, layout);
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

        return new Table(file, sameNames ? layout : layout with { Names = [.. names.Select(Spelling.Tidy)] });
    }

    /// <summary>Learns from the rows that <paramref name="isTraining"/> picks by their number, from 0.</summary>
    public TableEncoding Learn(int? label, Func<int, bool> isTraining)
    {
        int[] dropped = [.. Places(settings.Drop, "drop"), .. Places(settings.Previous is { } previous ? [previous] : [], "previous")];
        int[] candidates = [.. Enumerable.Range(0, table.Names.Length).Where(column => column != label && !dropped.Contains(column))];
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
        return new(
            table.Names, label is null ? null : table.Names[label.Value], encodings, settings.Intercept ?? true, settings.Missing, group)
        {
            Kept = settings.Kept,
            Dialect = new(
                table.Layout.Delimiter, table.Layout.Decimal is DecimalMark.Point or DecimalMark.Comma ? table.Layout.Decimal : null),
        };
    }

    private List<(int Place, ColumnEncoding Encoding)> Decide(int[] columns, int[] required, Func<int, bool> isTraining)
    {
        int[] numeric = Places(settings.Numeric, "numeric"), categorical = Places(settings.Categorical, "categorical");
        if (numeric.Intersect(categorical).Select(column => table.Names[column]).FirstOrDefault() is { } both)
        {
            throw table.File.Error($"column {Wording.Quote(both)} is listed in both 'numeric' and 'categorical'.", "problem.numeric");
        }

        ColumnProfile[] profiles = [.. columns.Select(column => new ColumnProfile(table, column,
            numeric.Contains(column) ? StatedKind.Numeric : categorical.Contains(column) ? StatedKind.Categorical : StatedKind.None,
            settings.Bins))];
        int seen = 0, used = 0;
        foreach (CellReader row in table.Rows())
        {
            int number = seen++;
            if (isTraining(number) && !required.Any(column => CellNumbers.IsMissing(row[column])))
            {
                used++;
                Array.ForEach(profiles, profile => profile.Add(row, number));
            }
        }

        if (used == 0)
        {
            throw table.File.Error(seen == 0 ? "the table has no rows below its header."
                : settings.Missing == MissingPolicy.Drop ? "every training row lacks a value, and 'missing' is set to drop."
                : "every training row lacks its label.");
        }

        List<(int, ColumnEncoding)> kept = [];
        foreach (ColumnProfile profile in profiles)
        {
            if (profile.Decide(settings.Scale ?? Scaling.Standard, out string? leftOut) is { } encoding)
            {
                kept.Add((profile.Column, encoding));
                if (profile.LoneWords is [_, ..] lone)
                {
                    Note(profile, $"has {Wording.List(lone)} in just one row{(lone.Length > 1 ? " each" : "")}, read as written.");
                }
            }
            else
            {
                Note(profile, $"is left out, as it {leftOut}.");
            }
        }

        return kept;
    }

    private void Note(ColumnProfile profile, string remark)
    {
        string note = $"{table.File.Name}: column {Wording.Quote(table.Names[profile.Column])} {remark}";
        if (!notes.Contains(note))
        {
            notes.Add(note);
        }
    }

    private int[] Places(string[] names, string key) => [.. names.Select(name => table.Require(name, key))];

    private Grouping ReadGrouping(string group)
    {
        int equals = table.Find(group) >= 0 ? -1 : group.IndexOf('=');
        int column = table.Require(equals < 0 ? group : group[..equals], "group");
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

        throw table.File.Error(
            $"the group {Wording.Quote(group)} is empty: "
                + $"the values of {Wording.Quote(table.Names[column])} are {Wording.List(Labels.Sort(others))}.",
            "problem.group");
    }
}
