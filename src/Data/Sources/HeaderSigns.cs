using System.Buffers;
using Sfls.Data.Cells;
using Row = Sfls.Data.Sources.TableSample.Row;

namespace Sfls.Data.Sources;

/// <summary>The signs by which a row of names differs from the rows of data below it.</summary>
internal static class HeaderSigns
{
    private static readonly SearchValues<char> Ornaments = SearchValues.Create(" ([%$€£/");

    private const int SampledRows = 100;

    /// <summary>Fewer rows than this do not show what a column's values can be.</summary>
    private const int Few = 10;

    /// <summary>Words above columns of numbers are names. Where all is text, names are words that do not come again.</summary>
    public static bool AreNames(Row row, Row[] below, int width)
    {
        int words = 0, numbers = 0;
        for (int column = 0; column < width; column++)
        {
            if (CellNumbers.LooksNumeric(row.Cells[column]))
            {
                numbers++;
            }
            else if (!CellNumbers.IsMissing(row.Cells[column]) && HoldsNumbers(below, column))
            {
                words++;
            }
        }

        return words + numbers > 0 ? words > 0 && words >= numbers : !Enumerable.Range(0, width).Any(column => Recurs(row, column, below));
    }

    /// <summary>
    /// Numbers that rise in even steps, as pandas' 0, 1, 2 or a run of years do. A short run can be data by chance, so one of its
    /// cells must also be unlike its column.
    /// </summary>
    public static bool AreNumberedNames(Row row, Row[] below, int width)
    {
        const int Short = 3, Long = 6;
        int[] columns = [.. Enumerable.Range(0, width)], numbered = Array.FindAll(columns, column => Number(row, column) is not null);
        double[] run = Array.ConvertAll(numbered, column => Number(row, column)!.Value);
        if (run.Length < Short || run[1] <= run[0] || below.Length == 0
            || Enumerable.Range(2, run.Length - 2).Any(i => Math.Abs(run[i] - run[i - 1] - (run[1] - run[0])) > 1e-9 * (run[1] - run[0]))
            || columns.Except(numbered).Any(column => Recurs(row, column, below)))
        {
            return false;
        }

        bool countsFromZero = run is [0, 1, ..];
        int odd = numbered.Count(column => IsUnlikeItsColumn(row, column, below));
        return run.Length >= Long
            ? countsFromZero || odd > 0
            : odd >= (countsFromZero ? 1 : 2) && (below.Length >= Few || countsFromZero);
    }

    /// <summary>A second or later row of a header, such as names below codes, or units below names.</summary>
    /// <param name="row">The row.</param>
    /// <param name="below">The rows below it.</param>
    /// <param name="width">How many columns there are.</param>
    /// <param name="headers">How many rows of the header stand above it.</param>
    public static bool IsFurtherHeader(Row row, Row[] below, int width, int headers)
    {
        if (below.Length < 2 || Array.Exists(row.Cells, cell => CellNumbers.LooksNumeric(cell)))
        {
            return false;
        }

        int[] filled = [.. Enumerable.Range(0, width).Where(column => !CellNumbers.IsMissing(row.Cells[column]))];
        if (filled.Length == 0 || filled.Any(column => Recurs(row, column, below) || CellTimes.TryRead(row.Cells[column], out _)))
        {
            return false;
        }

        return (filled.Length > 1 && filled.Any(column => HoldsNumbers(below, column)))
            || (filled.Length == width && width > 2 && filled.All(column => HasFewValues(below, column)))
            || (headers > 1 && 2 * filled.Length < width);
    }

    /// <summary>Orders rows of names: more different names first, then fewer such as X1 or 7, then fewer such as "kg (net)".</summary>
    public static (int, int, int) Plainness(Row row) => (
        row.Cells.Where(cell => cell != "").Distinct(Labels.Comparer).Count(),
        -row.Cells.Count(cell => cell is [.., >= '0' and <= '9']),
        -row.Cells.Count(cell => cell.AsSpan().ContainsAny(Ornaments)));

    public static bool Recurs(Row row, int column, IEnumerable<Row> rows) => row.Cells[column] != ""
        && rows.Any(other => other.Line != row.Line && Labels.Comparer.Equals(other.Cells[column], row.Cells[column]));

    private static bool HoldsNumbers(Row[] rows, int column)
    {
        string[] cells = [.. rows.Take(SampledRows).Select(row => row.Cells[column]).Where(cell => !CellNumbers.IsMissing(cell))];
        return 2 * cells.Count(cell => CellNumbers.LooksNumeric(cell)) > cells.Length;
    }

    private static bool HasFewValues(Row[] rows, int column) =>
        rows.Length >= Few && 4 * rows.Select(row => row.Cells[column]).Distinct().Count() <= rows.Length;

    /// <summary>A number above words, a whole one above decimals, a new one among few, or one well outside the others' range.</summary>
    private static bool IsUnlikeItsColumn(Row row, int column, Row[] below)
    {
        if (Recurs(row, column, below))
        {
            return false;
        }

        double own = Number(row, column)!.Value;
        double[] others = [.. below.Select(other => Number(other, column)).OfType<double>()];
        if (others.Length == 0)
        {
            return Array.Exists(below, other => !CellNumbers.IsMissing(other.Cells[column]));
        }

        double margin = (others.Max() - others.Min()) / 4;
        return (!row.Cells[column].Contains('.') && below.Length > 2 && Array.TrueForAll(below, other => other.Cells[column].Contains('.')))
            || HasFewValues(below, column) || (below.Length >= Few && (own < others.Min() - margin || own > others.Max() + margin));
    }

    private static double? Number(Row row, int column) =>
        CellNumbers.Read(row.Cells[column], DecimalMark.Unknown, out double value) == CellKind.Number ? value : null;
}
