using System.Runtime.CompilerServices;
using Sfls.Algorithms.Rules;
using Sfls.Data;

namespace Sfls.Algorithms.Problems.Classification;

/// <summary>
/// The arithmetic of a decision. Checks and predictions share it, so they agree to the bit even for a row on the boundary. Training's
/// kernels add in another order, and only propose.
/// </summary>
internal static class Scoring
{
    /// <summary>Fills in a row's scores from weights at [feature × stride + lane], and gives its decision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Decide(SparseRows rows, int row, double[] weights, int stride, double[] scores)
    {
        ReadOnlySpan<int> features = rows.Index.AsSpan(rows.Start[row]..rows.Start[row + 1]);
        ReadOnlySpan<double> values = rows.Value is null ? [] : rows.Value.AsSpan(rows.Start[row], features.Length);
        for (int lane = 0; lane < scores.Length; lane++)
        {
            double score = 0;
            for (int i = 0; i < features.Length; i++)
            {
                score += (values.IsEmpty ? 1 : values[i]) * weights[(features[i] * stride) + lane];
            }
            scores[lane] = score;
        }
        return Choices.Decide(scores);
    }

    /// <summary>Exchanges a matrix's rows, which start <paramref name="stride"/> apart, with its columns.</summary>
    public static double[] Transpose(double[] matrix, int rows, int columns, int stride)
    {
        double[] result = new double[rows * columns];
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                result[(column * rows) + row] = matrix[(row * stride) + column];
            }
        }
        return result;
    }

    /// <summary>The tally of the decisions that some weights give some rows.</summary>
    public static double[] Tally(RuleCounter counter, SparseRows data, IEnumerable<int> rows, double[] weights, int stride)
    {
        double[] scores = new double[counter.Choices.Scores];
        return counter.Tally(rows, row => Decide(data, row, weights, stride, scores));
    }
}
