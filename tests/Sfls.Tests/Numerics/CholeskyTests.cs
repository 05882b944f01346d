using MathNet.Numerics.LinearAlgebra;
using Sfls.Algorithms.Numerics;

namespace Sfls.Tests.Numerics;

public class CholeskyTests
{
    /// <summary>With fewer outer products than rows the matrix is singular, and the right-hand side is one that it can reach.</summary>
    [Theory]
    [InlineData(1, 3)]
    [InlineData(4, 9)]
    [InlineData(7, 20)]
    [InlineData(30, 60)]
    [InlineData(9, 4)]
    public void The_solution_satisfies_the_system(int size, int outerProducts)
    {
        Random random = new(size);
        Matrix<double> vectors = Matrix<double>.Build.Dense(outerProducts, size, (_, _) => random.Next(-4, 5) + 0.5);
        Matrix<double> matrix = vectors.TransposeThisAndMultiply(vectors);
        Vector<double> right = matrix * Vector<double>.Build.Dense(size, _ => random.NextDouble());
        Cholesky factor = new(size);
        Array.ForEach(vectors.ToRowArrays(), vector => factor.AddOuter(1, vector));
        double[] solution = right.ToArray();

        factor.Factorise();
        factor.Solve(solution);

        Assert.InRange(((matrix * Vector<double>.Build.Dense(solution)) - right).L2Norm(), 0, 1e-10 * right.L2Norm());
    }
}
