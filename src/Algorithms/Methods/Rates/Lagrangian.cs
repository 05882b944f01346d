using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Problems.Classification;
using Sfls.Algorithms.Rules;

namespace Sfls.Algorithms.Methods.Rates;

/// <summary>
/// What a round minimises: the total logistic loss and the ridge, the smooth objective, and a term for each target. Every measurement
/// also counts the real decisions.
/// </summary>
internal sealed class Lagrangian(Sample sample, double[] stiffness)
{
    private readonly double[] costs = sample.Counter.NewTally(), ridgeGradient = new double[sample.Dimension];
    private readonly double[] slopes = new double[sample.Rows.Length * sample.Stride];
    private double loss, ridge;

    public Link Link { get; } = Link.For(sample);

    public double[] Smooth { get; } = sample.Counter.NewTally();

    public double[] Counted { get; } = sample.Counter.NewTally();

    public double Temperature { get; set; } = 1;

    /// <summary>The objective's weight: at 1, a rate of 1 costs as much as a loss of 1 on every row.</summary>
    public double Emphasis { get; set; }

    /// <summary>The ridge's weight.</summary>
    public double Caution { get; set; } = 1;

    public Target[] Targets { get; set; } = [];

    /// <summary>Told of each point that is measured.</summary>
    public Action<double[]>? Watcher { get; set; }

    /// <summary>How often the rows have been scored.</summary>
    public long Passes { get; private set; }

    public void Score(double[] weights, double[] scores)
    {
        Passes++;
        sample.Table.Score(sample.Rows, weights, sample.Stride, scores);
    }

    public void Measure(double[] weights)
    {
        Array.Clear(Smooth);
        Array.Clear(Counted);
        Score(weights, Link.Scores);
        loss = Link.Measure(Temperature, Smooth, Counted);
        ridge = sample.Ridge.Apply(weights, sample.Stride, stiffness, ridgeGradient);
        if (double.IsFinite(loss + ridge))
        {
            Watcher?.Invoke(weights);
        }
    }

    /// <summary>The value at the point last measured, which the members below also speak of.</summary>
    public double Value()
    {
        double value = loss + (Caution * ridge);
        value += Emphasis == 0 ? 0 : Emphasis * sample.Rows.Length * sample.Counter.Objective.Value(Smooth);
        foreach (Target target in Targets)
        {
            value += target.Cost(Smooth);
        }
        return value;
    }

    public void Gradient(double[] gradient)
    {
        Differentiate();
        Dense.Scale(gradient, Caution, ridgeGradient);
        sample.Table.Scatter(sample.Rows, slopes, sample.Stride, gradient);
    }

    /// <summary>The gradient of one smooth rate alone, times a factor.</summary>
    public void RateGradient(GroupRate rate, double factor, double[] gradient)
    {
        Array.Clear(costs);
        Array.Clear(gradient);
        rate.AddSlopes(Smooth, factor, costs);
        Link.Differentiate(0, Temperature, costs, slopes);
        sample.Table.Scatter(sample.Rows, slopes, sample.Stride, gradient);
    }

    /// <summary>The sum of squares of the rows' pulls on their scores, which measures how much the gradient owes to chance.</summary>
    public double Noise()
    {
        Differentiate();
        return Dense.Dot(slopes, slopes);
    }

    private void Differentiate()
    {
        Array.Clear(costs);
        sample.Counter.Objective.AddSlopes(Smooth, Emphasis * sample.Rows.Length, costs);
        foreach (Target target in Targets)
        {
            if (target.Price(Smooth) is > 0 and var price)
            {
                target.Pursued.AddSlopes(Smooth, price, costs);
            }
        }
        Link.Differentiate(1, Temperature, costs, slopes);
    }
}
