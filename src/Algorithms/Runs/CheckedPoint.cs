using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Runs;

/// <summary>A point with its evaluation. Only <see cref="Checker"/> makes one, so nothing unchecked can be called feasible.</summary>
/// <param name="X">The point, in the problem's working layout.</param>
/// <param name="Values">The objective, then each constraint's value plus its margin.</param>
/// <param name="Margins">The sampling error allowed for in each function; empty where the check is exact.</param>
/// <param name="MaxViolation">The largest value less its limit, or 0 where there are no constraints.</param>
internal sealed record CheckedPoint(double[] X, double[] Values, double[] Margins, double MaxViolation)
{
    /// <summary>What each function's margin rests on; empty where the check is exact, or was made by the first release.</summary>
    public Evidence[] Evidence { get; init; } = [];

    public double Objective => Values[0];

    public bool IsFinite => double.IsFinite(Objective) && double.IsFinite(MaxViolation);

    public bool Feasible => IsFinite && MaxViolation <= RunResult.Tolerance;

    /// <summary>A level that the point surely attains.</summary>
    public double Level => Objective + Margin(0);

    public static CheckedPoint Transfer(CheckedPoint? point, StateArchive archive) =>
        new(archive.Array(point?.X), archive.Array(point?.Values), archive.Array(point?.Margins), archive.Value(point?.MaxViolation ?? 0))
        {
            Evidence = archive.Version >= 2 ? archive.Array(point?.Evidence) : [],
        };

    public double Margin(int function) => Margins.Length == 0 ? 0 : Margins[function];

    /// <summary>Feasible points rank by objective and above all others, which rank by violation.</summary>
    public bool Beats(CheckedPoint other) =>
        other.Feasible ? Feasible && Level < other.Level : IsFinite && !(MaxViolation >= other.MaxViolation);
}
