using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Numerics;

namespace Sfls.Algorithms.Methods.Adaptive.Newton;

/// <summary>Woodbury's identity: turns a solve with P into one with P + Σ weight × g gᵀ, for the constraints' gradients g.</summary>
internal sealed class LowRankUpdate(Preconditioner preconditioner, int dimension)
{
    /// <summary>P⁻¹ g for each gradient. They are kept for their space when the update starts again.</summary>
    private readonly List<double[]> solved = [];

    private Cholesky capacitance = new(0);
    private int added;

    public void Begin(int rank)
    {
        capacitance = new(rank);
        added = 0;
        while (solved.Count < rank)
        {
            solved.Add(new double[dimension]);
        }
    }

    public void Add(double weight, double[] gradient)
    {
        preconditioner.Solve(gradient, solved[added]);
        Span<double> row = capacitance.Row(added);
        for (int i = 0; i <= added; i++)
        {
            row[i] = Dense.Dot(gradient, solved[i]);
        }
        row[added] += 1 / weight;
        if (++added == capacitance.Size)
        {
            capacitance.Factorise();
        }
    }

    public void Solve(double[] right, double[] solution)
    {
        double[] pulls = new double[added];
        for (int i = 0; i < added; i++)
        {
            pulls[i] = Dense.Dot(right, solved[i]);
        }
        capacitance.Solve(pulls);
        preconditioner.Solve(right, solution);
        for (int i = 0; i < added; i++)
        {
            Dense.Add(solution, -pulls[i], solved[i]);
        }
    }
}
