using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Problems;
using Sfls.Algorithms.Settings;
using Sfls.Common;
using Sfls.Sweeps.Experiments;

namespace Sfls.Sweeps.Planning;

/// <summary>A problem of a campaign, as plain data, so that a program that lacks its kind can still show it.</summary>
/// <param name="Label">Tells it from the campaign's other problems.</param>
/// <param name="Spec">Its <see cref="ProblemSpec.Json"/>. Read-only by convention.</param>
/// <param name="Identity">Its part of its trials' ids. Null in format 1, whose campaigns never grow.</param>
/// <param name="Traits">What its trials' defaults depend on. Null in format 1.</param>
internal sealed record CampaignProblem(string Label, JsonObject Spec, string? Identity, ProblemTraits? Traits)
{
    public string Kind => Json.Text(Spec["kind"])!;

    /// <summary>In format 1, only these two kinds had rows.</summary>
    public bool HasRows => Traits?.HasRows ?? Kind is "fairness" or "neyman-pearson";
}

/// <summary>Everything about a campaign that is fixed at submission, less its trials.</summary>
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

    /// <summary>The solver sections, each with its method.</summary>
    public IEnumerable<JsonObject> SolverSections =>
        Definition["solvers"] is JsonArray list ? list.Select(solver => solver!.AsObject()) : [Definition["solver"]!.AsObject()];

    public JsonObject Grid => Definition["grid"]!.AsObject();

    public static CampaignDesign FromJson(JsonNode json)
    {
        if (Json.Number(json["format"]) > Format)
        {
            throw new InputException(
                $"This campaign was made by sfls {json["version"]}, in a newer format than this one reads. Upgrade sfls.");
        }

        return new(
            Experiment.CheckName((string)json["name"]!),
            json["definition"]!.AsObject(),
            [.. json["problems"]!.AsArray()
                .Select(problem => new CampaignProblem(
                    (string)problem!["label"]!, problem["spec"]!.AsObject(), (string?)problem["identity"],
                    problem["traits"] is { } traits ? ProblemTraits.FromJson(traits) : null))],
            Schedule.FromJson(json["schedule"]!),
            (string)json["version"]!);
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
        ["schedule"] = Schedule.ToJson(),
    };

    /// <summary>The campaign under another full budget.</summary>
    public CampaignDesign WithBudget(Budget budget)
    {
        JsonObject definition = Definition.DeepClone().AsObject();
        definition["budget"] = BudgetKeys.Write(budget);
        return this with { Definition = definition, Schedule = Schedule with { Rungs = [.. Schedule.Rungs.SkipLast(1), budget] } };
    }
}
