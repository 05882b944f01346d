using Sfls.Algorithms.Problems.Linear;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Adaptive.Newton;

/// <summary>
/// The adaptive method for data. As in every method, a step stands for a batch of rows from each source. The oracle reads rows a
/// whole sweep at a time, when the steps have added up to one.
/// </summary>
internal sealed class NewtonSolver : AdaptiveSolver
{
    /// <summary>A mix costs a pass to check, so it must promise this share of what is left to gain.</summary>
    private const double Worthwhile = 0.1;

    /// <summary>A stalled run that must use up its budget checks one call in this many, so that its path stays short.</summary>
    private const int StalledSpacing = 50;

    /// <summary>A long call has its point checked on the way, at most this often.</summary>
    private const int PassesBetweenChecks = 10;

    private readonly NewtonOracle oracle;
    private readonly long rowsPerStep;

    /// <summary>The rows that steps have paid towards the next sweep.</summary>
    private long credit;
    private long stepsConcluded, rowsConcluded;

    public NewtonSolver(Problem problem, IRowProblem rows, SolverSettings settings) : base(problem, settings)
    {
        oracle = new(problem, rows, settings, Certificate);
        rowsPerStep = RowSample.RowsIn(rows, settings.Batch!.Value);
    }

    /// <summary>The next sweep, and the two checks that may follow it.</summary>
    protected override long RowsNeeded => oracle.NextRows + (2 * RowsPerPass);

    /// <summary>Newton's method gains nothing by repeating itself, as a stochastic one would.</summary>
    protected override bool GivesUp => HasStalled;

    /// <summary>Whether the oracle's own figures say that its point would be the first feasible one, or would halve the gap.</summary>
    private bool IsPromising =>
        oracle.FeasibleObjective is { } objective && (!Best.Feasible || objective < (Best.Objective + LowerBound) / 2);

    protected override void Begin(CheckedPoint start)
    {
        base.Begin(start);
        oracle.Start(start);
    }

    protected override void Step()
    {
        credit += rowsPerStep;
        if (credit < oracle.NextRows)
        {
            return;
        }
        credit = 0;
        Rows += oracle.NextRows;
        bool answered = oracle.Sweep(Threads);
        if (!oracle.IsFinite)
        {
            End(RunStatus.Diverged);
        }
        else if (answered)
        {
            EndCall();
        }
        else if (Rows - rowsConcluded >= PassesBetweenChecks * RowsPerPass && IsPromising)
        {
            Conclude(Worthwhile);
            Outer++;
        }
    }

    protected override void Close()
    {
        if (Steps > stepsConcluded)
        {
            Conclude(worthwhile: 0);
        }
    }

    protected override void Transfer(StateArchive archive, int version)
    {
        base.Transfer(archive, version);
        (credit, stepsConcluded, rowsConcluded) = (archive.Value(credit), archive.Value(stepsConcluded), archive.Value(rowsConcluded));
        oracle.Transfer(archive);
    }

    private void EndCall()
    {
        if (oracle.HasAllRows && !Best.Feasible && oracle.FindConflict() is { } proof)
        {
            Certificate.Offer(proof);
        }
        // A check costs more than a whole call on a sample.
        if (oracle.HasAllRows && (!HasStalled || oracle.Calls % StalledSpacing == 0 || Certificate.ProvesInfeasible))
        {
            Conclude(Worthwhile);
            Outer++;
        }
        oracle.NextCall();
    }

    private void Conclude(double worthwhile)
    {
        stepsConcluded = Steps;
        rowsConcluded = Rows;
        double? level = Best.Feasible ? Best.Level : null;
        CheckedPoint point = Check(oracle.Point(), counted: true);
        if (point.IsFinite)
        {
            Conclude(point, level, oracle.Weights, worthwhile);
        }
    }
}
