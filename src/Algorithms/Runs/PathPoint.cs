using Sfls.Algorithms.State;

namespace Sfls.Algorithms;

/// <summary>One outer iteration of a run; for DFLS, one step.</summary>
public sealed record PathPoint
{
    /// <summary>A path keeps this many multipliers a point, so that it stays small under thousands of constraints.</summary>
    private const int MultipliersKept = 32;

    private static readonly PathPoint Empty = new();

    internal PathPoint()
    {
    }

    /// <summary>The outer iteration that the point belongs to, from 1.</summary>
    public long Outer { get; internal init; }

    /// <summary>The steps taken so far.</summary>
    public long Steps { get; internal init; }

    /// <summary>The data passes used so far, or null where the problem has no rows.</summary>
    public double? Passes { get; internal init; }

    /// <summary>The level that the iteration worked at. Null for YNW, and until a feasible point is found.</summary>
    public double? Level { get; internal init; }

    /// <summary>The iterate's objective, or null where it was not checked.</summary>
    public double? Objective { get; internal init; }

    /// <summary>The iterate's worst violation, or null where it was not checked.</summary>
    public double? MaxViolation { get; internal init; }

    /// <summary>The oracle's estimate of the level function from above: û for OVSMD, and the exact bound otherwise.</summary>
    public double? UpperEstimate { get; internal init; }

    /// <summary>The oracle's estimate l̂ of the level function from below.</summary>
    public double? LowerEstimate { get; internal init; }

    /// <summary>The proved lower bound on the optimum so far, or null.</summary>
    public double? LowerBound { get; internal init; }

    /// <summary>The functions, ascending, whose mean weights are in <see cref="Multipliers"/>. 0 is the objective.</summary>
    internal int[] MultiplierFunctions { get; init; } = [];

    internal float[] Multipliers { get; init; } = [];

    internal static PathPoint Transfer(PathPoint? point, StateArchive archive)
    {
        point ??= Empty;
        return new()
        {
            Outer = archive.Value(point.Outer),
            Steps = archive.Value(point.Steps),
            Passes = archive.Optional(point.Passes),
            Level = archive.Optional(point.Level),
            Objective = archive.Optional(point.Objective),
            MaxViolation = archive.Optional(point.MaxViolation),
            UpperEstimate = archive.Optional(point.UpperEstimate),
            LowerEstimate = archive.Optional(point.LowerEstimate),
            LowerBound = archive.Optional(point.LowerBound),
            MultiplierFunctions = archive.Array(point.MultiplierFunctions),
            Multipliers = archive.Array(point.Multipliers),
        };
    }

    /// <summary>Adds the objective's weight, and the largest of the others.</summary>
    internal PathPoint WithMultipliers(double[] weights)
    {
        int[] order = new int[weights.Length];
        double[] rank = new double[weights.Length];
        for (int i = 0; i < order.Length; i++)
        {
            (order[i], rank[i]) = (i, i == 0 ? double.NegativeInfinity : -weights[i]);
        }
        Array.Sort(rank, order);
        int[] kept = order[..Math.Min(order.Length, MultipliersKept)];
        Array.Sort(kept);
        return this with { MultiplierFunctions = kept, Multipliers = Array.ConvertAll(kept, i => (float)weights[i]) };
    }
}
