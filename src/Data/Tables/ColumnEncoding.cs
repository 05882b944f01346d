using Sfls.Common;
using Sfls.Data.Cells;

namespace Sfls.Data.Tables;

internal enum CellOutcome
{
    Known,
    Missing,
    Unseen,
}

/// <summary>How one column becomes features.</summary>
/// <param name="Name">The column.</param>
/// <param name="MarksMissing">Whether a last feature is 1 where the cell is missing. It is if any training cell was.</param>
internal abstract record ColumnEncoding(string Name, bool MarksMissing)
{
    public int Width => ValueWidth + (MarksMissing ? 1 : 0);

    public IEnumerable<string> FeatureNames => MarksMissing ? ValueNames.Append($"{Name} is missing") : ValueNames;

    protected abstract int ValueWidth { get; }

    protected abstract IEnumerable<string> ValueNames { get; }

    /// <summary>Adds the cell's features, which start at <paramref name="first"/>, but for the one that marks it missing.</summary>
    public abstract CellOutcome Encode(Table table, CellReader row, int column, int first, SparseRowsBuilder rows);
}

/// <summary>
/// One feature, (number - centre) / scale, where a missing number is taken as <paramref name="Fill"/>; and then one for each bin, if
/// the column has bins. A missing number is in none.
/// </summary>
internal sealed record NumberColumn(string Name, double Centre, double Scale, double Fill, bool MarksMissing)
    : ColumnEncoding(Name, MarksMissing)
{
    /// <summary>The least value of each bin but the first, ascending.</summary>
    public double[] Edges { get; init; } = [];

    /// <summary>How its cells become numbers, where they are dates or times.</summary>
    public TimeFormat? Time { get; init; }

    public int Bins => Edges.Length == 0 ? 0 : Edges.Length + 1;

    protected override int ValueWidth => 1 + Bins;

    protected override IEnumerable<string> ValueNames => Enumerable.Range(0, Bins).Select(BinName).Prepend(Name);

    /// <summary>A value as its file would have it.</summary>
    public string Write(double value) => Time is null ? Labels.Canonical(value) : CellTimes.Write(Time.Kind, value);

    public int BinOf(double number)
    {
        int bin = 0;
        for (int above = Edges.Length; bin < above;)
        {
            int middle = (bin + above) / 2;
            if (Edges[middle] <= number)
            {
                bin = middle + 1;
            }
            else
            {
                above = middle;
            }
        }

        return bin;
    }

    public override CellOutcome Encode(Table table, CellReader row, int column, int first, SparseRowsBuilder rows)
    {
        double? number = Time is null ? table.Number(row, column) : Time.Read(row, column, Name);
        double scaled = ((number ?? Fill) - Centre) / Scale;
        rows.Add(first, double.IsFinite(scaled)
            ? scaled
            : throw row.Error($"{Wording.Quote(row[column])} in column {Wording.Quote(Name)} is too large to work with."));
        if (number is { } known && Bins > 0)
        {
            rows.Add(first + 1 + BinOf(known), 1);
        }

        return number is null ? CellOutcome.Missing : CellOutcome.Known;
    }

    private string BinName(int bin)
    {
        if (bin == Edges.Length)
        {
            return $"{Name}>={Write(Edges[^1])}";
        }

        return $"{(bin == 0 ? "" : $"{Write(Edges[bin - 1])}<=")}{Name}<{Write(Edges[bin])}";
    }
}

/// <summary>One feature for each category. A category that training did not show sets none of them.</summary>
internal sealed record CategoryColumn(string Name, string[] Categories, bool MarksMissing) : ColumnEncoding(Name, MarksMissing)
{
    private readonly Dictionary<string, int> places = Categories.Index().ToDictionary(c => c.Item, c => c.Index, Labels.Comparer);

    /// <summary>Whether its digits are kept as they are written, leading zeros and all.</summary>
    public bool AreCodes { get; init; }

    protected override int ValueWidth => Categories.Length;

    protected override IEnumerable<string> ValueNames => Categories.Select(category => $"{Name}={category}");

    public override CellOutcome Encode(Table table, CellReader row, int column, int first, SparseRowsBuilder rows)
    {
        // Most cells are words spelt just as their category is, and need no string made of them.
        ReadOnlySpan<char> cell = row[column];
        if (CellNumbers.IsMissing(cell))
        {
            return CellOutcome.Missing;
        }

        if (!((AreCodes || char.IsLetter(cell[0])) && places.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(cell, out int place))
            && !places.TryGetValue(table.Category(row, column)!, out place)
            && !(AreCodes && TryPad(cell, out place)))
        {
            return CellOutcome.Unseen;
        }

        rows.Add(first + place, 1);
        return CellOutcome.Known;
    }

    /// <summary>A spreadsheet that has opened the file since will have dropped the zeros.</summary>
    private bool TryPad(ReadOnlySpan<char> cell, out int place)
    {
        const int LongestCode = 20;
        place = -1;
        for (string code = cell.ToString(); code.Length < LongestCode;)
        {
            if (places.TryGetValue(code = "0" + code, out place))
            {
                return true;
            }
        }

        return false;
    }
}
