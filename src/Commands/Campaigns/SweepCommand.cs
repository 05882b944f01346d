using System.CommandLine;
using Sfls.Algorithms.Kinds;
using Sfls.Commands.Experiments;
using Sfls.Commands.Results;
using Sfls.Commands.Shared;
using Sfls.Reports.Campaigns;
using Sfls.Silo.Hosting;
using Sfls.Silo.Security;
using Sfls.Storage.Campaigns;
using Sfls.Storage.Stores;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Planning;

namespace Sfls.Commands.Campaigns;

/// <summary><c>sfls sweep</c>: plans an experiment, submits it, follows it and prints the outcome.</summary>
internal sealed class SweepCommand
{
    private readonly Argument<string> path = new("FILE") { Description = "The experiment file." };
    private readonly Option<bool> json = Verb.JsonOption();
    private readonly Option<bool> detach = new("--detach") { Description = "Submit and leave. A running silo carries the campaign on." };
    private readonly Option<bool> dashboard =
        new("--dashboard") { Description = "Serve the dashboard while the sweep runs, and print its address." };
    private readonly Option<bool> dryRun =
        new("--dry-run") { Description = "Show the trials and estimate the work, but run and store nothing." };
    private readonly CommandContext context;
    private readonly SessionOptions options;
    private readonly Verb command;

    private SweepCommand(CommandContext context)
    {
        this.context = context;
        command = new("sweep", "Runs an experiment's grid of trials, and prints the outcome. Run again, it resumes.",
            "sweep experiment.yaml", "sweep experiment.yaml --workers 4 --dashboard",
            "sweep experiment.yaml --cluster \"Host=db;Username=sfls\" --detach")
        {
            path, json, detach, dashboard, dryRun,
        };
        options = new(command, computes: true);
        command.SetAction((parsed, _) => RunAsync(parsed));
    }

    public static Command Create(CommandContext context) => new SweepCommand(context).command;

    private async Task<int> RunAsync(ParseResult parsed)
    {
        SiloSettings settings = options.Settings(parsed, context);
        ExperimentFile file = ExperimentFile.Load(parsed.GetRequiredValue(path));
        CampaignPlan plan = file.Plan(context.Kinds, settings.Cache);
        context.Note(plan.Warnings);
        if (parsed.GetValue(dryRun))
        {
            using CampaignReader reader = await CampaignReader.OpenAsync(settings.Location);
            ProblemInputs inputs = new(input => file.Locate(input.Name), settings.Cache);
            await DryRun.PrintAsync(plan, inputs, reader, settings.Work.Workers, parsed.GetValue(json), context);
            return ExitStatus.Done;
        }

        await using SweepRunner runner = new(Adjust(settings, parsed), context);
        if (parsed.GetValue(detach))
        {
            CampaignView submitted = await runner.DetachAsync(plan, file.Locate);
            if (parsed.GetValue(json))
            {
                context.WriteJson(writer => CampaignJson.WriteFields(writer, submitted, submitted.Rank(), submitted.Rows));
            }

            return ExitStatus.Done;
        }

        CampaignView campaign = await runner.RunAsync(plan, file.Locate);
        using CampaignReader results = await CampaignReader.OpenAsync(settings.Location);
        int outcome = await CampaignOutput.PrintAsync(campaign, results, parsed.GetValue(json), context);
        if (campaign.State == CampaignState.Cancelled)
        {
            context.Note("The campaign was cancelled before it finished. The same command reopens it.");
            return ExitStatus.Failed;
        }

        return outcome;
    }

    private SiloSettings Adjust(SiloSettings settings, ParseResult parsed)
    {
        if (settings.Location is ClusterLocation)
        {
            context.Note(options.NamesWorkers(parsed) ? ["--workers has no effect in a cluster, where each silo has its own."] : []);
            context.Note(parsed.GetValue(dashboard)
                ? ["In a cluster, every silo serves the dashboard, and printed its address when it started."]
                : []);
            return settings;
        }

        return parsed.GetValue(detach) ? settings with { Work = settings.Work with { Workers = 0 } }
            : !parsed.GetValue(dashboard) ? settings
            : settings with
            {
                Network = settings.Network with
                {
                    Dashboard = true,
                    DashboardToken = StoreOptions.Variable(NetworkSettings.TokenVariable),
                },
            };
    }
}
