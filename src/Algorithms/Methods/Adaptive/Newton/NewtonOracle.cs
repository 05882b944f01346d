using Sfls.Algorithms.Domains;
using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Problems.Linear;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Adaptive.Newton;

/// <summary>
/// The method of multipliers, on the limits and on every hinge. A call minimises the <see cref="Lagrangian"/> by damped Newton
/// steps, and its duals become the centres of the next. The first calls work on growing samples of the rows. It advances by one
/// sweep of rows at a time, so that a budget can stop it anywhere.
/// </summary>
internal sealed class NewtonOracle(Problem problem, IRowProblem rows, SolverSettings settings, Certificate certificate)
{
    /// <summary>Each sample takes this many times the rows of the one before it.</summary>
    private const int SampleGrowth = 4;

    /// <summary>A call measures its smoothing again for this many steps, and then holds it still so as to converge.</summary>
    private const int MovesThatAim = 2;

    /// <summary>This many rows, and so many more for each weight, make a sample whose answer is a good start.</summary>
    private const int FewestRows = 1000, RowsForEachWeight = 8;

    private readonly BallsDomain balls = rows.Balls;
    private readonly Lagrangian lagrangian = new(problem, rows.Balls);
    private readonly Schedule schedule = new();
    private readonly LineSearch line = new();

    /// <summary>The point, which during a line search is the one to probe next.</summary>
    private readonly double[] x = new double[rows.Balls.Dimension];
    private readonly double[] direction = new double[rows.Balls.Dimension];

    // The first sweep of each sample makes these, and so does a restore.
    private RowSample sample = null!;
    private NewtonSystem system = null!;

    private Phase phase;

    /// <summary>The most rows that the sample takes from a source.</summary>
    private int sampleSize;

    /// <summary>How far a step may move the scores where nothing is curved: the trust region.</summary>
    private double reach = 10;

    /// <summary>What the next sweep does.</summary>
    private enum Phase
    {
        Draw,
        Open,
        Factorise,
        Refine,
        Probe,
    }

    /// <summary>The rows that the next sweep reads. Drawing a sample reads it once more, to measure its features.</summary>
    public long NextRows { get; private set; }

    public long Calls { get; private set; }

    public bool HasAllRows => sample.IsWhole;

    /// <summary>1 for the objective, and then the multipliers.</summary>
    public double[] Weights => lagrangian.Weights[..problem.Functions];

    /// <summary>The objective, if the last sweep accepted a point at which all the rows meet the limits.</summary>
    public double? FeasibleObjective =>
        phase == Phase.Factorise && sample.IsWhole && lagrangian.Violation(sample.Values) == 0 ? sample.Values[0].Exact : null;

    /// <summary>A probe may overflow and be taken back. Nothing else may.</summary>
    public bool IsFinite => phase == Phase.Probe || (double.IsFinite(lagrangian.Value) && system.IsFinite);

    public void Start(CheckedPoint start)
    {
        start.X.CopyTo(x, 0);
        lagrangian.Start(start.Values);
        schedule.Error = Math.Max(start.Objective, 0.01);
        // The first sample is the smallest that holds a batch from each source, and enough rows to fix the weights.
        double enough = FewestRows + ((double)RowsForEachWeight * balls.Width * balls.Blocks);
        sampleSize = rows.Sources.Max(source => source.Rows.Length);
        while (Smaller(sampleSize) is var next && next < sampleSize && next >= settings.Batch && RowSample.RowsIn(rows, next) >= enough)
        {
            sampleSize = next;
        }
        Enter(Phase.Draw);
    }

    /// <summary>Returns whether the sweep ended a call. Then <see cref="NextCall"/> must come before the next.</summary>
    public bool Sweep(int threads)
    {
        if (phase == Phase.Draw)
        {
            Draw(threads);
        }
        sample.Threads = threads;
        switch (phase)
        {
            case Phase.Draw or Phase.Open:
                Open();
                return false;
            case Phase.Probe:
                return Probe();
            default:
                bool found = phase == Phase.Factorise ? system.Begin(reach, direction) : system.Refine(direction);
                Enter(found ? BeginLine() : Phase.Refine);
                return false;
        }
    }

    public void NextCall()
    {
        Calls++;
        lagrangian.Recentre();
        if (sample.IsWhole)
        {
            Array.ForEach(sample.Shards, shard => shard.Recentre());
            schedule.Sharpen();
            Enter(Phase.Open);
        }
        else
        {
            sampleSize = (int)Math.Min(int.MaxValue, (long)sampleSize * SampleGrowth);
            Enter(Phase.Draw);
        }
    }

    /// <summary>The last point that was accepted, drawn back into the balls.</summary>
    public double[] Point()
    {
        double[] point = [.. x];
        if (phase == Phase.Probe)
        {
            Dense.Add(point, -line.Length, direction);
        }
        balls.Project(point);
        return point;
    }

    /// <summary>At the end of a call, a plane that proves the limits impossible, if the multipliers give one.</summary>
    public Minorant? FindConflict()
    {
        double[] weights = Weights;
        weights[0] = 0;
        if (!system.PlaneOf(weights).ProvesInfeasible(problem))
        {
            return null;
        }
        // The proof names fewer constraints if it can do without the lightest.
        foreach (int i in Enumerable.Range(1, weights.Length - 1).Where(i => weights[i] > 0).OrderBy(i => weights[i]))
        {
            double weight = weights[i];
            weights[i] = 0;
            if (!system.PlaneOf(weights).ProvesInfeasible(problem))
            {
                weights[i] = weight;
                break;
            }
        }
        return system.PlaneOf(weights);
    }

    /// <summary>Saves the point and the centres. The α, the gradients and the factors follow from them, and are made again.</summary>
    public void Transfer(StateArchive archive)
    {
        (phase, sampleSize, reach) = (archive.Value(phase), archive.Value(sampleSize), archive.Value(reach));
        (Calls, NextRows) = (archive.Value(Calls), archive.Value(NextRows));
        archive.Fixed<double>(x);
        lagrangian.Transfer(archive);
        schedule.Transfer(archive);
        line.Transfer(archive);
        if (phase == Phase.Draw)
        {
            return;
        }
        if (archive.Reading)
        {
            Draw(threads: 1);
        }
        sample.Transfer(archive);
        if (archive.Reading && phase is Phase.Factorise or Phase.Refine)
        {
            Evaluate();
            system.Linearise(schedule.Width);
        }
        if (phase is Phase.Refine or Phase.Probe)
        {
            archive.Fixed<double>(direction);
        }
        if (phase == Phase.Refine)
        {
            system.Transfer(archive);
        }
    }

    private static int Smaller(int size) => (size + SampleGrowth - 1) / SampleGrowth;

    private void Enter(Phase next)
    {
        phase = next;
        NextRows = next switch
        {
            Phase.Draw => 2 * RowSample.RowsIn(rows, sampleSize),
            Phase.Factorise or Phase.Refine => sample.CurvedRows,
            _ => sample.Rows,
        };
    }

    private void Draw(int threads)
    {
        sample = new(rows, problem.Functions, sampleSize, new(settings.Seed ?? 0, sampleSize), threads);
        system = new(sample, lagrangian, balls, x);
    }

    private void Evaluate()
    {
        sample.Evaluate(x, schedule.Width);
        lagrangian.MoveTo(sample.Values, x);
    }

    private void Open()
    {
        sample.Evaluate(x, schedule.Width);
        schedule.Open(lagrangian.Violation(sample.Values));
        lagrangian.Stiffen(schedule.Rate, schedule.Error);
        lagrangian.AllowForSmoothing(sample.Values);
        lagrangian.MoveTo(sample.Values, x);
        system.Linearise(schedule.Width);
        Enter(Phase.Factorise);
    }

    private Phase BeginLine()
    {
        double[] every = new double[problem.Functions];
        Array.Fill(every, 1);
        double[] rates = lagrangian.Rates(sample.Derivatives(every, direction), balls.Dots(x, direction));
        line.Begin(new(0, lagrangian.Value, Dense.Dot(rates, lagrangian.Weights)), lagrangian.FirstLength(rates, direction));
        Dense.Add(x, line.Length, direction);
        return Phase.Probe;
    }

    private bool Probe()
    {
        Evaluate();
        double[] rates = lagrangian.Rates(sample.Derivatives(lagrangian.Weights, direction), balls.Dots(x, direction));
        Probe probe = new(line.Length, lagrangian.Value, Dense.Dot(rates, lagrangian.Weights));
        if (!line.Accepts(probe))
        {
            Dense.Add(x, line.Length - probe.Length, direction);
            return false;
        }
        bool full = probe.Length == 1;
        double slopeLeft = probe.Derivative / line.Start.Derivative;
        double widening = slopeLeft > 0.1 ? 4 : 1;
        reach = Math.Clamp(reach * (full ? widening : Math.Max(probe.Length, 0.1)), 1e-6, 1e12);
        if (schedule.Moves < MovesThatAim && full)
        {
            lagrangian.AllowForSmoothing(sample.Values);
            lagrangian.MoveTo(sample.Values, x);
        }
        system.Linearise(schedule.Width);
        Enter(Phase.Factorise);
        Standing standing = Judge(full && slopeLeft < 0.25 ? line.Start.Value - probe.Value : double.PositiveInfinity);
        return schedule.Ends(standing, !sample.IsWhole);
    }

    /// <summary>Offers the point's plane as a proof, if it is of all the rows, and measures what is left to do.</summary>
    private Standing Judge(double fullGain)
    {
        Minorant plane = system.Plane(Weights);
        double residual = lagrangian.Residual(plane.Slope, x), blended = residual;
        if (sample.IsWhole && double.IsFinite(residual))
        {
            certificate.Offer(plane);
            blended = lagrangian.AtPlanes(sample.Values) - certificate.PlaneBound;
        }
        return new(sample.Values[0].Exact, lagrangian.Complementarity(sample.Values), residual, blended, -line.Start.Derivative, fullGain);
    }
}
