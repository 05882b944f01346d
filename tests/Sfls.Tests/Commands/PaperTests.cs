using System.IO.Compression;
using System.Text;
using System.Xml.Linq;
using Sfls.Algorithms;
using Sfls.Reports.Paper;
using Sfls.Tests.Support;

namespace Sfls.Tests.Commands;

public sealed class PaperTests
{
    private static RunResult Run(Method method, params (long Outer, double Passes, double Objective, double Violation)[] path) => new()
    {
        Solver = new() { Method = method },
        Objective = path.Where(point => point.Violation <= 0).Min(point => point.Objective),
        Passes = path[^1].Passes,
        Path = [.. path.Select(point => new PathPoint { Outer = point.Outer,
            Passes = point.Passes, Objective = point.Objective, MaxViolation = point.Violation })],
    };

    [Fact]
    public void Claims_are_judged_by_their_rules_and_disagreement_is_reported()
    {
        RunResult[] runs =
        [
            Run(Method.Sfls, (1, 10, 2, 0.5), (2, 20, 4, -1), (3, 30, 3, -1)),
            Run(Method.Ynw, (1, 10, 0.5, 2), (2, 20, 5, -1)),
            Run(Method.Dfls, (1, 25, 5, -2), (1, 50, 4, -1)),
        ];
        Panel panel = new("fairness", "p", [.. Panel.Name(runs)], Run(Method.Adaptive, (1, 1, 1, 0)));

        Assert.Equal(
            [
                ("1 of 3 iterates infeasible; worst violation 0.5", "no"),
                ("1 of 2 iterates infeasible; worst violation 2", "yes"),
                ("1 of 2 below; least gap -0.5", "yes"),
                ("0 of 2 iterates infeasible; worst violation -1", "yes"),
                ("DFLS: gap 3 in 50 passes; SFLS matched it in at most 20", "no"),
            ],
            Claims.Judge([panel]).Select(finding => (finding.Measured, finding.Agrees)));
    }

    [Fact]
    public async Task Paper_keeps_edited_files_finds_compressed_data_skips_missing_data_and_resumes()
    {
        using TempFolder folder = new();
        Directory.CreateDirectory(folder.PathOf("out/experiments"));
        Directory.CreateDirectory(folder.PathOf("data/libsvm"));
        using (GZipStream compressed = new(File.Create(folder.PathOf("data/libsvm/connect-4.gz")), CompressionLevel.Fastest))
        {
            compressed.Write(Encoding.UTF8.GetBytes(SmallProblems.Libsvm(SmallProblems.Rows(1, 600, 4, 3))));
        }

        string inventory = "problem: {kind: inventory, pairs: 10}\nsolvers: [{inner: 20}, {method: ynw}]\nbudget: {steps: 200}";
        folder.Write("out/experiments/inventory.yaml", inventory);
        string[] command = ["paper", "--data", folder.PathOf("data"), "--out", folder.PathOf("out"), "--seeds", "2", "--json"];
        Outcome first = (await SflsProcess.RunInProcessAsync(command)).Expect(0);
        string figure = File.ReadAllText(folder.PathOf("out/figure2.svg"));
        string[][] numbers = [.. File.ReadLines(folder.PathOf("out/figure2.csv")).Skip(1).Select(line => line.Split(','))];

        Assert.Equal(["a9a-by-feature-71", "a9a-by-sex", "covtype", "lending-club", "news20"], first.Json["skipped"].AsArray()
            .Select(name => (string)name));
        Assert.Matches("Skipped news20: .* Get it from https://", first.Error);
        Assert.Equal(inventory, File.ReadAllText(folder.PathOf("out/experiments/inventory.yaml")));
        Assert.Matches("(?s)SFLS.*YNW.*DFLS.*connect-4.*from a long run.*gap.*worst violation", XElement.Parse(figure).Value);
        Assert.Equal(["SFLS 0", "SFLS 1", "YNW 0", "YNW 1", "DFLS "], numbers.Select(row => $"{row[1]} {row[2]}").Distinct());
        Assert.False(File.Exists(folder.PathOf("out/figure3.svg")));

        folder.Write("out/experiments/inventory.yaml", inventory.Replace("200", "400"));
        (await SflsProcess.RunInProcessAsync(command)).Expect(0);
        Assert.Equal(figure, File.ReadAllText(folder.PathOf("out/figure2.svg")));
        Assert.Contains(",true,400,", File.ReadAllText(folder.PathOf("out/figure1.csv")));
    }
}
