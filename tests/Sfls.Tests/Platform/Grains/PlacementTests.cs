using Microsoft.Extensions.DependencyInjection;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Grains.Contracts;
using Sfls.Grains.Workers;
using Sfls.Silo.Hosting;
using Sfls.Storage.Campaigns;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Trials;

namespace Sfls.Tests.Platform;

/// <summary>On real silos, since Orleans' test cluster has a grain directory of its own.</summary>
public sealed class PlacementTests
{
    [Fact]
    public async Task A_trial_runs_on_the_silo_that_leased_it_wherever_it_ran_before()
    {
        using TestDatabase database = new();
        using Workbench bench = new(database.Connection);
        SiloSettings settings = new(bench.Location, bench.Stage.Kinds, new DataCache(1), new(Workers: 1, FollowedOnly: false));
        await using SiloNode first = await SiloNode.TryStartAsync(settings, default);
        await using SiloNode second = await SiloNode.TryStartAsync(settings, default);
        using CampaignReader reader = await CampaignReader.OpenAsync(bench.Location);
        CampaignPlan plan = bench.Plan(bench.Experiment("moving", $"seed: [{string.Join(',', Enumerable.Range(0, 16))}]"));
        foreach ((SiloNode silo, Budget budget) in new (SiloNode, Budget)[] { (first, new() { Steps = 5 }), (second, new() { Steps = 9 }) })
        {
            foreach (TrialRow row in plan.Trials)
            {
                TrialOrder order = Workbench.Order(plan, row, budget);
                await new HeldTrial(new(default, order), silo.Services.GetRequiredService<WorkerAgent>()).FollowAsync((_, _) => { });
                Assert.Equal(silo.Services.GetRequiredService<ILocalSiloDetails>().Name, (await reader.ResultAsync(row.Id, budget)).Silo);
            }

            await Eventually.Holds(async () => await silo.Grains.GetGrain<IManagementGrain>(0)
                .GetGrainActivationCount((GrainReference)silo.Grains.GetGrain<ITrialGrain>(plan.Trials[^1].Id)) == 0);
        }
    }
}
