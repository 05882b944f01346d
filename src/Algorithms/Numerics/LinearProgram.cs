using Sfls.Algorithms.Kernels;

namespace Sfls.Algorithms.Numerics;

/// <summary>
/// The dual simplex method, for few variables under many constraints. Nothing rests on its accuracy: a point that it suggests is
/// evaluated, and multipliers that it suggests give a valid bound whatever they are.
/// </summary>
internal static class LinearProgram
{
    private const double Slop = 1e-11, SmallestPivot = 1e-9;

    /// <summary>The multipliers of rows·x ≤ limits at the minimum of costs·x over a box, or null if none was found.</summary>
    public static double[]? Multipliers(double[] lower, double[] upper, double[] costs, double[][] rows, double[] limits)
    {
        // Each variable becomes the share of its range by which it has left its cheaper end.
        double[] corner = [.. costs.Select((cost, j) => cost >= 0 ? lower[j] : upper[j])];
        double[] range = [.. costs.Select((cost, j) => cost >= 0 ? upper[j] - lower[j] : lower[j] - upper[j])];
        double[] Scaled(double[] row) => [.. row.Select((entry, j) => entry * range[j])];
        return Solve(
            Scaled(costs),
            [.. rows.Select(Scaled), .. costs.Select((_, j) => costs.Select((_, k) => j == k ? 1.0 : 0).ToArray())],
            [.. limits.Select((limit, i) => limit - Dense.Dot(rows[i], corner)), .. costs.Select(_ => 1.0)])?.Multipliers[..rows.Length];
    }

    /// <summary>Minimises costs·x subject to rows·x ≤ limits and x ≥ 0, where no cost is negative. Null if it finds none.</summary>
    public static (double[] X, double[] Multipliers)? Solve(double[] costs, double[][] rows, double[] limits)
    {
        int n = costs.Length, m = rows.Length;
        double[] sizes = Array.ConvertAll(rows, row => Math.Max(Math.Sqrt(Dense.Dot(row, row)), 1e-100));
        double[][] tableau = new double[m + 1][];
        for (int i = 0; i < m; i++)
        {
            tableau[i] = [.. rows[i], limits[i]];
            Dense.Scale(tableau[i], 1 / sizes[i], tableau[i]);
        }
        // Tiny, distinct additions to the costs break the ties on which the method could cycle.
        double nudge = 1e-11 * Math.Max(costs.Max(), 1e-100);
        tableau[m] = [.. costs.Select((cost, j) => cost + (nudge * Math.Sqrt(j + 2))), 0];
        int[] inColumn = [.. Enumerable.Range(0, n)], inRow = [.. Enumerable.Range(n, m)];
        for (int pivots = 0; pivots < 200 * (n + 10); pivots++)
        {
            int leaving = MostViolated(tableau, n);
            if (leaving < 0)
            {
                double[] values = new double[n + m], prices = new double[n + m];
                for (int i = 0; i < m; i++)
                {
                    values[inRow[i]] = Math.Max(0, tableau[i][n]);
                }
                for (int j = 0; j < n; j++)
                {
                    prices[inColumn[j]] = Math.Max(0, tableau[m][j]);
                }
                return (values[..n], [.. sizes.Select((size, i) => prices[n + i] / size)]);
            }
            if (Cheapest(tableau[leaving], tableau[m], n) is not (var entering and >= 0))
            {
                return null;
            }
            Pivot(tableau, leaving, entering);
            (inRow[leaving], inColumn[entering]) = (inColumn[entering], inRow[leaving]);
        }
        return null;
    }

    private static int MostViolated(double[][] tableau, int n)
    {
        (int Row, double Slack) worst = (-1, -Slop);
        for (int i = 0; i < tableau.Length - 1; i++)
        {
            worst = tableau[i][n] < worst.Slack ? (i, tableau[i][n]) : worst;
        }
        return worst.Row;
    }

    /// <summary>The column that mends a row at the least cost, which keeps every reduced cost non-negative.</summary>
    private static int Cheapest(double[] row, double[] reducedCosts, int n)
    {
        (int Column, double Price) best = (-1, double.PositiveInfinity);
        for (int j = 0; j < n; j++)
        {
            best = row[j] < -SmallestPivot && reducedCosts[j] / -row[j] < best.Price ? (j, reducedCosts[j] / -row[j]) : best;
        }
        return best.Column;
    }

    private static void Pivot(double[][] tableau, int leaving, int entering)
    {
        double[] pivotRow = tableau[leaving];
        double inverse = 1 / pivotRow[entering];
        pivotRow[entering] = 1;
        Dense.Scale(pivotRow, inverse, pivotRow);
        foreach (double[] row in tableau)
        {
            if (row != pivotRow && row[entering] is var factor and not 0)
            {
                row[entering] = 0;
                Dense.Add(row, -factor, pivotRow);
            }
        }
    }
}
