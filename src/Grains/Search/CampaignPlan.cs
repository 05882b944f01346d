using System.Text.Json;
using System.Text.Json.Nodes;
using Sfls.Algorithms;

namespace Sfls.Grains.Search;

/// <summary>
/// A campaign ready to run. The client plans it and sends its JSON; the silo validates that and names the trials itself.
/// </summary>
/// <param name="Design">The campaign, less its trials.</param>
/// <param name="Problems">In the order of the design's.</param>
/// <param name="Trials">Distinct, pending, and aimed at the first rung.</param>
internal sealed record CampaignPlan(CampaignDesign Design, IReadOnlyList<ProblemSpec> Problems, IReadOnlyList<TrialRow> Trials)
{
    public string Name => Design.Name;

    /// <summary>For the user, about the experiment as written. They are not sent.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Drops repeated points, and groups the rest into configurations.</summary>
    public static CampaignPlan Create(
        string name, JsonObject definition, Schedule schedule, IReadOnlyList<ProblemSpec> problems,
        IEnumerable<(int Problem, SolverSettings Settings)> points)
    {
        List<TrialRow> trials = [];
        Dictionary<(int, SolverSettings), int> configurations = [];
        foreach ((int problem, SolverSettings settings) in points.Distinct())
        {
            var configuration = (problem, settings with { Seed = null });
            configurations.TryAdd(configuration, trials.Count);
            trials.Add(new(trials.Count, TrialId.Of(problems[problem], settings), problem, configurations[configuration], settings));
        }

        string fingerprint = Json.Digest(string.Join(
            ' ',
            [schedule.ToJson().ToJsonString(), .. problems.Select(spec => spec.Identity), .. trials.Select(row => row.Id)
                .Order(StringComparer.Ordinal)]));
        return new(new(name, definition, fingerprint, ProblemLabels.Describe(problems), schedule, CampaignDesign.ProgramVersion),
            problems, trials);
    }

    /// <exception cref="InputException">The text is not a valid plan for these kinds.</exception>
    public static CampaignPlan Parse(string json, ProblemKinds kinds)
    {
        try
        {
            JsonNode root = JsonNode.Parse(json)!;
            var design = CampaignDesign.FromJson(root["design"]!);
            ProblemSpec[] problems = [.. design.Problems.Select(problem => kinds.Parse(problem.Spec))];
            JsonArray trials = root["trials"]!.AsArray();
            if (trials.Count is 0 or > Planner.MaxPoints || problems.DistinctBy(spec => spec.Identity).Count() < problems.Length)
            {
                throw new InputException($"A plan needs 1 to {Planner.MaxPoints:N0} trials, and distinct problems.");
            }

            return Create(
                design.Name, design.Definition, design.Schedule, problems,
                trials.Select(trial => ((int)trial![0]!, SolverKeys.Read(trial[1]!.AsObject()))));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or NullReferenceException
            or ArgumentException or IndexOutOfRangeException or FormatException)
        {
            throw new InputException("The campaign's plan is malformed.", error);
        }
    }

    public string ToJson() => new JsonObject
    {
        ["design"] = Design.ToJson(),
        ["trials"] = new JsonArray([.. Trials.Select(trial => new JsonArray(trial.Problem, SolverKeys.Write(trial.Settings)))]),
    }.ToJsonString();
}
