using Sfls.Algorithms.Domains;

namespace Sfls.Algorithms.Problems.Linear;

/// <summary>A problem whose functions are losses on the linear scores of rows. Methods can work on its rows directly.</summary>
internal interface IRowProblem
{
    BallsDomain Balls { get; }

    Source[] Sources { get; }
}

/// <summary>An objective and its constraints over some rows. Training and <c>evaluate</c> both work from one of these.</summary>
internal sealed record RowFunctions(Source[] Sources, Constraint[] Constraints)
{
    /// <summary>The functions at a model's weights, which come block by block. One whose source has no rows is NaN.</summary>
    public double[] At(double[] weights, int blocks)
    {
        int width = weights.Length / blocks;
        BallsDomain balls = new(width, blocks, radius: 1);
        double[] x = new double[balls.Dimension], values = new double[Constraints.Length + 1];
        for (int j = 0; j < weights.Length; j++)
        {
            x[(j % width * balls.Stride) + (j / width)] = weights[j];
        }

        new LinearProblem(data: null, balls, this, rowsPerPass: 0, new(0, 0, 0)).Evaluate(x, values);
        return values;
    }
}
