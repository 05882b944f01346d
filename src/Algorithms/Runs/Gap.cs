namespace Sfls.Algorithms.Runs;

internal static class Gap
{
    /// <summary>What a budget's <c>gap</c> limits. The floor keeps it meaningful where the optimum is 0.</summary>
    public static double Relative(double objective, double lowerBound) => (objective - lowerBound) / Math.Max(Math.Abs(objective), 0.01);
}
