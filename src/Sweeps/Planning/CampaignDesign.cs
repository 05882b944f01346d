using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Problems;
using Sfls.Algorithms.Settings;
using Sfls.Common;
using Sfls.Data;
using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Ranking;
using Sfls.Sweeps.Trials;

namespace Sfls.Sweeps.Planning;

/// <summary>A problem of a campaign, as plain data, so that a program that lacks its kind can still show it.</summary>
/// <param name="Label">Tells it from the campaign's other problems.</param>
/// <param name="Spec">Its <see cref="ProblemSpec.Json"/>. Read-only by convention.</param>
/// <param name="Identity">Its part of its trials' ids. Null in format 1.</param>
/// <param name="Traits">What its trials' defaults depend on. Null in format 1.</param>
internal sealed record CampaignProblem(string Label, JsonObject Spec, string? Identity, ProblemTraits? Traits)
{
    public string Kind => Json.Text(Spec["kind"])!;

    /// <summary>Whether its models are certified on training rows that are set aside.</summary>
    public bool Certifies => Spec["confidence"] is not null;

    /// <summary>In format 1, only these two kinds had rows.</summary>
    public bool HasRows => Traits?.HasRows ?? Kind is "fairness" or "neyman-pearson";
}

/// <summary>What a campaign was asked to do, less its trials. Only more budget or more points can change it.</summary>
/// <param name="Name">Unique within a store.</param>
/// <param name="Definition">The experiment in canonical form. Read-only by convention.</param>
/// <param name="Problems">Each has a winner of its own.</param>
/// <param name="Schedule">The budgets.</param>
/// <param name="Version">Of the program that planned it.</param>
internal sealed record CampaignDesign(
    string Name, JsonObject Definition, IReadOnlyList<CampaignProblem> Problems, Schedule Schedule, string Version)
{
    private const int Format = 2;

    /// <summary>The full budget at submission, before any extension.</summary>
    public Budget FirstBudget { get; } = Schedule.Rungs[^1];

    /// <summary>The indices of the definition's problems, in its order. A campaign that has grown may have others from before.</summary>
    public IReadOnlyList<int> Current { get; init; } = [.. Enumerable.Range(0, Problems.Count)];

    /// <summary>Null where configurations compete on their training rows. It never changes.</summary>
    public Selection? Selection { get; } = Definition["select"] is JsonObject select
        ? Selection.Read(select, select["over"]!.AsArray().Select(key => Json.Text(key)!))
        : null;

    /// <summary>The solver sections, each with its method.</summary>
    public IEnumerable<Entry> Solvers => Definition["solvers"] is JsonArray list
        ? list.Select((solver, i) => Entry.OfSolver($"solvers[{i}]", solver!.AsObject()))
        : [Entry.OfSolver("solver", Definition["solver"]!.AsObject())];

    public JsonObject Grid => Definition["grid"]!.AsObject();

    public JsonObject Search => Definition["search"]!.AsObject();

    /// <summary>Whether its points are drawn from the grid's ranges, rather than being all of them.</summary>
    public bool IsSampled => Json.Text(Search["sampling"]) is not (null or "grid");

    /// <summary>The SHA-256 of each data file that its problems read.</summary>
    public IEnumerable<string> FileHashes =>
        Problems.SelectMany(problem => problem.Spec[ProblemSpec.HashesKey] as JsonObject ?? []).Select(file => Json.Text(file.Value)!)
            .Distinct();

    public static CampaignDesign FromJson(JsonNode json)
    {
        if (Json.Number(json["format"]) > Format)
        {
            throw new InputException(
                $"This campaign was made by sfls {json["version"]}, in a newer format than this one reads. Upgrade sfls.");
        }

        CampaignDesign design = new(
            Experiment.CheckName((string)json["name"]!),
            json["definition"]!.AsObject(),
            [.. json["problems"]!.AsArray()
                .Select(problem => new CampaignProblem(
                    (string)problem!["label"]!, problem["spec"]!.AsObject(), (string?)problem["identity"],
                    problem["traits"] is { } traits ? ProblemTraits.FromJson(traits) : null))],
            Schedule.FromJson(json["schedule"]!),
            (string)json["version"]!);
        return json["current"] is JsonArray current ? design with
        {
            Current = [.. current.Select(
            index => (int)Json.Number(index))]
        } : design;
    }

    public JsonObject ToJson() => new()
    {
        ["format"] = Format,
        ["version"] = Version,
        ["name"] = Name,
        ["definition"] = Definition.DeepClone(),
        ["problems"] = new JsonArray([.. Problems.Select(problem => Section.Of(
            ("label", problem.Label), ("spec", problem.Spec.DeepClone()),
            ("identity", problem.Identity), ("traits", problem.Traits?.ToJson())))]),
        ["current"] = new JsonArray([.. Current.Select(index => (JsonNode)index)]),
        ["schedule"] = Schedule.ToJson(),
    };

    /// <summary>The problem that a trial solves, as a <see cref="ProblemSpec.Json"/>. Read-only by convention.</summary>
    public JsonObject SpecOf(TrialRow row) => SpecOf(row.Problem, row.Choice, row.Fold);

    public JsonObject SpecOf(int problem, string? choice, int fold)
    {
        if (choice is null)
        {
            return Problems[problem].Spec;
        }

        JsonObject spec = Problems[problem].Spec.DeepClone().AsObject();
        foreach ((string key, JsonNode? value) in JsonNode.Parse(choice)!.AsObject())
        {
            spec[key] = value!.DeepClone();
        }

        if (fold > 0)
        {
            spec[Fold.Key] = Selection!.Fold(fold).ToJson();
        }
        return spec;
    }

    /// <summary>Where the configurations of one problem stand, given its rows.</summary>
    public Standings Rank(int problem, IEnumerable<TrialRow> rows) => TuningPolicy.Rank(Schedule, rows, Problems[problem].Certifies);

    /// <summary>The campaign under another full budget.</summary>
    public CampaignDesign WithBudget(Budget budget)
    {
        JsonObject definition = Definition.DeepClone().AsObject();
        definition["budget"] = BudgetKeys.Write(budget);
        return this with { Definition = definition, Schedule = Schedule with { Rungs = [.. Schedule.Rungs.SkipLast(1), budget] } };
    }
}
