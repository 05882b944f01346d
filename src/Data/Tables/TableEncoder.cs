using Sfls.Common;
using Sfls.Data.Cells;

namespace Sfls.Data.Tables;

/// <summary>Applies an encoding to the rows of one table, and counts what was missing or new.</summary>
internal sealed class TableEncoder
{
    private readonly TableEncoding encoding;
    private readonly Table table;
    private readonly string subject;
    private readonly int[] places;
    private readonly int[] widths;
    private readonly long[] missing;
    private readonly long[] unseen;
    private readonly string?[] firstUnseen;

    /// <param name="encoding">The encoding.</param>
    /// <param name="table">The table.</param>
    /// <param name="subject">What notes call the rows.</param>
    public TableEncoder(TableEncoding encoding, Table table, string subject)
    {
        (this.encoding, this.table, this.subject) = (encoding, table, subject);
        places = [.. encoding.Columns.Select(column => Place(column.Name))];
        widths = [.. encoding.Columns.Select(column => column.Width)];
        missing = new long[places.Length];
        unseen = new long[places.Length];
        firstUnseen = new string?[places.Length];
    }

    /// <summary>Reads the labelled rows that <paramref name="keep"/> picks by their number, from 0.</summary>
    public Examples ReadExamples(Func<int, bool> keep, List<string> notes, bool calibrates = false)
    {
        int labelColumn = encoding.Label is null ? -1 : Place(encoding.Label), unlabelled = 0, incomplete = 0, weightless = 0;
        int? weightColumn = FindWeights(notes);
        List<double> weights = [];
        GroupReader? groups = encoding.Group is { } group ? new GroupReader(table, Place(group.Column), group) : null;
        var rows = new SparseRowsBuilder(encoding.Width);
        var labels = new Vocabulary();
        List<int> labelIds = [];
        List<bool> calibration = [];
        KeptReader[] kept = [.. encoding.KeptColumns.Select(name => new KeptReader(name, table, Place(encoding.FindColumn(name)!)))];
        int number = -1;
        foreach (CellReader row in table.Rows().Where(_ => keep(++number)))
        {
            string? label = labelColumn < 0 ? null : table.Label(row, labelColumn, encoding.LabelTest);
            double weight = table.Weight(row, weightColumn);
            if (label is null && labelColumn >= 0)
            {
                CheckMayBeMissing(row, labelColumn);
                unlabelled++;
            }
            else if (encoding.Missing == MissingPolicy.Drop && places.Any(row.IsMissing))
            {
                incomplete++;
            }
            else if (weight == 0)
            {
                weightless++;
            }
            else
            {
                if (label is not null)
                {
                    labelIds.Add(labels.Add(label));
                }

                if (labels.Count > DataLimits.Classes)
                {
                    throw row.Error($"in column {Wording.Quote(encoding.Label)} {Labels.TooMany} "
                        + $"A condition, such as '{Wording.Printable(encoding.Label!)}>={label}', cuts one in two.");
                }

                Encode(row, rows);
                groups?.Add(row);
                foreach (KeptReader column in kept)
                {
                    column.Add(row);
                }

                if (weightColumn is not null)
                {
                    weights.Add(weight);
                }

                if (calibrates)
                {
                    calibration.Add(Calibration.Has(number));
                }
            }
        }

        Note(notes, unlabelled, "row", "with no label left out");
        Note(notes, incomplete, "row", "with a missing value left out");
        Note(notes, weightless, "row", "with a weight of 0 left out");
        Note(notes, groups?.Ungrouped ?? 0, "row", $"in no group, for want of a value in {Wording.Quote(encoding.Group?.Column)}");
        Report(notes);
        (string[] classes, int[] classOf) = labels.Renumber(labelIds);
        (string[] groupNames, int[] groupOf) = groups?.Finish() ?? ([], []);
        return rows.Count > 0
            ? encoding.WithGroups(new Examples(rows.Build(), classes, classOf, groupNames, groupOf)
            {
                Kept = kept.ToDictionary(column => column.Name, column => column.Finish()),
                IsCalibration = [.. calibration],
                Weights = weightColumn is null ? null : RowMass.Normalise(weights),
            })
            : throw new InputException($"{subject}: there are no rows{(unlabelled + incomplete > 0 ? " without missing values" : "")}.");
    }

    public void Encode(CellReader row, SparseRowsBuilder rows)
    {
        int first = 0;
        for (int i = 0; i < places.Length; first += widths[i++])
        {
            ColumnEncoding column = encoding.Columns[i];
            switch (column.Encode(table, row, places[i], first, rows))
            {
                case CellOutcome.Missing:
                    CheckMayBeMissing(row, places[i]);
                    missing[i]++;
                    rows.Add(first + widths[i] - 1, column.MarksMissing ? 1 : 0);
                    break;
                case CellOutcome.Unseen:
                    unseen[i]++;
                    firstUnseen[i] ??= row[places[i]].ToString();
                    break;
            }
        }

        rows.Add(first, encoding.Intercept ? 1 : 0);
        rows.EndRow();
        if (rows.Entries > DataLimits.Entries)
        {
            throw row.Error($"there are more than {Wording.Whole(DataLimits.Entries)} nonzeros, which is the limit.");
        }
    }

    public void Report(List<string> notes)
    {
        Note(notes, missing.Sum(), "missing value", $"imputed: {Breakdown(missing, _ => "")}");
        Note(notes, unseen.Sum(), "cell", "with a category that training did not show, which has no weight: "
            + Breakdown(unseen, i => $" (such as {Wording.Quote(firstUnseen[i])})"));
    }

    private int? FindWeights(List<string> notes)
    {
        int place = encoding.Weight is null ? -1 : table.Find(encoding.Weight);
        if (encoding.Weight is not null && place < 0)
        {
            notes.Add($"{subject}: there is no column {Wording.Quote(encoding.Weight)} of weights, so these rows all count alike.");
        }

        return place < 0 ? null : place;
    }

    private string Breakdown(long[] counts, Func<int, string> remark) => string.Join(", ", Enumerable.Range(0, counts.Length)
        .Where(i => counts[i] > 0).Select(i => $"{Wording.Whole(counts[i])} in {Wording.Quote(encoding.Columns[i].Name)}{remark(i)}")
        .Take(13).Select((part, i) => i < 12 ? part : "and more"));

    private void Note(List<string> notes, long count, string noun, string rest)
    {
        if (count > 0)
        {
            notes.Add($"{subject}: {Wording.Count(count, noun)} {rest}.");
        }
    }

    private void CheckMayBeMissing(CellReader row, int column)
    {
        if (encoding.Missing == MissingPolicy.Error)
        {
            throw row.Error($"the value in column {Wording.Quote(table.Names[column])} is missing, and 'missing' is set to error.");
        }
    }

    private int Place(string name) => table.Find(name) is >= 0 and var place
        ? place
        : throw table.File.Error(
            $"there is no column {Wording.Quote(name)}, which the training data has. Its columns are {Wording.List(table.Names)}.");
}
