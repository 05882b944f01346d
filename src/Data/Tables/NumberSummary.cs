using System.Runtime.InteropServices;
using Sfls.Common;

namespace Sfls.Data.Tables;

/// <summary>The weighted mean, spread and bins of one column's training numbers.</summary>
internal sealed class NumberSummary(int bins)
{
    private readonly List<double> toBin = [];
    private List<double>? binWeights;
    private double total, mean, squares, largest;

    public void Add(double value, double weight)
    {
        largest = Math.Max(largest, Math.Abs(value));
        double change = value - mean;
        total += weight;
        mean += weight * change / total;
        squares += weight * change * (value - mean);
        if (bins > 0)
        {
            if (weight != 1)
            {
                binWeights ??= [.. Enumerable.Repeat(1.0, toBin.Count)];
            }

            toBin.Add(value);
            binWeights?.Add(weight);
        }
    }

    public NumberColumn Encode(DataFile file, string name, Scaling scaling, bool marksMissing)
    {
        double deviation = Math.Sqrt(squares / total);
        if (!double.IsFinite(deviation))
        {
            throw file.Error($"the numbers in column {Wording.Quote(name)} are too large to work with.");
        }

        (double centre, double scale) = scaling switch
        {
            Scaling.Standard => (mean, deviation),
            Scaling.MaxAbs => (0, largest),
            _ => (0, 1),
        };
        return new(name, centre, scale > 0 ? scale : 1, Fill: mean, marksMissing)
        {
            Edges = BinEdges.Choose(CollectionsMarshal.AsSpan(toBin), bins, binWeights is null ? null : RowMass.Normalise(binWeights)),
        };
    }
}
