using static System.FormattableString;

namespace Sfls.Algorithms.Paper;

/// <summary>
/// SFLS as the theorems have it: cold calls, steps scaled by the diameters, and a stopping rule. Phase I is the practical one.
/// </summary>
internal sealed class GuaranteedSolver(Problem problem, SolverSettings settings) : SflsSolver(problem, settings)
{
    private Plan? plan;

    public override string Announcement => plan is null
        ? "The start is infeasible, so phase I runs first. The steps that the theory demands depend on the level that it finds."
        : Demands(plan) + (Settings.Inner is { } inner ? Invariant($" Calls take {inner} steps instead, which voids the guarantee.") : "");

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

    protected override void UpdateLevel(double bound)
    {
        plan!.Schedule.Accept(bound);
        Level = plan.Schedule.Level;
        if (plan.Schedule.Done)
        {
            End(RunStatus.Converged);
        }
    }

    protected override void SetFirstLevel(CheckedPoint point, bool isStart)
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
            Notes = plan is null ? [.. result.Notes, verdict] : [.. result.Notes, Demands(plan), verdict],
        };
    }

    protected override void Transfer(StateArchive archive)
    {
        base.Transfer(archive);
        double? firstLevel = archive.Optional(plan?.FirstLevel);
        plan ??= PlanFrom(firstLevel);
        plan?.Schedule.Transfer(archive);
    }

    private Plan? PlanFrom(double? firstLevel) => firstLevel is { } level && Theory.Of(Problem, level) is var theory
        ? new(level, theory, new(level, theory.My, Settings.Theta!.Value, Settings.Epsilon!.Value, Settings.Delta!.Value))
        : null;

    /// <summary>|H| is at most My, so that is the kindest first bound that Algorithm 4 could find.</summary>
    private string Demands(Plan known)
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
