namespace Sfls.Algorithms.Paper;

/// <summary>The paper's Algorithm 1 under a budget, after a phase I where the start is infeasible.</summary>
internal class SflsSolver : Solver
{
    private readonly MirrorDescent oracle;

    /// <summary>The last call's means, which the next may start from. No weights means equal ones.</summary>
    private double[] x = [], y = [];
    private Minorant? infeasibility;

    public SflsSolver(Problem problem, SolverSettings settings) : base(problem, settings) =>
        oracle = new(problem, settings.Batch!.Value, Random);

    /// <summary>Null during phase I.</summary>
    protected double? Level { get; set; }

    /// <summary>Whether the call's bound is an exact evaluation (SMD), and not the estimate û.</summary>
    protected virtual bool BoundsExactly => Settings.Oracle == Oracle.Smd;

    protected virtual long CallLength => Settings.Inner ?? Problem.PaperSettings.Inner;

    protected override long RowsNeeded => Problem.RowsPerStep(Settings.Batch!.Value) + (BoundsExactly ? RowsPerPass : 0);

    protected override void Begin(CheckedPoint start)
    {
        x = start.X;
        SetFirstLevel(start, isStart: true);
    }

    protected override void Step()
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
        }
        else if (oracle.Steps == CallLength)
        {
            (double bound, CheckedPoint? point) = EndCall(mustCheck: false);
            Outer++;
            if (Level is not null)
            {
                UpdateLevel(bound);
            }
            else if (point is not null)
            {
                SetFirstLevel(point, isStart: false);
            }
        }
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

    /// <summary>A bound of zero or more is noise, or a start with no slack: the level then stays, and the oracle is called again.</summary>
    protected virtual void UpdateLevel(double bound) => Level += Math.Min(bound, 0) / (2 * Settings.Theta);

    protected virtual void SetFirstLevel(CheckedPoint point, bool isStart)
    {
        Level = LevelFunction.First(point, Settings.Level, isStart);
        // Phase I gave the objective no weight, which it could never regain.
        y = Level is null ? y : [];
    }

    protected override RunResult Annotate(RunResult result) =>
        infeasibility is null ? result : result with { Conflict = infeasibility.Conflict(Problem) };

    protected override void Transfer(StateArchive archive)
    {
        // A call under way replaces x before anything reads it, and x may be a quarter of the state.
        double[] kept = archive.Array(oracle.Steps > 0 ? [] : x);
        (x, y, Level) = (archive.Reading ? kept : x, archive.Array(y), archive.Optional(Level));
        infeasibility = Minorant.Transfer(infeasibility, archive);
        oracle.Transfer(archive);
    }

    private (double Bound, CheckedPoint? Point) EndCall(bool mustCheck)
    {
        OracleAnswer answer = oracle.Answer();
        (x, y) = (answer.X, answer.Y);
        bool mayEndPhaseOne = Level is null && answer.Upper < 0;
        CheckedPoint? point = mustCheck || BoundsExactly || CheckIsDue || mayEndPhaseOne ? Check(x, counted: BoundsExactly) : null;
        double bound = BoundsExactly ? LevelFunction.At(point!, Level) : answer.Upper;
        Record(new PathPoint { Level = Level, UpperEstimate = bound, LowerEstimate = answer.Lower }.WithMultipliers(y), point);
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
