using System.Globalization;
using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Tests.Support;

namespace Sfls.Tests.Commands;

public sealed class InventoryCommandTests : IDisposable
{
    /// <summary>Stock lasts one period, and too much costs the same as too little: nearly a newsvendor, who orders the median.</summary>
    private const string Newsvendor = "solve inventory --pairs all --lifetime 1 --lead-time 1 --purchase 0 --disposal 10 --backlog 10";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_saved_policy_orders_the_median_demand_and_what_it_expects_to_owe()
    {
        JsonNode run = (await Run($"{Newsvendor} --method adaptive --out @model --json")).Expect(0).Json;
        folder.Write("states.csv", "note,z0\nfull,10\nempty,0\nowing,-8\n");

        Outcome predicted = (await Run("predict @model @states.csv")).Expect(0);

        double[] orders = [.. predicted.Out.Trim().Split('\n').Select(line => double.Parse(line, CultureInfo.InvariantCulture))];
        Assert.True((bool)run["bound_proved"]);
        Assert.Equal(3, orders.Length);
        Assert.InRange(orders[0], 5, 6.5);
        Assert.InRange(orders[1], 9, 10);
        Assert.Equal(10, orders[2]);
    }

    [Theory]
    [InlineData("z0,z1\n1,2\n", "there is no 'q1'")]
    [InlineData("z0,z1,q1\n1,2,3\n1,,3\n", "line 3: the value in column 'z1' is missing")]
    [InlineData("q1,z1,z0\n1,2,-3\n11,2,3\n", "line 3: q1 is 11, outside the model's range of 0 to 10")]
    public async Task A_bad_state_is_refused_with_its_place(string states, string cause)
    {
        (await Run("solve inventory --pairs 4 --steps 10 --out @model")).Expect(0);
        folder.Write("states.csv", states);
        Assert.Contains(cause, (await Run("predict @model @states.csv")).Expect(2).Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_bound_from_sampled_pairs_is_never_called_proved_and_its_faults_are_named()
    {
        const string TooFew = "solve inventory --pairs 50 --max-weight 500 --max-intercept 10000";
        string wrong = (await Run(TooFew)).Expect(0).Out, boxed = (await Run("solve inventory")).Expect(0).Out;

        Assert.StartsWith("The policy costs", wrong, StringComparison.Ordinal);
        Assert.Contains("above the policy's own cost", wrong, StringComparison.Ordinal);
        Assert.Contains("Raise max_weight from 5", boxed, StringComparison.Ordinal);
        Assert.DoesNotContain("no policy costs less", wrong + boxed, StringComparison.OrdinalIgnoreCase);
        Assert.False((bool)(await Run($"{TooFew} --json")).Json["bound_proved"]);
    }

    [Theory]
    [InlineData("--pairs all --method sfls", "sfls needs a fixed list of constraints")]
    [InlineData("--pairs 4 --method cuts", "needs 'kind: inventory' with 'pairs: all'")]
    [InlineData("--pairs all --lifetime 50 --lead-time 50 --max-backlog 1e6", "would take too long")]
    public async Task What_cannot_be_solved_is_refused_with_the_reason(string flags, string cause) =>
        Assert.Contains(cause, (await Run($"solve inventory {flags}")).Expect(2).Error, StringComparison.Ordinal);

    [Fact]
    public void A_stored_problem_whose_file_was_called_all_still_has_its_file()
    {
        JsonObject stored = SmallProblems.Parse($"{{'kind':'inventory','pairs':'all','sha256':{{'pairs':'{new string('a', 64)}'}}}}");
        Assert.Equal("all", new ProblemKinds().Parse(stored).File("pairs").Name);
    }

    [Fact]
    public async Task A_sweep_reports_its_winners_bound_and_draws_its_orders()
    {
        folder.Write("policy.yaml", "problem: {kind: inventory, pairs: all, lifetime: 1, lead_time: 1}\ngrid: {problem.holding: [1, 4]}");

        Outcome swept = (await SflsProcess.RunAsync(folder.Root, "sweep", "policy.yaml", "--store", "store")).Expect(0);
        (await Run("report policy --store @store --out @report.html")).Expect(0);

        Assert.Contains("no policy costs less", swept.Out, StringComparison.Ordinal);
        Assert.Contains("The order against the stock", File.ReadAllText(folder.PathOf("report.html")), StringComparison.Ordinal);
    }

    /// <summary>Runs a command line in which @NAME is a file of the test's folder.</summary>
    private Task<Outcome> Run(string line) =>
        SflsProcess.RunInProcessAsync([.. line.Split(' ').Select(word => word.StartsWith('@') ? folder.PathOf(word[1..]) : word)]);
}
