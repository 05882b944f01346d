using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Paper;

/// <summary>Algorithm 4, and what the theorems ask of each oracle call after it.</summary>
internal sealed class GuaranteedSchedule(double firstAccuracy, double theta, double epsilon, double delta)
{
    /// <summary>h during Algorithm 4, and then k.</summary>
    private int call;

    /// <summary>Ū, the upper bound on H at the first level. Null until Algorithm 4 has found it.</summary>
    public double? FirstBound { get; private set; }

    /// <summary>The tolerance at which Algorithm 1 stops.</summary>
    public double? EpsilonOpt => -(FirstBound * epsilon / theta);

    /// <summary>The error that the next call may have.</summary>
    public double Accuracy => FirstBound is { } bound ? AccuracyFor(bound) : Math.ScaleB(firstAccuracy, -call);

    /// <summary>The probability with which the next call may miss that.</summary>
    public double Risk => Math.ScaleB(delta, -(call + 1));

    public double AccuracyFor(double firstBound) => -(theta - 1) * firstBound * epsilon / (2 * theta * theta * (theta + 1));

    /// <summary>Counts a call that gave the estimate U. False if it was one of Algorithm 4's.</summary>
    public bool CountCall(double u)
    {
        double accuracy = Accuracy;
        call++;
        if (FirstBound is not null)
        {
            return true;
        }

        if (u + accuracy < 0 && (u - accuracy) / (u + accuracy) <= theta)
        {
            (FirstBound, call) = (u + accuracy, 0);
        }
        return false;
    }

    public void Transfer(StateArchive archive, int version)
    {
        call = archive.Value(call);
        if (version == 1)
        {
            (_, FirstBound, _) = (archive.Value(0.0), archive.Optional(null), archive.Value(false));
        }
        else
        {
            FirstBound = archive.Optional(FirstBound);
        }
    }
}
