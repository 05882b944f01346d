using System.Text.Json.Nodes;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.Settings;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms;

/// <summary>Why a run ended.</summary>
public enum RunStatus
{
    /// <summary>The budget ran out, or the run was cancelled, with a feasible answer.</summary>
    Budget,

    /// <summary>The gap was proved, or the guaranteed mode's stopping rule was met.</summary>
    Converged,

    /// <summary>It is proved that no point meets the limits.</summary>
    Infeasible,

    /// <summary>No feasible point was found, though one may exist.</summary>
    NoFeasiblePoint,

    /// <summary>A number overflowed or became NaN.</summary>
    Diverged,

    /// <summary>The method stopped by itself, with a feasible answer. The problem is not convex, and no optimum is claimed.</summary>
    Settled,
}

/// <summary>A constraint at a run's answer.</summary>
/// <param name="Name">The constraint's name.</param>
/// <param name="Value">Its function's value. Where checks are statistical, an upper confidence bound.</param>
/// <param name="Limit">The largest value allowed, unless it is a floor.</param>
/// <param name="Multiplier">About how far the objective falls for each unit that the limit is raised, where the method estimates
/// it.</param>
public sealed record ConstraintValue(string Name, double Value, double Limit, double? Multiplier)
{
    /// <summary>Whether the limit is the least value allowed, as it is for a classifier's rule with <c>&gt;=</c>.</summary>
    public bool IsFloor { get; internal init; }

    /// <summary>How far the value is on the wrong side of the limit. It is negative where there is room.</summary>
    public double Violation => IsFloor ? Limit - Value : Value - Limit;
}

/// <summary>The seconds of one run.</summary>
/// <param name="Load">Reading the data and building the problem.</param>
/// <param name="Solve">The method's own work.</param>
/// <param name="Check">Exact evaluations that do not count in the passes.</param>
public sealed record RunSeconds(double Load, double Solve, double Check);

/// <summary>The outcome of a run.</summary>
public sealed record RunResult
{
    /// <summary>The largest violation that still counts as feasible: room for rounding, and no more.</summary>
    internal const double Tolerance = 1e-9;

    /// <summary>
    /// The version of <see cref="Transfer"/>'s layout. Version 2 added the method's versions, and 3 a classifier's fields.
    /// </summary>
    internal const int FormatVersion = 3;

    internal RunResult()
    {
    }

    /// <summary>Why the run ended.</summary>
    public RunStatus Status { get; internal init; }

    /// <summary>The best point that was checked and found feasible, or else the least violating one.</summary>
    public IReadOnlyList<double> X => Point;

    /// <summary>The entries of <see cref="X"/> that the domain names, in order.</summary>
    public IReadOnlyDictionary<string, double> Variables =>
        new OrderedDictionary<string, double>(Names.Zip(Point, KeyValuePair.Create).Where(variable => variable.Key != ""));

    /// <summary>The problem's own fields, as from <see cref="IReportingProblem"/>. Each call gives a new copy.</summary>
    public JsonObject Fields => JsonNode.Parse(Report)!.AsObject();

    /// <summary>The objective at <see cref="X"/>.</summary>
    public double Objective { get; internal init; }

    /// <summary>The largest violation, over the constraints; 0 where there are none.</summary>
    public double MaxViolation => Constraints.Count == 0 ? 0 : Constraints.Max(constraint => constraint.Violation);

    /// <summary>Whether <see cref="MaxViolation"/> is at most 1e-9, and any certificate that was asked for was given.</summary>
    public bool Feasible => MaxViolation <= Tolerance && double.IsFinite(Objective) && Status != RunStatus.NoFeasiblePoint;

    /// <summary>Each constraint at <see cref="X"/>.</summary>
    public IReadOnlyList<ConstraintValue> Constraints { get; internal init; } = [];

    /// <summary>A proved lower bound on the optimum, or null.</summary>
    public double? LowerBound { get; internal init; }

    /// <summary>Null where checks are exact. Otherwise they are statistical, and all hold together with this probability.</summary>
    public double? Confidence { get; internal init; }

    /// <summary>Whether <see cref="Confidence"/> rests on a normal approximation, since some constraint states no range.</summary>
    public bool ConfidenceIsApproximate { get => field && Confidence is not null; internal init; }

    /// <summary>The steps taken.</summary>
    public long Steps { get; internal init; }

    /// <summary>The data passes that the method used, or null where the problem has no rows.</summary>
    public double? Passes { get; internal init; }

    /// <summary>The outer iterations, in order.</summary>
    public IReadOnlyList<PathPoint> Path { get; internal init; } = [];

    /// <summary>Where the time went.</summary>
    public RunSeconds Seconds { get; internal init; } = new(0, 0, 0);

    /// <summary>The settings used, with defaults filled in.</summary>
    public SolverSettings Solver { get; internal init; } = new();

    /// <summary>Sentences that qualify the result, such as a gap that was not reached.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>The constraints that are proved unable to hold together, where the status is infeasible.</summary>
    public IReadOnlyList<string> Conflict { get; internal init; } = [];

    /// <summary>
    /// Whether the paper's theorem covers the answer: the guaranteed mode ended by its own rule, at the theory's step counts.
    /// </summary>
    public bool Guaranteed { get; internal init; }

    internal double[] Point { get; init; } = [];

    /// <inheritdoc cref="Domain.Names"/>
    internal IReadOnlyList<string> Names { get; init; } = [];

    /// <summary><see cref="Fields"/>, as JSON.</summary>
    internal string Report { get; init; } = "{}";

    /// <summary>The label of each block of <see cref="X"/>, or none.</summary>
    internal IReadOnlyList<string> Classes { get; init; } = [];

    /// <summary>The same classifier's weights when it is fitted with no rules, or none.</summary>
    internal double[] Unconstrained { get; init; } = [];

    /// <summary>Whether more work had stopped helping.</summary>
    internal bool Stalled { get; init; }

    internal double StartObjective { get; init; }

    internal double StartViolation { get; init; }

    /// <summary>The version of the method that finished the run.</summary>
    internal int MethodVersion { get; init; } = 1;

    /// <summary>The version that began it, which is lower if an upgrade came between.</summary>
    internal int FirstMethodVersion { get; init; } = 1;

    internal RunSummary Summary =>
        new(Status, Objective, MaxViolation, Feasible, StartObjective, LowerBound, Steps, Passes, Seconds.Solve + Seconds.Check);

    internal RunResult WithLoadSeconds(double load) => this with { Seconds = Seconds with { Load = load } };

    internal RunResult Transfer(StateArchive archive) => new()
    {
        Status = archive.Value(Status),
        Point = archive.Array(Point),
        Objective = archive.Value(Objective),
        Constraints = archive.List(
            Constraints, (c, a) => new(a.Text(c?.Name), a.Value(c?.Value ?? 0), a.Value(c?.Limit ?? 0), a.Optional(c?.Multiplier))
            {
                IsFloor = a.Version >= 3 && a.Value(c?.IsFloor ?? false),
            }),
        LowerBound = archive.Optional(LowerBound),
        Confidence = archive.Optional(Confidence),
        ConfidenceIsApproximate = archive.Version < 3 || archive.Value(ConfidenceIsApproximate),
        Names = archive.Version >= 3 ? archive.Texts(Names) : [],
        Report = archive.Version >= 3 ? archive.Text(Report) : Report,
        Steps = archive.Value(Steps),
        Passes = archive.Optional(Passes),
        Path = archive.List(Path, PathPoint.Transfer),
        Seconds = new(archive.Value(Seconds.Load), archive.Value(Seconds.Solve), archive.Value(Seconds.Check)),
        Solver = archive.Text(SolverKeys.Write(Solver).ToJsonString()) is var json && archive.Reading
            ? SolverKeys.ReadValid(JsonNode.Parse(json)!.AsObject())
            : Solver,
        Notes = archive.Texts(Notes),
        Conflict = archive.Texts(Conflict),
        Guaranteed = archive.Value(Guaranteed),
        Classes = archive.Texts(Classes),
        StartObjective = archive.Value(StartObjective),
        StartViolation = archive.Value(StartViolation),
        MethodVersion = archive.Version >= 2 ? archive.Value(MethodVersion) : 1,
        FirstMethodVersion = archive.Version >= 2 ? archive.Value(FirstMethodVersion) : 1,
        Unconstrained = archive.Version >= 3 ? archive.Array(Unconstrained) : [],
        Stalled = archive.Version >= 3 && archive.Value(Stalled),
    };
}
