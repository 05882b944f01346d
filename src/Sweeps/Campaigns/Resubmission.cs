using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Settings;
using Sfls.Common;
using Sfls.Data;
using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Trials;

namespace Sfls.Sweeps.Campaigns;

/// <summary>
/// A plan that is submitted under the name of a stored campaign: it is that campaign again, or it can add to it, or neither. This
/// compares what the user asked for, never ids, so that a file still resumes its campaign after a method, a default or a sampler
/// has changed.
/// </summary>
internal sealed class Resubmission(CampaignDesign stored, IReadOnlyList<TrialRow> rows, CampaignPlan plan, ProblemKinds kinds)
{
    private const string NewName = "this one a new name, with --name, and it will reuse the trials they share.";

    private readonly ProblemSpec?[] problems = [.. stored.Problems.Select(problem => TryParse(problem.Spec, kinds))];

    /// <summary>The file may or may not have been edited to match an extension.</summary>
    private bool HasSameBudget => plan.Design.FirstBudget == stored.Schedule.Rungs[^1] || plan.Design.FirstBudget == stored.FirstBudget;

    /// <summary>Whether old trials and new ones would compete alike, and whether each problem would still have a name of its own.</summary>
    private bool HasSameTerms =>
        plan.Design.Schedule.Rungs.SkipLast(1).SequenceEqual(stored.Schedule.Rungs.SkipLast(1))
        && plan.Design.Schedule.Factor == stored.Schedule.Factor
        && JsonNode.DeepEquals(plan.Design.Definition["select"], stored.Definition["select"])
        && !problems.Contains(null)
        && problems.Concat(plan.Problems).SelectMany(spec => spec!.Files).GroupBy(file => file.Name, file => file.Sha256)
            .All(hashes => hashes.Distinct().Count() == 1);

    /// <exception cref="InputException">It is another campaign, or this program cannot go on with it.</exception>
    public void Check()
    {
        bool sameButBudget = HasSameTerms
            && stored.Current.Select(index => Content(problems[index]!)).SequenceEqual(plan.Problems.Select(Content))
            && (JsonNode.DeepEquals(Searched(stored), Searched(plan.Design)) || HasSamePoints());
        if (!sameButBudget || !HasSameBudget)
        {
            throw Refusal(
                sameButBudget ? $"'sfls extend' gives it more budget. Otherwise give {NewName}"
                : HasSameTerms && HasSameBudget ? $"With --grow, this file's new points are added to it. Otherwise give {NewName}"
                : $"Give {NewName}");
        }

        CheckKindVersions();
    }

    /// <summary>The campaign with the plan's new problems and points after its own.</summary>
    /// <param name="proposals">The campaign's. A sampler goes on from them unless more than their number has changed.</param>
    /// <exception cref="InputException">The plan's trials could not compete with the campaign's.</exception>
    public CampaignPlan Grow(IReadOnlyList<Proposal> proposals)
    {
        if (!HasSameTerms || !HasSameBudget)
        {
            throw Refusal($"--grow adds points, and cannot change the budget, tuning, select or a file's content. Give {NewName}");
        }

        CheckKindVersions();
        (CampaignDesign design, List<ProblemSpec> specs) = Merge();
        bool sameSpace = JsonNode.DeepEquals(Searched(stored, withPoints: false), Searched(design, withPoints: false));
        var grown = CampaignPlan.Create(design, specs, kinds, new(rows, sameSpace ? proposals : []));
        return grown.Trials.Count <= SearchSpace.MaxTrials ? grown : throw SearchSpace.TooManyTrials(grown.Trials.Count, "grid");
    }

    private static ProblemSpec? TryParse(JsonObject problem, ProblemKinds kinds)
    {
        try
        {
            return kinds.Parse(problem);
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>The sections that choose the points, with the defaults of any keys that have been added since.</summary>
    private static JsonArray Searched(CampaignDesign design, bool withPoints = true)
    {
        JsonObject search = Section.Resolve(design.Search, SearchSpace.Keys, "search"), grid = design.Grid.DeepClone().AsObject();
        if (!withPoints)
        {
            // Each problem has a search of its own, so more problems change none of them.
            search.Remove("points");
            grid.Select(axis => axis.Key).Where(key => key.StartsWith(Axis.ProblemPrefix, StringComparison.Ordinal))
                .Except(design.Selection?.Over ?? []).ToList().ForEach(key => grid.Remove(key));
        }

        // A stored point has a coordinate for each key, in the order of the file.
        var order =
            design.Solvers.SelectMany(solver => solver.Grid).Concat(grid).Where(_ => !withPoints).Select(axis => (JsonNode)axis.Key);
        return
        [
            grid, search, new JsonArray([.. order]),
            .. design.Solvers.Select(
                solver => new JsonArray(Section.Resolve(solver.Settings, SolverKeys.All, "solver"), solver.Grid.DeepClone())),
        ];
    }

    private static IEnumerable<string> Changes(string path, JsonNode? old, JsonNode? now) => (old, now) switch
    {
        _ when JsonNode.DeepEquals(old, now) => [],
        (JsonObject before, JsonObject after) => before.Concat(after).Select(entry => entry.Key).Distinct()
            .SelectMany(key => Changes(path.Length == 0 ? key : $"{path}.{key}", before[key], after[key])),
        (JsonArray and [JsonObject, ..] before, JsonArray after) when before.Count == after.Count =>
            before.SelectMany((item, i) => Changes($"{path}[{i}]", item, after[i])),
        _ when old is null && path.EndsWith($".{DataKeys.ReadingVersion}", StringComparison.Ordinal) => [],
        _ when path.Contains($".{ProblemSpec.HashesKey}") =>
            [$"the content of {path.Replace($".{ProblemSpec.HashesKey}", "")} has changed"],
        _ => [$"{path} was {Brief(old)} and is now {Brief(now)}"],
    };

    private static string Brief(JsonNode? node) =>
        (Json.Text(node) ?? "not set") is var text && text.Length > 80 ? text[..80] + "…" : text;

    /// <summary>Equal for the same problem, whatever its kind's version and the values of the keys that compete.</summary>
    private string Content(ProblemSpec spec) =>
        spec.Kind + spec.ByContent(spec.Settings.Select(entry => entry.Key).Except(stored.Selection?.ProblemKeys ?? []));

    private InputException Refusal(string remedy)
    {
        var changes = Changes("", stored.Definition, plan.Design.Definition).Take(5).DefaultIfEmpty("one of its files has changed");
        return new($"The campaign '{plan.Name}' exists with a different definition: {string.Join("; ", changes)}. {remedy}");
    }

    private bool HasSamePoints()
    {
        static IEnumerable<(int, string?, SolverSettings)> Points(IEnumerable<TrialRow> trials) =>
            trials.Select(row => (row.Problem, row.Choice, row.Settings));
        return plan.Proposals.Count == 0 && stored.Current.SequenceEqual(plan.Design.Current)
            && Points(rows).ToHashSet().SetEquals(Points(plan.Trials));
    }

    private void CheckKindVersions()
    {
        foreach (TrialRow row in rows.DistinctBy(row => row.Problem))
        {
            ProblemSpec spec = kinds.Parse(stored.SpecOf(row));
            if (TrialId.Of(row.MethodVersion, spec.Identity, row.Settings) != row.Id)
            {
                throw new InputException(
                    $"The campaign '{plan.Name}' was planned for another version of the kind '{spec.Kind}', which is now at version "
                    + $"{spec.KindVersion}. Its results stay readable. Give this one a new name.");
            }
        }
    }

    private (CampaignDesign, List<ProblemSpec>) Merge()
    {
        List<ProblemSpec> specs = [.. problems.OfType<ProblemSpec>()];
        List<CampaignProblem> all = [.. stored.Problems];
        List<string> contents = specs.ConvertAll(Content);
        List<int> current = [];
        foreach ((ProblemSpec spec, CampaignProblem problem) in plan.Problems.Zip(plan.Design.Problems))
        {
            if (contents.IndexOf(Content(spec)) is >= 0 and var known)
            {
                all[known] = all[known] with { Identity = specs[known].Identity, Traits = all[known].Traits ?? problem.Traits };
                current.Add(known);
            }
            else
            {
                current.Add(all.Count);
                all.Add(problem);
                specs.Add(spec);
            }
        }

        if (all.Count > Planner.MaxProblems)
        {
            throw InputException.At("grid", $"this makes {all.Count:N0} problems, and the limit is {Planner.MaxProblems:N0}.");
        }

        CampaignDesign design = stored with
        {
            Definition = plan.Design.Definition,
            Problems = [.. all.Zip(ProblemLabels.Of(specs), (problem, label) => problem with { Label = label })],
            Current = current,
        };
        return (design.WithBudget(stored.FirstBudget), specs);
    }
}
