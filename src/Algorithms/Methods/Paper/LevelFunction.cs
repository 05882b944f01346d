using Sfls.Algorithms.Runs;

namespace Sfls.Algorithms.Methods.Paper;

internal static class LevelFunction
{
    /// <summary>P(r, x): the largest of objective - level and the violations. Without a level, the violations alone.</summary>
    public static double At(CheckedPoint point, double? level) =>
        level is not { } r ? point.MaxViolation
        : point.Values.Length == 1 ? point.Level - r
        : Math.Max(point.Level - r, point.MaxViolation);

    /// <summary>The first level: the user's where it is given, but never below a point that phase I had to find.</summary>
    public static double? First(CheckedPoint point, double? given, bool isStart) =>
        !point.Feasible ? null : isStart ? given ?? point.Level : Math.Max(given ?? point.Level, point.Level);
}
