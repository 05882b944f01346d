using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sfls.Algorithms.Problems.Linear;

namespace Sfls.Algorithms.Methods.Adaptive.Newton;

/// <summary>One part of a loss, as a linear map from a chunk of rows' scores to their terms, one term for each lane.</summary>
internal sealed unsafe class PartTerms
{
    private readonly int stride;
    private readonly double direction;

    public PartTerms(RowLoss loss, int part, int stride)
    {
        this.stride = stride;
        OwnLane = loss.OwnLane;
        Costs = new double[ChunkRows(stride) * stride];
        foreach (Term term in loss.Terms)
        {
            if (term.Part == part)
            {
                direction = term.Direction;
                Offset = term.Offset;
                Costs[term.Lane] = term.Cost;
            }
        }
        for (int at = stride; at < Costs.Length; at++)
        {
            Costs[at] = Costs[at - stride];
        }
    }

    /// <summary>The cost of each term of a whole chunk: 0 where a lane has no term.</summary>
    public double[] Costs { get; }

    public double Offset { get; }

    /// <summary>The lane whose score is subtracted in every term, or -1 where there is one lane.</summary>
    public int OwnLane { get; }

    /// <summary>Few enough rows that their scores stay in the first-level cache.</summary>
    public static int ChunkRows(int stride) => Math.Max(4, 1024 / stride / 4 * 4);

    /// <summary>Writes the terms of some rows' scores. The signs are one for each row, or none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FromScores(ReadOnlySpan<double> scores, ReadOnlySpan<sbyte> signs, double offset, Span<double> terms)
    {
        fixed (double* score = scores, term = terms[..scores.Length])
        {
            if (OwnLane < 0)
            {
                for (int b = 0; b < scores.Length; b++)
                {
                    term[b] = offset + (direction * (signs.IsEmpty ? score[b] : signs[b] * score[b]));
                }
                return;
            }
            for (nint row = 0, lanes = stride, own = OwnLane; row < scores.Length; row += lanes)
            {
                var start = Vector256.Create(offset - score[row + own]);
                for (nint at = row; at < row + lanes; at += 4)
                {
                    (start + Vector256.Load(score + at)).Store(term + at);
                }
            }
        }
    }

    /// <summary>The transpose: turns derivatives in the terms into derivatives in the scores, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ToScores(Span<double> factors, ReadOnlySpan<sbyte> signs)
    {
        fixed (double* factor = factors)
        {
            if (OwnLane < 0)
            {
                for (int b = 0; b < factors.Length; b++)
                {
                    factor[b] *= signs.IsEmpty ? direction : direction * signs[b];
                }
                return;
            }
            for (nint row = 0, lanes = stride, own = OwnLane; row < factors.Length; row += lanes)
            {
                Vector256<double> pull = default;
                for (nint at = row; at < row + lanes; at += 4)
                {
                    pull += Vector256.Load(factor + at);
                }
                factor[row + own] = -Vector128.Sum(pull.GetLower() + pull.GetUpper());
            }
        }
    }
}
