using System.Globalization;
using System.Text;
using CsCheck;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Data;
using Sfls.Data.Libsvm;
using Sfls.Data.Loading;
using Sfls.Tests.Support;
using static Sfls.Tests.Data.Files;

namespace Sfls.Tests.Data;

public class LibsvmTests
{
    [Theory]
    [InlineData("1 1:0.5 3:-2\n-1\n1 2:1\n")]
    [InlineData("+1 1:.5 3:-2.0\r\n\r\n-1.0 \r\n1e0 2:+1")]
    [InlineData("# a comment\n1 3:-2 1:5e-1 # unsorted\n-1#\n  1\t2:1\t3:0\n")]
    [InlineData("1 qid:7 1:0.5 3:-2\n-1 qid:7\n1 qid:8 2:1\n")]
    [InlineData("1 0:0.5 2:-2\n-1\n1 1:1\n")]
    public void Each_way_of_writing_the_rows_gives_the_same_rows(string text)
    {
        Examples rows = Load(text).Train;
        Assert.Equal([[0.5, 0, -2], [0, 0, 0], [0, 1, 0]], rows.Rows.Dense());
        Assert.Equal(["1", "-1", "1"], rows.RowLabels());
    }

    [Theory]
    [InlineData("1 2:1 2:3", "index 2 is repeated")]
    [InlineData("1 2:0 1:1 2:3", "index 2 is repeated")]
    [InlineData("1 2:NaN", "'NaN' of index 2 is not a finite number")]
    [InlineData("1 2:1e999", "not a finite number")]
    [InlineData("1 2:0,5", "'0,5' of index 2")]
    [InlineData("1 2:", "index 2 has no value")]
    [InlineData("1,2 2:1", "several labels")]
    [InlineData("1 2 3:1", "only one label")]
    [InlineData("nan 2:1", "the label 'nan'")]
    [InlineData("2:1 3:1", "no label")]
    [InlineData("1 -2:1", "'-2:1' is not index:value")]
    [InlineData("1 2000000000:1", "past the limit of 20,000,000 features")]
    [InlineData("1 99999999999999999999999:1", "past the limit")]
    public void A_bad_line_is_refused_with_its_number(string line, string cause)
    {
        string message = Refusal(() => Load($"1 1:1\n\n-1 1:2\n{line}\n"));
        Assert.StartsWith("rows, line 4: ", message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public void Numbers_have_the_bits_that_the_runtime_gives() =>
        Gen.Select(Gen.OneOf("", "-", "+"), Gen.String[Gen.Char['0', '9'], 1, 10], Gen.String[Gen.Char['0', '9'], 0, 10]).CheckEach(
            20_000,
            parts =>
            {
                (string sign, string whole, string fraction) = parts;
                string number = $"{sign}{whole}.{fraction}";
                int end = ShortDecimal.Read(Encoding.ASCII.GetBytes($"{number}\n"), 0, out double value);
                Assert.Equal(whole.Length + fraction.Length <= 15 ? number.Length : -1, end);
                Assert.True(end < 0 || value == double.Parse(number, CultureInfo.InvariantCulture));
            });

    [Theory]
    [InlineData("", false)]
    [InlineData(" 9:0", false)]
    [InlineData("", true)]
    public void A_file_of_many_blocks_keeps_its_order_and_reports_its_first_fault(string zero, bool compressed)
    {
        // Only later rows have values other than 1, so blocks with and without values are joined.
        const int Count = 120_000;
        string[] lines = [.. Enumerable.Range(0, Count).Select(row => $"{row % 7} {1 + (row % 3)}:{(row < Count / 2 ? 1 : row)}{zero}")];
        Examples read = Read();
        Assert.Equal(Enumerable.Range(0, Count).Select(row => row % 7), read.ClassOf);
        Assert.Equal(Enumerable.Range(0, Count).Select(row => row % 3), read.Rows.Index);
        Assert.Equal(Enumerable.Range(0, Count).Select(row => row < Count / 2 ? 1.0 : row), read.Rows.Value);

        Array.Fill(lines, "1 1:x", 80_000, 40_000);
        Assert.StartsWith("rows, line 80001: ", Refusal(Read));

        Examples Read()
        {
            byte[] text = Encoding.ASCII.GetBytes(string.Join('\n', lines));
            return Load(Of(compressed ? Gzip(text) : text)).Train;
        }
    }

    [Fact]
    public void A_problems_files_share_one_first_index_and_one_width()
    {
        TrainingData data = Load(Of("1 1:1\n-1 2:1\n"), "'group': 1", constraints: Of("1 0:1 1:1\n1 4:1\n"));
        Assert.Equal([[0, 1, 0, 0, 0], [0, 0, 1, 0, 0]], data.Train.Rows.Dense());
        Assert.Equal([[1, 1, 0, 0, 0], [0, 0, 0, 0, 1]], data.Constraint.Rows.Dense());
        Assert.Equal([0, 1], data.Constraint.GroupOf);
    }

    [Fact]
    public void Scales_come_from_the_training_rows_and_spare_the_intercept()
    {
        TrainingData data = Load(Of("1 1:2 2:-8\n2 1:-4\n"), "'scale': 'maxabs', 'intercept': true", test: Of("1 1:8 3:5\n"));
        Assert.Equal([[0.5, -1, 0, 1], [-1, 0, 0, 1]], data.Train.Rows.Dense());
        Assert.Equal([[2, 0, 5, 1]], data.Test.Rows.Dense());
        Assert.Equal([[0.5, -1], [-1, 0]], Load("1 1:2 2:-8\n2 1:-4\n", "'scale': 'maxabs'").Train.Rows.Dense());
    }

    [Theory]
    [InlineData("0", "1")]
    [InlineData("1", "2")]
    [InlineData("-1", "+1")]
    [InlineData("9", "10")]
    public void The_greater_label_is_positive(string less, string greater)
    {
        TrainingData data = Load($"{greater} 1:1\n{less} 2:1\n", "'group': 1");
        Assert.Equal([true, false], data.Train.ClassOf.Select(c => data.PositiveLabels.Contains(data.Train.Classes[c])));
    }

    [Theory]
    [InlineData("", "", "no rows")]
    [InlineData("1\n2\n", "", "no row has any features")]
    [InlineData("1 1:1\n1 2:1\n", "", "at least two labels")]
    [InlineData("1 1:1\n2 1:1 2:1\n", "'group': 1", "the group 'feature 1 = 0' is empty")]
    [InlineData("1 1:1\n2 2:1\n", "'group': 3", "from 1 to 2")]
    [InlineData("1 1:1\n2 2:1\n3 1:1\n", "'group': 1", "'positive' must list")]
    [InlineData("1 1:1\n2 2:1\n", "'label': 'y'", "'label' does not apply")]
    [InlineData("1 1:1\n2 2:1\n3 20000000:1\n", "", "limit of 50,000,000 weights")]
    [InlineData("1 1:1\n2 2:1\n", "'holdout': 0.01", "leaves none of its 2 rows held out")]
    public void Data_that_cannot_make_a_problem_is_refused(string text, string settings, string cause) =>
        Assert.Contains(cause, Refusal(() => Load(text, settings)));

    [Fact]
    public void Labels_that_are_measurements_are_refused() =>
        Assert.Contains("line 1001: there are more than 1,000", Refusal(
            () => Load(string.Concat(Enumerable.Range(0, 2000).Select(i => $"{i}.5 1:1\n")))));

    [Fact]
    public void A_test_file_with_other_labels_is_refused() =>
        Assert.Contains("no label '0'", Refusal(() => Load(Of("1 1:1\n2 2:1\n"), test: Of("0 1:1\n1 2:1\n"))));

    // The sizes that the LIBSVM collection publishes.
    [Theory]
    [InlineData("a9a", 32_561, 123, 2)]
    [InlineData("connect-4.gz", 67_557, 126, 3)]
    [InlineData("news20.gz", 15_935, 62_061, 20)]
    public void Public_files_have_their_published_sizes(string name, int rows, int features, int classes)
    {
        Examples read = Load(DataFile.Local(PublicData.File($"libsvm/{name}"))).Train;
        Assert.Equal((rows, features, classes), (read.Rows.Count, read.Rows.Width, read.Classes.Length));
    }
}
