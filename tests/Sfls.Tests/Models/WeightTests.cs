using System.Text.Json.Nodes;
using Sfls.Tests.Support;

namespace Sfls.Tests.Models;

/// <summary>A row of weight k against the same row written k times.</summary>
public sealed class WeightTests : IDisposable
{
    private readonly TempFolder folder = new();

    public WeightTests()
    {
        Random random = new(4);
        (string Cells, int Weight)[] rows = [.. Enumerable.Range(0, 240).Select(i =>
        {
            int age = random.Next(18, 70), level = (age + random.Next(40) + (8 * (i % 2))) / 36;
            return ($"{age},{"FM"[i % 2]},{(level > 1 ? "yes" : "no")},c{Math.Min(level, 2)}",
                i % 11 == 0 ? 0 : 1 + (i % 2 * random.Next(5)));
        })];
        folder.Write("weighted.csv", "age,sex,ok,grade,w\n" + string.Concat(rows.Select(row => $"{row.Cells},{row.Weight}\n")));
        folder.Write(
            "repeated.csv", "age,sex,ok,grade\n" + string.Concat(rows.SelectMany(row => Enumerable.Repeat(row.Cells + "\n", row.Weight))));
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("fairness --label ok --drop grade --group sex --gap 1e-7", 1e-6)]
    [InlineData("fairness --label ok --drop grade --group sex --loss logistic --gap 1e-7", 1e-6)]
    [InlineData("fairness --label ok --drop grade --group sex --method sfls --steps 6000 --batch 100", 0.02)]
    [InlineData("fairness --label ok --drop grade --group sex --method dfls --steps 300", 1e-6)]
    [InlineData("neyman-pearson --label grade --drop ok --limits 1.5 --gap 1e-7", 1e-6)]
    [InlineData("classifier --label ok --drop grade --require ratio(positive_rate(sex))>=0.9", 0.02)]
    [InlineData("classifier --label grade --drop ok --require error(label=c0)<=0.3", 0.02)]
    public async Task Training_agrees_and_the_weighted_rates_are_those_of_the_repeated_rows(string problem, double tolerance)
    {
        JsonNode weighted = (await Run($"solve {problem} --data @weighted.csv --weight w --out @model --json")).Expect(0).Json;
        JsonNode repeated = (await Run($"solve {problem} --data @repeated.csv --json")).Expect(0).Json;
        JsonNode own = weighted["metrics"][0], counted = (await Run("evaluate @model @repeated.csv --json")).Expect(0).Json["metrics"][0];

        Assert.Equal((double)repeated["objective"], (double)weighted["objective"], tolerance);
        Assert.Equal((double)counted["objective"], (double)weighted["objective"], 1e-12);
        Assert.Equal((double)counted["constraints"][0]["value"], (double)weighted["constraints"][0]["value"], 1e-12);
        string way = own.AsObject().Last().Key;
        Assert.Equal((double)counted[way]["accuracy"]["value"], (double)own[way]["accuracy"]["value"], 1e-12);
        Assert.True((double)own[way]["accuracy"]["low"] < (double)counted[way]["accuracy"]["low"] - 0.01);
    }

    [Fact]
    public async Task Confidence_and_a_negative_weight_are_refused()
    {
        folder.Write("bad.csv", "n,w,ok\n1,1,a\n2,-1,b\n");

        Outcome certified = await Run("solve classifier --data @weighted.csv --label ok --weight w --require error<=0.5 --confidence 0.9");

        Assert.Contains("cannot allow for weights", certified.Expect(2).Error);
        Assert.Contains("line 3: the weight '-1'", (await Run("solve classifier --data @bad.csv --label ok --weight w")).Expect(2).Error);
    }

    [Fact]
    public async Task A_rows_draw_is_its_own_however_the_rows_are_split_and_columns_come_along()
    {
        (await Run("solve fairness --data @repeated.csv --label ok --drop grade --group sex --out @model")).Expect(0);
        string[] rows = [.. Enumerable.Range(0, 40).Select(i => $"=A{i},45,F\n")];
        folder.Write("all.csv", "id,age,sex\n" + string.Concat(rows));
        folder.Write("same.csv", "age,sex\n" + string.Concat(Enumerable.Repeat("45,F\n", 2000)));
        string[] together = (await Run("predict @model @all.csv --randomised --keep id")).Expect(0).Out.TrimEnd().Split('\n');
        JsonArray same = (await Run("predict @model @same.csv --randomised --scores --json")).Json["predictions"].AsArray();

        foreach ((int i, string row) in rows.Index())
        {
            folder.Write("one.csv", "id,age,sex\n" + row);
            Assert.Equal(together[i + 1], $"'=A{i},{(await Run("predict @model @one.csv --randomised")).Out.TrimEnd()}");
        }

        Assert.Equal(2, together.Skip(1).DistinctBy(line => line.Split(',')[1]).Count());
        Assert.Equal((double)same[0]["probability"], same.Average(each => (string)each["prediction"] == "yes" ? 1 : 0), 0.04);
        (await Run("predict @model @all.csv --keep id --scores --out @out.parquet")).Expect(0);
        Assert.Equal(rows.Select(row => row.Split(',')[0]), Sfls.Algorithms.InputTable.Read(folder.PathOf("out.parquet")).Texts("id"));
    }

    private Task<Outcome> Run(string line) =>
        SflsProcess.RunInProcessAsync([.. line.Split(' ').Select(word => word is ['@', .. var name] ? folder.PathOf(name) : word)]);
}
