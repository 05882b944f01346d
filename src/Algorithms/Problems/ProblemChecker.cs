using Sfls.Algorithms.Kernels;
using Sfls.Common;

namespace Sfls.Algorithms;

/// <summary>Looks for the mistakes in a problem that would make the methods' answers wrong.</summary>
public static class ProblemChecker
{
    private const int Batch = 8, Batches = 400;

    /// <summary>Relative room for rounding, wide enough for a problem that computes in single precision.</summary>
    private const double Slop = 1e-6;

    /// <summary>
    /// Tests the problem at random points: that it repeats under the same random numbers, is finite and convex, gives true subgradients
    /// that respect the weights, and that its exact values, if any, agree with its samples. Passing is evidence, not proof.
    /// </summary>
    /// <param name="problem">The problem.</param>
    /// <param name="points">How many random points to try.</param>
    /// <param name="seed">Fixes the points.</param>
    /// <returns>One sentence for each fault found; none if all is well.</returns>
    public static IReadOnlyList<string> Check(Problem problem, int points = 200, long seed = 0)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(points);
        RandomSource random = new(seed);
        List<string> faults = [];
        for (int trial = 0; trial < points; trial++)
        {
            // Far pairs test convexity, and near ones expose a subgradient that is only a little wrong.
            double[] a = Between(problem.Start(), RandomPoint(problem.Domain, random), random.NextDouble());
            double[] b = Between(a, RandomPoint(problem.Domain, random), Math.Pow(10, -(trial % 4)));
            int function = problem.Functions <= points ? trial / 4 % problem.Functions : random.Next(problem.Functions);
            long draw = random.Next(int.MaxValue);
            faults.AddRange(Inspect(problem, "Sample", function, a, b, (x, weights, values, gradient) =>
                problem.Sample(x, weights, Batch, new(draw), values, gradient)));
            if (problem is ICertifiableProblem exact)
            {
                faults.AddRange(Inspect(
                    problem, "Linearise", function, a, b, (x, weights, values, gradient) => exact.Linearise(x, weights, values, gradient)));
            }
        }
        faults.AddRange(CompareWithSamples(problem, RandomPoint(problem.Domain, random), random));
        return [.. faults.Distinct()];
    }

    private static IEnumerable<string> Inspect(
        Problem problem, string method, int function, double[] a, double[] b, Action<double[], double[], double[], double[]> call)
    {
        (double Value, double[] Gradient) At(double[] x, double weight = 1)
        {
            double[] weights = new double[problem.Functions], values = new double[problem.Functions], gradient = new double[x.Length];
            weights[function] = weight;
            call(x, weights, values, gradient);
            return (values[function], gradient);
        }
        string name = Name(problem, function);
        ((double atA, double[] slope), double atB, double halfway) = (At(a), At(b).Value, At(Between(a, b, 0.5)).Value);
        double predicted = Dense.Dot(slope, b) - Dense.Dot(slope, a);
        double room = Slop * (Math.Abs(atA) + Math.Abs(atB) + Math.Abs(predicted)) + 1e-12;
        if (!double.IsFinite(atA + atB + halfway + predicted))
        {
            yield return $"{method} gives a value or gradient of {name} that is not finite.";
        }
        else if (At(a).Value != atA)
        {
            yield return $"{method} does not repeat for {name}: it keeps state, or uses randomness other than the source it is given.";
        }
        else if (halfway > ((atA + atB) / 2) + room)
        {
            yield return $"{method} shows that {name} is not convex: halfway between two points, it is above their mean.";
        }
        else if (atB < atA + predicted - room)
        {
            yield return $"{method} gives a wrong subgradient of {name}: the function falls below its tangent.";
        }
        else if (At(a, weight: 2).Gradient.Zip(slope).Any(pair => Math.Abs(pair.First - (2 * pair.Second)) > Slop * Math.Abs(pair.First)))
        {
            yield return $"{method} does not multiply the subgradient of {name} by its weight.";
        }
    }

    private static IEnumerable<string> CompareWithSamples(Problem problem, double[] x, RandomSource random)
    {
        if (problem is not IExactProblem exact)
        {
            yield break;
        }
        double[] expected = new double[problem.Functions];
        exact.Evaluate(x, expected);
        double[][] samples = [.. Enumerable.Range(0, Batches).Select(_ => new double[problem.Functions])];
        Array.ForEach(
            samples, values => problem.Sample(x, new double[problem.Functions], 100 * Batch, random, values, new double[x.Length]));
        for (int i = 0; i < expected.Length; i++)
        {
            (double mean, double deviation) =
                MathNet.Numerics.Statistics.Statistics.MeanStandardDeviation(samples.Select(values => values[i]));
            if (!(Math.Abs(mean - expected[i]) <= (6 * deviation / Math.Sqrt(Batches)) + (Slop * (1 + Math.Abs(mean)))))
            {
                yield return $"Evaluate gives {Text.Number(expected[i])} for {Name(problem, i)}, "
                    + $"where Sample averages {Text.Number(mean)}.";
            }
        }
    }

    private static string Name(Problem problem, int function) =>
        function == 0 ? "the objective" : $"'{problem.Constraints[function - 1].Name}'";

    private static double[] Between(double[] from, double[] to, double share) => [.. from.Zip(to, (p, q) => double.Lerp(p, q, share))];

    private static double[] RandomPoint(Domain domain, RandomSource random)
    {
        double[] x = domain.Centre();
        // Variables with no bounds are tried on many scales.
        double reach = Enumerable.Range(0, x.Length).All(j => double.IsFinite(domain.Extent(j))) ? 0 : Math.Pow(10, random.Next(5) - 2);
        for (int j = 0; j < x.Length; j++)
        {
            x[j] += (random.NextDouble() - 0.5) * (double.IsFinite(domain.Extent(j)) ? domain.Extent(j) : reach * (1 + Math.Abs(x[j])));
        }
        domain.Project(x);
        return x;
    }
}
