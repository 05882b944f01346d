using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Sfls.Tests.Platform;

namespace Sfls.Tests.Commands;

public sealed class ReadmeTests
{
    [Fact]
    public async Task The_first_sweep_ends_inside_its_ranges_and_near_the_optimum()
    {
        using Workbench bench = new();
        string file = Shell.InRepository(Regex.Match(File.ReadAllText(Shell.InRepository("README.md")), @"-- sweep (\S+)").Groups[1].Value);
        JsonNode swept = (await bench.RunAsync("sweep", file, "--json")).Expect(0).Json;
        JsonNode winner = swept["trials"].AsArray().Single(trial => (string)trial["id"] == (string)swept["best"][0]);

        // The adaptive method proves the optimum to be 0.38305.
        Assert.InRange((double)winner["objective"], 0.383, 1.01 * 0.38305);
        Assert.Empty(swept["advice"].AsArray());
    }

    [Fact]
    public void Every_link_in_the_manual_leads_to_a_file_and_a_heading()
    {
        string[] pages = [Shell.InRepository("README.md"), .. Directory.GetFiles(Shell.InRepository("docs"), "*.md")];
        var links =
            from page in pages
            from Match link in Regex.Matches(File.ReadAllText(page), @"\]\(([^)#:]*)(?:#([^)]+))?\)")
            select (File: link.Groups[1].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page), link.Groups[1].Value),
                link.Groups[2].Value);

        Assert.NotEmpty(links);
        Assert.All(links, link => Assert.True(link.Value == "" ? Path.Exists(link.File) : Anchors(link.File).Contains(link.Value)));

        static IEnumerable<string> Anchors(string page) => File.ReadLines(page).Where(line => line.StartsWith('#'))
            .Select(line => Regex.Replace(line.TrimStart('#', ' ').ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-'));
    }
}
