using Sfls.Common;

namespace Sfls.Data;

/// <summary>
/// Picks held-out rows by their number alone, so that the split comes before anything is learnt. Steps of the golden ratio
/// give the share asked for in every stretch of the file, to within a few rows, even where it is sorted or periodic.
/// </summary>
internal sealed record Holdout(double Share, int Seed)
{
    private const ulong GoldenRatio = 0x9E3779B97F4A7C15;
    private const ulong RootOfTwo = 0x6A09E667F3BCC909;

    public bool Has(int row) => unchecked(((ulong)row + 1) * GoldenRatio + (ulong)Seed * RootOfTwo) / (double)ulong.MaxValue < Share;

    /// <summary>Refuses a split of so few rows that one side has none.</summary>
    public void Check(DataFile file, int rows)
    {
        if (rows > 0 && Enumerable.Range(0, rows).All(row => Has(row) == Has(0)))
        {
            throw file.Error(
                $"a holdout of {Text.Number(Share)} leaves none of its {Wording.Count(rows, "row")} "
                    + $"{(Has(0) ? "for training" : "held out")}.",
                "problem.holdout");
        }
    }
}
