using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Sfls.StagedHost;
using Sfls.Tests.Support;

namespace Sfls.Tests.Platform;

public sealed class DashboardTests
{
    [Fact]
    public async Task A_browser_with_the_token_sees_the_sweeps_grains_by_name()
    {
        const string Token = "a-token-for-this-test";
        string chromium = Shell.Require("chromium");
        using var bench = new Workbench();
        bench.Stage.Raise(Stage.Hold);
        SflsProcess sweep = bench.Adopt(new(
            bench.Folder.Root, ["sweep", bench.Experiment("watched"), "--dashboard"],
            new Dictionary<string, string> { ["SFLS_DASHBOARD_TOKEN"] = Token }, "sfls-staged"));
        await sweep.WaitForErrorAsync("running");
        string address = Regex.Match(sweep.Error, @"dashboard is at (http://127\.0\.0\.1:\d+/)").Groups[1].Value;

        using IPlaywright playwright = await Playwright.CreateAsync();
        await using IBrowser browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium });
        IPage page = await browser.NewPageAsync();
        page.SetDefaultTimeout((float)Eventually.Patience.TotalMilliseconds);
        List<string> foreign = [];
        await page.RouteAsync(url => !url.StartsWith(address, StringComparison.Ordinal), route =>
        {
            foreign.Add(route.Request.Url);
            return route.AbortAsync();
        });

        Assert.Equal(401, (await page.GotoAsync(address)).Status);
        Assert.Equal("healthy", await (await page.GotoAsync(address + "health")).TextAsync());
        await page.GotoAsync($"{address}?token={Token}");
        Assert.Equal(address, page.Url);
        await page.GotoAsync(address + "#/grains");
        await page.GetByText("TrialGrain").First.WaitForAsync();
        await page.GetByText("CampaignGrain").First.WaitForAsync();
        Assert.Empty(foreign);
        Assert.DoesNotContain(Token, sweep.Error);
    }
}
