using Sfls.Algorithms.Runs;

namespace Sfls.Sweeps.Campaigns;

/// <summary>A run's best checked point at one moment.</summary>
/// <param name="Work">Passes or, where there are no rows, steps.</param>
/// <param name="Objective">At that point.</param>
/// <param name="Feasible">Whether it is.</param>
/// <param name="LowerBound">NaN where none is proved.</param>
internal readonly record struct TracePoint(double Work, double Objective, bool Feasible, double LowerBound)
{
    public static TracePoint Of(RunSummary run) => new(run.Passes ?? run.Steps, run.Objective, run.Feasible, run.LowerBound ?? double.NaN);
}

/// <summary>A trial at work, which is ahead of its last checkpoint.</summary>
/// <param name="Id">The trial's.</param>
/// <param name="Rung">The one that it is running.</param>
/// <param name="Label">What tells it from the campaign's other trials.</param>
/// <param name="Latest">Null while it loads.</param>
/// <param name="Trace">Its way so far.</param>
internal sealed record LiveTrial(string Id, int Rung, string Label, RunSummary? Latest, TracePoint[] Trace);

/// <summary>One silo's part in a campaign.</summary>
internal sealed record SiloLoad(string Address, int Workers, int Running);

/// <summary>What only a campaign's manager knows. It is never stored, so watching costs the store nothing.</summary>
/// <param name="Running">The first few.</param>
/// <param name="Silos">Those that are asking for its work.</param>
internal sealed record LiveView(IReadOnlyList<LiveTrial> Running, IReadOnlyList<SiloLoad> Silos)
{
    public double? SecondsLeft { get; init; }

    /// <summary>For a campaign of one problem, the trial with the best feasible point so far.</summary>
    public LiveTrial? Leader { get; init; }
}
