namespace Sfls.Algorithms.Data.Tables;

/// <summary>Applies an encoding to the rows of one table, and counts what was missing or new.</summary>
internal sealed class TableEncoder
{
    private readonly TableEncoding _encoding;
    private readonly Table _table;
    private readonly string _subject;
    private readonly int[] _places;
    private readonly int[] _widths;
    private readonly long[] _missing;
    private readonly long[] _unseen;
    private readonly string?[] _firstUnseen;

    /// <param name="encoding">The encoding.</param>
    /// <param name="table">The table.</param>
    /// <param name="subject">What notes call the rows.</param>
    public TableEncoder(TableEncoding encoding, Table table, string subject)
    {
        (_encoding, _table, _subject) = (encoding, table, subject);
        _places = [.. encoding.Columns.Select(column => Place(column.Name))];
        _widths = [.. encoding.Columns.Select(column => column.Width)];
        _missing = new long[_places.Length];
        _unseen = new long[_places.Length];
        _firstUnseen = new string?[_places.Length];
    }

    /// <summary>Reads the labelled rows that <paramref name="keep"/> picks by their number, from 0.</summary>
    public Examples ReadExamples(Func<int, bool> keep, List<string> notes)
    {
        int labelColumn = _encoding.Label is null ? -1 : Place(_encoding.Label), unlabelled = 0, incomplete = 0;
        GroupReader? groups = _encoding.Group is { } group ? new GroupReader(_table, Place(group.Column), group) : null;
        var rows = new SparseRowsBuilder(_encoding.Width);
        var labels = new Vocabulary();
        List<int> labelIds = [];
        foreach (CellReader row in _table.Rows().Where((_, number) => keep(number)))
        {
            string? label = labelColumn < 0 ? null : _table.Category(row, labelColumn);
            if (label is null && labelColumn >= 0)
            {
                CheckMayBeMissing(row, labelColumn);
                unlabelled++;
            }
            else if (_encoding.Missing == MissingPolicy.Drop && _places.Any(column => CellNumbers.IsMissing(row[column])))
            {
                incomplete++;
            }
            else
            {
                if (label is not null)
                {
                    labelIds.Add(labels.Add(label));
                }

                if (labels.Count > DataLimits.Classes)
                {
                    throw _table.File.Error(row.Line, $"in column {Wording.Quote(_encoding.Label)} {Labels.TooMany}");
                }

                Encode(row, rows);
                groups?.Add(row);
            }
        }

        Note(notes, unlabelled, "row", "with no label left out");
        Note(notes, incomplete, "row", "with a missing value left out");
        Note(notes, groups?.Ungrouped ?? 0, "row", $"in no group, for want of a value in {Wording.Quote(_encoding.Group?.Column)}");
        Report(notes);
        (string[] classes, int[] classOf) = labels.Renumber(labelIds);
        (string[] groupNames, int[] groupOf) = groups?.Finish() ?? ([], []);
        return rows.Count > 0
            ? new Examples(rows.Build(), classes, classOf, groupNames, groupOf)
            : throw new InputException($"{_subject}: there are no rows{(unlabelled + incomplete > 0 ? " without missing values" : "")}.");
    }

    public void Encode(CellReader row, SparseRowsBuilder rows)
    {
        int first = 0;
        for (int i = 0; i < _places.Length; first += _widths[i++])
        {
            ColumnEncoding column = _encoding.Columns[i];
            switch (column.Encode(_table, row, _places[i], first, rows))
            {
                case CellOutcome.Missing:
                    CheckMayBeMissing(row, _places[i]);
                    _missing[i]++;
                    rows.Add(first + _widths[i] - 1, column.MarksMissing ? 1 : 0);
                    break;
                case CellOutcome.Unseen:
                    _unseen[i]++;
                    _firstUnseen[i] ??= row[_places[i]].ToString();
                    break;
            }
        }

        rows.Add(first, _encoding.Intercept ? 1 : 0);
        rows.EndRow();
        if (rows.Entries > DataLimits.Entries)
        {
            throw _table.File.Error(row.Line, $"there are more than {Wording.Whole(DataLimits.Entries)} nonzeros, which is the limit.");
        }
    }

    public void Report(List<string> notes)
    {
        Note(notes, _missing.Sum(), "missing value", $"imputed: {Breakdown(_missing, _ => "")}");
        Note(notes, _unseen.Sum(), "cell", "with a category that training did not show, which has no weight: "
            + Breakdown(_unseen, i => $" (such as {Wording.Quote(_firstUnseen[i])})"));
    }

    private string Breakdown(long[] counts, Func<int, string> remark) => string.Join(", ", Enumerable.Range(0, counts.Length)
        .Where(i => counts[i] > 0).Select(i => $"{Wording.Whole(counts[i])} in {Wording.Quote(_encoding.Columns[i].Name)}{remark(i)}")
        .Take(13).Select((part, i) => i < 12 ? part : "and more"));

    private void Note(List<string> notes, long count, string noun, string rest)
    {
        if (count > 0)
        {
            notes.Add($"{_subject}: {Wording.Count(count, noun)} {rest}.");
        }
    }

    private void CheckMayBeMissing(CellReader row, int column)
    {
        if (_encoding.Missing == MissingPolicy.Error)
        {
            throw _table.File.Error(row.Line, $"the value in column {Wording.Quote(_table.Names[column])} is missing, and 'missing' is set to error.");
        }
    }

    private int Place(string name) => _table.Find(name) is >= 0 and var place
        ? place
        : throw _table.File.Error($"there is no column {Wording.Quote(name)}, which the training data has. Its columns are {Wording.List(_table.Names)}.");
}
