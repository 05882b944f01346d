using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Adaptive.Newton;

/// <summary>How near a Newton step came to the end of its call. Sizes are in the objective's units.</summary>
/// <param name="Objective">The objective there.</param>
/// <param name="Open">What the call's own minimum would leave open.</param>
/// <param name="Residual">What the plane's bound loses because the point is not that minimum.</param>
/// <param name="BlendedResidual">The same for the certificate, in which the residuals of several planes may cancel.</param>
/// <param name="Promise">What the step would have gained at its first slope.</param>
/// <param name="FullGain">What it gained, if it went its whole length and the slope had flattened there; otherwise infinity.</param>
internal readonly record struct Standing(
    double Objective, Complementarity Open, double Residual, double BlendedResidual, double Promise, double FullGain);

/// <summary>
/// Decides when a call ends, and how sharp the next one is. The method converges at any width and rate, so these only trade the
/// number of calls against the Newton steps in each.
/// </summary>
internal sealed class Schedule
{
    public const int MostMoves = 40;

    private const int EasyMoves = 4, HardMoves = 15, MostUnproved = 2;

    /// <summary>In one call, no multiplier is asked to grow by more than this many times itself.</summary>
    private const double MostGrowth = 3;

    /// <summary>A call aims at no less than this share of the last call's error.</summary>
    private const double FastestFall = 0.1;

    /// <summary>A point has settled when a full step gains less than this share of the error aimed at.</summary>
    private const double SmallGain = 0.03;

    private const double NarrowestWidth = 1e-5, WidestWidth = 10, LargestRate = 1e6;

    private double lastResidual;
    private int unproved;
    private Ending ending;
    private Complementarity open;

    private enum Ending
    {
        /// <summary>The bound is nearly as good as the call can make it.</summary>
        Proved,

        /// <summary>The point has settled, or the call has used up its steps.</summary>
        Unproved,

        /// <summary>The point cannot move, yet the residual is large: rounding, magnified by the sharpness.</summary>
        Noisy,
    }

    /// <summary>The range of a score over which a hinge's kink is rounded off.</summary>
    public double Width { get; private set; } = 0.7;

    /// <summary>The share by which a multiplier moves, for an excess of one unit.</summary>
    public double Rate { get; private set; } = 3;

    /// <summary>About how far from optimal the last call left the point.</summary>
    public double Error { get; set; }

    /// <summary>The Newton steps of this call.</summary>
    public int Moves { get; private set; }

    /// <summary>Starts a call at a point with this violation, in its constraint's units.</summary>
    public void Open(double violation)
    {
        Rate = violation * Rate > MostGrowth ? MostGrowth / violation : Rate;
        Moves = 0;
        lastResidual = double.PositiveInfinity;
    }

    /// <summary>Takes a Newton step, and returns whether it ends the call. On a sample there is nothing to prove.</summary>
    public bool Ends(Standing now, bool isSample)
    {
        double target = Math.Max(now.Open.Total, FastestFall * Error), fall = now.Residual / lastResidual;
        bool settled = now.FullGain <= SmallGain * target;
        // A bound that could not come within 1%, or beat the floor of 0, is worth only the steps that mend it quickly.
        bool coarse = now.Open.Total > 0.01 * Math.Max(now.Objective, 0.01) || now.Open.Total >= now.Objective;
        lastResidual = now.Residual;
        Moves++;
        if (now.Residual <= target / 2 || (settled && now.BlendedResidual <= target / 2))
        {
            ending = Ending.Proved;
        }
        else if (now.Promise <= 1e-9 * target && !(fall < 0.9))
        {
            ending = Ending.Noisy;
        }
        else if (Moves >= MostMoves || (settled && (isSample || (coarse && unproved < MostUnproved && fall > 0.2))))
        {
            ending = Ending.Unproved;
        }
        else
        {
            return false;
        }
        open = now.Open;
        Error = Math.Max(target, 1e-14 * Math.Max(now.Objective, 0.01));
        return true;
    }

    /// <summary>Sharpens most after an easy call, and most on the side that left more open.</summary>
    public void Sharpen()
    {
        unproved = ending == Ending.Proved ? 0 : unproved + 1;
        double factor = Moves switch
        {
            <= EasyMoves => 3,
            <= HardMoves => 2,
            < MostMoves => 1.3,
            _ => 0.7,
        };
        double forTerms = factor, forLimits = factor;
        if (ending == Ending.Noisy)
        {
            forTerms = forLimits = 0.25;
        }
        else if (open.OfLimits > open.OfTerms)
        {
            forLimits *= 1.5;
            forTerms = open.OfLimits > 10 * open.OfTerms ? Math.Min(factor, 1.3) : factor;
        }
        else if (open.OfTerms > 10 * open.OfLimits)
        {
            forLimits = Math.Min(factor, 1);
        }
        Width = Math.Clamp(Width / forTerms, NarrowestWidth, WidestWidth);
        Rate = Math.Clamp(Rate * forLimits, 1, LargestRate);
    }

    public void Transfer(StateArchive archive)
    {
        (Width, Rate, Error) = (archive.Value(Width), archive.Value(Rate), archive.Value(Error));
        (Moves, unproved, lastResidual) = (archive.Value(Moves), archive.Value(unproved), archive.Value(lastResidual));
    }
}
