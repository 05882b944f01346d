using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Problems.Classification;
using Sfls.Algorithms.Rules;

namespace Sfls.Algorithms.Methods.Rates;

/// <summary>
/// What a round minimises: the total logistic loss and the ridge, the smooth objective, and a term for each comparison. Every
/// measurement also counts the real decisions.
/// </summary>
/// <remarks>
/// The loss adds a free offset to each stratum's scores, and decisions do not. So it judges how the scores rank a stratum's rows, and
/// leaves the thresholds to the rates. Limits are then met by moving thresholds, which carries over to new rows, and not by bending
/// the model round the few rows that are near one.
/// </remarks>
internal sealed class Lagrangian(FittingSet set, Shrinkage shrinkage)
{
    private readonly double[] costs = set.Counter.NewTally(), ridgeGradient = new double[set.Variables];
    private readonly double[] offsetSlopes = new double[set.Variables - set.Dimension];
    private readonly double[] slopes = new double[set.Rows.Length * set.Stride];
    private double loss, ridge;

    public Link Link { get; } = Link.For(set);

    public double[] Smooth { get; } = set.Counter.NewTally();

    public double[] Counted { get; } = set.Counter.NewTally();

    public double Temperature { get; set; } = 1;

    /// <summary>The objective's weight: at 1, a rate of 1 costs as much as a loss of 1 on every row.</summary>
    public double ObjectiveWeight { get; set; }

    public ConstraintTerm[] Terms { get; set; } = [];

    /// <summary>The slope that the plain fit has in the offsets and levers. It is taken off, so that only the rates move them.</summary>
    public double[] Tilt { get; } = new double[set.Variables];

    /// <summary>Told of each point that is measured.</summary>
    public Action<double[]>? OnMeasured { get; set; }

    /// <summary>How often the rows have been scored.</summary>
    public long Passes { get; private set; }

    /// <summary>How much of a direction one step may take. More could leap to where all decisions agree, and nothing pulls.</summary>
    public double LongestStep(double[] direction)
    {
        double most = 0;
        foreach (double move in direction.AsSpan(set.Dimension))
        {
            most = Math.Max(most, Math.Abs(move));
        }
        return Math.Min(1, 2 * Temperature / most);
    }

    public void Score(double[] weights, double[] scores)
    {
        Passes++;
        set.Table.Score(set.Rows, weights, set.Stride, scores);
    }

    public void Measure(double[] weights)
    {
        ReadOnlySpan<double> offsets = weights.AsSpan(set.Dimension);
        Array.Clear(Smooth);
        Array.Clear(Counted);
        Score(weights, Link.Scores);
        loss = Link.Measure(offsets, Temperature, Smooth, Counted) - Dense.Dot(Tilt, weights);
        ridge = shrinkage.Apply(weights, ridgeGradient);
        if (double.IsFinite(loss + ridge))
        {
            OnMeasured?.Invoke(weights);
        }
    }

    /// <summary>The value at the point last measured, which the members below also speak of.</summary>
    public double Value()
    {
        double value = loss + ridge;
        value += ObjectiveWeight == 0 ? 0 : ObjectiveWeight * set.TotalWeight * set.Counter.Objective.Value(Smooth);
        foreach (ConstraintTerm term in Terms)
        {
            value += term.Cost(Smooth);
        }
        return value;
    }

    public void Gradient(double[] gradient)
    {
        Differentiate(lossWeight: 1);
        ridgeGradient.CopyTo(gradient, 0);
        offsetSlopes.CopyTo(gradient, set.Dimension);
        Dense.Add(gradient, -1, Tilt);
        set.Table.Scatter(set.Rows, slopes, set.Stride, gradient);
    }

    /// <summary>The gradient of one smooth rate alone, times a factor.</summary>
    public void RateGradient(GroupRate rate, double factor, double[] gradient)
    {
        Array.Clear(costs);
        Array.Clear(gradient);
        rate.AddSlopes(Smooth, factor, costs);
        Link.Differentiate(0, Temperature, costs, slopes, offsetSlopes);
        set.Table.Scatter(set.Rows, slopes, set.Stride, gradient);
    }

    /// <summary>The sum of squares of the rows' pulls on their scores, which measures how much the gradient owes to chance.</summary>
    public double Noise(double lossWeight)
    {
        Differentiate(lossWeight);
        if (!set.RowWeights.AsSpan().ContainsAnyExcept(1))
        {
            return Dense.Dot(slopes, slopes);
        }
        // A row of weight 2 stands for two, each with half its pull.
        double sum = 0;
        for (int i = 0; i < slopes.Length; i++)
        {
            sum += slopes[i] * slopes[i] / set.RowWeights[i / set.Stride];
        }
        return sum;
    }

    /// <summary>Sets <see cref="Tilt"/>.</summary>
    public void Level()
    {
        double[] gradient = new double[set.Variables];
        Gradient(gradient);
        offsetSlopes.CopyTo(Tilt, set.Dimension);
        foreach (int lever in set.Strata.Levers)
        {
            Array.Copy(gradient, lever * set.Stride, Tilt, lever * set.Stride, set.Stride);
        }
    }

    private void Differentiate(double lossWeight)
    {
        Array.Clear(costs);
        set.Counter.Objective.AddSlopes(Smooth, ObjectiveWeight * set.TotalWeight, costs);
        foreach (ConstraintTerm term in Terms)
        {
            if (term.Multiplier(Smooth) is > 0 and var price)
            {
                term.Current.AddSlopes(Smooth, price, costs);
            }
        }
        Link.Differentiate(lossWeight, Temperature, costs, slopes, offsetSlopes);
    }
}
