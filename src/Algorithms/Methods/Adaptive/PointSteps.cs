using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Adaptive;

/// <summary>The x side of the sampled oracle: diagonal AdaGrad, with steps that follow how far x has travelled.</summary>
internal abstract class PointSteps
{
    /// <summary>
    /// What is kept of the squared gradients and payoffs while x still travels, so that a steep start does not stunt later steps.
    /// </summary>
    public const double Memory = 0.25;

    /// <summary>AdaGrad's step, as a share of that distance. Starting tiny costs little, since it grows geometrically.</summary>
    protected const double Reach = 0.25;

    /// <summary>A call that lengthens the steps by more than this factor is still travelling.</summary>
    protected const double Travelling = 1.1;

    /// <summary>Each variable's unit.</summary>
    public abstract double[] Lengths { get; }

    public abstract void Start(double[] x);

    /// <summary>Steps against a gradient, within the domain.</summary>
    public abstract void Move(double[] x, double[] gradient);

    /// <summary>Whether x is still travelling.</summary>
    /// <param name="mean">The call's mean point.</param>
    /// <param name="excess">How far the gradients' function is known to be above where it must come; 0 if unknown.</param>
    public abstract bool EndCall(double[] mean, double excess);

    public abstract void Transfer(StateArchive archive);
}
