using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Rules;
using Sfls.Data;

namespace Sfls.Algorithms.Problems.Classification;

/// <summary>The rows that a classifier is fitted to, with all that fitting needs to know of them.</summary>
/// <param name="Data">The features of all training rows.</param>
/// <param name="Table">The same, for the kernels.</param>
/// <param name="Rows">Those that are fitted to.</param>
/// <param name="Counter">The rules, tied to all training rows.</param>
/// <param name="Ridge">The penalty on the weights.</param>
internal sealed record Sample(SparseRows Data, RowTable<double> Table, int[] Rows, RuleCounter Counter, Ridge Ridge)
{
    /// <summary>How many scores a row has.</summary>
    public int Lanes => Counter.Choices.Scores;

    /// <summary>The lanes with their padding: weights lie at [feature × stride + lane].</summary>
    public int Stride => Lanes == 1 ? 1 : (Lanes + 3) / 4 * 4;

    public int Dimension => Data.Width * Stride;
}
