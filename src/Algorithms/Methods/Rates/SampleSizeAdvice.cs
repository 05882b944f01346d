using MathNet.Numerics.Distributions;
using Sfls.Algorithms.Rules;
using Sfls.Common;
using Sfls.Data;

namespace Sfls.Algorithms.Methods.Rates;

/// <summary>Words why a rule was not certified, and estimates the rows that it would take.</summary>
/// <param name="fitted">The strictest model's tally on the fitted rows.</param>
/// <param name="calibration">Its tally on the calibration rows.</param>
/// <param name="risk">The chance of a wrong certificate that is allowed.</param>
internal sealed class SampleSizeAdvice(double[] fitted, double[] calibration, double risk)
{
    /// <summary>Standard errors to spare, for a test that passes about 9 times in 10 when the fit has its own sampling error.</summary>
    private const double Spare = 1.65;

    private const double LeastFactor = 1.5, MostFactor = 1e4;

    private readonly double[] both = [.. fitted.Zip(calibration, (first, second) => first + second)];

    /// <summary>A sentence for each rule that failed its test.</summary>
    public IEnumerable<string> Describe(IEnumerable<Comparison> comparisons) => comparisons
        .GroupBy(comparison => comparison.Rule)
        .Select(rule => rule.OrderByDescending(Factor).FirstOrDefault(comparison => !comparison.IsShown(calibration, risk)))
        .OfType<Comparison>()
        .Select(Describe);

    private static string Rounded(double rows)
    {
        double unit = Math.Pow(10, Math.Max(0, Math.Floor(Math.Log10(rows)) - 1));
        return Wording.Whole((long)(Math.Ceiling(rows / unit) * unit));
    }

    private string Describe(Comparison comparison)
    {
        if (comparison.Rule.Limit == comparison.Strictest)
        {
            return $"{comparison.Rule} leaves no room for sampling error, so no number of rows can certify it. Loosen it.";
        }
        GroupRate weakest = new[] { comparison.High, comparison.Low }.OfType<GroupRate>().MaxBy(rate => rate.Variance(both))!;
        int rows = weakest.Rows(both);
        double factor = Factor(comparison);
        string group = weakest.Group == "" ? "the data" : $"the group {weakest.Group}";
        return $"Too few rows to certify {comparison.Rule}: {group} has {Wording.Count(rows, weakest.Kind.RowNoun)}, and would need "
            + $"{(factor < MostFactor ? "about" : "more than")} {Rounded(Math.Max(1, rows) * factor)}, "
            + $"or {Rounded(both.Sum() * factor)} training rows in all. A looser limit needs fewer.";
    }

    /// <summary>By how much every group must grow, for the room that the model had to be enough standard errors.</summary>
    private double Factor(Comparison comparison)
    {
        // Where no room was found, the rows are too few even to tell how much there is, and half of the most is supposed.
        double room = -comparison.Excess(fitted) is > 0 and var found ? found : comparison.Room(both) / 2;
        double needed = Normal.InvCDF(0, 1, 1 - risk) + Spare, factor = LeastFactor;
        while (factor < MostFactor && !(room * room >= needed * needed * comparison.Variance(both, factor * Calibration.Share)))
        {
            factor *= 1.05;
        }
        return factor;
    }
}
