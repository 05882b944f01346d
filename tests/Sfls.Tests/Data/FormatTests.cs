using System.IO.Compression;
using System.Text;
using Sfls.Algorithms;
using Sfls.Data;
using Sfls.Data.Loading;
using Sfls.Data.Reading;
using Sfls.Tests.Platform;
using Sfls.Tests.Support;
using static Sfls.Tests.Data.Files;

namespace Sfls.Tests.Data;

/// <summary>Every format gives the rows that the CSV does.</summary>
public sealed class FormatTests : IDisposable
{
    private const string Csv = "n,town,ok\n1.5,Ayr,yes\n0,New Town,no\n,Ayr,no\n7,New Town,yes\n", Label = "'label': 'ok'";
    private const string ArffHeader =
        "% made up\n@relation r\n@attribute n numeric\n@attribute town {Ayr,'New Town'}\n@attribute ok {no,yes}\n@data\n";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("none.parquet")]
    [InlineData("snappy.parquet")]
    [InlineData("gzip.parquet")]
    [InlineData("brotli.parquet")]
    [InlineData("lz4.parquet")]
    [InlineData("zstd.parquet")]
    [InlineData("version2.parquet")]
    [InlineData("int96.parquet")]
    [InlineData("nested.parquet")]
    [InlineData("table.xlsx")]
    public void Nulls_dictionaries_decimals_and_times_are_those_of_the_csv(string name)
    {
        TrainingData read = Load(Fixture(name), Label);

        AssertSame(Load(Fixture("table.csv"), Label), read);
        Assert.Equal(11, read.Train.Rows.Width);
        Assert.Equal(name == "nested.parquet", read.Notes.Any(note => note.Contains("'tags' is left out, as it is nested")));
    }

    [Theory]
    [InlineData(ArffHeader + "1.5,Ayr,yes\n0,'New Town',no\n?,Ayr,no\n7,'New Town',yes\n")]
    [InlineData(ArffHeader + "{0 1.5, 2 yes}\n{1 'New Town'}\n{0 ?}\n{0 7, 1 'New Town', 2 yes}\n")]
    [InlineData("""
        {"n": 1.5, "town": "Ayr", "ok": "yes"}
        {"ok": "no", "town": "New Town", "n": 0}
        {"town": "Ayr", "ok": "no", "n": NaN}
        {"n": 7e0, "town": "New\u0020Town", "ok": "yes", "more": {"a": [1]}}
        """)]
    [InlineData("n,town,ok\n1.5,Ayr,yes\n0,New Town,no\n\uFEFFn,town,ok\n,Ayr,no\n7,New Town,yes\n")]
    [InlineData("X1,X2,Y\nn,town,ok\n1.5,Ayr,yes\n0,New Town,no\n,Ayr,no\n7,New Town,yes\n")]
    [InlineData(",n,town,ok\n0,1.5,Ayr,yes\n4,0,New Town,no\n5,,Ayr,no\n9,7,New Town,yes\n")]
    [InlineData("\"n\" \"town\" \"ok\"\n\"a\" 1.5 Ayr yes\n\"b\" 0 \"New Town\" no\n\"c\" NA Ayr no\n\"d\" 7 \"New Town\" yes\n")]
    [InlineData("n,town,ok\n1.5,'Ayr','yes'\n0,'New Town','no'\n#DIV/0!,'Ayr','no'\n7,'New Town','yes'\n")]
    public void Other_formats_and_layouts_of_text_are_the_same_table(string text) => AssertSame(Load(Csv, Label), Load(text, Label));

    [Fact]
    public void Archives_and_parts_in_any_order_of_columns_are_the_same_table()
    {
        using (ZipArchive zip = ZipFile.Open(folder.PathOf("t.zip"), ZipArchiveMode.Create))
        {
            zip.CreateEntryFromFile(folder.Write("t.csv", Csv), "t.csv");
            zip.CreateEntryFromFile(folder.Write("README", "Words."), "README");
        }

        using ZstdSharp.Compressor zstd = new();
        File.WriteAllBytes(folder.PathOf("t.zst"), zstd.Wrap(Encoding.UTF8.GetBytes(Csv)).ToArray());
        folder.Write("part-2.csv", "n,town,ok\n1.5,Ayr,yes\n0,New Town,no\n");
        folder.Write("part-10.csv", "ok;n;town\nno;;Ayr\nyes;7;New Town\n");

        Assert.All(["t.zip", "t.zst", "part-*.csv", "part-2.csv,part-10.csv"], name =>
            AssertSame(Load(Csv, Label), Load(DataPaths.Find(name, folder.Root), Label)));
        Assert.Contains("named twice", Refusal(() => DataPaths.Find("part-*.csv,part-2.csv", folder.Root)));
    }

    [Fact]
    public async Task Standard_input_is_read_as_often_as_training_needs()
    {
        string program = Path.Combine(AppContext.BaseDirectory, "sfls"), file = folder.Write("t.csv", Csv);

        Outcome piped = await Shell.RunAsync(
            Shell.Require("sh"), ["-c", "cat \"$1\" | dotnet \"$0.dll\" solve classifier --data - --label ok --json", program, file]);

        Assert.Equal(4, (int)piped.Expect(0).Json["metrics"][0]["rows"]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_sweep_of_parts_in_binary_formats_finds_what_a_solve_does(bool onCluster)
    {
        using TestDatabase database = onCluster ? new() : null;
        using Workbench bench = new(database?.Connection);
        _ = onCluster ? await bench.StartSiloAsync() : null;
        string[] parts = [Fixture("zstd.parquet").Name, Fixture("table.xlsx").Name];
        string file = bench.Folder.Write("parts.yaml", $"problem: {{kind: classifier, label: ok, data: ['{parts[0]}', '{parts[1]}']}}");

        Outcome swept = await bench.RunAsync("sweep", file, "--json"), solved =
            await SflsProcess.RunInProcessAsync(["solve", file, "--json"]);

        Assert.Equal(48, (int)solved.Expect(0).Json["metrics"][0]["rows"]);
        Assert.Equal((double)solved.Json["objective"], (double)swept.Expect(0).Json["trials"][0]["objective"]);
    }

    [Theory]
    [InlineData("snappy.parquet")]
    [InlineData("none.parquet")]
    [InlineData("table.xlsx")]
    public void A_damaged_binary_file_gives_rows_or_an_error_that_names_it(string name)
    {
        byte[] whole = File.ReadAllBytes(Fixture(name).Name);
        CsCheck.Gen.Select(CsCheck.Gen.Int[0, whole.Length - 1], CsCheck.Gen.Byte, CsCheck.Gen.Int[0, 9]).CheckEach(100, edit =>
        {
            byte[] bytes = edit.Item3 == 0 ? whole[..edit.Item1] : [.. whole[..edit.Item1], edit.Item2, .. whole[(edit.Item1 + 1)..]];
            Exception error = Record.Exception(() => Assert.NotEmpty(Load(Of(bytes), Label).Train.Rows.Dense()));
            Assert.True(error is null
                || (error is InputException && error.Message.StartsWith("rows", StringComparison.Ordinal)), $"{error}");
        });
    }

    private static DataFile Fixture(string name) => DataFile.Local(Shell.InRepository($"tests/Sfls.Tests/Data/Fixtures/{name}"));

    private static void AssertSame(TrainingData expected, TrainingData actual)
    {
        Assert.Equal(expected.Train.RowLabels(), actual.Train.RowLabels());
        Assert.Equal(expected.Train.Rows.Dense(), actual.Train.Rows.Dense());
    }
}
