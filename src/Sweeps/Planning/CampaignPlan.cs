using System.Text.Json;
using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Common;
using Sfls.Sweeps.Trials;

namespace Sfls.Sweeps.Planning;

/// <summary>A campaign ready to run. The client sends its design; the silo validates that and names the trials itself.</summary>
/// <param name="Design">The campaign, less its trials.</param>
/// <param name="Problems">In the order of the design's.</param>
/// <param name="Trials">Distinct, pending, and aimed at the first rung.</param>
/// <param name="Proposals">The points of those trials, if the sampler learns. Otherwise none.</param>
internal sealed record CampaignPlan(
    CampaignDesign Design, IReadOnlyList<ProblemSpec> Problems, IReadOnlyList<TrialRow> Trials, IReadOnlyList<Proposal> Proposals)
{
    public string Name => Design.Name;

    /// <summary>For the user, about the experiment as written. They are not sent.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The points that the sampler is still to choose from results.</summary>
    public int PointsToCome { get; private init; }

    /// <summary>The most points that any problem and solver will have.</summary>
    public double MostPoints { get; private init; }

    /// <summary>Equal for experiments that run the same trials on the same schedule, however they are written.</summary>
    public string Fingerprint => Json.Digest(string.Join(
        ' ',
        [
            Design.Schedule.ToJson().ToJsonString(),
            .. Problems.Select(spec => spec.Identity),
            .. Trials.Select(row => row.Id).Order(StringComparer.Ordinal),
        ]));

    /// <param name="design">The campaign.</param>
    /// <param name="problems">Its problems.</param>
    /// <param name="kinds">The kinds that this program knows.</param>
    /// <param name="known">What the campaign has already, if it is growing.</param>
    /// <param name="blame">Runs the work for a problem and a solver section, by index, and may say where an error lies.</param>
    public static CampaignPlan Create(
        CampaignDesign design, IReadOnlyList<ProblemSpec> problems, ProblemKinds kinds, Growth? known = null,
        Action<int, int, Action>? blame = null)
    {
        List<TrialRow> trials = [.. known?.Rows ?? []];
        Search search = new(design, trials, known?.Proposals ?? [], kinds);
        foreach (int problem in design.Current)
        {
            search.Begin(problem, blame is null ? null : (solver, work) => blame(problem, solver, work));
        }
        return new(design, problems, trials, [.. search.Proposals]) { PointsToCome = search.PointsToCome, MostPoints = search.MostPoints };
    }

    /// <exception cref="InputException">The text is not a valid plan for these kinds.</exception>
    public static CampaignPlan Parse(string json, ProblemKinds kinds)
    {
        try
        {
            var design = CampaignDesign.FromJson(JsonNode.Parse(json)!);
            ProblemSpec[] problems = [.. design.Problems.Select(problem => kinds.Parse(problem.Spec))];
            if (problems is [] || !design.Solvers.Any() || !design.Current.SequenceEqual(Enumerable.Range(0, problems.Length))
                || problems.DistinctBy(spec => spec.Identity).Count() < problems.Length)
            {
                throw new InputException("A plan needs a solver, and one or more distinct problems.");
            }

            return problems.Select(spec => spec.Identity).SequenceEqual(design.Problems.Select(problem => problem.Identity))
                ? Create(design, problems, kinds)
                : throw new InputException("The silo and this program have different versions of a kind of problem. Run the same build.");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or NullReferenceException
            or ArgumentException or IndexOutOfRangeException or FormatException)
        {
            throw new InputException("The campaign's plan is malformed.", error);
        }
    }

    public string ToJson() => Design.ToJson().ToJsonString();
}
