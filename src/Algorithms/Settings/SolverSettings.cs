namespace Sfls.Algorithms;

/// <summary>How SFLS bounds the level function after an oracle call.</summary>
public enum Oracle
{
    /// <summary>From the batches already drawn, at no cost.</summary>
    Ovsmd,

    /// <summary>By an exact evaluation.</summary>
    Smd,
}

/// <summary>What an oracle call takes over from the one before it.</summary>
public enum WarmStart
{
    /// <summary>The mean point and the mean multipliers.</summary>
    Xy,

    /// <summary>The mean point alone.</summary>
    X,

    /// <summary>Nothing: each call starts from the centre of the domain.</summary>
    None,
}

/// <summary>Which outer iterates are evaluated exactly.</summary>
public enum CheckSchedule
{
    /// <summary>One for each pass of rows drawn, and the last.</summary>
    Spaced,

    /// <summary>Every one.</summary>
    All,
}

/// <summary>A method and its settings. A setting left null takes its default, and one that the method does not use is ignored.</summary>
public sealed record SolverSettings
{
    /// <summary>By default SFLS where theta, tau or inner is set, and otherwise the adaptive method.</summary>
    public Method? Method { get; init; }

    /// <summary>θ, above 1: the level falls by the oracle's bound over 2θ.</summary>
    public double? Theta { get; init; }

    /// <summary>τ: step t of a call has length τ / sqrt(t + 1).</summary>
    public double? Tau { get; init; }

    /// <summary>K: the steps in one oracle call.</summary>
    public long? Inner { get; init; }

    /// <summary>The samples that one step draws from each source.</summary>
    public int? Batch { get; init; }

    /// <summary>Fixes every random draw of the run.</summary>
    public long? Seed { get; init; }

    /// <summary>The first level. By default, the objective at the first feasible point.</summary>
    public double? Level { get; init; }

    /// <summary>The oracle of SFLS.</summary>
    public Oracle? Oracle { get; init; }

    /// <summary>What an SFLS oracle call takes over from the last.</summary>
    public WarmStart? WarmStart { get; init; }

    /// <summary>Which iterates are evaluated exactly.</summary>
    public CheckSchedule? Check { get; init; }

    /// <summary>YNW's N. By default, the steps that the budget allows.</summary>
    public long? Horizon { get; init; }

    /// <summary>ε of the guaranteed mode: the share of the first gap that may remain.</summary>
    public double? Epsilon { get; init; }

    /// <summary>δ: the chance that the guaranteed mode, or a check on samples, is wrong.</summary>
    public double? Delta { get; init; }
}
