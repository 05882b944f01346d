using System.Globalization;
using Sfls.Common;
using Sfls.Data.Cells;
using Sfls.Data.Reading;

namespace Sfls.Data.Tables;

/// <summary>
/// The rows whose cell in <paramref name="Column"/> is <paramref name="Value"/> against the rest; with no value, a group for each.
/// </summary>
internal sealed record Grouping(string Column, string? Value);

/// <summary>How tables become features, as learnt from the training rows. Other files' columns are found by name.</summary>
/// <param name="Names">All the training file's columns, which stand for those of a file with no header.</param>
/// <param name="Label">The label's column, which only an inspection can do without.</param>
/// <param name="Columns">The columns that give features, in the features' order.</param>
/// <param name="Intercept">Whether a last feature is always 1.</param>
/// <param name="Missing">What a missing value does.</param>
/// <param name="Group">The groups, if any.</param>
internal sealed record TableEncoding(
    string[] Names, string? Label, ColumnEncoding[] Columns, bool Intercept, MissingPolicy Missing, Grouping? Group)
    : RowEncoding
{
    private const int BatchRows = 4096;

    /// <summary>
    /// How the training file was written. A file with the same delimiter, whose numbers show no decimal mark, takes its mark.
    /// </summary>
    public TableDialect Dialect { get; init; } = new();

    /// <summary>The column of the rows' weights, if any.</summary>
    public string? Weight { get; init; }

    /// <summary>Whether the training file named its columns, so that even names that are numbers are no positions.</summary>
    public bool HasHeader { get; init; }

    public override bool FitsFirstFormat => base.FitsFirstFormat && Weight is null;

    public override int Width { get; } = Columns.Sum(column => column.Width) + (Intercept ? 1 : 0);

    public IEnumerable<string> FeatureNames =>
        Columns.SelectMany(column => column.FeatureNames).Concat(Intercept ? ["(intercept)"] : []);

    public override IEnumerable<Range> Bins
    {
        get
        {
            int first = 0;
            foreach (ColumnEncoding column in Columns)
            {
                if (column is NumberColumn { Bins: > 0 } number)
                {
                    yield return (first + 1)..(first + 1 + number.Bins);
                }

                first += column.Width;
            }
        }
    }

    public override bool HasIntercept => Intercept;

    public override string? FindColumn(string name) =>
        Array.Find(Names, known => Labels.Comparer.Equals(known, Spelling.Tidy(name)))
        ?? (int.TryParse(name, CultureInfo.InvariantCulture, out int position) ? Names.ElementAtOrDefault(position - 1) : null);

    public override string SuggestColumn(string name) => Text.Nearest(name, Names) is { } nearest && Names[0] != "1"
        ? $"Did you mean {Wording.Quote(nearest)}?"
        : $"The columns are {Wording.List(Names)}.";

    public override bool IsFeature(string name) => Array.Exists(Columns, column => column.Name == FindColumn(name));

    public override Examples Read(DataFile file, TableDialect dialect, List<string> notes, Func<int, bool>? keep = null) =>
        new TableEncoder(Under(dialect), Open(file, dialect, notes), file.Name).ReadExamples(keep ?? (_ => true), notes);

    public override IEnumerable<SparseRows> Stream(DataFile file, TableDialect dialect, List<string> notes, RowTags? tags = null)
    {
        Table table = Open(file, dialect, notes);
        var encoder = new TableEncoder(Under(dialect), table, file.Name);
        var rows = new SparseRowsBuilder(Width);
        foreach (CellReader row in table.Rows(tags))
        {
            encoder.Encode(row, rows);
            if (rows.Count == BatchRows)
            {
                yield return rows.Build();
                rows = new SparseRowsBuilder(Width);
            }
        }

        yield return rows.Build();
        encoder.Report(notes);
    }

    /// <summary>Another file may write its dates in the other order.</summary>
    private TableEncoding Under(TableDialect dialect) => dialect.Dates is not { } order ? this : this with
    {
        Columns = Array.ConvertAll(Columns, column =>
            column is NumberColumn { Time: { } time } dates ? dates with { Time = time with { Order = order } } : column),
    };

    private Table Open(DataFile file, TableDialect dialect, List<string> notes)
    {
        file = file.Under(Reading);
        if (Formats.Detect(file, expectTable: true) == DataFormat.Libsvm)
        {
            throw file.Error("this is a LIBSVM file, but the training data is a table.");
        }

        bool namesArePositions = Names.Index().All(name => name.Item == $"{name.Index + 1}");
        Table table = Table.Open(file, new(dialect, [.. Columns.Select(column => column.Name)], notes)
        {
            ExpectsHeader = HasHeader || (Reading == ReadingRules.First && !namesArePositions),
            UsualSheet = Dialect.Sheet,
        });
        TableLayout layout = table.Layout;
        if (layout.Decimal is DecimalMark.Unknown or DecimalMark.Both && layout.Delimiter == Dialect.Delimiter)
        {
            layout = layout with { Decimal = Dialect.Decimal ?? layout.Decimal };
        }

        if (file.Memory is not null || (layout.HasHeader && !namesArePositions))
        {
            return table.With(layout);
        }

        string[] names = layout.Names.Length == Names.Length ? Names : [.. Names.Where(name => name != Label)];
        if (names.Length != layout.Names.Length)
        {
            throw file.Error(
                $"columns are matched by position, and there are {layout.Names.Length} here but {Names.Length} in the training data.");
        }

        notes.Add($"{file.Name}: the columns are taken to be in the training data's order{(names == Names ? "" : ", less the label")}.");
        return table.With(layout with { Names = names });
    }
}
