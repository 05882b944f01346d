using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Sfls.Reports.Tables;
using Sfls.StagedHost;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Trials;
using Sfls.Tests.Platform;
using Sfls.Tests.Support;
using static Sfls.Tests.Pages.Browser;

namespace Sfls.Tests.Pages;

/// <summary>A campaign that is running, as its user sees it.</summary>
public sealed class WatchingTests
{
    [Fact]
    public async Task The_page_draws_running_trials_keeps_its_place_and_steers()
    {
        Shell.Require("chromium");
        using Workbench bench = new();
        (await bench.RunAsync("sweep", bench.Experiment("before", "tau: [1]", steps: 300))).Expect(0);
        bench.Stage.Raise(Stage.Hold);
        string address = AddressOf(await bench.StartSiloAsync());
        await bench.Start("sweep", bench.Experiment("live"), "--dashboard").WaitForErrorAsync($"Your campaigns are at {address}campaigns");
        await bench.UntilAsync("live", header => header.Running.Count == 1);
        await BrowseAsync(address, async page =>
        {
            page.Dialog += (_, question) => question.AcceptAsync();
            await page.GotoAsync(address + "campaigns");
            Assert.Matches(@"\d", await page.Locator("tr:has-text('before') td").Nth(2).TextContentAsync());
            await page.GetByRole(AriaRole.Button, new() { Name = "Compare" }).ClickAsync();
            await page.Locator("tr:has-text('budget.steps'):has-text('300'):has-text('20000')").WaitForAsync();
            await AssertReadableAsync(page);

            await page.GetByRole(AriaRole.Link, new() { Name = "live" }).ClickAsync();
            await page.Locator("figure:has(figcaption:text-is('tau=0.1')) svg").WaitForAsync();
            await page.GetByText("Queued: 2 trials").WaitForAsync();
            await page.GetByText("Workers: 1 of 1").WaitForAsync();
            await AssertReadableAsync(page);
            await AssertUpdateKeepsPlaceAsync(page);

            await page.GetByRole(AriaRole.Button, new() { Name = "Skip" }).ClickAsync();
            await bench.UntilAsync("live", header => header.Count(TrialState.Skipped) == 1);
            foreach ((string button, CampaignState state) in new[]
                { ("Pause", CampaignState.Paused), ("Resume", CampaignState.Running), ("Cancel", CampaignState.Cancelled) })
            {
                await page.GetByRole(AriaRole.Button, new() { Name = button }).ClickAsync();
                await bench.UntilAsync("live", header => header.State == state);
            }

            await page.GetByText("Orleans dashboard").ClickAsync();
            await page.GetByText("Sfls campaigns").ClickAsync();
            await page.Locator("tr:has-text('live'):has-text('cancelled')").WaitForAsync();
        });
    }

    [Fact]
    public async Task Another_sites_form_changes_nothing_and_the_dashboard_and_a_report_show_the_running_trial()
    {
        using Workbench bench = new();
        bench.Stage.Raise(Stage.Hold);
        SflsProcess sweep = bench.Start("sweep", bench.Experiment("live"), "--dashboard-port", "0", "--workers", "1");
        await bench.UntilSavedAsync("live", running: 1);
        using HttpClient client = new(new HttpClientHandler { UseProxy = false }) { BaseAddress = new(AddressOf(sweep)) };

        Assert.Equal(
            HttpStatusCode.Forbidden, (await client.PostAsync("campaigns/cancel?name=live", new FormUrlEncodedContent([]))).StatusCode);
        HttpResponseMessage preflight = await client.SendAsync(new(HttpMethod.Options, "campaigns/cancel?name=live"));
        Assert.False(preflight.IsSuccessStatusCode || (await client.GetAsync("campaigns/cancel?name=live")).IsSuccessStatusCode);
        Assert.Equal("running", (string)(await StateAsync("Campaigns.CampaignGrain", "live"))["state"]);
        Assert.Contains("steps", (string)(await StateAsync("Trials.TrialGrain", (await bench.ViewAsync("live")).Rows[0].Id))["now"]);
        await sweep.WaitForErrorAsync("left); tau=0.1: ");

        string report = bench.Folder.PathOf("report.html");
        (await bench.RunAsync("report", "live", "--out", report)).Expect(0);
        Assert.Contains("<figcaption>tau=0.1</figcaption>", await File.ReadAllTextAsync(report));

        async Task<JsonNode> StateAsync(string type, string id) => JsonNode.Parse(
            (string)JsonNode.Parse(await client.GetStringAsync($"GrainState?grainId={id}&grainType=Sfls.Grains.{type}")))["GetState"];
    }

    [Theory]
    [InlineData(30)]
    [InlineData(48)]
    public void A_table_fits_a_terminal_with_every_number_whole_and_no_idle_digits(int width)
    {
        Column<int>[] columns =
        [
            new("rank", row => row + 1.0), new("held-out objective", row => 0.123456 + (row * 2e-5)), new("violation", row => -1.23456e-7),
            new("trial", _ => "t0123456789abcdef"), new("note", _ => "[red]breaks[/] a limit on held-out rows"),
        ];
        TextTable.FitTo(() => width);
        string[] lines = [.. TextTable.Lines(columns, [0, 1])];
        TextTable.FitTo(null);

        Assert.All(lines, line => Assert.InRange(line.Length, 0, width));
        Assert.Superset(
            new HashSet<string> { "0.12346", "0.12348", "-1.235E-07", "t0123456789abcdef", "[red]breaks[/]" },
            lines.SelectMany(line => line.Split(' ')).ToHashSet());
    }

    private static string AddressOf(SflsProcess silo) => Regex.Match(silo.Error, @"dashboard is at (\S+)").Groups[1].Value;

    private static async Task AssertUpdateKeepsPlaceAsync(IPage page)
    {
        await page.SetViewportSizeAsync(360, 500);
        await page.GetByLabel("Filter").FillAsync("tau>0.2");
        await Assertions.Expect(page.Locator(".board tbody tr")).ToHaveCountAsync(2, new() { Timeout = 60_000 });
        await page.EvaluateAsync("document.querySelector('.board .scroll').scrollLeft = 40");
        const string Place = "[Math.round(document.querySelector('.board').getBoundingClientRect().top), "
            + "document.querySelector('.board .scroll').scrollLeft, document.activeElement.value].join()";
        string place = await page.EvaluateAsync<string>(Place), running = await page.Locator("table").First.TextContentAsync();

        await Eventually.Holds(async () => await page.Locator("table").First.TextContentAsync() != running);
        Assert.Equal(place, await page.EvaluateAsync<string>(Place));
        Assert.EndsWith(",40,tau>0.2", place);
    }
}
