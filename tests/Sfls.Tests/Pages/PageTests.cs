using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Sfls.Algorithms;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Reports.Charts;
using Sfls.Reports.Pages;
using Sfls.Storage.Formats;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Trials;
using Sfls.Tests.Platform;
using Sfls.Tests.Support;
using static Sfls.Tests.Pages.Browser;
using static Sfls.Tests.Support.Campaigns;

namespace Sfls.Tests.Pages;

[Collection(nameof(SweptStore))]
public sealed class PageTests(SweptStore store)
{
    private static Task<string> RenderAsync(CampaignView view, PageRequest request = null) =>
        new CampaignPage(view, (_, _) => Task.FromResult<StoredResult>(null), request ?? new(view.Name, Live: false)).RenderAsync();

    private static async Task AssertSortsAsync(IPage page)
    {
        ILocator board = page.Locator("table:has(th[aria-sort])").First;
        foreach (string direction in new[] { "ascending", "descending" })
        {
            await board.GetByText("violation").ClickAsync();
            await board.Locator($"th[aria-sort={direction}]:has-text('violation')").WaitForAsync();
            await page.WaitForLoadStateAsync();
            int column = (await board.Locator("th").AllTextContentsAsync()).ToList().IndexOf("violation") + 1;
            double[] values = [.. (await board.Locator($"td:nth-child({column})").AllTextContentsAsync())
                .Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
            Assert.Equal(8, values.Length);
            Assert.Equal(direction == "ascending" ? values.Order() : values.OrderDescending(), values);
        }
    }

    private async Task AssertFiltersAndDownloadsAsync(IPage page, string winner, int rowsDownloaded)
    {
        await page.GetByLabel("Filter").First.FillAsync("theta=2, tau<1");
        await Assertions.Expect(page.Locator(".board").First.Locator("tbody tr:visible")).ToHaveCountAsync(2, new() { Timeout = 60_000 });
        Assert.Equal(1 + rowsDownloaded, (await DownloadAsync(page, "Download CSV")).TrimEnd().Split('\n').Length);
        await page.GetByLabel("Filter").First.FillAsync("winner");
        await page.Locator("tr.winner:visible").First.WaitForAsync();

        string folder = store.Bench.Folder.PathOf(Path.GetRandomFileName());
        (await store.ResultsAsync("--trial", winner, "--out", folder)).Expect(0);
        Assert.Equal(await File.ReadAllTextAsync(Path.Combine(folder, "model.json")), await DownloadAsync(page, "Download the model"));
    }

    [Fact]
    public async Task The_report_works_offline_sorts_fits_a_phone_and_keeps_names_as_text()
    {
        string report = store.Bench.Folder.PathOf("report.html"), address = new Uri(report).AbsoluteUri;
        (await store.Bench.RunAsync("report", SweptStore.Name, "--out", report)).Expect(0);
        await BrowseAsync(address, async page =>
        {
            await page.GotoAsync(address);
            Assert.Equal(SweptStore.Name, await page.Locator("h1").TextContentAsync());
            Assert.Superset(
                new HashSet<string>
                {
                    "The randomised classifier's error against the ratio of positive rates", "Objective", "The best so far",
                    "Level", "The heaviest multipliers", "theta = 1.1", "theta = 2",
                },
                (await page.Locator("figcaption, caption").AllTextContentsAsync()).ToHashSet());
            Assert.Equal(2, await page.Locator(".heat td:has-text('★')").CountAsync());
            await AssertReadableAsync(page);
            await AssertSortsAsync(page);
            await AssertFiltersAndDownloadsAsync(page, store.Best[0], rowsDownloaded: 8);
        });
    }

    [Fact]
    public async Task The_live_pages_need_the_token_and_lead_from_the_list_to_the_winner()
    {
        const string Token = "a-token-for-this-test";
        Shell.Require("chromium");
        using SflsProcess silo = new(
            store.Bench.Folder.Root, ["silo", "--store", "store", "--dashboard-port", "0"],
            new Dictionary<string, string> { ["SFLS_DASHBOARD_TOKEN"] = Token });
        await silo.WaitForErrorAsync("The silo is ready");
        string address = Regex.Match(silo.Error, @"http://127\.0\.0\.1:\d+/").Value + "campaigns";
        await BrowseAsync(address, async page =>
        {
            Assert.Equal(401, (await page.GotoAsync(address)).Status);
            await page.GotoAsync($"{address}?token={Token}");
            Assert.Contains("32 of 32", await page.Locator("tbody").TextContentAsync());
            await AssertReadableAsync(page);
            await page.GetByRole(AriaRole.Link, new() { Name = SweptStore.Name }).ClickAsync();
            await page.GetByRole(AriaRole.Link, new() { Name = "kappa=0.95" }).ClickAsync();
            await page.Locator($".verdict:has-text('{store.Best[1]}')").WaitForAsync();
            await AssertSortsAsync(page);
            await AssertFiltersAndDownloadsAsync(page, store.Best[1], rowsDownloaded: 2);
            await page.Locator("tr.winner a").ClickAsync();
            await page.GetByText("A trial of").WaitForAsync();
            await page.GetByText("Checkpoints saved").WaitForAsync();
            Assert.Contains(store.Best[1], await page.TitleAsync());
            await AssertReadableAsync(page);
            Assert.Equal(404, (await page.GotoAsync(address + "/view?name=<b>none")).Status);
            await AssertReadableAsync(page);
        });
    }

    [Fact]
    public async Task The_heat_map_says_in_words_which_cells_have_no_score()
    {
        CampaignPlan plan = Plan(Inventory + "grid: {tau: [1, 2], inner: [10, 20]}");
        string page = await RenderAsync(Play(plan, (row, _) =>
            new[] { Run(2), Run(5, feasible: false), null, Run(7, status: RunStatus.Diverged) }[row.Position]));
        string map = Regex.Match(page, "<table class=\"heat\">.*?</table>", RegexOptions.Singleline).Value;

        Assert.Equal(["★ 2", "infeasible", "failed", "diverged"], Regex.Matches(map, "<td[^>]*>(.*?)</td>")
            .Select(cell => cell.Groups[1].Value));
        Assert.Contains("made-up failure", page);
    }

    [Fact]
    public async Task A_sampled_search_is_drawn_by_parameter_and_finds_the_one_that_matters()
    {
        CampaignPlan plan = Plan(Inventory + "grid: {tau: {from: 0.01, to: 100, scale: log}, theta: {from: 1.1, to: 5}}\n"
            + "search: {sampling: sobol, points: 900}");
        string page = await RenderAsync(
            Play(plan, (row, _) => Run(9 - Math.Abs(Math.Log10(row.Settings.Tau.Value)), feasible: row.Settings.Tau < 80)));
        int Share(string key) => int.Parse(Regex.Match(page, $@"<td>{key}</td>.*?(\d+)%").Groups[1].Value, CultureInfo.InvariantCulture);

        Assert.DoesNotContain("class=\"heat\"", page);
        Assert.Contains("decrease against tau", page);
        Assert.Contains("Showing 200 of 900 points", page);
        Assert.InRange(Share("tau"), 90, 100);
        Assert.InRange(Share("theta"), 0, 2);
    }

    [Fact]
    public void A_parameter_that_fixes_one_of_two_halves_explains_three_quarters_of_the_ranks()
    {
        // Each half of a uniform range has a quarter of the whole's variance.
        Random random = new(1);
        Assert.Equal(0.75,
            Sfls.Sweeps.Ranking.Importance.Of([.. Enumerable.Range(0, 4000).Select(i => (i % 2.0, (i % 2) + random.NextDouble()))]), 0.005);
    }

    [Fact]
    public async Task A_page_of_fifty_thousand_trials_is_small_and_pages_through_them_all()
    {
        CampaignPlan plan = Plan(
            Inventory + "grid: {theta: {from: 2, to: 9, count: 20}, tau: {from: 1, to: 9, count: 50}, inner: {from: 1, to: 50}}");
        CampaignView view = new(plan.Design, CampaignState.Completed,
            [.. plan.Trials.Select(row => row with { State = TrialState.Completed, Results = [Run(row.Position / 1e4)] })]);
        string first = await RenderAsync(view), last = await RenderAsync(view, new(view.Name, Live: true) { Skip = 49_900 });

        Assert.InRange(first.Length, 10_000, 100_000);
        Assert.Contains($"(trial {plan.Trials[49_999].Id})", first);
        Assert.DoesNotContain(plan.Trials[0].Id, first);
        Assert.Contains(plan.Trials[0].Id, last);
    }

    [Fact]
    public void Thinning_a_long_path_keeps_its_ends_its_spikes_and_a_lone_infeasible_point()
    {
        Curve curve = new("", Pen.All[0], Enumerable.Range(0, 100_000)
            .Select(i => new ChartPoint(i, i == 777 ? 9 : Math.Sin(i), i == 55_555 ? Mark.Cross : Mark.Marker)));
        ChartPoint[] kept = curve.Thinned(150);
        Assert.InRange(kept.Length, 50, 152);
        Assert.Superset(new HashSet<double> { 0, 777, 55_555, 99_999 }, kept.Select(point => point.X).ToHashSet());
    }

    [Theory]
    [InlineData(new double[0])]
    [InlineData(new[] { 0.0 })]
    [InlineData(new[] { 1, 1 + 1e-15 })]
    [InlineData(new[] { double.NaN, double.PositiveInfinity, -1e308, 1e149, 1e-320 })]
    public void Any_numbers_draw(double[] values)
    {
        string svg = new Chart("across", "up",
            [new("", Pen.All[1], values.Select(value => new ChartPoint(value, value, Mark.Cross)))]).Shapes().Markup;
        Assert.Contains("across", System.Xml.Linq.XElement.Parse($"<svg>{svg}</svg>").Value);
        Assert.DoesNotMatch("NaN|Infinity|Exception", svg);
    }
}
