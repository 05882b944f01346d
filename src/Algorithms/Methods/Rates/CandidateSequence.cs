using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Rules;
using Sfls.Algorithms.State;
using Sfls.Data;

namespace Sfls.Algorithms.Methods.Rates;

/// <summary>
/// Models that meet the rules with more and more room, made without a look at the calibration rows. They are then tested on those rows
/// from the strictest down, and testing ends at the first failure. In a fixed order, a model that breaks a rule can be passed only if
/// the first such model is, so the whole descent costs the risk of one test. A model passes only if every comparison does, so one
/// that breaks any of them passes with no more than that comparison's risk.
/// </summary>
internal sealed class CandidateSequence(ConstraintTerm[] terms)
{
    /// <summary>The models that are tested for each rung, on the line from the rung above.</summary>
    public const int StepsPerRung = 8;

    /// <summary>A limit moves at most this share of the way to the strictest there is.</summary>
    private const double MostTightening = 0.9;

    private const double LeastGain = 0.1;

    /// <summary>The room that each rung aims at, in standard errors of the test. The last allows for a model that overfits.</summary>
    private static readonly double[] Margins = [2, 4, 6, 9];

    private List<double[]> rungs = [];
    private double[] topTally = [], above = [];
    private int tried;

    /// <summary>The strictest model that has not been tested.</summary>
    public double[] Top => rungs[^1];

    /// <summary>The tally of the strictest rung on the fitted rows.</summary>
    public double[] TopTally => topTally;

    public bool IsEmpty => rungs.Count == 0;

    /// <summary>Takes a model as the next rung if it has more room than the last, and says whether to aim at another.</summary>
    public bool Climb(double[] weights, double[] tally)
    {
        double clearance = Clearance(tally);
        if (!IsEmpty && clearance < Clearance(topTally) + LeastGain)
        {
            return false;
        }
        rungs.Add([.. weights]);
        topTally = [.. tally];
        while (tried < Margins.Length && Margins[tried] < clearance + 1)
        {
            tried++;
        }
        if (tried == Margins.Length)
        {
            return false;
        }
        foreach (ConstraintTerm term in terms)
        {
            Comparison stated = term.Stated;
            double wanted = Margins[tried] * StandardError(stated, tally), room = stated.Room(tally);
            double share = wanted < MostTightening * room ? wanted / room : MostTightening;
            term.Tighten(double.Lerp(stated.Rule.Limit, stated.Strictest, share));
        }
        tried++;
        return true;
    }

    /// <summary>Removes the top rung, and gives the models to test for it, in order.</summary>
    public IEnumerable<double[]> Descend()
    {
        double[] from = above, to = Top;
        rungs.RemoveAt(rungs.Count - 1);
        above = to;
        return from is [] ? [to] : Enumerable.Range(1, StepsPerRung).Select(step => Between(from, to, (double)step / StepsPerRung));
    }

    public void Transfer(StateArchive archive)
    {
        rungs = archive.List(rungs, (rung, into) => into.Array(rung));
        topTally = archive.Array(topTally);
        above = archive.Array(above);
        tried = archive.Value(tried);
    }

    /// <summary>The standard error that a comparison will have on the calibration rows, judged from the fitted ones.</summary>
    private static double StandardError(Comparison comparison, double[] fitted) =>
        Math.Sqrt(comparison.Variance(fitted, Calibration.Share / (1 - Calibration.Share)));

    private static double[] Between(double[] from, double[] to, double share)
    {
        double[] weights = new double[from.Length];
        Dense.Scale(weights, 1 - share, from);
        Dense.Add(weights, share, to);
        return weights;
    }

    /// <summary>The least room of any comparison, in standard errors.</summary>
    private double Clearance(double[] tally) => terms
        .Select(term => -term.Stated.Excess(tally) / StandardError(term.Stated, tally)).Append(double.PositiveInfinity).Min();
}
