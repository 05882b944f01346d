using Sfls.Common;
using Sfls.Data.Cells;

namespace Sfls.Data.Tables;

/// <summary>How a column's text becomes numbers: days since 1970, or hours.</summary>
internal sealed record TimeFormat(TimeKind Kind, DateOrder Order)
{
    /// <summary>The cell's value, or null if it is no such time.</summary>
    public double? Read(CellReader row, int column, string name)
    {
        if (!CellTimes.TryRead(row[column], out Moment moment) || moment.Kind != Kind)
        {
            return null;
        }

        return moment.Under(Order) is var value && !double.IsNaN(value) ? value : throw row.Error(
            $"{Wording.Quote(row[column])} in column {Wording.Quote(name)} is no date when the column is read "
            + $"{TableDialect.DateOrderNames[(int)Order]}. Write all its dates one way, and set 'dates' to that.");
    }
}

/// <summary>The cells of a column of words that are dates or times.</summary>
internal sealed class TimeProfile
{
    /// <summary>Once so many more words than times have been seen, the column is no longer tried.</summary>
    private const int Patience = 20;

    private readonly List<(Moment Moment, double Weight)> moments = [];
    private int others;
    private bool hasDots;

    public int Count => moments.Count;

    public bool IsCoarse => moments.TrueForAll(seen => seen.Moment.IsCoarse);

    /// <summary>Whether day and month could be exchanged in every cell, to a different effect.</summary>
    public bool IsAmbiguous => Evidence is null && moments.Exists(seen => seen.Moment.DependsOnOrder);

    private DateOrder? Evidence => moments.Select(seen => seen.Moment.Evidence).FirstOrDefault(order => order is not null);

    public void Add(ReadOnlySpan<char> cell, double weight)
    {
        if (others <= Patience + Count && CellTimes.TryRead(cell, out Moment moment)
            && (Count == 0 || moment.Kind == moments[0].Moment.Kind))
        {
            hasDots |= Count == 0 && cell[..3].Contains('.');
            moments.Add((moment, weight));
        }
        else
        {
            others++;
        }
    }

    /// <summary>Where nothing tells the order, dots are taken as European and slashes as American.</summary>
    public TimeFormat Format(DateOrder? stated) =>
        new(moments[0].Moment.Kind, stated ?? Evidence ?? (hasDots ? DateOrder.DayFirst : DateOrder.MonthFirst));

    public NumberSummary Summarise(DateOrder order, int bins)
    {
        NumberSummary summary = new(bins);
        foreach ((Moment moment, double weight) in moments)
        {
            // Encoding the rows refuses a date in the other order, and can say where it stands.
            summary.Add(double.IsNaN(moment.Under(order)) ? 0 : moment.Under(order), weight);
        }

        return summary;
    }
}
