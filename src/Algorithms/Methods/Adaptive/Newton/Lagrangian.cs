using Sfls.Algorithms.Domains;
using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Adaptive.Newton;

/// <summary>The gap that would be left if a point minimised the Lagrangian, in the objective's units.</summary>
/// <param name="OfTerms">What the planes lose against the functions.</param>
/// <param name="OfLimits">Each multiplier times its constraint's distance from where it aims.</param>
internal readonly record struct Complementarity(double OfTerms, double OfLimits)
{
    public double Total => OfTerms + OfLimits;
}

/// <summary>
/// The augmented Lagrangian: the smoothed objective, plus for each constraint the most of λ excess - (λ - centre)² / (2 stiffness)
/// over λ ≥ 0. The balls are constraints too, after the problem's own, with an excess of (|block|² / radius² - 1) / 2.
/// Arrays have the objective first, so that they serve as weights.
/// </summary>
internal sealed class Lagrangian
{
    /// <summary>Under limits that cannot hold the multipliers grow without end, and only their proportions matter.</summary>
    private const double LargestPrice = 1e15;

    /// <summary>The share of the present error that is spent on aiming inside the limits, so that calls end at feasible points.</summary>
    private const double Caution = 0.05;

    private readonly BallsDomain balls;
    private readonly double[] limits, centres, units;

    /// <summary>How far inside its limit each constraint aims, and how far below it its smoothed form lies.</summary>
    private readonly double[] margins, shortfalls;

    /// <summary>How far each constraint is beyond where it aims, at the last point.</summary>
    private readonly double[] excesses;

    public Lagrangian(Problem problem, BallsDomain balls)
    {
        this.balls = balls;
        limits = problem.Limits;
        int count = limits.Length + balls.Stride;
        (centres, units, excesses) = (new double[count], new double[count], new double[count]);
        (margins, shortfalls) = (new double[count], new double[count]);
        (Weights, Stiffness) = (new double[count], new double[count]);
        Weights[0] = 1;
    }

    /// <summary>1, and then the best λ at the last point.</summary>
    public double[] Weights { get; }

    public double[] Stiffness { get; }

    public int Functions => limits.Length;

    public double Value { get; private set; }

    private double SquaredRadius => balls.Radius * balls.Radius;

    /// <summary>Takes each function's unit from its limit, or from its first value where the limit is tiny.</summary>
    public void Start(double[] values)
    {
        Array.Fill(units, 1);
        units[0] = Math.Max(values[0], 0.01);
        for (int i = 1; i < Functions; i++)
        {
            units[i] = Math.Max(Math.Max(limits[i], 0.01 * values[i]), 1e-9);
            centres[i] = units[0] / units[i] / (Functions - 1);
        }
    }

    /// <summary>The most by which a function exceeds its limit, in its units; 0 if none does.</summary>
    public double Violation(TermSums[] values)
    {
        double most = 0;
        for (int i = 1; i < Functions; i++)
        {
            most = Math.Max(most, (values[i].Exact - limits[i]) / units[i]);
        }
        return most;
    }

    /// <summary>Sets a call's stiffnesses in proportion to the multipliers, so that their sizes do not matter.</summary>
    /// <param name="rate">The share by which a multiplier moves, for an excess of one unit.</param>
    /// <param name="error">About how far from optimal the point is. Even a multiplier of 0 moves as if it had a part in that.</param>
    public void Stiffen(double rate, double error)
    {
        double prices = Dense.Dot(centres, units);
        error = Math.Min(error, prices + units[0]);
        double least = 0.5 * error / (Functions - 1 + balls.Blocks), margin = Caution * error / (prices + error);
        for (int i = 1; i < centres.Length; i++)
        {
            Stiffness[i] = rate * (centres[i] + (least / units[i])) / units[i];
            margins[i] = i < Functions ? margin * units[i] : Math.Min(margin, 0.01);
        }
    }

    /// <summary>Lifts each smoothed constraint to its exact value at the last point.</summary>
    public void AllowForSmoothing(TermSums[] values)
    {
        for (int i = 1; i < Functions; i++)
        {
            shortfalls[i] = values[i].Exact - values[i].Smoothed;
        }
    }

    /// <summary>Takes a point and the functions there, and finds the best λ.</summary>
    public void MoveTo(TermSums[] values, double[] x)
    {
        double[] squares = balls.Dots(x, x);
        Value = values[0].Smoothed;
        for (int i = 1; i < centres.Length; i++)
        {
            excesses[i] = margins[i]
                + (i < Functions ? values[i].Smoothed + shortfalls[i] - limits[i] : ((squares[i - Functions] / SquaredRadius) - 1) / 2);
            Weights[i] = Math.Max(0, centres[i] + (Stiffness[i] * excesses[i]));
            double change = Weights[i] - centres[i];
            Value += (Weights[i] * excesses[i]) - (change * change / (2 * Stiffness[i]));
        }
    }

    /// <summary>The functions' derivatives along a direction, and then the balls', from each block's product with it.</summary>
    public double[] Rates(double[] derivatives, double[] outwards)
    {
        double[] rates = new double[centres.Length];
        derivatives.CopyTo(rates, 0);
        Dense.Scale(rates.AsSpan(Functions), 1 / SquaredRadius, outwards);
        return rates;
    }

    /// <summary>
    /// The best length along Newton's direction, up to 1, if the functions are linear there and the rest of the curvature is even.
    /// It costs no pass, and saves those that would find a limit or a ball in the way.
    /// </summary>
    public double FirstLength(double[] rates, double[] direction)
    {
        double[] bends = [.. new double[Functions], .. balls.Dots(direction, direction)];
        Dense.Scale(bends, 1 / SquaredRadius, bends);
        double first = Dense.Dot(Weights, rates), curvature = -first;
        for (int i = 1; i < rates.Length; i++)
        {
            curvature -= Weights[i] > 0 ? (Stiffness[i] * rates[i] * rates[i]) + (Weights[i] * bends[i]) : 0;
        }
        double Derivative(double length)
        {
            double sum = rates[0] + (length * Math.Max(curvature, 0));
            for (int i = 1; i < rates.Length; i++)
            {
                double excess = excesses[i] + (length * (rates[i] + (length * bends[i] / 2)));
                sum += Math.Max(0, centres[i] + (Stiffness[i] * excess)) * (rates[i] + (length * bends[i]));
            }
            return sum;
        }
        if (Derivative(1) <= -0.5 * first)
        {
            return 1;
        }
        double low = 0, high = 1;
        for (int round = 0; round < 60 && high - low > 1e-3 * high; round++)
        {
            double middle = (low + high) / 2;
            (low, high) = Derivative(middle) < 0 ? (middle, high) : (low, middle);
        }
        return high;
    }

    public Complementarity Complementarity(TermSums[] values)
    {
        double ofTerms = 0, ofLimits = 0;
        for (int i = 0; i < centres.Length; i++)
        {
            ofTerms += i < Functions ? Weights[i] * (values[i].Exact - values[i].Plane) : 0;
            ofLimits += Weights[i] * Math.Abs(excesses[i]);
        }
        return new(ofTerms, ofLimits);
    }

    /// <summary>The bound that the last point's plane would prove, if the point were the Lagrangian's minimum.</summary>
    public double AtPlanes(TermSums[] values)
    {
        double sum = 0;
        for (int i = 0; i < centres.Length; i++)
        {
            sum += Weights[i] * (i < Functions ? values[i].Plane - limits[i] : excesses[i] - margins[i]);
        }
        return sum;
    }

    /// <summary>How far the plane with this slope falls short of that, over the balls.</summary>
    public double Residual(double[] slope, double[] x)
    {
        double sum = Dense.Dot(slope, x) - balls.Minimum(slope);
        for (int i = Functions; i < centres.Length; i++)
        {
            sum += Weights[i] * (excesses[i] - margins[i]);
        }
        return sum;
    }

    /// <summary>Makes the last multipliers the centres of the next call.</summary>
    public void Recentre()
    {
        Weights.AsSpan(1).CopyTo(centres.AsSpan(1));
        Dense.Scale(centres, Math.Min(1, LargestPrice * units[0] / Dense.Dot(centres, units)), centres);
    }

    public void Transfer(StateArchive archive) =>
        Array.ForEach([centres, units, margins, shortfalls, Stiffness, Weights], vector => archive.Fixed<double>(vector));
}
