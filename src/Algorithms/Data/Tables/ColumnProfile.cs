using System.Text.RegularExpressions;

namespace Sfls.Algorithms.Data.Tables;

/// <summary>What the user has said that a column holds.</summary>
internal enum StatedKind
{
    None,
    Numeric,
    Categorical,
}

/// <summary>What the training rows show of one column, and the encoding that follows from it.</summary>
internal sealed partial class ColumnProfile(Table table, int column, StatedKind stated)
{
    /// <summary>Fewer rows or values than this say nothing about ids, free text or codes.</summary>
    private const int Few = 20;

    private readonly int _mostValues = stated == StatedKind.Categorical ? DataLimits.StatedCategories : DataLimits.Categories;
    private readonly Vocabulary _words = new();
    private readonly HashSet<double> _numbers = [];
    private int _numberCells, _wordCells, _doubtfulCells, _missingCells;
    private double _mean, _squares, _largest, _firstOffset;
    private bool _whole = true, _countsRows = true;
    private (long Line, string Cell, CellKind Kind)? _firstStray;

    public int Column => column;

    private string Name => table.Names[column];

    private int Distinct => _words.Count + _numbers.Count;

    private int Filled => _numberCells + _wordCells + _doubtfulCells;

    /// <summary>Words that occur once in a column whose other values are common. They are often slips of the hand.</summary>
    public string[] LoneWords => Filled >= Few * Distinct ? _words.Lone() : [];

    public void Add(CellReader row, int rowNumber)
    {
        CellKind kind = CellNumbers.Read(row[column], table.Layout.Decimal, out double value);
        switch (kind)
        {
            case CellKind.Missing:
                _missingCells++;
                break;
            case CellKind.Number:
                AddNumber(value, rowNumber);
                break;
            default:
                (kind == CellKind.Word ? ref _wordCells : ref _doubtfulCells)++;
                _firstStray ??= (row.Line, row[column].ToString(), kind);
                if (_words.Count <= _mostValues)
                {
                    _words.Add(Labels.Canonical(row[column].ToString()));
                }

                break;
        }
    }

    /// <summary>The column's encoding; or null, with the reason for leaving the column out.</summary>
    public ColumnEncoding? Decide(Scaling scaling, out string? leftOut)
    {
        bool numeric = stated == StatedKind.Numeric || (stated == StatedKind.None && IsMostlyNumbers());
        leftOut = stated == StatedKind.None && (numeric ? IsNumericId() : IsFreeText()) ? numeric ? Reasons.Id : Reasons.FreeText : null;
        if (leftOut is null && numeric && _firstStray is var (line, cell, kind))
        {
            throw table.File.Error(line, CellNumbers.Complaint(cell, kind, Name)
                + (kind == CellKind.Word ? " Mend it or, if the column holds categories, list it in 'categorical'." : ""));
        }

        leftOut ??= Filled == 0 ? Reasons.Empty : Distinct == 1 && _missingCells == 0 ? Reasons.Constant : null;
        return leftOut is not null ? null : numeric ? AsNumbers(scaling) : AsCategories();
    }

    [GeneratedRegex(@"^(?i:id|uid|index|key|row|rownames|unnamed:? ?\d*)$|(?i:[ _.-]id)$|^(?i:id[ _.-])|[a-z](Id|ID)$")]
    private static partial Regex IdName();

    private void AddNumber(double value, int rowNumber)
    {
        _firstOffset = _numberCells++ == 0 ? value - rowNumber : _firstOffset;
        _countsRows &= value - rowNumber == _firstOffset;
        _whole &= double.IsInteger(value);
        _largest = Math.Max(_largest, Math.Abs(value));
        double change = value - _mean;
        _mean += change / _numberCells;
        _squares += change * (value - _mean);
        if (_numbers.Count <= _mostValues)
        {
            _numbers.Add(value);
        }
    }

    // Numbers among many different words are codes, and a few numbers beside a common word ("1, 2, 3, more") are categories.
    private bool IsMostlyNumbers() => _numberCells + _doubtfulCells > _wordCells
        && !(_wordCells > Few && _words.Count > Few && 20 * _wordCells >= Filled)
        && !(_wordCells >= 5 && 20 * _wordCells >= Filled && _numbers.Count <= Few);

    private bool IsFreeText() => Distinct > _mostValues || (Distinct > Few && 2 * Distinct > Filled) || (Distinct >= Few / 2 && Distinct == Filled);

    private bool IsNumericId() => _whole && Filled == _numberCells && Filled > 2
        && ((_countsRows && Filled >= Few) || ((Distinct > _mostValues || 2 * Distinct > Filled) && IdName().IsMatch(Name)));

    private NumberColumn AsNumbers(Scaling scaling)
    {
        double deviation = Math.Sqrt(_squares / _numberCells);
        if (!double.IsFinite(deviation))
        {
            throw table.File.Error($"the numbers in column {Wording.Quote(Name)} are too large to work with.");
        }

        (double centre, double scale) = scaling switch
        {
            Scaling.Standard => (_mean, deviation),
            Scaling.MaxAbs => (0, _largest),
            _ => (0, 1),
        };
        return new NumberColumn(Name, centre, scale > 0 ? scale : 1, Fill: _mean, MarksMissing: _missingCells > 0);
    }

    private CategoryColumn AsCategories() => Distinct <= _mostValues
        ? new CategoryColumn(Name, Labels.Sort([.. _numbers.Select(Labels.Canonical).Union(_words.Sorted())]), MarksMissing: _missingCells > 0)
        : throw table.File.Error(
            $"column {Wording.Quote(Name)} has more than {Wording.Whole(_mostValues)} categories, which is the limit.", "problem.categorical");

    private static class Reasons
    {
        public const string Id = "looks like an id (list it in 'numeric' to keep it)";
        public const string FreeText = "looks like an id or free text (list it in 'categorical' to keep it)";
        public const string Empty = "is empty";
        public const string Constant = "is constant";
    }
}
