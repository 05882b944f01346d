using Sfls.Data;

namespace Sfls.Algorithms.Models;

/// <summary>What some rows were to the run that made a model.</summary>
internal enum RowRole
{
    /// <summary>They gave both the objective and the constraints.</summary>
    Training,
    Objective,
    Constraint,
    HeldOut,

    /// <summary>They come from a file that the run never saw.</summary>
    Other,
}

/// <summary>A share of some rows, with its 95% Wilson interval. A row may count in part, as a probability does.</summary>
/// <remarks>Where rows have weights, the interval is that of their effective number.</remarks>
internal sealed record Rate(string Name, double Hits, RowMass Among)
{
    /// <summary>The standard errors on each side of the interval.</summary>
    public double Z { get; init; } = 1.959963984540054;

    public int Rows => (int)Among.Rows;

    /// <summary>NaN where there are no rows.</summary>
    public double Value => Hits / Among.Weight;

    public double Low => Math.Max(0, Bound(-1));

    public double High => Math.Min(1, Bound(1));

    private double Bound(int side)
    {
        double rows = Among.Effective, hits = Hits * (rows / Among.Weight);
        return (hits + Z * Z / 2 + side * Z * Math.Sqrt(Math.Max(0, hits * (1 - Value)) + Z * Z / 4)) / (rows + Z * Z);
    }
}

/// <summary>The real rates of one way of deciding.</summary>
/// <param name="Name">randomised, thresholded, argmax or decisions.</param>
/// <param name="Accuracy">The share of rows decided rightly.</param>
/// <param name="ClassErrors">The share of each class decided wrongly.</param>
/// <param name="PositiveRates">The share of each group told yes.</param>
/// <param name="TruePositiveRates">The same, among each group's positive rows.</param>
internal sealed record Decisions(string Name, Rate Accuracy, Rate[] ClassErrors, Rate[] PositiveRates, Rate[] TruePositiveRates)
{
    /// <summary>The answer that every row got, if all got the same.</summary>
    public string? OnlyAnswer { get; init; }

    /// <summary>The accuracy of always giving the commonest right answer.</summary>
    public double MajorityAccuracy => ClassErrors.Max(label => label.Among.Weight) / Accuracy.Among.Weight;

    /// <summary>The lowest rate over the highest, among groups that have rows: 1 if all are zero, and NaN for fewer than two.</summary>
    public static double Ratio(Rate[] rates)
    {
        (double lowest, double highest, int groups) = (1, 0, 0);
        foreach (Rate rate in Array.FindAll(rates, rate => rate.Rows > 0))
        {
            (lowest, highest, groups) = (Math.Min(lowest, rate.Value), Math.Max(highest, rate.Value), groups + 1);
        }

        return groups < 2 ? double.NaN : highest == 0 ? 1 : lowest / highest;
    }
}

/// <summary>A model measured on some rows.</summary>
/// <param name="Role">What the rows were to the model's run.</param>
/// <param name="Rows">How many there are.</param>
/// <param name="Objective">The objective on them.</param>
/// <param name="Constraints">The constraints on them. One whose group or class has no rows is NaN, or absent.</param>
/// <param name="Classifiers">The real rates.</param>
internal sealed record Evaluation(RowRole Role, int Rows, double Objective, ConstraintValue[] Constraints, Decisions[] Classifiers)
{
    /// <summary>For a model with rules, each rule, the rate that is minimised and the error, all counted on these rows.</summary>
    public RuleReport? Report { get; init; }

    /// <summary>Whether its limits are about the rates among positive rows.</summary>
    public bool ComparesTruePositives { get; init; }
}
