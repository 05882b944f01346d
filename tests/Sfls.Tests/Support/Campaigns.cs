using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.Settings;
using Sfls.Commands.Experiments;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Trials;

namespace Sfls.Tests.Support;

/// <summary>Plans from YAML text, and campaigns whose results the test makes up.</summary>
internal static class Campaigns
{
    public const string Inventory = "problem: {kind: inventory, pairs: 5}\n";

    public static CampaignPlan Plan(string yaml)
    {
        using TempFolder folder = new();
        folder.Write("rows", SmallProblems.Libsvm(SmallProblems.Rows(1, 40, 3, 2)));
        return ExperimentFile.Load(folder.Write("e.yaml", yaml)).Plan(new(), new DataCache(1 << 24));
    }

    public static string Refusal(string yaml) => Assert.Throws<InputException>(() => Plan(yaml)).Message;

    /// <summary>A run from an objective of 10.</summary>
    public static RunSummary Run(double decrease, bool feasible = true, RunStatus status = RunStatus.Budget) => new(
        feasible ? status : RunStatus.NoFeasiblePoint, 10 - decrease, feasible ? -1 : 1 + decrease, feasible, 10, null, 100, null, 1);

    /// <summary>Plays the manager, one rung of one row at a time. A null result is a failure.</summary>
    public static CampaignView Play(
        CampaignPlan plan, Func<TrialRow, int, RunSummary> result, Random order = null, TrialRow[] from = null)
    {
        TrialRow[] rows = [.. from ?? plan.Trials];
        CampaignView view = new(plan.Design, CampaignState.Completed, rows);
        while (true)
        {
            foreach ((TrialRow row, int target) in view.Rank().SelectMany(problem => problem.Targets()).ToList())
            {
                TrialState state = row.State == TrialState.Failed
                    ? row.State
                    : row.Results.Count > target ? TrialState.Completed : TrialState.Pending;
                rows[row.Position] = row with { Target = target, State = state };
            }

            TrialRow[] open = [.. rows.Where(row => row.State == TrialState.Pending)];
            if (open is [])
            {
                return view;
            }

            foreach (TrialRow row in order is null ? open : [open[order.Next(open.Length)]])
            {
                rows[row.Position] = result(row, row.Results.Count) is { } run
                    ? row with { Results = [.. row.Results, run] }
                    : row with { State = TrialState.Failed, Errors = ["made-up failure"] };
            }
        }
    }

    public static double[] Numbers(CampaignPlan plan, string key) =>
        [.. plan.Trials.Select(trial => (double)SolverKeys.Write(trial.Settings)[key])];

    public static JsonNode Yaml(string text) => new YamlTree(text, "e.yaml").Root;
}
