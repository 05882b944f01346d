using System.Runtime.CompilerServices;
using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Problems.Classification;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Rates;

/// <summary>
/// The ridge at the strengths that the rows call for: ½ Σ size × weight², and for a binned column ½ stiffness × Σ (the step from bin
/// to bin)². MacKay's updates move them towards the greatest marginal likelihood, so no rows are spent on choosing. A column whose
/// effect jumps gets a supple curve, and one whose bins show only noise a straight line.
/// </summary>
internal sealed class Shrinkage
{
    /// <summary>The weight, in degrees of freedom, of the usual strengths against what the rows suggest.</summary>
    private const double PriorSteps = 0.2, PriorFeatures = 1;

    /// <summary>Strengths start high, or an early model could outrank later ones on the training rows by fitting their noise.</summary>
    private const double FirstFactor = 20;

    private const double UsualFactor = 10, LeastFactor = 0.25, MostFactor = 300, MostChange = 1000, Released = 0.01;

    private readonly Ridge ridge;
    private readonly int stride;
    private readonly int[] levers;
    private bool released;
    private double factor = FirstFactor;

    public Shrinkage(FittingSet set)
    {
        (ridge, stride, levers) = (set.Ridge, set.Stride, set.Strata.Levers);
        Sizes = [.. ridge.Sizes];
        Stiffness = Array.ConvertAll(ridge.Bins, bins => FirstFactor * ridge.Penalty * Ridge.UsualStiffness(bins));
        Resize();
    }

    /// <summary>Each feature's.</summary>
    public double[] Sizes { get; }

    /// <summary>Each binned column's.</summary>
    public double[] Stiffness { get; }

    /// <summary>The effective number of weights, as of the last update.</summary>
    public double Freedom { get; private set; }

    /// <summary>Gives the penalty, and writes its gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Apply(double[] weights, double[] gradient)
    {
        double twice = 0;
        for (int feature = 0, i = 0; feature < Sizes.Length; feature++)
        {
            double size = Sizes[feature], sum = 0;
            for (int lane = 0; lane < stride; lane++, i++)
            {
                gradient[i] = size * weights[i];
                sum += gradient[i] * weights[i];
            }
            twice += sum;
        }
        for (int column = 0; column < Stiffness.Length; column++)
        {
            for (int i = (ridge.Bins[column].Start.Value + 1) * stride; i < ridge.Bins[column].End.Value * stride; i++)
            {
                double step = weights[i] - weights[i - stride], pull = Stiffness[column] * step;
                gradient[i] += pull;
                gradient[i - stride] -= pull;
                twice += pull * step;
            }
        }
        return twice / 2;
    }

    /// <summary>Takes one update, at weights that are near the best for the present strengths.</summary>
    public void Learn(double[] weights, Preconditioner metric)
    {
        double squares = 0;
        for (int i = 0; i < Sizes.Length * stride; i++)
        {
            squares += ridge.IsShrunk[i / stride] ? ridge.Sizes[i / stride] / ridge.Penalty * weights[i] * weights[i] : 0;
        }
        Freedom = metric.FreeFeatures();
        factor = Math.Clamp((Freedom + PriorFeatures) / (squares + (PriorFeatures / UsualFactor)), LeastFactor, MostFactor);
        for (int column = 0; column < Stiffness.Length; column++)
        {
            double usual = Ridge.UsualStiffness(ridge.Bins[column]), free = metric.FreeSteps(column);
            double expected = 1 / (4 * usual * Math.Max(1, factor));
            double learnt = (free + PriorSteps) / (SquaredSteps(weights, ridge.Bins[column]) + (PriorSteps * expected));
            Stiffness[column] = ridge.Penalty * Math.Clamp(learnt, usual / MostChange, usual * MostChange);
            Freedom += free;
        }
        Resize();
    }

    /// <summary>Scales every strength.</summary>
    public void Scale(double by)
    {
        factor *= by;
        Dense.Scale(Stiffness, by, Stiffness);
        Resize();
    }

    /// <summary>All but lifts the ridge from the features that move a group's threshold.</summary>
    public void ReleaseLevers()
    {
        released = true;
        Resize();
    }

    public void Transfer(StateArchive archive)
    {
        factor = archive.Value(factor);
        released = archive.Value(released);
        Freedom = archive.Value(Freedom);
        archive.Fixed<double>(Stiffness);
        Resize();
    }

    private double SquaredSteps(double[] weights, Range bins)
    {
        double squares = 0;
        for (int i = (bins.Start.Value + 1) * stride; i < bins.End.Value * stride; i++)
        {
            squares += Math.Pow(weights[i] - weights[i - stride], 2);
        }
        return squares;
    }

    private void Resize()
    {
        for (int feature = 0; feature < Sizes.Length; feature++)
        {
            Sizes[feature] = ridge.Sizes[feature] * (ridge.IsShrunk[feature] ? factor : 1);
        }
        foreach (int lever in released ? levers : [])
        {
            Sizes[lever] = Released * ridge.Sizes[lever];
        }
    }
}
