using Sfls.Algorithms.Domains;
using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.State;
using Sfls.Common;

namespace Sfls.Algorithms.Methods.Adaptive.Newton;

/// <summary>
/// Finds Newton's direction for the augmented Lagrangian, by preconditioned conjugate gradients. Where the preconditioner is the
/// Hessian itself, its first solve is the answer.
/// </summary>
internal sealed class NewtonSystem
{
    private const int MostIterations = 100;

    private const double SmallGain = 0.3;

    /// <summary>The most numbers that the constraints' gradients may take in the preconditioner: 32 MB.</summary>
    private const double LargestUpdate = 4e6;

    private readonly RowSample sample;
    private readonly Lagrangian lagrangian;
    private readonly BallsDomain balls;
    private readonly Head head;
    private readonly Stretches stretches;
    private readonly Preconditioner preconditioner;
    private readonly LowRankUpdate update;
    private readonly double[] x, search, scratch;

    /// <summary>The gradient of the weighted functions, until <see cref="Begin"/> makes it the residual.</summary>
    private readonly double[] residual;

    /// <summary>By feature: the square of a score's move for a unit of its weight, and this step's multiple of that.</summary>
    private readonly double[] metric, damping;

    /// <summary>By lane: the curvature that its ball's multiplier adds.</summary>
    private readonly double[] ridges;

    private double[] partWeights = [];
    private double width, fit, gained;

    public NewtonSystem(RowSample sample, Lagrangian lagrangian, BallsDomain balls, double[] x)
    {
        this.sample = sample;
        this.lagrangian = lagrangian;
        this.balls = balls;
        this.x = x;
        FeatureSizes sizes = new(sample, balls.Width);
        head = new(balls, sizes.Counts, sample.Rows);
        stretches = new(balls);
        preconditioner = new(balls, head, stretches);
        update = new(preconditioner, x.Length);
        (residual, scratch) = (LargeArray.Unset<double>(x.Length), LargeArray.Unset<double>(x.Length));
        search = LargeArray.Unset<double>(head.IsExact ? 0 : x.Length);
        // A feature that barely moves a score is bounded by the radius instead.
        metric = Array.ConvertAll(sizes.Squares, square => square + (1 / (balls.Radius * balls.Radius)));
        (damping, ridges) = (new double[balls.Width], new double[balls.Stride]);
        IsFinite = double.IsFinite(Dense.Sum(metric));
    }

    /// <summary>False for data too large to square.</summary>
    public bool IsFinite { get; }

    public int Iterations { get; private set; }

    /// <summary>Takes the gradient and the curved rows at the point just evaluated.</summary>
    public void Linearise(double hingeWidth)
    {
        width = hingeWidth;
        partWeights = sample.PartWeights(lagrangian.Weights);
        sample.Sweep((shard, _) => shard.FindCurved(partWeights));
        Array.Clear(residual);
        sample.AddGradient(lagrangian.Weights, residual);
        Dense.Scale(ridges, 1 / (balls.Radius * balls.Radius), lagrangian.Weights.AsSpan(lagrangian.Functions));
    }

    /// <summary>The plane of the Lagrangian's own weights, just after <see cref="Linearise"/>. Its slope is only lent.</summary>
    public Minorant Plane(double[] weights) => new(weights, sample.Constant(weights), residual);

    /// <summary>The plane of any weights. Its slope is only lent.</summary>
    public Minorant PlaneOf(double[] weights)
    {
        Array.Clear(scratch);
        sample.AddGradient(weights, scratch);
        return new(weights, sample.Constant(weights), scratch);
    }

    /// <summary>
    /// Factorises, and returns whether that gave the direction. Damping in proportion to the gradient keeps the scores' move within
    /// about <paramref name="reach"/> where nothing is curved, and fades near the minimum.
    /// </summary>
    public bool Begin(double reach, double[] direction)
    {
        stretches.Threads = sample.Threads;
        double squares = stretches.Sum(part =>
        {
            Span<double> rest = residual.AsSpan(part.Entries);
            Strided.AddScaled(rest, ridges, [], x.AsSpan(part.Entries));
            Dense.Scale(rest, -1, rest);
            return SquaredDualNorm(rest, metric.AsSpan(part.Features));
        });
        Dense.Scale(damping, (Math.Sqrt(squares) / reach) + 1e-200, metric);
        Factorise();
        Iterations = 0;
        if (head.IsExact)
        {
            preconditioner.Solve(residual, direction);
            return true;
        }
        Array.Clear(direction);
        update.Solve(residual, search);
        fit = Dot(residual, search);
        gained = 0;
        return false;
    }

    /// <summary>One conjugate gradient. It is the last if it gains little beside the mean of those so far, which is Nash's rule.</summary>
    public bool Refine(double[] direction)
    {
        stretches.Threads = sample.Threads;
        double length = fit / Multiply(search, scratch), gain = length * fit;
        if (!(length > 0 && double.IsFinite(length)))
        {
            return true;
        }
        stretches.Each(part =>
        {
            Dense.Add(direction.AsSpan(part.Entries), length, search.AsSpan(part.Entries));
            Dense.Add(residual.AsSpan(part.Entries), -length, scratch.AsSpan(part.Entries));
        });
        gained += gain;
        if (++Iterations >= MostIterations || Iterations * gain <= SmallGain * gained)
        {
            return true;
        }
        update.Solve(residual, scratch);
        double previous = fit;
        fit = Dot(residual, scratch);
        stretches.Each(part =>
        {
            Span<double> next = search.AsSpan(part.Entries);
            Dense.Scale(next, fit / previous, next);
            Dense.Add(next, 1, scratch.AsSpan(part.Entries));
        });
        return false;
    }

    /// <summary>The state of conjugate gradients that are under way. A reader must have linearised.</summary>
    public void Transfer(StateArchive archive)
    {
        (fit, gained, Iterations) = (archive.Value(fit), archive.Value(gained), archive.Value(Iterations));
        Array.ForEach([residual, search, damping], vector => archive.Fixed<double>(vector));
        if (archive.Reading)
        {
            Factorise();
        }
    }

    private void Factorise()
    {
        preconditioner.Measure(sample, partWeights, width);
        int[] active = [.. Enumerable.Range(1, lagrangian.Weights.Length - 1).Where(i => lagrangian.Weights[i] > 0)];
        if (head.IsCoupled)
        {
            Array.ForEach(active, i => preconditioner.AddOuter(lagrangian.Stiffness[i], Gradient(i)));
            preconditioner.Factorise(damping, ridges, sample.Threads);
            return;
        }
        preconditioner.Factorise(damping, ridges, sample.Threads);
        // Where their gradients are too large to keep, conjugate gradients find these few stiff directions by themselves.
        active = (double)active.Length * x.Length <= LargestUpdate ? active : [];
        update.Begin(active.Length);
        Array.ForEach(active, i => update.Add(lagrangian.Stiffness[i], Gradient(i)));
    }

    /// <summary>The gradient of a constraint or a ball, in the scratch vector.</summary>
    private double[] Gradient(int constraint)
    {
        double[] only = new double[lagrangian.Weights.Length];
        Array.Clear(scratch);
        if (constraint < lagrangian.Functions)
        {
            only[constraint] = 1;
            sample.AddGradient(only, scratch);
        }
        else
        {
            only[constraint] = 1 / (balls.Radius * balls.Radius);
            Strided.AddScaled(scratch, only.AsSpan(lagrangian.Functions), [], x);
        }
        return scratch;
    }

    /// <summary>
    /// Multiplies by the Hessian: the terms' curvature, the balls' and the damping, and a stiff direction for each active constraint.
    /// Returns the curvature along the vector.
    /// </summary>
    private double Multiply(double[] vector, double[] product)
    {
        double[] outwards = Dense.Sum(ridges) == 0
            ? new double[balls.Stride]
            : stretches.Sums(part => balls.Dots(x.AsSpan(part.Entries), vector.AsSpan(part.Entries)));
        double[] pulls = lagrangian.Rates(sample.Derivatives(lagrangian.Weights, vector), outwards);
        for (int i = 0; i < pulls.Length; i++)
        {
            pulls[i] *= lagrangian.Weights[i] > 0 ? lagrangian.Stiffness[i] : 0;
        }
        Dense.Scale(outwards, 1 / (balls.Radius * balls.Radius), pulls.AsSpan(lagrangian.Functions));
        stretches.Each(part =>
        {
            Span<double> sum = product.AsSpan(part.Entries);
            sum.Clear();
            Strided.AddScaled(sum, ridges, damping.AsSpan(part.Features), vector.AsSpan(part.Entries));
            if (outwards.AsSpan().ContainsAnyExcept(0))
            {
                Strided.AddScaled(sum, outwards, [], x.AsSpan(part.Entries));
            }
        });
        double[] partPulls = sample.PartWeights(pulls);
        sample.Sweep(
            shard => shard.CurvedRows > 0 || shard.HasWeight(partPulls),
            (shard, work) => shard.Multiply(vector, partWeights, partPulls, width, work),
            (shard, work) => shard.Rows.AddTo(product, 1, work.Output(shard.Rows.Dimension)));
        return Dot(vector, product);
    }

    private double Dot(double[] a, double[] b) => stretches.Sum(part => Dense.Dot(a.AsSpan(part.Entries), b.AsSpan(part.Entries)));

    private double SquaredDualNorm(ReadOnlySpan<double> gradient, ReadOnlySpan<double> squares)
    {
        double sum = 0;
        for (int feature = 0; feature < squares.Length; feature++)
        {
            ReadOnlySpan<double> lanes = gradient.Slice(feature * balls.Stride, balls.Stride);
            sum += Dense.Dot(lanes, lanes) / squares[feature];
        }
        return sum;
    }
}
