using System.Text.Json.Nodes;
using Sfls.Tests.Platform;

namespace Sfls.Tests.Support;

/// <summary>One real campaign, swept once for all the tests that read it. Its names are as awkward as a user's can be.</summary>
public sealed class SweptStore : IAsyncLifetime
{
    public const string Name = "=1+1,\"<img src=x onerror=document.title='run'>/../é", DataName = "@<b>rows;=2";

    internal Workbench Bench { get; } = new();

    internal string File { get; private set; }

    /// <summary>What <c>sweep --json</c> printed.</summary>
    internal JsonNode Swept { get; private set; }

    internal string[] Best => [.. Swept["best"].AsArray().Select(id => (string)id)];

    public async ValueTask InitializeAsync()
    {
        Bench.Folder.Write(DataName, SmallProblems.Libsvm(SmallProblems.Rows(1, 200, 5, 2)));
        File = Bench.Folder.Write("e.yaml", $$"""
            name: {{JsonValue.Create(Name).ToJsonString()}}
            problem: {kind: fairness, data: "{{DataName}}", group: 1}
            solver: {batch: 8, check: all}
            grid: {problem.kappa: [0.7, 0.95], theta: [1.1, 2], tau: [0.05, 5], inner: [20, 50], seed: [1, 2]}
            tuning: {passes: 40, strategy: halving, rungs: 2}
            budget: {passes: 200}
            """);
        Swept = (await Bench.RunAsync("sweep", File, "--json", "--workers", "1")).Expect(0).Json;
    }

    internal async Task<Outcome> ResultsAsync(params string[] args) => await Bench.RunAsync(["results", Name, .. args]);

    public ValueTask DisposeAsync()
    {
        Bench.Dispose();
        return ValueTask.CompletedTask;
    }
}

[CollectionDefinition(nameof(SweptStore))]
public sealed class SweptStoreReaders : ICollectionFixture<SweptStore>;
