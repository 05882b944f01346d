using System.Diagnostics;
using Sfls.Algorithms.Kernels;
using Sfls.Common;

namespace Sfls.Algorithms.Runs;

/// <summary>
/// One run of a method. The solver steps and its host loops. The sequence of states depends on the problem and the settings
/// alone, never on the budget, so a run can stop after any step and go on later to the same bits.
/// </summary>
internal abstract partial class Solver
{
    private readonly Checker checker;
    private List<PathPoint> path = [];
    private BudgetUse spent;
    private Budget? lastBudget;
    private double startObjective, startViolation, seconds, checkSeconds;
    private long rowsAtLastCheck;
    private RunStatus? ending;
    private SolverMethod method = null!;
    private Handover? handover;

    protected Solver(Problem problem, SolverSettings settings)
    {
        (Problem, Settings) = (problem, settings);
        checker = new(problem, settings);
        Random = new(settings.Seed ?? 0);
    }

    /// <summary>How many threads a sweep of the rows may use. It changes no result.</summary>
    public int Threads { get => checker.Threads; set => checker.Threads = value; }

    /// <summary>Something that the user should read before the run starts.</summary>
    public virtual string? Announcement => null;

    /// <summary>The run so far, at its best checked point.</summary>
    public RunSummary Progress =>
        new(Status, Best.Objective, Best.MaxViolation, IsFeasible, startObjective, ProvedBound, TotalSteps, Passes, seconds);

    public IReadOnlyList<PathPoint> Path => path;

    protected Problem Problem { get; }

    protected SolverSettings Settings { get; }

    protected RandomSource Random { get; }

    /// <summary>The best point checked so far. Create and Restore set it before anything else runs.</summary>
    protected CheckedPoint Best { get; private set; } = null!;

    /// <summary>The steps that this version of the method has taken.</summary>
    protected long Steps { get; private set; }

    /// <summary>The outer iterations that it has completed.</summary>
    protected long Outer { get; set; }

    /// <summary>The rows that count in the passes.</summary>
    protected long Rows { get; set; }

    protected long RowsPerPass => Problem.RowsPerPass ?? 0;

    /// <summary>Whether the check schedule calls for an exact evaluation of this outer iterate.</summary>
    protected bool CheckIsDue => Settings.Check != CheckSchedule.Spaced || Rows - rowsAtLastCheck >= RowsPerPass;

    protected bool Ended => ending is not null;

    protected virtual double? LowerBound => null;

    /// <summary>Whether the best point has yet to pass a test of the method's own, without which it is not feasible.</summary>
    protected virtual bool AwaitsProof => false;

    /// <summary>Whether more work has stopped helping.</summary>
    protected virtual bool HasStalled => false;

    /// <summary>Whether no smaller gap will ever be proved, so that a budget with a gap is as good as used up.</summary>
    protected virtual bool GivesUp => false;

    /// <summary>The rows of the next step, with those of any evaluation needed to use it.</summary>
    protected abstract long RowsNeeded { get; }

    private bool IsFeasible => Best.Feasible && !AwaitsProof;

    private long TotalSteps => Steps + (handover?.Steps ?? 0);

    private long TotalOuter => Outer + (handover?.Outer ?? 0);

    /// <summary>An answer that uses the tolerance on its limits can lie a hair below the optimum. A bound stays one when lowered.</summary>
    private double? ProvedBound
    {
        get
        {
            double? bound = LowerBound is null || handover?.LowerBound > LowerBound ? handover?.LowerBound : LowerBound;
            return Best.Feasible && Best.Objective < bound ? Best.Objective : bound;
        }
    }

    private double? Passes => (double)Rows / Problem.RowsPerPass;

    private double ProvedGap => ProvedBound is { } bound && Best.Feasible ? Gap.Relative(Best.Objective, bound) : double.PositiveInfinity;

    private RunStatus Status =>
        ending is RunStatus.Diverged or RunStatus.Infeasible ? ending.Value
        : !IsFeasible ? RunStatus.NoFeasiblePoint
        : ending is RunStatus.Settled ? RunStatus.Settled
        : Ended || ProvedGap <= lastBudget?.Gap ? RunStatus.Converged
        : RunStatus.Budget;

    /// <summary>Starts a run, with settings that the method has completed.</summary>
    public static Solver Start(SolverMethod method, Problem problem, SolverSettings settings)
    {
        long began = Stopwatch.GetTimestamp();
        double[] start = [.. problem.Start()];
        if (start.Length != problem.Domain.Dimension || !start.All(double.IsFinite))
        {
            throw new InputException(
                $"The problem's start must be {Text.Number(problem.Domain.Dimension)} finite numbers, to match its domain.");
        }
        problem.Domain.Project(start);
        Solver solver = method.Create(problem, settings);
        solver.method = method;
        CheckedPoint first = solver.Check(start, counted: false);
        (solver.startObjective, solver.startViolation) = (first.Objective, first.MaxViolation);
        solver.Begin(first);
        solver.seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
        return solver;
    }

    /// <summary>Whether an unbroken run under this budget would pass through the present state.</summary>
    public bool Fits(Budget budget) => TotalSteps == 0 || spent.IsWithin(budget);

    /// <summary>Steps until the run is over, which returns true, or until the slice has passed or the host cancels.</summary>
    public bool Advance(Budget budget, TimeSpan slice, CancellationToken cancellation)
    {
        lastBudget = budget;
        (long began, double before) = (Stopwatch.GetTimestamp(), seconds);
        for (bool stepped = false; ; stepped = true)
        {
            TimeSpan elapsed = Stopwatch.GetElapsedTime(began);
            seconds = before + elapsed.TotalSeconds;
            double passes = ((double)(Rows + RowsNeeded) / Problem.RowsPerPass) ?? 0;
            BudgetUse next = spent.Then(TotalSteps + 1, passes, TotalOuter + 1, seconds, GivesUp ? 0 : ProvedGap);
            if (Ended || !next.IsWithin(lastBudget))
            {
                return true;
            }
            if (cancellation.IsCancellationRequested || (stepped && elapsed >= slice))
            {
                return false;
            }
            (spent, Steps) = (next, Steps + 1);
            Step();
        }
    }

    /// <summary>
    /// Offers the last candidate and reports. This uses the solver up: save first, so that the candidate stays out of the
    /// checkpoint.
    /// </summary>
    public RunResult Finish()
    {
        long began = Stopwatch.GetTimestamp();
        if (Steps > 0 && ending is null or RunStatus.Converged)
        {
            Close();
        }
        seconds += Stopwatch.GetElapsedTime(began).TotalSeconds;
        return Annotate(new RunResult
        {
            Status = Status,
            Point = Problem.Present(Best.X),
            Classes = Problem.Classes ?? [],
            Objective = Best.Objective,
            Constraints =
                [.. Problem.Constraints.Select((c, i) => new ConstraintValue(c.Name, Best.Values[i + 1], c.Limit, Multiplier(i + 1)))],
            LowerBound = ProvedBound,
            Confidence = checker.Confidence,
            ConfidenceIsApproximate = CheckNotes.IsApproximate(Problem, Best),
            Names = Problem.Domain.Names,
            Report = Problem is IReportingProblem reporting && Best.IsFinite ? Json.From(reporting.Report(Best.X))!.ToJsonString() : "{}",
            Steps = TotalSteps,
            Passes = Passes,
            Path = path,
            Seconds = new(0, seconds - checkSeconds, checkSeconds),
            Solver = Settings,
            StartObjective = startObjective,
            StartViolation = startViolation,
            MethodVersion = method.Version,
            FirstMethodVersion = handover?.FirstVersion ?? method.Version,
            Stalled = HasStalled,
            Notes = [.. Notes()],
        });
    }

    protected abstract void Begin(CheckedPoint start);

    protected abstract void Step();

    /// <summary>Offers the mean of a call that was cut short, or checks a last iterate that was not checked.</summary>
    protected abstract void Close();

    protected virtual double? Multiplier(int function) => null;

    protected virtual RunResult Annotate(RunResult result) => result;

    protected void End(RunStatus status) => ending ??= status;

    /// <summary>Makes a point the answer, whatever the best so far.</summary>
    protected void Adopt(CheckedPoint point) => Best = point;

    /// <summary>Evaluates x, which must not change afterwards, and keeps it if it is the best so far.</summary>
    /// <param name="x">A point of the domain.</param>
    /// <param name="counted">Whether the method needs the evaluation to go on, so that it counts in the passes.</param>
    protected CheckedPoint Check(double[] x, bool counted) =>
        Offer(Stopwatch.GetTimestamp(), checker.Check(x, TotalSteps * (Settings.Batch ?? 1) / 4), counted);

    /// <summary>A check that gives an exact subgradient of Σ weights × functions too.</summary>
    protected CheckedPoint Linearise(double[] x, ReadOnlySpan<double> weights, Span<double> gradient, bool counted) =>
        Offer(Stopwatch.GetTimestamp(), checker.Linearise(x, weights, gradient), counted);

    /// <summary>A check that gives the tangent plane of Σ weights × functions too.</summary>
    protected (CheckedPoint Point, Minorant Plane) Tangent(double[] x, double[] weights, bool counted)
    {
        double[] slope = new double[x.Length];
        CheckedPoint point = Linearise(x, weights, slope, counted);
        return (point, new(weights, Dense.Dot(weights, point.Values) - Dense.Dot(slope, x), slope));
    }

    protected void Record(PathPoint point, CheckedPoint? iterate) => path.Add(point with
    {
        Outer = TotalOuter + 1,
        Steps = TotalSteps,
        Passes = Passes,
        Objective = iterate?.Objective,
        MaxViolation = iterate?.MaxViolation,
        LowerBound = ProvedBound,
    });

    /// <summary>Checks the last recorded iterate, where the schedule passed over it.</summary>
    protected void CheckLastIterate(double[] x)
    {
        if (path is [.., { Objective: null } last])
        {
            CheckedPoint point = Check(x, counted: false);
            path[^1] = last with { Objective = point.Objective, MaxViolation = point.MaxViolation };
        }
    }

    private IEnumerable<string> Notes()
    {
        if (Status == RunStatus.Budget && lastBudget?.Gap is { } gap)
        {
            yield return $"The gap of {Text.Percent(gap)} was not proved: {WhyUnproved()}";
        }

        if (Status == RunStatus.NoFeasiblePoint && Problem.OwnMethod is null && Best.IsFinite && !Best.Feasible)
        {
            yield return CheckNotes.Obstacles(Problem, Best, path.FindLast(point => point.Multipliers is not []));
        }

        foreach (string doubt in CheckNotes.Doubts(Problem, Best))
        {
            yield return doubt;
        }

        if (handover is not null)
        {
            yield return handover.Note;
        }
    }

    private string WhyUnproved()
    {
        if (ProvedBound is null)
        {
            return "this method has no lower bound for this problem, so the cap on its work ended the run.";
        }
        if (!HasStalled)
        {
            return "the run reached its cap first. Set budget.passes or budget.steps to go further.";
        }
        return "the run has stalled, so a larger budget would change little. " + (Problem.RowsPerPass is null
            ? "The answer may be better than its bound shows, since a proof pays for the whole domain."
            : "Rounding limits a proof, and more so on large features or a large radius: scale the data, or ask for a wider gap.");
    }

    private CheckedPoint Offer(long began, CheckedPoint point, bool counted)
    {
        Rows += counted ? RowsPerPass : 0;
        checkSeconds += counted ? 0 : Stopwatch.GetElapsedTime(began).TotalSeconds;
        rowsAtLastCheck = Rows;
        Best = Best is null || point.Beats(Best) ? point : Best;
        if (!point.IsFinite)
        {
            End(RunStatus.Diverged);
        }
        return point;
    }
}
