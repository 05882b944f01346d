using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Sfls.Common;

namespace Sfls.Data.Tables;

/// <summary>What the user has said that a column holds.</summary>
internal enum StatedKind
{
    None,
    Numeric,
    Categorical,
}

/// <summary>What the training rows show of one column, and the encoding that follows from it.</summary>
internal sealed partial class ColumnProfile(Table table, int column, StatedKind stated, int bins)
{
    /// <summary>Fewer rows or values than this say nothing about ids, free text or codes.</summary>
    private const int Few = 20;

    private readonly int mostValues = stated == StatedKind.Categorical ? DataLimits.StatedCategories : DataLimits.Categories;
    private readonly Vocabulary words = new();
    private readonly HashSet<double> numbers = [];
    private readonly List<double> toBin = [];
    private int numberCells, wordCells, doubtfulCells, missingCells;
    private double mean, squares, largest, firstOffset;
    private bool whole = true, countsRows = true;
    private (long Line, string Cell, CellKind Kind)? firstStray;

    public int Column => column;

    private string Name => table.Names[column];

    private int Distinct => words.Count + numbers.Count;

    private int Filled => numberCells + wordCells + doubtfulCells;

    /// <summary>Words that occur once in a column whose other values are common. They are often slips of the hand.</summary>
    public string[] LoneWords => Filled >= Few * Distinct ? words.Lone() : [];

    public void Add(CellReader row, int rowNumber)
    {
        CellKind kind = CellNumbers.Read(row[column], table.Layout.Decimal, out double value);
        switch (kind)
        {
            case CellKind.Missing:
                missingCells++;
                break;
            case CellKind.Number:
                AddNumber(value, rowNumber);
                break;
            default:
                (kind == CellKind.Word ? ref wordCells : ref doubtfulCells)++;
                firstStray ??= (row.Line, row[column].ToString(), kind);
                if (words.Count <= mostValues)
                {
                    words.Add(Labels.Canonical(row[column].ToString()));
                }

                break;
        }
    }

    /// <summary>The column's encoding; or null, with the reason for leaving the column out.</summary>
    public ColumnEncoding? Decide(Scaling scaling, out string? leftOut)
    {
        bool numeric = stated == StatedKind.Numeric || (stated == StatedKind.None && IsMostlyNumbers());
        leftOut = stated == StatedKind.None && (numeric ? IsNumericId() : IsFreeText()) ? numeric ? Reasons.Id : Reasons.FreeText : null;
        if (leftOut is null && numeric && firstStray is var (line, cell, kind))
        {
            throw table.File.Error(line, CellNumbers.Complaint(cell, kind, Name)
                + (kind == CellKind.Word ? " Mend it or, if the column holds categories, list it in 'categorical'." : ""));
        }

        leftOut ??= Filled == 0 ? Reasons.Empty : Distinct == 1 && missingCells == 0 ? Reasons.Constant : null;
        return leftOut is not null ? null : numeric ? AsNumbers(scaling) : AsCategories();
    }

    [GeneratedRegex(@"^(?i:id|uid|index|key|row|rownames|unnamed:? ?\d*)$|(?i:[ _.-]id)$|^(?i:id[ _.-])|[a-z](Id|ID)$")]
    private static partial Regex IdName();

    private void AddNumber(double value, int rowNumber)
    {
        firstOffset = numberCells++ == 0 ? value - rowNumber : firstOffset;
        countsRows &= value - rowNumber == firstOffset;
        whole &= double.IsInteger(value);
        largest = Math.Max(largest, Math.Abs(value));
        double change = value - mean;
        mean += change / numberCells;
        squares += change * (value - mean);
        if (numbers.Count <= mostValues)
        {
            numbers.Add(value);
        }

        if (bins > 0)
        {
            toBin.Add(value);
        }
    }

    // Numbers among many different words are codes, and a few numbers beside a common word ("1, 2, 3, more") are categories.
    private bool IsMostlyNumbers() => numberCells + doubtfulCells > wordCells
        && !(wordCells > Few && words.Count > Few && 20 * wordCells >= Filled)
        && !(wordCells >= 5 && 20 * wordCells >= Filled && numbers.Count <= Few);

    private bool IsFreeText() =>
        Distinct > mostValues || (Distinct > Few && 2 * Distinct > Filled) || (Distinct >= Few / 2 && Distinct == Filled);

    private bool IsNumericId() => whole && Filled == numberCells && Filled > 2
        && ((countsRows && Filled >= Few) || ((Distinct > mostValues || 2 * Distinct > Filled) && IdName().IsMatch(Name)));

    private NumberColumn AsNumbers(Scaling scaling)
    {
        double deviation = Math.Sqrt(squares / numberCells);
        if (!double.IsFinite(deviation))
        {
            throw table.File.Error($"the numbers in column {Wording.Quote(Name)} are too large to work with.");
        }

        (double centre, double scale) = scaling switch
        {
            Scaling.Standard => (mean, deviation),
            Scaling.MaxAbs => (0, largest),
            _ => (0, 1),
        };
        return new NumberColumn(Name, centre, scale > 0 ? scale : 1, Fill: mean, MarksMissing: missingCells > 0)
        {
            Edges = bins > 0 ? BinEdges.Choose(CollectionsMarshal.AsSpan(toBin), bins) : [],
        };
    }

    private CategoryColumn AsCategories() => Distinct <= mostValues
        ? new CategoryColumn(
            Name, Labels.Sort([.. numbers.Select(Labels.Canonical).Union(words.Sorted())]), MarksMissing: missingCells > 0)
        : throw table.File.Error(
            $"column {Wording.Quote(Name)} has more than {Wording.Whole(mostValues)} categories, which is the limit.",
            "problem.categorical");

    private static class Reasons
    {
        public const string Id = "looks like an id (list it in 'numeric' to keep it)";
        public const string FreeText = "looks like an id or free text (list it in 'categorical' to keep it)";
        public const string Empty = "is empty";
        public const string Constant = "is constant";
    }
}
