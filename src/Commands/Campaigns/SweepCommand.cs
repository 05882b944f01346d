using System.CommandLine;
using System.Net;
using Sfls.Algorithms.Kinds;
using Sfls.Commands.Experiments;
using Sfls.Commands.Results;
using Sfls.Commands.Shared;
using Sfls.Common;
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
        new("--dashboard") { Description = "Print the address of the live pages, and serve them if no other silo does." };
    private readonly Option<int?> dashboardPort = new("--dashboard-port")
    {
        HelpName = "N",
        Description = $"As --dashboard, on this port. Default: {NetworkSettings.UsualDashboardPort}, or any if that is taken.",
    };

    private readonly Option<bool> dryRun =
        new("--dry-run") { Description = "Show the trials and estimate the work, but run and store nothing." };
    private readonly Option<string> name =
        new("--name") { HelpName = "NAME", Description = "The campaign's name, in place of the file's." };
    private readonly Option<string[]> set = new("--set")
    {
        HelpName = "KEY=VALUE",
        Description = "Override a key of the file, such as budget.steps=500 or 'grid.tau=[1, 2]'. May be repeated.",
    };

    private readonly Option<bool> grow = new("--grow") { Description = "Add the file's new points to the campaign of that name." };
    private readonly Option<string> timeLimit = new("--time-limit")
    {
        HelpName = "SECONDS",
        Description = "Pause the campaign after this long, and print the best so far.",
    };

    private readonly CommandContext context;
    private readonly SessionOptions options;
    private readonly Verb command;

    private SweepCommand(CommandContext context)
    {
        this.context = context;
        command = new("sweep", "Runs an experiment's grid of trials, and prints the outcome. Run again, it resumes.",
            "sweep experiment.yaml", "sweep experiment.yaml --workers 4 --dashboard",
            "sweep experiment.yaml --name short --set budget.steps=500 --time-limit 60",
            "sweep experiment.yaml --cluster \"Host=db;Username=sfls\" --detach")
        {
            path, json, detach, dashboard, dashboardPort, dryRun, name, set, grow, timeLimit,
        };
        options = new(command, computes: true);
        command.SetAction((parsed, _) => RunAsync(parsed));
    }

    public static Command Create(CommandContext context) => new SweepCommand(context).command;

    private async Task<int> RunAsync(ParseResult parsed)
    {
        SiloSettings settings = options.Settings(parsed, context);
        Submission how = new(TimeLimit(parsed), parsed.GetValue(grow));
        IEnumerable<Override> overrides = (parsed.GetValue(set) ?? []).Select(Override.Parse);
        ExperimentFile file = ExperimentFile.Load(
            parsed.GetRequiredValue(path),
                [.. parsed.GetValue(name) is { } given ? overrides.Append(new("--name", "name", given)) : overrides]);
        CampaignPlan plan = file.Plan(context.Kinds, settings.Cache);
        context.Note(plan.Warnings);
        if (parsed.GetValue(dryRun))
        {
            using CampaignReader reader = await CampaignReader.OpenAsync(settings.Location);
            // A campaign that has grown may have problems whose files only the store still has.
            HashSet<string> own = [.. plan.Problems.SelectMany(problem => problem.Files).Select(input => input.Name)];
            ProblemInputs inputs = new(input => own.Contains(input.Name) ? file.Locate(input.Name) : reader.Data(input), settings.Cache);
            plan = await DryRun.AsStoredAsync(plan, reader, how.Grows, context.Kinds);
            await DryRun.PrintAsync(plan, inputs, reader, settings.Work.Workers, parsed.GetValue(json), context);
            return ExitStatus.Done;
        }

        await using SweepRunner runner = new(Adjust(settings, parsed), context, how);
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

        context.Note(campaign.OutOfTime ? ["The time limit passed, so the campaign is paused. The same command goes on from here."] : []);
        return outcome;
    }

    private TimeSpan? TimeLimit(ParseResult parsed) => parsed.GetValue(timeLimit) is { } given
        ? TimeSpan.FromSeconds(Json.Number(Section.Value(given, Key.Positive("", "") with { Max = 1e9 }, timeLimit.Name)))
        : null;

    private SiloSettings Adjust(SiloSettings settings, ParseResult parsed)
    {
        bool inCluster = settings.Location is ClusterLocation, leaves = parsed.GetValue(detach) && !inCluster;
        context.Note(options.SiloOptions(parsed).Where(_ => inCluster)
            .Select(option => $"{option} has no effect in a cluster, where each silo has its own."));
        int? port =
            parsed.GetValue(dashboardPort) is { } given ? SessionOptions.InRange(given, dashboardPort.Name, 0, IPEndPoint.MaxPort) : null;
        return leaves ? settings.WithoutWorkers() : settings with
        {
            Network = settings.Network with
            {
                Dashboard = parsed.GetValue(dashboard) || port is not null,
                DashboardPort = port,
                DashboardToken = StoreOptions.Variable(NetworkSettings.TokenVariable),
            },
        };
    }
}
