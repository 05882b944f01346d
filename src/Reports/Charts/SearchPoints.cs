using Sfls.Common;
using Sfls.Reports.Campaigns;
using Sfls.Reports.Tables;
using Sfls.Sweeps.Ranking;
using Sfls.Sweeps.Trials;

namespace Sfls.Reports.Charts;

/// <summary>One axis of a search, with each point's place on it.</summary>
/// <param name="Name">The key's.</param>
/// <param name="Places">A value, its logarithm, or the number of a choice. NaN where a point lacks the key.</param>
/// <param name="IsLog">Whether they are logarithms.</param>
/// <param name="Choices">For a key that is not a number, its values from 1.</param>
internal sealed record SearchAxis(string Name, double[] Places, bool IsLog, string[] Choices)
{
    private const double WidestLinearRatio = 30;

    public static SearchAxis Of(string name, object?[] cells)
    {
        if (cells.Any(cell => cell is not (double or null)))
        {
            string[] choices = [.. cells.OfType<object>().Select(Cell.Show).Distinct().Order(StringComparer.Ordinal)];
            return new(name, Array.ConvertAll(cells, cell => cell is null ? double.NaN : Array.IndexOf(choices, Cell.Show(cell)) + 1),
                false, choices);
        }

        double[] numbers = [.. cells.OfType<double>().DefaultIfEmpty()];
        bool isLog = numbers.Min() > 0 && numbers.Max() > WidestLinearRatio * numbers.Min();
        return new(
            name, Array.ConvertAll(cells, cell => cell is not double value ? double.NaN : isLog ? Math.Log10(value) : value), isLog, []);
    }

    public string Show(double place) =>
        Choices is [] ? Text.Rounded(IsLog ? Math.Pow(10, place) : place, digits: 3) : Choices[(int)place - 1];
}

/// <summary>
/// The settled points of a sampled search, best first: all of a small one, and the best and an even sample of a large one.
/// </summary>
internal sealed class SearchPoints
{
    private const int MostAxes = 8, MostMeasured = 5000, MostDrawn = 200, BestDrawn = 30;

    public SearchPoints(Standings standings)
    {
        // Only the first rung is run by every point, so only there can all be compared.
        IEnumerable<Contender> field = TuningPolicy.Score([.. standings.Ranking.Select(contender => contender.Seeds)], rung: 0);
        Contender[] settled = [.. field.Where(contender => contender.Settled && contender.Unscored != NoScore.Skipped)];
        Contender[] measured = Sample(settled, MostMeasured), drawn =
            [.. settled.Take(BestDrawn), .. Sample([.. settled.Skip(BestDrawn)], MostDrawn - BestDrawn)];
        Column<TrialRow>[] columns = [.. SolverColumns.Distinguishing(standings).Take(MostAxes)];
        SearchAxis Axis(Column<TrialRow> column, Contender[] points) =>
            SearchAxis.Of(column.Name, Array.ConvertAll(points, point => column.Value(point.Seeds[0])));

        Count = settled.Length;
        Axes = Array.ConvertAll(columns, column => Axis(column, drawn));
        Score = new(
            standings.HasFolds ? "held-out objective" : "decrease",
            Array.ConvertAll(drawn, point => !point.CanWin ? double.NaN : standings.HasFolds ? -point.Score : point.Score), false, []);
        Importances = Array.ConvertAll(columns, column => Importance.Of([.. Axis(column, measured).Places
            .Zip(measured, (place, point) => (place, point.CanWin ? point.Score : double.NegativeInfinity))]));
    }

    public int Count { get; }

    public SearchAxis[] Axes { get; }

    /// <summary>NaN for a point that is infeasible or failed.</summary>
    public SearchAxis Score { get; }

    /// <summary>Of each axis.</summary>
    public double[] Importances { get; }

    private static Contender[] Sample(Contender[] all, int most) =>
        all.Length <= most ? all : [.. Enumerable.Range(0, most).Select(i => all[(long)i * all.Length / most])];
}
