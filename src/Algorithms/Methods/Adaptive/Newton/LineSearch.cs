using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Adaptive.Newton;

/// <summary>A convex function's value and derivative, at some length along a direction.</summary>
internal readonly record struct Probe(double Length, double Value, double Derivative);

/// <summary>Brackets a length that meets Wolfe's conditions, one probe at a time.</summary>
internal sealed class LineSearch
{
    private const int MostProbes = 12;

    private Probe start, low, high;

    public int Probes { get; private set; }

    /// <summary>The length to probe next, or the one accepted.</summary>
    public double Length { get; private set; }

    public Probe Start => start;

    public void Begin(Probe at, double length)
    {
        start = low = high = at;
        Probes = 0;
        Length = length;
    }

    /// <summary>Takes the probe at <see cref="Length"/>, and either accepts it or chooses another length.</summary>
    public bool Accepts(Probe probe)
    {
        // Near the minimum, rounding hides a fall in the value but not the sign of the derivative.
        bool fell = probe.Derivative <= 0 || probe.Value <= start.Value + (0.01 * Length * start.Derivative)
            || (probe.Derivative <= -0.1 * start.Derivative && probe.Value <= start.Value + (1e-14 * Math.Abs(start.Value)));
        // Stopping short of the kink that cut the step would leave it out of the next Hessian too.
        bool flattened = Probes == 0 || probe.Derivative >= 0.7 * start.Derivative;
        if (++Probes > MostProbes || (fell && flattened) || Length == 0)
        {
            return true;
        }
        if (fell)
        {
            low = probe;
        }
        else
        {
            high = probe;
        }
        Length = Probes == MostProbes || !(start.Derivative < 0) ? low.Length : Interpolate(fellShort: fell);
        return false;
    }

    public void Transfer(StateArchive archive)
    {
        (start, low, high) = (archive.Value(start), archive.Value(low), archive.Value(high));
        (Probes, Length) = (archive.Value(Probes), archive.Value(Length));
    }

    /// <summary>
    /// The two tangents meet at the centre of the curvature between them. Spreading it evenly around there is exact for a
    /// parabola, for a kink, and for a line that turns into a parabola.
    /// </summary>
    private double Interpolate(bool fellShort)
    {
        double span = high.Length - low.Length, turn = high.Derivative - low.Derivative;
        double centre = span - ((high.Value - low.Value - (low.Derivative * span)) / turn);
        if (!(centre > 0 && centre < span))
        {
            centre = span / 2;
        }
        double half = Math.Min(centre, span - centre), root = centre - half - (2 * half * low.Derivative / turn);
        if (fellShort)
        {
            // The curvature is sharper than that, so it is safer to overshoot.
            root = Math.Max(root, Probes > 4 ? span / 2 : centre);
        }
        return low.Length + (double.IsFinite(root) ? Math.Clamp(root, 1e-4 * span, 0.98 * span) : 1e-4 * span);
    }
}
