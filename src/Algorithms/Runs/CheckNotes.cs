using Sfls.Common;

namespace Sfls.Algorithms.Runs;

/// <summary>What the check of a run's answer leaves in doubt, and what stood in the way if it failed.</summary>
internal static class CheckNotes
{
    private const int MostNamed = 5;

    /// <summary>The share of the largest weight above which a constraint that holds has been pushing back.</summary>
    private const double Pressing = 0.01;

    public static bool IsApproximate(Problem problem, CheckedPoint point) =>
        problem is not IExactProblem && problem.Functions > 1
        && (point.Evidence is [] || point.Evidence.Skip(1).Any(evidence => evidence != Evidence.Range));

    public static IEnumerable<string> Doubts(Problem problem, CheckedPoint point)
    {
        const string Remedy = "State its range, with IRangedProblem, for a bound that is valid whatever its distribution.";
        if (point.Feasible && With(Evidence.NeverVaried) is [_, ..] constant)
        {
            yield return $"{Wording.List(constant)} never varied in at least {Wording.Whole(SampleCheck.SmallestCap)} samples, and was "
                + $"taken to be deterministic. An event too rare to be seen would be missed. {Remedy}";
        }
        if (With(Evidence.FewDraws) is [_, ..] dominated)
        {
            yield return $"{Wording.List(dominated)} is dominated by a few large draws, so its margin was widened, and may still be too "
                + $"small. A larger budget gives the check more samples. {Remedy}";
        }

        string[] With(Evidence kind) =>
            [.. problem.Constraints.Where((_, i) => point.Evidence is not [] && point.Evidence[i + 1] == kind).Select(c => c.Name)];
    }

    /// <summary>Names the constraints that the nearest point breaks, and those that hold but bore weight in the last iteration.</summary>
    public static string Obstacles(Problem problem, CheckedPoint nearest, PathPoint? last)
    {
        int[] broken =
            [.. Enumerable.Range(1, problem.Functions - 1).Where(i => Excess(i) > RunResult.Tolerance).OrderByDescending(Excess)];
        (int Function, float Weight)[] weights = last is null ? [] : [.. last.MultiplierFunctions.Zip(last.Multipliers)];
        string[] pressing = [..
            from each in weights
            where each.Function > 0 && !broken.Contains(each.Function) && each.Weight > Pressing * weights.Max(other => other.Weight)
            select Name(each.Function)];
        string note = $"What stood in the way, at the nearest point found: {string.Join("; ", broken.Take(MostNamed).Select(Describe))}"
            + (broken.Length > MostNamed ? $"; and {broken.Length - MostNamed} more." : ".")
            + (pressing is [] ? "" : $" The search also pressed against {Wording.List(pressing)}.");
        return broken.All(IsOnlyMargin) ? $"{note} A larger budget gives the check more samples, and a smaller margin." : note;

        double Excess(int i) => nearest.Values[i] - problem.Limits[i];

        bool IsOnlyMargin(int i) => Excess(i) <= nearest.Margin(i);

        string Name(int i) => problem.Constraints[i - 1].Name;

        string Describe(int i) =>
            $"{Wording.Quote(Name(i))} is over its limit of {Text.Number(problem.Limits[i])} by {Text.Number(Excess(i))}"
            + (IsOnlyMargin(i) ? ", which is all margin for sampling error" : "");
    }
}
