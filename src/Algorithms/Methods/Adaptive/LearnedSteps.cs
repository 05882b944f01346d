using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Adaptive;

/// <summary>
/// Steps that learn each variable's unit, so that neither the user's units nor the width of the domain matter. Between calls, the
/// lengths move towards those at which every variable changes the function equally, and together they follow how far x moves.
/// </summary>
internal sealed class LearnedSteps(Domain domain) : PointSteps
{
    private const double FirstLength = 1e-4;

    // How far one call may change a length against the others, and all of them together.
    private const double MostChange = 10, MostGrowth = 4, MostShrinkage = 0.25;

    /// <summary>The lengths are at most this many times x's recent move, so that a distant start is forgotten.</summary>
    private const double Leash = 100;

    /// <summary>The least weight in the projection, against the mean: a variable with no gradient must not be free to jump.</summary>
    private const double LeastWeight = 1e-3;

    private readonly double[] extents = [.. Enumerable.Range(0, domain.Dimension).Select(domain.Extent)];
    private readonly double[] start = new double[domain.Dimension], lengths = new double[domain.Dimension];
    private readonly double[] squares = new double[domain.Dimension], metric = new double[domain.Dimension];
    private readonly double[] callSquares = new double[domain.Dimension], callSizes = new double[domain.Dimension];

    /// <summary>A point that trails the calls' means.</summary>
    private readonly double[] anchor = new double[domain.Dimension];

    /// <summary>The factor by which this call has lengthened the steps.</summary>
    private double growth = 1;
    private long steps, callSteps;

    public override double[] Lengths => [.. lengths.Select((_, j) => Length(j))];

    public override void Start(double[] x)
    {
        x.CopyTo(start, 0);
        x.CopyTo(anchor, 0);
        for (int j = 0; j < x.Length; j++)
        {
            // A fixed variable cannot move, but the projection needs a length for it.
            lengths[j] = extents[j] > 0 ? FirstLength * Math.Min(extents[j], Math.Max(1, Math.Abs(x[j]))) : 1;
        }
    }

    public override void Move(double[] x, double[] gradient)
    {
        steps++;
        callSteps++;
        double usual = 1e-300;
        for (int j = 0; j < x.Length; j++)
        {
            double slope = extents[j] > 0 ? gradient[j] : 0, length = Length(j);
            squares[j] += slope * slope;
            callSquares[j] += slope * slope;
            callSizes[j] += Math.Abs(slope);
            double size = Math.Sqrt(squares[j]);
            x[j] -= size == 0 ? 0 : Reach * length * slope / size;
            metric[j] = size * length;
            usual += metric[j] / x.Length;
        }
        for (int j = 0; j < x.Length; j++)
        {
            metric[j] = Math.Max(metric[j] / usual, LeastWeight) / (Length(j) * Length(j));
        }
        domain.Project(x, metric);
        growth = Math.Max(growth, Distance(x, anchor));
    }

    public override bool EndCall(double[] mean, double excess)
    {
        bool travels = growth > Travelling;
        Lengths.CopyTo(lengths, 0);
        growth = 1;
        // A call that met no gradient, as between rare events, has nothing to teach.
        if (callSquares.Any(square => square > 0))
        {
            Forget(travels);
            Balance();
            double factor = Math.Clamp(Math.Min(Distance(mean, start), Leash * Distance(mean, anchor)), MostShrinkage, MostGrowth);
            // By convexity, no shorter move can remove the excess.
            factor = Math.Max(factor, excess * callSteps / Dense.Dot(callSizes, lengths));
            for (int j = 0; j < mean.Length; j++)
            {
                lengths[j] = extents[j] > 0 ? Math.Max(lengths[j] * factor, (1e-13 * Math.Abs(mean[j])) + 1e-50) : 1;
                anchor[j] = (anchor[j] + mean[j]) / 2;
            }
        }
        Array.Clear(callSquares);
        Array.Clear(callSizes);
        callSteps = 0;
        return travels;
    }

    public override void Transfer(StateArchive archive)
    {
        foreach (double[] vector in new[] { start, anchor, lengths, squares, callSquares, callSizes })
        {
            archive.Fixed<double>(vector);
        }
        (growth, steps, callSteps) = (archive.Value(growth), archive.Value(steps), archive.Value(callSteps));
    }

    private double Length(int j) => extents[j] > 0 ? Math.Min(growth * lengths[j], extents[j]) : 1;

    /// <summary>A root mean square, in lengths.</summary>
    private double Distance(double[] x, double[] from)
    {
        double sum = 0;
        for (int j = 0; j < x.Length; j++)
        {
            double share = (x[j] - from[j]) / lengths[j];
            sum += share * share;
        }
        return Math.Sqrt(sum / x.Length);
    }

    /// <summary>Once x has arrived, the squares sink to what they would be if all gradients had been as small as this call's.</summary>
    private void Forget(bool travels)
    {
        for (int j = 0; j < squares.Length; j++)
        {
            squares[j] = Math.Clamp(travels ? 0 : 2 * callSquares[j] * steps / callSteps, Memory * squares[j], squares[j]);
        }
    }

    /// <summary>Goes half way, since a longer step meets larger gradients.</summary>
    private void Balance()
    {
        double[] changes = [.. lengths.Select((length, j) => length * Math.Sqrt(callSquares[j]))];
        double usual = Math.Sqrt(Dense.Dot(changes, changes) / changes.Length);
        for (int j = 0; j < changes.Length; j++)
        {
            if (changes[j] > 0)
            {
                lengths[j] = Math.Min(extents[j], lengths[j] * Math.Clamp(Math.Sqrt(usual / changes[j]), 1 / MostChange, MostChange));
            }
        }
    }
}
