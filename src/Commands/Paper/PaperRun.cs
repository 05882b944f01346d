using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Commands.Campaigns;
using Sfls.Commands.Experiments;
using Sfls.Commands.Shared;
using Sfls.Common;
using Sfls.Data;
using Sfls.Reports.Paper;
using Sfls.Silo.Hosting;
using Sfls.Storage.Campaigns;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Trials;

namespace Sfls.Commands.Paper;

/// <summary>Runs each experiment file, and a long run on its problems, as ordinary campaigns, and gathers the panels.</summary>
internal sealed class PaperRun(PaperFiles files, DataFolder data, int seeds, SiloSettings settings, CommandContext context)
{
    public List<Panel> Panels { get; } = [];

    /// <summary>The experiments whose data is missing.</summary>
    public List<string> Skipped { get; } = [];

    public bool AnyFailed { get; private set; }

    public async Task RunAsync()
    {
        // A slip in any file is found before the first one runs.
        var experiments = files.Experiments.Select(Plan).OfType<Planned>().ToList();
        await using SweepRunner runner = new(settings, context);
        foreach (Planned experiment in experiments)
        {
            context.Note([$"Running {experiment.Title}.", .. experiment.Runs.Warnings]);
            CampaignView runs = await runner.RunAsync(experiment.Runs, experiment.Locate);
            CampaignView longRuns = await runner.RunAsync(experiment.LongRuns, experiment.Locate);
            await GatherAsync(experiment.Title, runs, longRuns);
        }
    }

    /// <summary>A name that follows the content, so that an edited file is a new campaign that reuses what it can.</summary>
    private static CampaignPlan Named(string name, CampaignPlan plan) =>
        plan with { Design = plan.Design with { Name = Experiment.CheckName($"{name}-{plan.Fingerprint[..6]}") } };

    private Planned? Plan(string path)
    {
        var file = ExperimentFile.Load(path, AddSeeds);
        string name = Path.GetFileNameWithoutExtension(path);
        DataFile Locate(string wanted) => data.Find(wanted) ?? file.Locate(wanted);
        string[] missing =
        [
            .. from problem in file.Experiment.Problems
               from key in file.Explain(() => context.Kinds.Find(Json.Text(problem.Settings["kind"]))).Keys
               let wanted = key.Type == KeyType.File ? Json.Text(problem.Settings[key.Name]) : null
               where wanted is not null && data.Find(wanted) is null
                   && !File.Exists(Path.Combine(Path.GetDirectoryName(path)!, wanted))
               select wanted,
        ];
        if (missing is not [])
        {
            Skipped.Add(name);
            string hint = PaperFiles.Source(path) is { } source ? $" Get it from {source}" : "";
            context.Note($"Skipped {name}: --data has no {string.Join(" or ", missing)}.{hint}");
            return null;
        }

        CampaignPlan runs = file.Explain(() => Planner.Plan(file.Experiment, context.Kinds, Locate, settings.Cache));
        var optimum = ExperimentFile.Load(files.Optimum, root =>
            root["problems"] = new JsonArray([.. runs.Problems.Select(spec => spec.Settings.DeepClone())]));
        CampaignPlan longRuns = optimum.Explain(() => Planner.Plan(optimum.Experiment, context.Kinds, Locate, settings.Cache));
        return new(file.Experiment.Name, Named(name, runs), Named($"{name}-optimum", longRuns), Locate);
    }

    private void AddSeeds(JsonObject root)
    {
        if (seeds > 1 && (root["grid"] ??= root["tuning"] is null ? new JsonObject() : SearchSpace.PaperGrid()) is JsonObject grid)
        {
            grid["seed"] = Section.Of(("from", 0), ("to", seeds - 1));
        }
    }

    private async Task GatherAsync(string title, CampaignView runs, CampaignView longRuns)
    {
        using CampaignReader reader = await CampaignReader.OpenAsync(settings.Location);
        async Task<List<RunResult>> ResultsAsync(CampaignView campaign, int problem)
        {
            List<RunResult> results = [];
            foreach (TrialRow row in campaign.Rows.Where(row => row.Problem == problem))
            {
                AnyFailed |= row.State != TrialState.Completed;
                if (row.Results.Count == campaign.Design.Schedule.Rungs.Count)
                {
                    results.Add((await new StoredTrial(reader, campaign, row).ResultAsync()).Run);
                }
            }

            return results;
        }

        foreach ((int i, CampaignProblem problem) in runs.Design.Problems.Index())
        {
            if ((await ResultsAsync(longRuns, i)).MinBy(run => (!run.Feasible, run.Objective)) is { } longRun)
            {
                string heading = runs.Design.Problems.Count == 1 ? title : problem.Label;
                Panels.Add(new(problem.Kind, heading, [.. Panel.Name(await ResultsAsync(runs, i))], longRun));
            }
        }
    }

    private sealed record Planned(string Title, CampaignPlan Runs, CampaignPlan LongRuns, Func<string, DataFile> Locate);
}
