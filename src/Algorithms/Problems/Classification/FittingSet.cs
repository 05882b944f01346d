using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Rules;
using Sfls.Data;

namespace Sfls.Algorithms.Problems.Classification;

/// <summary>The rows that a classifier is fitted to, with all that fitting needs to know of them.</summary>
/// <param name="Data">The features of all training rows.</param>
/// <param name="Rows">Those that are fitted to.</param>
/// <param name="Counter">The rules, tied to all training rows.</param>
/// <param name="Ridge">The penalty on the weights.</param>
/// <param name="Strata">The sets of fitted rows that the rules may want a threshold of their own for.</param>
/// <param name="HasIntercept">Whether the last feature is always 1.</param>
internal sealed record FittingSet(SparseRows Data, int[] Rows, RuleCounter Counter, Ridge Ridge, Strata Strata, bool HasIntercept)
{
    public RowTable<double> Table { get; } = RowTable.Exact(Data);

    /// <summary>The weight of each fitted row.</summary>
    public double[] RowWeights { get; } = Array.ConvertAll(Rows, Counter.WeightOf);

    public double TotalWeight { get; } = Rows.Sum(Counter.WeightOf);

    /// <summary>How many scores a row has.</summary>
    public int Lanes => Counter.Choices.Scores;

    /// <summary>The lanes with their padding: weights lie at [feature × stride + lane].</summary>
    public int Stride => Lanes == 1 ? 1 : (Lanes + 3) / 4 * 4;

    /// <summary>How many weights a model has.</summary>
    public int Dimension => Data.Width * Stride;

    /// <summary>What training moves: the weights, and then the loss's offsets, at [stratum × stride + lane].</summary>
    public int Variables => Dimension + (Strata.Count * Stride);
}
