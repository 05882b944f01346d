using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Settings;
using Sfls.Common;
using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Trials;

namespace Sfls.Sweeps.Campaigns;

/// <summary>
/// Decides whether a plan is a stored campaign again. It compares what the user asked for, never ids, so that a file still resumes
/// its campaign after a method, a default or a sampler has changed.
/// </summary>
internal static class Resubmission
{
    private const string Remedy = "this one a new name, and it will reuse the trials they share; or remove the old one with 'sfls delete'.";

    /// <exception cref="InputException">It is another campaign, or this program cannot go on with it.</exception>
    public static void Check(CampaignDesign stored, IReadOnlyList<TrialRow> rows, CampaignPlan plan, ProblemKinds kinds)
    {
        ProblemSpec?[] problems = [.. stored.Problems.Select(problem => TryParse(problem, kinds))];
        Schedule before = stored.Schedule, now = plan.Design.Schedule;
        bool sameButBudget = problems.Select(spec => spec?.Content).SequenceEqual(plan.Problems.Select(spec => spec.Content))
            && now.Rungs.SkipLast(1).SequenceEqual(before.Rungs.SkipLast(1)) && now.Factor == before.Factor
            && (JsonNode.DeepEquals(Searched(stored), Searched(plan.Design)) || HasSamePoints(rows, plan));

        // The file may or may not have been edited to match an extension.
        if (!sameButBudget || (now.Rungs[^1] != before.Rungs[^1] && now.Rungs[^1] != stored.FirstBudget))
        {
            var changes = Changes("", stored.Definition, plan.Design.Definition).Take(5).DefaultIfEmpty("one of its files has changed");
            throw new InputException(
                $"The campaign '{plan.Name}' exists with a different definition: {string.Join("; ", changes)}. "
                + (sameButBudget ? "'sfls extend' gives it more budget. Otherwise give " : "Give ") + Remedy);
        }

        foreach (TrialRow row in rows.DistinctBy(row => row.Problem))
        {
            ProblemSpec spec = problems[row.Problem]!;
            if (TrialId.Of(row.MethodVersion, spec.Identity, row.Settings) != row.Id)
            {
                throw new InputException(
                    $"The campaign '{plan.Name}' was planned for another version of the kind '{spec.Kind}', which is now at version "
                    + $"{spec.KindVersion}. Its results stay readable. Give this one a new name, or 'sfls delete' the old one.");
            }
        }
    }

    private static ProblemSpec? TryParse(CampaignProblem problem, ProblemKinds kinds)
    {
        try
        {
            return kinds.Parse(problem.Spec);
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>The sections that choose the points, with the defaults of any keys that have been added since.</summary>
    private static JsonArray Searched(CampaignDesign design) =>
    [
        design.Grid.DeepClone(),
        Section.Resolve(design.Definition["search"]!.AsObject(), SearchSpace.Keys, "search"),
        .. design.SolverSections.Select(section => Section.Resolve(section, SolverKeys.All, "solver")),
    ];

    private static bool HasSamePoints(IReadOnlyList<TrialRow> rows, CampaignPlan plan) => plan.Proposals.Count == 0
        && rows.Select(row => (row.Problem, row.Settings)).ToHashSet().SetEquals(plan.Trials.Select(row => (row.Problem, row.Settings)));

    private static IEnumerable<string> Changes(string path, JsonNode? old, JsonNode? now) => (old, now) switch
    {
        _ when JsonNode.DeepEquals(old, now) => [],
        (JsonObject before, JsonObject after) => before.Concat(after).Select(entry => entry.Key).Distinct()
            .SelectMany(key => Changes(path.Length == 0 ? key : $"{path}.{key}", before[key], after[key])),
        (JsonArray and [JsonObject, ..] before, JsonArray after) when before.Count == after.Count =>
            before.SelectMany((item, i) => Changes($"{path}[{i}]", item, after[i])),
        _ when path.Contains($".{ProblemSpec.HashesKey}") =>
            [$"the content of {path.Replace($".{ProblemSpec.HashesKey}", "")} has changed"],
        _ => [$"{path} was {Brief(old)} and is now {Brief(now)}"],
    };

    private static string Brief(JsonNode? node) =>
        (Json.Text(node) ?? "not set") is var text && text.Length > 80 ? text[..80] + "…" : text;
}
