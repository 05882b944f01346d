using Sfls.Algorithms.Problems;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Paper;

/// <summary>The paper's Algorithm 1 under a budget, after a phase I where the start is infeasible.</summary>
internal class SflsSolver : Solver
{
    private readonly MirrorDescent oracle;

    /// <summary>The last call's means, which the next may start from. No weights means equal ones.</summary>
    private double[] x = [], y = [];
    private Minorant? infeasibility;

    public SflsSolver(Problem problem, SolverSettings settings) : base(problem, settings) =>
        oracle = new(problem, settings.Batch!.Value, Random);

    public static SolverMethod Declaration { get; } = new(
        Method.Sfls,
        (problem, settings) => new SflsSolver(problem, settings),
        (given, problem, _) => LevelSet(given, problem) with
        {
            Tau = given.Tau ?? problem.Paper.Tau,
            Inner = given.Inner ?? problem.Paper.Inner,
            WarmStart = given.WarmStart ?? WarmStart.Xy,
        });

    /// <summary>r, the level. Null during phase I.</summary>
    protected double? Level { get; private set; }

    /// <summary>ε_opt of the stopping rule. Null in practice, where a budget ends the run.</summary>
    protected virtual double? EpsilonOpt => null;

    /// <summary>Whether the call's bound is an exact evaluation (SMD), and not the estimate û.</summary>
    protected virtual bool BoundsExactly => Settings.Oracle == Oracle.Smd;

    protected virtual long CallLength => Settings.Inner ?? Problem.PaperSettings.Inner;

    protected override long RowsNeeded => Problem.RowsPerStep(Settings.Batch!.Value) + (BoundsExactly ? RowsPerPass : 0);

    /// <summary>Algorithm 1. The host makes the loop over k, one oracle step at a time, so that a run can stop anywhere.</summary>
    protected override void Step()
    {
        // Ask the oracle for (U, x): U estimates H(r), and x nearly attains it.
        if (StepOracle() is not (double u, var point))
        {
            return;
        }

        if (Level is not { } r)
        {
            // Phase I: the first level is the objective at the first feasible x.
            SetFirstLevel(point, isStart: false);
        }
        else if (CountCall(u))
        {
            double? next = NextLevel(r, u, Settings.Theta!.Value, EpsilonOpt);
            Level = next ?? r;
            if (next is null)
            {
                End(RunStatus.Converged);
            }
        }
    }

    /// <summary>
    /// Stop, which is null, if U ≥ -ε_opt. Otherwise r ← r + U / (2θ). With no ε_opt, a U of zero or more is noise or a start with
    /// no slack, and r stays.
    /// </summary>
    internal static double? NextLevel(double r, double u, double theta, double? epsilonOpt) =>
        u >= -epsilonOpt ? null : r + (Math.Min(u, 0) / (2 * theta));

    protected static SolverSettings LevelSet(SolverSettings given, ProblemTraits problem) => SolverMethod.Sampling(given, problem) with
    {
        Theta = given.Theta ?? 1.1,
        Level = given.Level,
        Oracle = given.Oracle ?? Oracle.Ovsmd,
    };

    protected override void Begin(CheckedPoint start)
    {
        x = start.X;
        SetFirstLevel(start, isStart: true);
    }

    protected override void Close()
    {
        if (oracle.Steps > 0)
        {
            EndCall(mustCheck: true);
        }
        CheckLastIterate(x);
    }

    protected virtual void BeginCall(MirrorDescent descent)
    {
        double tau = Settings.Tau ?? Problem.PaperSettings.Tau;
        WarmStart warm = Settings.WarmStart ?? WarmStart.Xy;
        descent.Begin(warm == WarmStart.None ? Problem.Domain.Centre() : x, warm == WarmStart.Xy ? y : [], Level, tau, tau);
    }

    /// <summary>Hears of each call at a level. False while the calls only prepare for Algorithm 1, as Algorithm 4's do.</summary>
    protected virtual bool CountCall(double u) => true;

    protected virtual void SetFirstLevel(CheckedPoint? point, bool isStart)
    {
        Level = point is null ? null : LevelFunction.First(point, Settings.Level, isStart);
        // Phase I gave the objective no weight, which it could never regain.
        y = Level is null ? y : [];
    }

    protected override RunResult Annotate(RunResult result) =>
        infeasibility is null ? result : result with { Conflict = infeasibility.Conflict(Problem) };

    protected override void Transfer(StateArchive archive, int version)
    {
        // A call under way replaces x before anything reads it, and x may be a quarter of the state.
        double[] kept = archive.Array(oracle.Steps > 0 ? [] : x);
        (x, y, Level) = (archive.Reading ? kept : x, archive.Array(y), archive.Optional(Level));
        infeasibility = Minorant.Transfer(infeasibility, archive);
        oracle.Transfer(archive);
    }

    /// <summary>One step of the oracle. If that ends its call, the call's U, and its x if that was checked.</summary>
    private (double U, CheckedPoint? Point)? StepOracle()
    {
        if (oracle.Steps == 0)
        {
            BeginCall(oracle);
        }

        oracle.Step();
        Rows += Problem.RowsPerStep(Settings.Batch!.Value);
        if (!oracle.IsFinite)
        {
            End(RunStatus.Diverged);
            return null;
        }

        if (oracle.Steps < CallLength)
        {
            return null;
        }

        (double, CheckedPoint?) answer = EndCall(mustCheck: false);
        Outer++;
        return answer;
    }

    private (double U, CheckedPoint? Point) EndCall(bool mustCheck)
    {
        OracleAnswer answer = oracle.Answer();
        (x, y) = (answer.X, answer.Y);
        bool mayEndPhaseOne = Level is null && answer.Upper < 0;
        CheckedPoint? point = mustCheck || BoundsExactly || CheckIsDue || mayEndPhaseOne ? Check(x, counted: BoundsExactly) : null;
        double bound = BoundsExactly ? LevelFunction.At(point!, Level) : answer.Upper;
        double? lower = double.IsNegativeInfinity(answer.Lower) ? null : answer.Lower;
        Record(new PathPoint { Level = Level, UpperEstimate = bound, LowerEstimate = lower }.WithMultipliers(y), point);
        if (Level is null && answer.Lower > 0 && point is { Feasible: false } && Problem is ICertifiableProblem)
        {
            // l̂ is only an estimate, so it takes an exact tangent plane to call the problem infeasible.
            if (Tangent(x, y, counted: false).Plane is var plane && plane.ProvesInfeasible(Problem))
            {
                infeasibility = plane;
                End(RunStatus.Infeasible);
            }
        }
        return (bound, point);
    }
}
