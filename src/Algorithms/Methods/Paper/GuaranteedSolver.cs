using Sfls.Algorithms.Problems;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.State;
using static System.FormattableString;

namespace Sfls.Algorithms.Methods.Paper;

/// <summary>
/// SFLS as the theorems have it: cold calls, steps scaled by the diameters, and a stopping rule. Phase I is the practical one.
/// </summary>
internal sealed class GuaranteedSolver(Problem problem, SolverSettings settings) : SflsSolver(problem, settings)
{
    private Plan? plan;

    /// <summary>State version 2 dropped the schedule's copies of the level and of the ending.</summary>
    public static new SolverMethod Declaration { get; } =
        new(Method.Guaranteed, (problem, settings) => new GuaranteedSolver(problem, settings), Complete)
        {
            StateVersion = 2,
            Announces = true,
        };

    public override string Announcement => plan is null
        ? "The start is infeasible, so phase I runs first. The steps that the theory demands depend on the level that it finds."
        : RequiredSteps(plan)
            + (Settings.Inner is { } inner ? Invariant($" Calls take {inner} steps instead, which voids the guarantee.") : "");

    protected override double? EpsilonOpt => plan?.Schedule.EpsilonOpt;

    // Algorithm 4 always uses OVSMD.
    protected override bool BoundsExactly => base.BoundsExactly && plan is not { Schedule.FirstBound: null };

    protected override long CallLength => plan is null || Settings.Inner is not null
        ? base.CallLength
        : (long)Math.Min(
            plan.Theory.Steps(BoundsExactly ? Oracle.Smd : Oracle.Ovsmd, plan.Schedule.Risk, plan.Schedule.Accuracy), long.MaxValue / 2);

    protected override void BeginCall(MirrorDescent descent)
    {
        if (plan is not { Theory: var theory })
        {
            base.BeginCall(descent);
            return;
        }
        double[] nearestToOrigin = new double[Problem.Domain.Dimension];
        Problem.Domain.Project(nearestToOrigin);
        descent.Begin(nearestToOrigin, [], Level, 2 * theory.DxSquared / theory.M, 2 * theory.DySquared / theory.M);
    }

    protected override bool CountCall(double u) => plan!.Schedule.CountCall(u);

    protected override void SetFirstLevel(CheckedPoint? point, bool isStart)
    {
        base.SetFirstLevel(point, isStart);
        plan = PlanFrom(Level);
    }

    protected override RunResult Annotate(RunResult result)
    {
        string? obstacle =
            Settings.Inner is not null ? "solver.inner replaced the theory's step counts"
            : result.Status != RunStatus.Converged ? "the run ended before the stopping rule was met"
            : result.Path[^1].MaxViolation > RunResult.Tolerance ? "the last iterate failed its check"
            : null;
        string verdict = obstacle is null
            ? Invariant($"Guaranteed: with probability {1 - Settings.Delta}, at most {Settings.Epsilon} of the first gap remains.")
            : $"No guarantee holds: {obstacle}.";
        return base.Annotate(result) with
        {
            Guaranteed = obstacle is null,
            Notes = plan is null ? [.. result.Notes, verdict] : [.. result.Notes, RequiredSteps(plan), verdict],
        };
    }

    protected override void Transfer(StateArchive archive, int version)
    {
        base.Transfer(archive, version);
        double? firstLevel = archive.Optional(plan?.FirstLevel);
        plan ??= PlanFrom(firstLevel);
        plan?.Schedule.Transfer(archive, version);
    }

    private static SolverSettings Complete(SolverSettings given, ProblemTraits problem, Budget budget) => problem.IsBounded
        ? LevelSet(given, problem) with { Inner = given.Inner, Epsilon = given.Epsilon ?? 0.1, Delta = given.Delta ?? 0.05 }
        : throw InputException.At(
            "solver.method", "guaranteed needs bounds on the problem's values and gradients, which only the built-in kinds have.");

    private Plan? PlanFrom(double? firstLevel) => firstLevel is { } level && Theory.Of(Problem, level) is var theory
        ? new(level, theory, new(theory.My, Settings.Theta!.Value, Settings.Epsilon!.Value, Settings.Delta!.Value))
        : null;

    /// <summary>|H| is at most My, so that is the kindest first bound that Algorithm 4 could find.</summary>
    private string RequiredSteps(Plan known)
    {
        (Theory theory, double risk) = (known.Theory, Settings.Delta!.Value / 2);
        double first = theory.Steps(Oracle.Ovsmd, risk, theory.My);
        double later = theory.Steps(Settings.Oracle!.Value, risk, known.Schedule.AccuracyFor(-theory.My));
        return Invariant($"The theory demands {first:0.0e0} steps for its first oracle call, ")
            + Invariant($"and at least {later:0.0e0} for each call that lowers the level ")
            + Invariant($"(Mx = {theory.Mx:G4}, My = {theory.My:G4}, Q = {theory.Q:G4}).");
    }

    private sealed record Plan(double FirstLevel, Theory Theory, GuaranteedSchedule Schedule);
}
