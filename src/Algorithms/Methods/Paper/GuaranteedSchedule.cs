namespace Sfls.Algorithms.Paper;

/// <summary>
/// Algorithm 4 and then Algorithm 1, apart from any oracle: what each call must achieve, and what follows from its answer.
/// </summary>
internal sealed class GuaranteedSchedule(double level, double firstAccuracy, double theta, double epsilon, double delta)
{
    /// <summary>h during Algorithm 4, and then k.</summary>
    private int call;

    public double Level { get; private set; } = level;

    /// <summary>Ū, the upper bound on H at the first level. Null until Algorithm 4 has found it.</summary>
    public double? FirstBound { get; private set; }

    public bool Done { get; private set; }

    /// <summary>The error that the next call may have.</summary>
    public double Accuracy => FirstBound is { } bound ? AccuracyFor(bound) : Math.ScaleB(firstAccuracy, -call);

    /// <summary>The probability with which the next call may miss that.</summary>
    public double Risk => Math.ScaleB(delta, -(call + 1));

    public double AccuracyFor(double firstBound) => -(theta - 1) * firstBound * epsilon / (2 * theta * theta * (theta + 1));

    public void Accept(double estimate)
    {
        double accuracy = Accuracy;
        call++;
        if (FirstBound is { } bound)
        {
            Done = estimate >= bound * epsilon / theta;
            Level += Done ? 0 : estimate / (2 * theta);
        }
        else if (estimate + accuracy < 0 && (estimate - accuracy) / (estimate + accuracy) <= theta)
        {
            (FirstBound, call) = (estimate + accuracy, 0);
        }
    }

    public void Transfer(StateArchive archive) =>
        (call, Level, FirstBound, Done) = (archive.Value(call), archive.Value(Level), archive.Optional(FirstBound), archive.Value(Done));
}
