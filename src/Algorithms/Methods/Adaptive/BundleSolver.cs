using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Adaptive;

/// <summary>
/// For a problem with exact subgradients and not too many variables, each sampled call is followed by a round of a level bundle
/// method. A step of it aims some depth below the best objective: it tries the nearest point that the tangents allow there, or
/// proves that level to be out of reach.
/// </summary>
internal sealed class BundleSolver(Problem problem, SolverSettings settings) : SampledSolver(problem, settings)
{
    /// <summary>A step costs about the cube of this.</summary>
    public const int MostVariables = 500;

    /// <summary>Each violated constraint's tangent costs an evaluation, so a step takes only those of the worst.</summary>
    private const int MostConstraintCuts = 4;

    // A round ends when it has used its steps or its arithmetic. The first is long, since it settles most small problems.
    private const long FirstWork = 2_000_000_000, LaterWork = 200_000_000, FirstRows = 20_000_000;

    /// <summary>The gap, as a share of the objective, at which the first round ends. Each later one narrows the gap tenfold.</summary>
    private const double FirstGap = 1e-3;

    private readonly Bundle bundle = new(problem);
    private long stepsLeft, workLeft, rounds;
    private double depth, wantedGap;

    /// <summary>How far a step may go, in the oracle's lengths.</summary>
    private double radius = 10;

    private bool InRound => stepsLeft > 0 && workLeft > 0;

    /// <summary>
    /// A budget's gap has an absolute floor, which an objective in small units meets at once. So nothing is claimed until the first
    /// round, which knows no units, is over.
    /// </summary>
    protected override double? LowerBound => rounds == 1 && InRound ? null : base.LowerBound;

    protected override long RowsNeeded => InRound ? (2 + MostConstraintCuts + 1) * RowsPerPass : base.RowsNeeded;

    private double OpenGap => Best.Feasible && Certificate.LowerBound is { } bound ? Best.Objective - bound : double.PositiveInfinity;

    protected override void Step()
    {
        if (!InRound)
        {
            base.Step();
            return;
        }
        stepsLeft--;
        StepBundle();
        Outer++;
    }

    protected override void Close()
    {
        stepsLeft = 0;
        base.Close();
    }

    protected override void AfterCall()
    {
        long size = Problem.Domain.Dimension + 5, pass = Math.Max(1, RowsPerPass);
        bool first = ++rounds == 1;
        stepsLeft = first ? Math.Clamp(FirstRows / 4 / pass, 5, 60 * size) : Math.Clamp(FirstRows / 40 / pass, 5, 2 * size);
        workLeft = first ? FirstWork : LaterWork;
        wantedGap = first || !double.IsFinite(OpenGap) ? 0 : OpenGap / 10;
        stepsLeft = IsSettled() ? 0 : stepsLeft;
    }

    protected override void Transfer(StateArchive archive, int version)
    {
        base.Transfer(archive, version);
        bundle.Transfer(archive);
        (stepsLeft, workLeft, rounds) = (archive.Value(stepsLeft), archive.Value(workLeft), archive.Value(rounds));
        (depth, wantedGap, radius) = (archive.Value(depth), archive.Value(wantedGap), archive.Value(radius));
    }

    /// <summary>Whether the round has done its part, or what is left of the gap is rounding.</summary>
    private bool IsSettled() => OpenGap <= Math.Max(wantedGap, (rounds == 1 ? FirstGap : 1e-8) * Math.Abs(Best.Objective));

    private void StepBundle()
    {
        CheckedPoint centre = Best;
        double? level = NextLevel();
        double[] lengths = Lengths, weights = new double[Problem.Functions];
        (double[]? move, Minorant? proof) = bundle.IsEmpty ? (new double[lengths.Length], null) : bundle.Nearest(centre.X, lengths, level);
        workLeft -= bundle.Work;
        CheckedPoint? point = null;
        if (move is null)
        {
            depth /= 2;
            if (proof is not null)
            {
                Certificate.Offer(proof);
                weights = proof.Weights;
            }
            // With no level to raise, the next search would be this one again.
            stepsLeft = level is null ? 0 : stepsLeft;
        }
        else
        {
            point = Try(centre, move, lengths);
        }
        stepsLeft = IsSettled() ? 0 : stepsLeft;
        if (!Ended)
        {
            Conclude(point, level, weights, worthwhile: 0);
        }
        depth *= centre.Feasible && centre.Objective - Best.Objective >= depth / 2 && move is not null ? 2 : 1;
    }

    private double? NextLevel()
    {
        if (!Best.Feasible)
        {
            return null;
        }
        double size = Math.Abs(Best.Objective);
        depth = Math.Min(depth > 1e-12 * size ? depth : size > 0 ? size / 100 : 1, Math.Max(0, OpenGap) / 2);
        return Best.Objective - depth;
    }

    /// <summary>Checks the point that a move leads to, and keeps its tangents. Null if the functions overflow there.</summary>
    private CheckedPoint? Try(CheckedPoint centre, double[] move, double[] lengths)
    {
        double distance = Math.Sqrt(Dense.Dot(move, move)), share = Math.Min(1, radius / distance);
        double[] x = [.. centre.X.Select((value, j) => value + (share * move[j] * lengths[j]))];
        double[] values = new double[Problem.Functions], slope = new double[x.Length];
        if (Dense.IsFinite(x))
        {
            bundle.Confine(x);
            ((ICertifiableProblem)Problem).Linearise(x, Only(0), values, slope);
            Rows += RowsPerPass;
        }
        if (!Dense.IsFinite(x) || !Dense.IsFinite(values) || !Dense.IsFinite(slope))
        {
            radius = double.IsFinite(distance) && distance > 0 ? share * distance / 4 : radius;
            return null;
        }

        bundle.Add(0, x, values[0], slope);
        CheckedPoint? point = null;
        foreach (int i in Enumerable.Range(1, values.Length - 1).Where(i => values[i] > Problem.Limits[i])
            .OrderBy(i => Problem.Limits[i] - values[i]).Take(MostConstraintCuts))
        {
            slope = new double[x.Length];
            point = Linearise(x, Only(i), slope, counted: true);
            if (Dense.IsFinite(slope))
            {
                bundle.Add(i, x, values[i], slope);
            }
        }
        point ??= Check(x, counted: true);
        radius *= share < 1 ? (point.Beats(centre) ? 4 : 1.2) : 1;
        return point;
    }

    private double[] Only(int function)
    {
        double[] weights = new double[Problem.Functions];
        weights[function] = 1;
        return weights;
    }
}
