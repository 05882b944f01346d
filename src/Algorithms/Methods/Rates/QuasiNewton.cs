using Sfls.Algorithms.Kernels;

namespace Sfls.Algorithms.Methods.Rates;

/// <summary>A short run of preconditioned L-BFGS. It carries nothing from one run to the next, which keeps checkpoints small.</summary>
internal sealed class QuasiNewton(int dimension)
{
    private const double EnoughDescent = 1e-4;

    /// <summary>Fewer pairs are kept for a very wide model, whose vectors cost more than its rows.</summary>
    private readonly int memory = dimension > 200_000 ? 4 : 12;
    private readonly List<Pair> pairs = [];
    private readonly Stack<Pair> spare = [];
    private readonly double[] gradient = new double[dimension], direction = new double[dimension], trial = new double[dimension];

    /// <summary>Moves <paramref name="x"/> downhill, and leaves the function measured there.</summary>
    /// <param name="function">The function, which has just been measured at x.</param>
    /// <param name="metric">The preconditioner.</param>
    /// <param name="x">The point.</param>
    /// <param name="passes">The most measurements to make.</param>
    /// <param name="negligible">The run ends when a step promises less than this.</param>
    /// <param name="scale">The length of the first step, which is updated for the next run.</param>
    /// <returns>How far the function fell.</returns>
    public double Descend(Lagrangian function, Preconditioner metric, double[] x, int passes, double negligible, ref double scale)
    {
        pairs.ForEach(spare.Push);
        pairs.Clear();
        long last = function.Passes + passes - 1;
        double first = function.Value(), value = first;
        function.Gradient(gradient);
        while (function.Passes < last)
        {
            Direct(metric, scale);
            double slope = -Dense.Dot(gradient, direction);
            if (pairs.Count > 1 ? !(-slope > negligible) : !(slope < 0))
            {
                break;
            }
            double length = Search(function, x, value, slope, last);
            if (length == 0)
            {
                scale /= 10;
                function.Measure(x);
                break;
            }
            value = function.Value();
            trial.CopyTo(x, 0);
            scale = Remember(function, metric, length) ?? (scale * length * 2);
        }
        return first - value;
    }

    /// <summary>Backtracks to a sufficient fall, and gives the step's length, or 0 if the passes run out first.</summary>
    private double Search(Lagrangian function, double[] x, double value, double slope, long lastPass)
    {
        for (double length = function.LongestStep(direction); function.Passes < lastPass;)
        {
            x.CopyTo(trial, 0);
            Dense.Add(trial, -length, direction);
            function.Measure(trial);
            double rise = function.Value() - value;
            if (rise <= EnoughDescent * length * slope)
            {
                return length;
            }
            double parabola = -slope * length / (2 * (rise - (slope * length)));
            length *= double.IsFinite(parabola) ? Math.Clamp(parabola, 0.05, 0.5) : 0.05;
        }
        return 0;
    }

    /// <summary>The two-loop recursion. The step is against the direction that it gives.</summary>
    private void Direct(Preconditioner metric, double scale)
    {
        gradient.CopyTo(trial, 0);
        Span<double> parts = stackalloc double[pairs.Count];
        for (int i = pairs.Count - 1; i >= 0; i--)
        {
            parts[i] = Dense.Dot(pairs[i].Step, trial) / pairs[i].Curvature;
            Dense.Add(trial, -parts[i], pairs[i].Change);
        }
        metric.Solve(trial, direction);
        Dense.Scale(direction, scale, direction);
        for (int i = 0; i < pairs.Count; i++)
        {
            Dense.Add(direction, parts[i] - (Dense.Dot(pairs[i].Change, direction) / pairs[i].Curvature), pairs[i].Step);
        }
    }

    /// <summary>Takes the new gradient, and gives the scale that the step suggests, or null where the function curved down.</summary>
    private double? Remember(Lagrangian function, Preconditioner metric, double length)
    {
        Pair pair = spare.Count > 0 ? spare.Pop() : new(dimension);
        Dense.Scale(pair.Step, -length, direction);
        Dense.Scale(pair.Change, -1, gradient);
        function.Gradient(gradient);
        Dense.Add(pair.Change, 1, gradient);
        pair.Curvature = Dense.Dot(pair.Step, pair.Change);
        if (!(pair.Curvature > 0))
        {
            spare.Push(pair);
            return null;
        }
        pairs.Add(pair);
        if (pairs.Count > memory)
        {
            spare.Push(pairs[0]);
            pairs.RemoveAt(0);
        }
        metric.Solve(pair.Change, trial);
        return pair.Curvature / Dense.Dot(pair.Change, trial);
    }

    private sealed class Pair(int dimension)
    {
        public double[] Step { get; } = new double[dimension];

        public double[] Change { get; } = new double[dimension];

        public double Curvature { get; set; }
    }
}
