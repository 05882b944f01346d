namespace Sfls.Algorithms;

/// <summary>The methods that solve a problem.</summary>
public enum Method
{
    /// <summary>Our level-set method: no tuning, feasible iterates, and a proved gap where the problem allows one.</summary>
    Adaptive,

    /// <summary>The paper's stochastic feasible level-set method.</summary>
    Sfls,

    /// <summary>The deterministic feasible level-set baseline. It needs finite data.</summary>
    Dfls,

    /// <summary>The virtual-queue baseline of Yu, Neely and Wei.</summary>
    Ynw,

    /// <summary>SFLS with the step sizes, step counts and stopping rule of the paper's theorems.</summary>
    Guaranteed,

    /// <summary>The method of <c>kind: classifier</c>, for limits on counted rates. It suits no other problem.</summary>
    Rates,

    /// <summary>Constraint generation, for an inventory problem with <c>pairs: all</c>. It suits no other problem.</summary>
    Cuts,
}
