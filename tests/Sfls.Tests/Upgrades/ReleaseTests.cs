using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Tests.Platform;
using Sfls.Tests.Support;

namespace Sfls.Tests.Upgrades;

/// <summary>The stores, models and programs of the first release, held to what that release itself printed.</summary>
public sealed class ReleaseTests
{
    private static readonly Release Release = Release.First;

    [Theory]
    [InlineData("embedded")]
    [InlineData("postgres")]
    public async Task A_store_opens_with_every_value_and_its_files_resume_it_to_what_the_release_gave(string kind)
    {
        using TestDatabase database = kind == "postgres" ? new() : null;
        using Workbench bench = Release.Restore(database);
        JsonNode recorded = Release.Printed(kind);
        foreach ((string name, JsonNode stored) in recorded["stored"].AsObject())
        {
            // The dump leaves out the silos, so a trial that was running is now pending.
            await AssertPrintsAsync(
                bench, name, JsonNode.Parse(stored.ToJsonString().Replace("\"running\",\"error", "\"pending\",\"error")));
        }

        SflsProcess silo = bench.StartProgram(Release.Host, "silo", "--workers", "2", "--dashboard-port", "0");
        await silo.WaitForErrorAsync("The silo is ready");
        foreach ((string name, JsonNode stored) in recorded["stored"].AsObject())
        {
            SflsProcess sweep = await Workbench.StartClientAsync(() => bench.StartProgram(Release.Host, "sweep", Release.Experiment(name)));
            Assert.DoesNotContain("damaged", (await sweep.WaitAsync()).Expect(0).Error);
            if (recorded["resumed"][name] is { } resumed)
            {
                await AssertResumedAsync(bench, name, resumed);
            }
            else
            {
                await AssertPrintsAsync(bench, name, stored, "reused");
            }
        }
        // Equal results could also come from starting again, so the checkpoints must be seen to be used.
        int[] resumedFrom =
            [.. Regex.Matches(silo.Error, @"resumes from step (\d+)").Select(line => int.Parse(line.Groups[1].Value, null))];
        Assert.Equal(17, resumedFrom.Count(step => step == 70));
        Assert.Contains(resumedFrom, step => step > 3000);
    }

    [Theory]
    [InlineData("fairness-table")]
    [InlineData("fairness-libsvm")]
    [InlineData("classes-table")]
    [InlineData("classes-libsvm")]
    public async Task A_model_predicts_and_evaluates_as_it_did(string name)
    {
        foreach (JsonNode call in Release.Printed("models")[name].AsArray())
        {
            string[] args = [.. call["args"].AsArray().Select(arg => (string)arg)];
            Outcome now = await SflsProcess.RunInProcessAsync(
                [.. args, Release.PathOf($"models/{name}.json"), Release.PathOf($"inputs/{call["data"]}"), "--json"]);

            // Sums over rows may be taken in another order. A row's own scores may not change.
            // That release drew by a row's place in its file, which gave every call of one row the same draw.
            string[] ignored = args.Contains("--randomised") ? ["data_notes", "predictions"] : ["data_notes"];
            Release.AssertKept(call["json"], now.Expect(0).Json, tolerance: args[0] == "evaluate" ? 1e-13 : 0, ignored);
        }
    }

    [Fact]
    public async Task Its_example_still_checks_solves_and_sweeps_through_the_typed_client()
    {
        using TempFolder folder = new();
        using SflsProcess tour = new(folder.Root, ["tour"], program: Release.Host);

        string[] lines = (await tour.WaitAsync()).Expect(0).Out.Trim().Split('\n');

        Assert.Equal(
            ["One run", "Best of portfolio, limit=0.04", "Best of portfolio, limit=0.08"], lines.Select(line => line.Split(':')[0]));
    }

    private static async Task AssertPrintsAsync(Workbench bench, string name, JsonNode recorded, params string[] ignored)
    {
        Release.AssertKept(
            recorded["campaign"], (await bench.RunAsync("results", name, "--json")).Expect(0).Json, 0, ["advice", .. ignored]);
        foreach ((string id, JsonNode trial) in recorded["trials"].AsObject())
        {
            Release.AssertKept(trial, await TrialAsync(bench, name, id), 0, ignored);
        }
    }

    private static async Task AssertResumedAsync(Workbench bench, string name, JsonNode recorded)
    {
        JsonNode campaign = (await bench.RunAsync("results", name, "--json")).Expect(0).Json;
        Assert.Equal(
            recorded["trials"].AsObject().Select(trial => trial.Key), campaign["trials"].AsArray().Select(trial => (string)trial["id"]));
        foreach ((string id, JsonNode trial) in recorded["trials"].AsObject())
        {
            JsonNode now = await TrialAsync(bench, name, id);
            if ((string)trial["solver"]["method"] == "adaptive")
            {
                AssertHandedOver(trial, now);
            }
            else if (Release.IsOnRecordedPlatform)
            {
                // Checks on samples now draw until their margins can be trusted. The iterates are the same.
                string[] margins = (string)trial["checked"] == "statistical" ? ["max_violation", "value"] : [];
                Release.AssertKept(trial, now, 0, ["seconds", "version", "notes", .. margins]);
            }
            else
            {
                Assert.Equal(((long)trial["steps"], (bool)trial["feasible"]), ((long)now["steps"], (bool)now["feasible"]));
                Release.AssertKept(trial["objective"], now["objective"], tolerance: 0.01);
            }
        }
    }

    /// <summary>The adaptive method has changed, so its trials keep what they had at their checkpoints, and go on from there.</summary>
    private static void AssertHandedOver(JsonNode recorded, JsonNode now)
    {
        JsonNode[] saved = [.. recorded["path"].AsArray().Where(point => (int)point["steps"] <= 70)];
        Assert.Equal((200, true), ((int)now["steps"], (bool)now["feasible"]));
        Assert.Contains("After 70 steps, the run went on from its best point", now["notes"].ToString());
        Assert.All(saved.Zip(now["path"].AsArray()), pair => Release.AssertKept(pair.First, pair.Second));
        Assert.All(saved.Where(point => (double)point["max_violation"] <= 0), point =>
            Assert.True((double)now["objective"] <= (double)point["objective"]));
        Assert.False((double?)now["lower_bound"] > (double)recorded["objective"]);
    }

    private static async Task<JsonNode> TrialAsync(Workbench bench, string name, string id) =>
        (await bench.RunAsync("results", name, "--trial", id, "--json")).Expect(0).Json;
}
