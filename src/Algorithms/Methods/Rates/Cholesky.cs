using System.Runtime.CompilerServices;
using Sfls.Algorithms.Kernels;

namespace Sfls.Algorithms.Methods.Rates;

/// <summary>
/// Solves with a positive definite matrix. Unlike a library's, this factorisation survives a pivot that rounding has cancelled, as
/// happens with collinear features, and its order of operations is fixed, as identical resumes need.
/// </summary>
internal sealed class Cholesky
{
    private const double LeastPivot = 1e-12;

    private readonly double[] lower;
    private readonly int size;

    /// <summary>Factors a lower triangle, stored by rows of a square, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Cholesky(double[] lower, int size)
    {
        this.lower = lower;
        this.size = size;
        for (int i = 0; i < size; i++)
        {
            Span<double> row = lower.AsSpan(i * size, i + 1);
            Forward(row[..i]);
            row[i] = Math.Sqrt(Math.Max(row[i] - Dense.Dot(row[..i], row), LeastPivot * row[i]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Span<double> vector)
    {
        Forward(vector);
        for (int i = size - 1; i >= 0; i--)
        {
            vector[i] /= lower[(i * size) + i];
            Dense.Add(vector[..i], -vector[i], lower.AsSpan(i * size, i));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forward(Span<double> vector)
    {
        for (int i = 0; i < vector.Length; i++)
        {
            vector[i] = (vector[i] - Dense.Dot(vector[..i], lower.AsSpan(i * size, i))) / lower[(i * size) + i];
        }
    }
}
