using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Algorithms.Settings;
using Sfls.Common;
using Sfls.StagedHost;
using Sfls.Tests.Platform;
using Sfls.Tests.Support;

namespace Sfls.Tests.Upgrades;

/// <summary>Makes each change that a later release might bring, in a real process, and goes on with what was stored before it.</summary>
public sealed class NextReleaseTests
{
    private static readonly Release Release = Release.First;

    [Theory]
    [InlineData("half-data")]
    [InlineData("half-inventory")]
    public async Task After_every_method_changes_unfinished_trials_keep_their_ids_and_go_on_from_their_best_points(string name)
    {
        using Workbench bench = Release.Restore();
        JsonObject recorded = Release.Printed("embedded")["resumed"][name]["trials"].AsObject();
        bench.Stage.Raise(NextRelease.ChangedMethods);

        JsonNode campaign = (await RunAsync(bench, "sweep", Release.Experiment(name), "--json")).Expect(0).Json;

        Assert.Equal(recorded.Select(trial => trial.Key), Ids(campaign));
        foreach ((string id, JsonNode before) in recorded)
        {
            JsonNode after = (await bench.RunAsync("results", name, "--trial", id, "--json")).Expect(0).Json;
            Assert.Equal((200, (double)before["start_objective"]), ((int)after["steps"], (double)after["start_objective"]));
            Assert.Contains("After 70 steps, the run went on from its best point", after["notes"].ToString());

            // The release's own run went the same way as far as the checkpoint.
            var untilSaved = before["path"].AsArray().Where(point => (int)point["steps"] <= 70);
            foreach ((JsonNode old, JsonNode kept) in untilSaved.Zip(after["path"].AsArray()))
            {
                Release.AssertKept(old, kept);
                if ((double?)old["max_violation"] <= 0 && after["checked"].ToString() == "exact")
                {
                    Assert.True((double)after["objective"] <= (double)old["objective"] && (bool)after["feasible"]);
                }
            }

            int[] steps = [.. after["path"].AsArray().Select(point => (int)point["steps"])];
            Assert.Equal((200, true), (steps[^1], steps.SequenceEqual(steps.Order())));
        }
    }

    [Fact]
    public async Task After_a_method_changes_its_results_stay_are_not_reused_and_rerun_says_why_they_differ()
    {
        using Workbench bench = new();
        const string Experiment = "problem: {kind: staged}\nsolver: {method: sfls, inner: 5000}";
        string file = bench.Folder.Write("old.yaml", Experiment);
        JsonNode before = (await bench.RunAsync("sweep", file, "--json")).Expect(0).Json;
        bench.Stage.Raise(NextRelease.ChangedMethods);

        JsonNode again = (await RunAsync(bench, "sweep", file, "--json")).Expect(0).Json;
        JsonNode fresh = (await RunAsync(bench, "sweep", bench.Folder.Write("new.yaml", Experiment), "--json")).Expect(0).Json;
        Outcome rerun = (await RunAsync(bench, "rerun", "old")).Expect(1);

        Release.AssertKept(before["trials"], again["trials"]);
        Assert.Equal((20_000, 5, 0), ((int)again["trials"][0]["steps"], (int)fresh["trials"][0]["steps"], (int)fresh["reused"]));
        Assert.NotEqual(Ids(before), Ids(fresh));
        Assert.Contains("The method sfls has changed since trial", rerun.Out);
        Assert.DoesNotContain("CPU", rerun.Out);
        (await RunAsync(bench, "rerun", "new")).Expect(0);
    }

    [Fact]
    public async Task A_trial_of_a_newer_method_is_refused_and_its_checkpoint_is_left_alone()
    {
        using Workbench bench = new();
        bench.Stage.Raise(NextRelease.ChangedMethods);
        string file = bench.Experiment("newer", "seed: [1]", steps: 70);
        (await RunAsync(bench, "sweep", file)).Expect(0);
        (await bench.RunAsync("extend", "newer", "--steps", "200")).Expect(0);

        Assert.Contains("Upgrade Sfls", (await bench.RunAsync("sweep", file)).Expect(1).Out);

        (await bench.RunAsync("retry", "newer")).Expect(0);
        Assert.DoesNotContain("damaged", (await RunAsync(bench, "sweep", file)).Expect(0).Error);
        (await RunAsync(bench, "rerun", "newer")).Expect(0);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task After_a_kind_gains_a_key_its_campaigns_go_on_to_the_same_bits(bool declared)
    {
        using Workbench bench = new();
        string file = bench.Experiment("old", steps: 70);
        string[] ids = Ids((await bench.RunAsync("sweep", file, "--json")).Expect(0).Json);
        (await bench.RunAsync("extend", "old", "--steps", "600")).Expect(0);
        Array.ForEach<string>(declared ? [NextRelease.AddedKey, NextRelease.DeclaredKey] : [NextRelease.AddedKey], bench.Stage.Raise);

        Assert.Equal(ids, Ids((await bench.RunAsync("sweep", file, "--json")).Expect(0).Json));

        Assert.Equal(3 * 600, bench.Stage.Samples);
        await bench.AssertUnbrokenAsync("old");
        string[] planned = [.. bench.Plan(bench.Experiment("new", "problem.shift: [0, 1], tau: [0.1]")).Trials.Select(trial => trial.Id)];
        Assert.Equal([declared, false], planned.Select(ids.Contains));
    }

    [Fact]
    public void A_key_added_to_a_built_in_kind_or_to_the_solver_leaves_the_released_ids_as_they_were()
    {
        Key added = Key.Positive("added", "", 3) with { AddedLater = true };
        JsonObject recorded = Release.Printed("embedded")["resumed"]["half-inventory"]["trials"].AsObject();
        (string id, JsonNode trial) = recorded.First(entry => entry.Value["problem"]["sha256"] is null);
        string IdWith(double? value)
        {
            JsonObject With(JsonNode section) =>
                Section.Of([.. section.AsObject().Select(e => (e.Key, e.Value.DeepClone())), ("added", value)]);
            ProblemKind kind = new("inventory", [added, .. InventoryKind.Kind.Keys], InventoryKind.Kind.Build);
            Key[] keys = [added, .. SolverKeys.All];
            string solver = Section.Identifying(Section.Resolve(With(trial["solver"]), keys, "solver"), keys);
            return "t" + Common.Json.Digest($"1/{kind.Resolve(With(trial["problem"]), pin: null).Identity}/{solver}");
        }

        Assert.Equal([true, true, false], new double?[] { null, 3, 4 }.Select(value => IdWith(value) == id));
    }

    [Fact]
    public async Task After_a_sampler_changes_the_same_file_runs_the_points_that_were_stored()
    {
        using Workbench bench = Release.Restore();
        bench.Stage.Raise(NextRelease.ChangedSampler);
        string[] stored = Ids(Release.Printed("embedded")["stored"]["unstarted"]["campaign"]);
        string file = Release.Experiment("unstarted");

        Assert.Empty(Ids((await RunAsync(bench, "sweep", file, "--dry-run", "--json")).Expect(0).Json).Except(stored));
        Assert.Equal(stored, Ids((await RunAsync(bench, "sweep", file, "--json")).Expect(0).Json));

        (await bench.RunAsync("delete", "unstarted")).Expect(0);
        Assert.NotEmpty(Ids((await RunAsync(bench, "sweep", file, "--dry-run", "--json")).Expect(0).Json).Except(stored));
    }

    [Fact]
    public async Task After_a_kinds_version_is_raised_its_old_campaign_is_refused_for_that_cause_and_stays_readable()
    {
        using Workbench bench = new();
        string file = bench.Experiment("old", steps: 70);
        JsonNode before = (await bench.RunAsync("sweep", file, "--json")).Expect(0).Json;
        bench.Stage.Raise(NextRelease.ChangedKind);

        Assert.Contains("another version of the kind 'staged'", (await bench.RunAsync("sweep", file)).Expect(2).Error);
        Release.AssertKept(before, (await bench.RunAsync("results", "old", "--json")).Expect(0).Json);
    }

    [Fact]
    public async Task A_new_campaign_reuses_what_the_first_release_filed_under_an_unresolved_budget()
    {
        using Workbench bench = Release.Restore();
        string file = bench.Folder.Write("renamed.yaml", $$"""
            problem: {kind: inventory, pairs: '{{Release.PathOf("inputs/pairs.csv")}}'}
            solver: {method: sfls, inner: 2000, batch: 2}
            """);

        Assert.Equal(1, (int)(await bench.RunAsync("sweep", file, "--dry-run", "--json")).Expect(0).Json["reused"]);
        Assert.Equal(1, (int)(await bench.RunAsync("sweep", file, "--json")).Expect(0).Json["reused"]);
    }

    private static Task<Outcome> RunAsync(Workbench bench, params string[] args) => bench.Start(args).WaitAsync();

    private static string[] Ids(JsonNode campaign) => [.. campaign["trials"].AsArray().Select(trial => (string)trial["id"])];
}
