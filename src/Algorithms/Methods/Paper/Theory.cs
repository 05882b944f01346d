using Sfls.Algorithms.Problems;

namespace Sfls.Algorithms.Methods.Paper;

/// <summary>The constants of the paper's theorems, and the step counts that follow from them.</summary>
/// <param name="Mx">Bounds the 2-norm of the gradient in x.</param>
/// <param name="My">Bounds the max-norm of the gradient in y.</param>
/// <param name="Q">Bounds the noise of the saddle function.</param>
/// <param name="DxSquared">The range of ½|x|² over the domain.</param>
/// <param name="DySquared">ln(m + 1).</param>
internal sealed record Theory(double Mx, double My, double Q, double DxSquared, double DySquared)
{
    public double M => Math.Sqrt((2 * DxSquared * Mx * Mx) + (2 * DySquared * My * My));

    /// <summary>The constants for every level from <paramref name="firstLevel"/> down to the optimum.</summary>
    public static Theory Of(Problem problem, double firstLevel)
    {
        (double gradient, double[] lowest, double[] highest) = ((IBoundedProblem)problem).Bounds();
        double my = Math.Max(highest[0], firstLevel) - lowest[0], q = highest[0] - lowest[0];
        for (int i = 1; i < problem.Functions; i++)
        {
            my = Math.Max(my, Math.Max(highest[i] - problem.Limits[i], problem.Limits[i] - lowest[i]));
            q = Math.Max(q, highest[i] - lowest[i]);
        }
        return new(gradient, my, q, problem.Domain.ProxRange, Math.Log(problem.Functions));
    }

    public static double Omega(double delta) => Math.Max(Math.Sqrt(12 * Math.Log(24 / delta)), 4.0 / 3 * Math.Log(24 / delta));

    /// <summary>
    /// The steps after which an oracle is within <paramref name="accuracy"/> with probability 1 - δ: W for SMD, T for OVSMD.
    /// </summary>
    public double Steps(Oracle oracle, double delta, double accuracy)
    {
        double a = (10 * M * Omega(delta)) + (4.5 * M);
        double ratio = oracle == Oracle.Smd ? 4 * a / accuracy : 8 * ((Q * Omega(delta)) + a) / accuracy;
        return Math.Ceiling(Math.Max(6, Math.Pow(2 * ratio * Math.Log(ratio), 2) - 2));
    }
}
