using System.Text.Json.Nodes;
using CsCheck;
using Sfls.Common;
using Sfls.StagedHost;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Samplers;
using Sfls.Sweeps.Trials;
using Sfls.Tests.Platform;
using Sfls.Tests.Support;

namespace Sfls.Tests.Sweeps;

/// <summary>Campaigns whose sampler learns. They run alone, since they add a sampler to the process's list.</summary>
[Collection(nameof(GrowthTests)), CollectionDefinition(nameof(GrowthTests), DisableParallelization = true)]
public sealed class GrowthTests : IDisposable
{
    private const string Climb = "search: {sampling: climb, points: 12}\ntuning: {steps: 50}\nbudget: {steps: 100}\n";

    private readonly Sampler[] builtIn = SamplerCatalog.All;

    public GrowthTests() => SamplerCatalog.All = [.. builtIn, new ClimbingSampler()];

    public void Dispose() => SamplerCatalog.All = builtIn;

    [Fact]
    public void The_points_depend_on_neither_the_order_of_results_nor_crashes_and_none_runs_before_it_is_stored()
    {
        CampaignPlan plan = Campaigns.Plan(
            Campaigns.Inventory + Climb + "grid: {problem.holding: [1, 2], tau: {from: 1, to: 100}, seed: [1, 2]}");
        Assert.Equal(2 * 3 * 2, plan.Trials.Count);

        // The same search by hand: the score is highest at tau = 70.
        List<Observation> seen = [];
        Axis axis = new("tau", Campaigns.Yaml("{from: 1, to: 100}"), Key.Positive("tau", ""), sampled: true);
        for (int index = 0; index < 12; index++)
        {
            int known = Math.Max(0, index - 2);
            double[] point =
                new ClimbingSampler().Suggest(0, [new(0, null)], seen[..known], seen[known..].ConvertAll(late => late.Point)).First();
            seen.Add(new(point, Score((double)axis.At(point[0]))));
        }
        double[] expected = [.. seen.Select(observation => (double)axis.At(observation.Point[0]))];

        Gen.Int.CheckEach(30, seed =>
        {
            Random random = new(seed);
            SavedCampaign saved = new(plan);
            Ledger ledger = saved.Load();
            while (ledger.Header.State != CampaignState.Completed)
            {
                if (ledger.Ready.Count > 0)
                {
                    TrialRow row = ledger.Rows[ledger.Ready.ElementAt(random.Next(ledger.Ready.Count))];
                    ledger.Finish(row.Position, Campaigns.Run(Score(row.Settings.Tau.Value)) with { Steps = 50 + row.Results.Count });
                }

                Assert.All(ledger.Ready, row => Assert.InRange(row, 0, saved.Rows - 1));
                bool crash = random.Next(8) == 0;
                saved.Save(ledger, lands: () => !crash || random.Next(2) == 0);
                ledger = crash ? saved.Load() : ledger;
            }

            foreach (var rows in ledger.Rows.Where(row => row.Settings.Seed == 1).GroupBy(row => row.Problem))
            {
                Assert.Equal(expected, rows.Select(row => row.Settings.Tau.Value));
                Assert.Equal(expected.MaxBy(Score), rows.Single(row => row.Results.Count == 2).Settings.Tau);
            }
        });
    }

    [Fact]
    public async Task A_killed_sweep_on_two_workers_grows_into_the_campaign_that_one_worker_makes()
    {
        using Workbench calm = new(), rough = new();
        const string Experiment = "problem: {kind: staged, sleep: 2}\ngrid: {tau: {from: 0.01, to: 5, scale: log}}\n" + Climb;
        JsonNode expected =
            (await calm.RunAsync("sweep", calm.Folder.Write("e.yaml", Experiment), "--workers", "1", "--json")).Expect(0).Json;

        string file = rough.Folder.Write("e.yaml", Experiment);
        SflsProcess killed = rough.Start("sweep", file, "--workers", "2");
        await rough.UntilAsync("e", header => header.Total > 4);
        killed.Kill();
        JsonNode resumed = (await rough.Start("sweep", file, "--workers", "2", "--json").WaitAsync()).Expect(0).Json;

        Assert.Equal(12, expected["trials"].AsArray().Count);
        Assert.Equal(expected["trials"].ToJsonString(), resumed["trials"].ToJsonString());
        await rough.AssertUnbrokenAsync("e");
    }

    private static double Score(double tau) => 100 - Math.Abs(tau - 70);
}
