using Sfls.Algorithms.Kernels;

namespace Sfls.Algorithms.Numerics;

/// <summary>
/// The shortest u with rows·u ≤ limits, by the dual active-set method of Goldfarb and Idnani; or else Farkas' proof that there is
/// none. Each row must have length 1 or 0. Nothing rests on its accuracy.
/// </summary>
internal sealed class LeastDistance(IReadOnlyList<double[]> rows, IReadOnlyList<double> limits, int dimension)
{
    /// <summary>A row whose part outside the span of the active ones is shorter than this lies in that span.</summary>
    private const double Dependent = 1e-11;

    private const double Rounding = 1e-13;

    // The active rows are basis × triangle, with the basis orthonormal and the triangle held by columns.
    private readonly List<int> active = [];
    private readonly List<double[]> basis = [], triangle = [];

    public double[] Point { get; } = new double[dimension];

    /// <summary>Where there is no point, these weigh the rows to 0 and their limits to less.</summary>
    public double[] Multipliers { get; } = new double[rows.Count];

    /// <summary>About how many multiplications it has made.</summary>
    public long Work { get; private set; }

    /// <summary>False if no point meets the rows.</summary>
    public bool Solve()
    {
        for (int added = 0; added < 20 * (dimension + 10) && MostViolated() is >= 0 and var row; added++)
        {
            if (!Activate(row))
            {
                return false;
            }
        }
        return true;
    }

    private static void Rotate(ref double first, ref double second, double cosine, double sine) =>
        (first, second) = ((cosine * first) + (sine * second), (cosine * second) - (sine * first));

    private int MostViolated()
    {
        Work += (long)rows.Count * dimension;
        (int Row, double Excess) worst = (-1, Rounding * Math.Sqrt(Dense.Dot(Point, Point)));
        for (int i = 0; i < rows.Count; i++)
        {
            if (Multipliers[i] == 0 && Dense.Dot(rows[i], Point) - limits[i] is var excess && excess > worst.Excess)
            {
                worst = (i, excess);
            }
        }
        return worst.Row;
    }

    /// <summary>Raises a row's multiplier until the row holds, releasing each active row whose own falls to 0.</summary>
    private bool Activate(int row)
    {
        while (true)
        {
            (double[] within, double[] outside) = Split(rows[row]);
            double[] shares = BackSubstitute(within);
            double norm = Math.Sqrt(Dense.Dot(outside, outside)), negligible = Rounding * Math.Sqrt(Dense.Dot(shares, shares));
            double full = norm > Dependent ? (Dense.Dot(rows[row], Point) - limits[row]) / (norm * norm) : double.PositiveInfinity;
            (int Place, double Length) step = (-1, full);
            for (int k = 0; k < shares.Length; k++)
            {
                if (shares[k] > negligible && Multipliers[active[k]] / shares[k] < step.Length)
                {
                    step = (k, Multipliers[active[k]] / shares[k]);
                }
            }
            if (!double.IsFinite(step.Length))
            {
                for (int k = 0; k < shares.Length; k++)
                {
                    Multipliers[active[k]] = -shares[k] > negligible ? -shares[k] : 0;
                }
                Multipliers[row] = 1;
                return false;
            }

            Dense.Add(Point, norm > Dependent ? -step.Length : 0, outside);
            Multipliers[row] += step.Length;
            for (int k = 0; k < shares.Length; k++)
            {
                Multipliers[active[k]] = k == step.Place ? 0 : Math.Max(0, Multipliers[active[k]] - (step.Length * shares[k]));
            }
            if (step.Place < 0)
            {
                Dense.Scale(outside, 1 / norm, outside);
                active.Add(row);
                basis.Add(outside);
                triangle.Add([.. within, norm]);
                return true;
            }
            Release(step.Place);
        }
    }

    /// <summary>A row's coordinates in the basis, and what is left of it. The second round mends the rounding of the first.</summary>
    private (double[] Within, double[] Outside) Split(double[] row)
    {
        Work += 4L * basis.Count * dimension;
        double[] within = new double[basis.Count], outside = [.. row];
        for (int round = 0; round < 2; round++)
        {
            for (int k = 0; k < within.Length; k++)
            {
                double part = Dense.Dot(basis[k], outside);
                within[k] += part;
                Dense.Add(outside, -part, basis[k]);
            }
        }
        return (within, outside);
    }

    private double[] BackSubstitute(double[] within)
    {
        double[] shares = [.. within];
        for (int k = shares.Length - 1; k >= 0; k--)
        {
            shares[k] /= triangle[k][k];
            Dense.Add(shares.AsSpan(0, k), -shares[k], triangle[k]);
        }
        return shares;
    }

    /// <summary>Takes a column out of the triangle, and restores its shape with Givens rotations.</summary>
    private void Release(int place)
    {
        active.RemoveAt(place);
        triangle.RemoveAt(place);
        Work += 8L * (triangle.Count - place) * dimension;
        for (int k = place; k < triangle.Count; k++)
        {
            double length = double.Hypot(triangle[k][k], triangle[k][k + 1]);
            double cosine = triangle[k][k] / length, sine = triangle[k][k + 1] / length;
            for (int column = k; column < triangle.Count; column++)
            {
                Rotate(ref triangle[column][k], ref triangle[column][k + 1], cosine, sine);
            }
            double[] upper = basis[k], lower = basis[k + 1];
            for (int j = 0; j < dimension; j++)
            {
                Rotate(ref upper[j], ref lower[j], cosine, sine);
            }
        }
        basis.RemoveAt(basis.Count - 1);
    }
}
