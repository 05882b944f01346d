using System.Text.RegularExpressions;
using Sfls.Common;
using Sfls.Data.Cells;

namespace Sfls.Data.Tables;

/// <summary>What the user has said that a column holds.</summary>
internal enum StatedKind
{
    None,
    Numeric,
    Categorical,
}

/// <summary>What the training rows show of one column, and the encoding that follows from it.</summary>
internal sealed partial class ColumnProfile(Table table, int column, StatedKind stated, DataSettings settings)
{
    /// <summary>Fewer rows or values than this say nothing about ids, free text or codes.</summary>
    private const int Few = 20;

    /// <summary>The share of a column's cells that must be dates or times for it to be read as time.</summary>
    private const double MostlyTimes = 0.9;

    private readonly int mostValues = stated == StatedKind.Categorical ? DataLimits.StatedCategories : DataLimits.Categories;
    private readonly Vocabulary words = new();
    private readonly HashSet<double> numbers = [], unpadded = [];
    private readonly HashSet<string> padded = [];
    private readonly NumberSummary summary = new(settings.Bins);
    private readonly TimeProfile times = new();
    private int numberCells, wordCells, doubtfulCells, missingCells;
    private double firstOffset;
    private bool whole = true, countsRows = true;
    private (RowPlace Place, string Cell, CellKind Kind)? firstStray;

    public int Column => column;

    private string Name => table.Names[column];

    private ColumnType Type => table.Layout.Types[column];

    private ReadingRules Rules => table.File.Rules;

    private int Distinct => words.Count + numbers.Count;

    private int Filled => numberCells + wordCells + doubtfulCells;

    private Scaling Scaling => settings.Scale ?? Scaling.Standard;

    public void Add(CellReader row, int rowNumber, double weight)
    {
        CellKind kind = row.Read(column, table.Layout.Decimal, out double value);
        switch (kind)
        {
            case CellKind.Missing:
                missingCells++;
                break;
            case CellKind.Number:
                AddNumber(row, value, rowNumber);
                summary.Add(value, weight);
                break;
            default:
                (kind == CellKind.Word ? ref wordCells : ref doubtfulCells)++;
                firstStray ??= (row.Place, row[column].ToString(), kind);
                times.Add(row[column], weight);
                if (words.Count <= mostValues)
                {
                    words.Add(Labels.Canonical(row[column].ToString()));
                }

                break;
        }
    }

    /// <summary>The column's encoding, or null if it is left out, with anything that the user should know of that.</summary>
    public (ColumnEncoding? Encoding, string? Remark) Decide()
    {
        if (Type is ColumnType.Nested or ColumnType.Unreadable)
        {
            return LeftOut(Type == ColumnType.Nested ? Reasons.Nested : Reasons.Unreadable);
        }

        bool isFree = stated == StatedKind.None, numeric = stated == StatedKind.Numeric || (isFree && IsMostlyNumbers());
        if (isFree && numeric && IsNumericId())
        {
            return LeftOut(Reasons.Id);
        }

        if (isFree && Type == ColumnType.Index && (numeric || (2 * Distinct > Filled && !IsFreeText())) && Distinct > 1 && Rules.Depart())
        {
            return LeftOut(Reasons.Index);
        }

        if (stated != StatedKind.Categorical && IsTime() && Rules.Depart())
        {
            return AsTime();
        }

        if (isFree && numeric && whole && padded.Count > 0 && Distinct > 1 && Rules.Depart())
        {
            return IsFreeText() ? LeftOut(Reasons.Codes) : AsCodes();
        }

        if (isFree && !numeric && IsFreeText())
        {
            return LeftOut(Reasons.FreeText);
        }

        if (numeric && firstStray is var (place, cell, kind))
        {
            throw place.Error(CellNumbers.Complaint(cell, kind, Name)
                + (kind == CellKind.Word ? " Mend it or, if the column holds categories, list it in 'categorical'." : ""));
        }

        return Filled == 0 ? LeftOut(Reasons.Empty)
            : Distinct == 1 && missingCells == 0 ? LeftOut(Reasons.Constant)
            : numeric ? (summary.Encode(table.File, Name, Scaling, missingCells > 0), null)
            : (AsCategories(numbers.Select(Labels.Canonical)), LoneWords());
    }

    private static (ColumnEncoding?, string?) LeftOut(string reason) => (null, $"is left out, as it {reason}.");

    [GeneratedRegex(@"^(?i:id|uid|index|key|row|rownames|unnamed:? ?\d*)$|(?i:[ _.-]id)$|^(?i:id[ _.-])|[a-z](Id|ID)$")]
    private static partial Regex IdName();

    private void AddNumber(CellReader row, double value, int rowNumber)
    {
        firstOffset = numberCells++ == 0 ? value - rowNumber : firstOffset;
        countsRows &= value - rowNumber == firstOffset;
        whole &= double.IsInteger(value);
        if (numbers.Count > mostValues && (padded.Count > 0 || !whole))
        {
            return;
        }

        bool isPadded = whole && Type != ColumnType.Number && !row.TryGetNumber(column, out _) && CellNumbers.HasLeadingZero(row[column]);
        if (isPadded)
        {
            padded.Add(row[column].ToString());
        }

        if (numbers.Count <= mostValues)
        {
            numbers.Add(value);
            _ = isPadded || unpadded.Add(value);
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

    /// <summary>A few months or times of day are better as categories.</summary>
    private bool IsTime() => times.Count > 0 && times.Count >= MostlyTimes * Filled && Distinct > 1
        && (stated == StatedKind.Numeric || Distinct > Few || !times.IsCoarse);

    private (ColumnEncoding, string) AsTime()
    {
        DateOrder? given = settings.Dialect.Dates;
        TimeFormat format = times.Format(given);
        int strays = Filled - times.Count;
        NumberColumn encoding = times.Summarise(format.Order, settings.Bins).Encode(table.File, Name, Scaling, missingCells + strays > 0);
        string remark = $"is read as time, in {(format.Kind == TimeKind.Date ? "days" : "hours")}."
            + (strays > 0 ? $" {Wording.Count(strays, "other cell")} in it will count as missing." : "")
            + (given is null && times.IsAmbiguous
                ? $" Day and month are ambiguous, and are taken as {TableDialect.DateOrderNames[(int)format.Order]}: set 'dates' if not."
                : "");
        return (encoding with { Time = format }, remark);
    }

    private (ColumnEncoding, string) AsCodes() => (
        AsCategories(padded.Order(StringComparer.Ordinal).Concat(unpadded.Select(Labels.Canonical))) with { AreCodes = true },
        $"has leading zeros, as in {Wording.Quote(padded.Min(StringComparer.Ordinal))}, so it is read as categories "
            + "(list it in 'numeric' if it is not).");

    private CategoryColumn AsCategories(IEnumerable<string> ofNumbers) => Distinct <= mostValues
        ? new CategoryColumn(Name, Labels.Sort([.. ofNumbers.Union(words.Sorted())]), MarksMissing: missingCells > 0)
        : throw table.File.Error(
            $"column {Wording.Quote(Name)} has more than {Wording.Whole(mostValues)} categories, which is the limit.",
            "problem.categorical");

    /// <summary>Words that occur once in a column whose other values are common are often slips of the hand.</summary>
    private string? LoneWords() => Filled >= Few * Distinct && words.Lone() is [_, ..] lone
        ? $"has {Wording.List(lone)} in just one row{(lone.Length > 1 ? " each" : "")}, read as written."
        : null;

    private static class Reasons
    {
        public const string Id = "looks like an id (list it in 'numeric' to keep it)";
        public const string Index = "is an index or the rows' names (list it in 'numeric' or 'categorical' to keep it)";
        public const string FreeText = "looks like an id or free text (list it in 'categorical' to keep it)";
        public const string Codes = "has many different codes with leading zeros (list it in 'categorical' or 'numeric' to keep it)";
        public const string Nested = "is nested: it holds lists or records";
        public const string Unreadable = "has a type or an encoding that is not read";
        public const string Empty = "is empty";
        public const string Constant = "is constant";
    }
}
