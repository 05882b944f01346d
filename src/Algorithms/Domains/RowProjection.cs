using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Numerics;

namespace Sfls.Algorithms.Domains;

/// <summary>
/// Projects a point onto a box under linear rows, in a diagonal metric. Given the rows' multipliers, the answer is a clamp, so
/// Newton's method climbs the piecewise quadratic dual, which has only one variable for each row.
/// </summary>
internal sealed class RowProjection(BoxDomain box, LinearRow[] rows, double[] metric, double[] from)
{
    /// <summary>The share of a row's terms by which it may miss its limit.</summary>
    private const double Rounding = 1e-13;

    /// <summary>Keeps Newton's system regular where a row's variables are all at their bounds, or rows repeat.</summary>
    private const double Ridge = 1e-11;

    private readonly double[] unclamped = [.. from], excess = new double[rows.Length];

    public double[] Point { get; } = new double[from.Length];

    /// <summary>Those of inequalities are never negative.</summary>
    public double[] Multipliers { get; } = new double[rows.Length];

    /// <summary>Whether <see cref="Point"/> has become the projection.</summary>
    public bool Solve()
    {
        for (int iteration = 0; !Measure(); iteration++)
        {
            if (iteration == 30 + (5 * rows.Length) || !Climb(Direction()))
            {
                return false;
            }
        }
        return true;
    }

    /// <summary>Works out the point and each row's excess, and says whether they are optimal.</summary>
    private bool Measure()
    {
        unclamped.CopyTo(Point, 0);
        box.Project(Point);
        bool optimal = true;
        for (int i = 0; i < rows.Length; i++)
        {
            double[] coefficients = rows[i].Coefficients;
            double size = Math.Abs(rows[i].Limit);
            for (int j = 0; j < Point.Length; j++)
            {
                size += Math.Abs(coefficients[j]) * (Math.Abs(Point[j]) + 1e-10);
            }
            excess[i] = Dense.Dot(coefficients, Point) - rows[i].Limit;
            excess[i] = Math.Abs(excess[i]) <= Rounding * size ? 0 : excess[i];
            optimal &= excess[i] == 0 || (excess[i] < 0 && IsIdle(i));
        }
        return optimal;
    }

    private bool IsIdle(int row) => !rows[row].IsEquality && Multipliers[row] == 0;

    /// <summary>Newton's direction for the rows in play, less any idle one whose multiplier it would make negative.</summary>
    private double[] Direction()
    {
        List<int> inPlay = [.. Enumerable.Range(0, rows.Length).Where(i => !IsIdle(i) || excess[i] > 0)];
        while (true)
        {
            double[] step = NewtonStep(inPlay), direction = new double[rows.Length];
            for (int a = 0; a < step.Length; a++)
            {
                direction[inPlay[a]] = step[a];
            }
            int blocked = inPlay.FindIndex(i => IsIdle(i) && direction[i] < 0);
            if (blocked < 0)
            {
                return direction;
            }
            inPlay.RemoveAt(blocked);
        }
    }

    private double[] NewtonStep(List<int> inPlay)
    {
        Cholesky system = new(inPlay.Count);
        double[] step = new double[inPlay.Count], free = new double[Point.Length];
        for (int a = 0; a < step.Length; a++)
        {
            double[] coefficients = rows[inPlay[a]].Coefficients;
            double whole = 0;
            for (int j = 0; j < free.Length; j++)
            {
                free[j] = Point[j] == unclamped[j] ? coefficients[j] / metric[j] : 0;
                whole += coefficients[j] * coefficients[j] / metric[j];
            }
            Span<double> line = system.Row(a);
            for (int b = 0; b <= a; b++)
            {
                line[b] = Dense.Dot(free, rows[inPlay[b]].Coefficients);
            }
            line[a] += Ridge * (line[a] > 0 ? line[a] : whole);
            step[a] = excess[inPlay[a]];
        }
        system.Factorise();
        system.Solve(step);
        return step;
    }

    /// <summary>Moves to the dual's peak along a direction. False if it has none, as where the rows conflict.</summary>
    private bool Climb(double[] direction)
    {
        double[] normal = new double[Point.Length];
        (int Row, double Length) stop = (-1, double.PositiveInfinity);
        for (int i = 0; i < rows.Length; i++)
        {
            Dense.Add(normal, direction[i], rows[i].Coefficients);
            if (!rows[i].IsEquality && direction[i] < 0 && Multipliers[i] / -direction[i] < stop.Length)
            {
                stop = (i, Multipliers[i] / -direction[i]);
            }
        }
        double[] move = new double[normal.Length];
        System.Numerics.Tensors.TensorPrimitives.Divide<double>(normal, metric, move);
        double length = Math.Min(Peak(normal, move, Dense.Dot(direction, excess)), stop.Length);
        if (!(length > 0) || !double.IsFinite(length))
        {
            return false;
        }
        Dense.Add(unclamped, -length, move);
        for (int i = 0; i < rows.Length; i++)
        {
            double moved = i == stop.Row && length == stop.Length ? 0 : Multipliers[i] + (length * direction[i]);
            Multipliers[i] = rows[i].IsEquality ? moved : Math.Max(0, moved);
        }
        return true;
    }

    /// <summary>Where the dual's slope falls to 0. It is linear between the kinks at which a variable meets or leaves a bound.</summary>
    private double Peak(double[] normal, double[] move, double firstSlope)
    {
        List<double> kinks = [0];
        for (int j = 0; j < move.Length; j++)
        {
            foreach (double bound in (ReadOnlySpan<double>)[box.Lower[j], box.Upper[j]])
            {
                if ((unclamped[j] - bound) / move[j] is > 0 and < double.PositiveInfinity and var kink)
                {
                    kinks.Add(kink);
                }
            }
        }
        kinks.Sort();
        kinks.Add((2 * kinks[^1]) + 1);
        int low = 0, high = kinks.Count - 1;
        while (high - low > 1)
        {
            int middle = (low + high) / 2;
            (low, high) = Slope(kinks[middle]) > 0 ? (middle, high) : (low, middle);
        }

        // Beyond the last kink the slope is level if every variable has met a bound. Unless it is then 0, the rows conflict.
        double before = Slope(kinks[low]), after = Slope(kinks[high]);
        return before > after ? kinks[low] + ((kinks[high] - kinks[low]) * before / (before - after))
            : before < 1e-9 * firstSlope ? kinks[low]
            : double.PositiveInfinity;

        double Slope(double length)
        {
            double slope = firstSlope;
            for (int j = 0; j < move.Length; j++)
            {
                slope += normal[j] * (Math.Clamp(unclamped[j] - (length * move[j]), box.Lower[j], box.Upper[j]) - Point[j]);
            }
            return slope;
        }
    }
}
