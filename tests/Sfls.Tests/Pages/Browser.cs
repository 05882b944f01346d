using Microsoft.Playwright;
using Sfls.Tests.Platform;

namespace Sfls.Tests.Pages;

internal static class Browser
{
    /// <summary>Runs a test on a page that may load only addresses with the given start, and must log no error.</summary>
    public static async Task BrowseAsync(string allowed, Func<IPage, Task> test)
    {
        string chromium = Shell.Require("chromium");
        using IPlaywright playwright = await Playwright.CreateAsync();
        await using IBrowser browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium });
        IPage page = await browser.NewPageAsync();
        page.SetDefaultTimeout((float)Eventually.Patience.TotalMilliseconds);
        List<string> faults = [];
        page.Console += (_, message) =>
            faults.AddRange(message.Type == "error" && !message.Text.Contains("status of 40") ? [message.Text] : []);
        page.PageError += (_, error) => faults.Add(error);
        await page.RouteAsync(url => !url.StartsWith(allowed, StringComparison.Ordinal), route =>
        {
            faults.Add(route.Request.Url);
            return route.AbortAsync();
        });
        await test(page);
        Assert.Empty(faults);
    }

    public static async Task AssertReadableAsync(IPage page)
    {
        Assert.Equal(0, await page.Locator("img, b").CountAsync());
        foreach (int width in new[] { 360, 1280 })
        {
            await page.SetViewportSizeAsync(width, 800);
            Assert.InRange(await page.EvaluateAsync<int>("document.documentElement.scrollWidth"), 0, width);
        }
    }

    public static async Task<string> DownloadAsync(IPage page, string link)
    {
        IDownload download = await page.RunAndWaitForDownloadAsync(() => page.GetByText(link).First.ClickAsync());
        return await File.ReadAllTextAsync(await download.PathAsync());
    }
}
