using Sfls.Algorithms.Methods.Paper;
using Sfls.Data;
using Sfls.Data.Loading;
using Sfls.Data.Tables;
using Sfls.Tests.Support;
using static Sfls.Tests.Data.Files;

namespace Sfls.Tests.Data;

public class TableTests
{
    private const string Plain = "'label': 'y', 'scale': 'none', 'intercept': false";

    [Theory]
    [InlineData("size,town,y\n1.5,Ayr,no\n2000,Rye,yes\n-3,Ayr,no\n", "")]
    [InlineData("size;town;y\r\n1,5;Ayr;no\r\n2.000;Rye;yes\r\n\r\n;;\r\n-3;Ayr;no", "")]
    [InlineData("size\ttown\ty\n1,5\tAyr\tno\n2 000\tRye\tyes\n\u22123\tAyr\tno\n", "")]
    [InlineData("size|town|y\n$1.50|Ayr|no\n$2,000.00|Rye|yes\n(3)|Ayr|no\n", "")]
    [InlineData("  size   town  y\n  1.5    Ayr   no \n  2e3\tRye   yes\n  -3  \"Ayr\"  no\n", "")]
    [InlineData("size town y\n1,5 Ayr no\n2000,0 Rye yes\n-3,0 Ayr no\n", "")]
    [InlineData("\"size\", \"town\", \"y\"\n\"1,5\", \"Ayr\", \"no\"\n\"2000\",\"Rye\",\"yes\"\n\"-3\",\"Ayr\",\"no\"\n", "")]
    [InlineData("Survey of towns, 2024\n\nSize ,TOWN, Y\n1.5, Ayr ,no.\n2000,Rye,yes.\n-3,ayr,no\n", "")]
    [InlineData("Survey,,\n,,\nsize,town,y,\n1.5,Ayr,no,\n2000,Rye,yes,\n-3,Ayr,no,\n", "")]
    [InlineData("sep=;\nsize;town;y\n1.5;Ayr;no\n2000;Rye;yes\n-3;Ayr;no\n", "")]
    [InlineData("|a title\n1.5, Ayr, no\n2000, Rye, yes\n-3, Ayr, no\n", ", 'columns': ['size', 'town', 'y']")]
    [InlineData("a,b,c\n1.5,Ayr,no\n2000,Rye,yes\n-3,Ayr,no\n", ", 'columns': ['size', 'town', 'y']")]
    [InlineData("size,note,town,y\n1.5,\"two\nlines, \"\"quoted\"\"\",Ayr,no\n2000,,Rye,yes\n-3,x,Ayr,no\n", ", 'drop': 'note'")]
    public void Each_way_of_saving_a_table_gives_the_same_rows(string text, string settings)
    {
        Examples rows = Load(text, Plain + settings).Train;
        Assert.Equal([[1.5, 1, 0], [2000, 0, 1], [-3, 1, 0]], rows.Rows.Dense());
        Assert.Equal(["no", "yes", "no"], rows.RowLabels());
    }

    [Theory]
    [InlineData("a;y\n1,234;0\n5;1\n", "", "line 2: '1,234' in column 'a' depends on the decimal mark")]
    [InlineData("a;y\n1.234;0\n5;1\n", "", "Set 'decimal'")]
    [InlineData("a,y\n1,0\n2,1\n3,1\noops,0\n", "", "line 5: 'oops' in column 'a' is not a finite number")]
    [InlineData("a,y\n1,0\n2,1\n3,1\ninf,0\n", "", "line 5: 'inf'")]
    [InlineData("a,b,y\n1,2,0\n2,1\n3,1,1\n", "", "line 3: the row has 2 cells, but line 1 has 3")]
    [InlineData("a,b,y\n1,2,0\n2,1,1,7\n3,1,1\n", "", "line 3: the row has 4 cells")]
    [InlineData("a,b,y\n1,5\" disk,0\n2,3\" disk,1\n3,tape,1\n", "", "line 2: cell 2")]
    [InlineData("a,b,y\n1,\"x\ny\",0\n2,z,1\n3,\"z,1\n", "", "line 5: cell 2")]
    [InlineData("size,yy\n1,0\n2,1\n", "", "Did you mean 'yy'?")]
    [InlineData("1,0\n2,1\n", "", "No header was found")]
    [InlineData("a,y\n", "", "no rows below its header")]
    [InlineData("a,y\n1,0\n1,1\n", "", "no column is left")]
    [InlineData("a,y\n1e308,0\n-1e308,1\n", "", "too large")]
    [InlineData("a,y\n1,0\n2,1\n?,1\n", ", 'missing': 'error'", "line 4: the value in column 'a' is missing")]
    [InlineData("a,y\n1,0\n2,1\n", ", 'columns': ['y']", "'columns' gives 1 name")]
    [InlineData("a,s,y\n1,f,0\n2,m,1\n", ", 'group': 's=x'", "the values of 's' are 'f', 'm'")]
    [InlineData("a,s,y\n1,f,0\n2,f,1\n", ", 'group': 's'", "1 group, and two are needed")]
    public void Doubt_and_damage_are_refused_with_their_cause(string text, string settings, string cause) =>
        Assert.Contains(cause, Refusal(() => Load(text, Plain + settings)));

    [Theory]
    [InlineData("point", 1234)]
    [InlineData("comma", 1.234)]
    public void The_decimal_key_settles_a_doubtful_number(string mark, double expected) =>
        Assert.Equal(expected, Load("a;y\n1,234;0\n5;1\n", $"{Plain}, 'decimal': '{mark}'").Train.Rows.Value[0]);

    [Fact]
    public void Ways_of_typing_a_category_are_one_and_a_lone_one_is_noted()
    {
        string[] towns = ["Zürich", "Zu\u0308rich", "ZÜRICH.", "\uFF3Aürich", "\u200BZürich", "Le  Mans", "Le\u00A0Mans",
            .. Enumerable.Repeat("Le Mans", 60)];
        TrainingData data = Load("town,y\nZurich,0\n" + string.Concat(towns.Select(town => $"{town},1\n")), Plain);
        Assert.Equal(["town=Le Mans", "town=Zurich", "town=Zürich"], ((TableEncoding)data.Encoding).FeatureNames);
        Assert.Equal("rows: column 'town' has 'Zurich' in just one row, read as written.", data.Notes[0]);
    }

    [Fact]
    public void A_short_first_row_of_numbers_is_not_taken_for_a_title() =>
        Assert.Contains("line 2", Refusal(() => Load("1,2\n1,2,0\n2,1,1\n3,1,1\n", "'label': 2")));

    [Fact]
    public void Numbers_are_standardised_text_is_one_hot_and_an_intercept_comes_last()
    {
        // The mean is 4 and the standard deviation 2.
        TrainingData data = Load("n,t,y\n2,b,0\n6,a,1\nNA,,1\n", "'label': 'y'");
        Assert.Equal(["n", "n is missing", "t=a", "t=b", "t is missing", "(intercept)"], ((TableEncoding)data.Encoding).FeatureNames);
        Assert.Equal([[-1, 0, 0, 1, 0, 1], [1, 0, 1, 0, 0, 1], [0, 1, 0, 0, 1, 1]], data.Train.Rows.Dense());
        Assert.Contains("rows: 2 missing values imputed: 1 in 'n', 1 in 't'.", data.Notes);
    }

    [Fact]
    public void Dropped_rows_have_no_say_in_the_encoding()
    {
        TrainingData data = Load("n,t,y\n2,b,0\n6,a,1\n100,?,1\n50,c,\n", "'label': 'y', 'missing': 'drop'");
        Assert.Equal([[-1, 0, 1, 1], [1, 1, 0, 1]], data.Train.Rows.Dense());
        Assert.Equal(["rows: 1 row with no label left out.", "rows: 1 row with a missing value left out."], data.Notes.Take(2));
    }

    [Fact]
    public void Ids_free_text_and_constants_are_left_out_unless_they_are_listed()
    {
        string table = ",loan_id,remark,same,age,y\n" + string.Concat(
            Enumerable.Range(0, 40).Select(i => $"{i},{i * 37 % 101},w{i},7,{i * i % 41},{i % 2}\n"));
        TrainingData data = Load(table, Plain);
        Assert.Equal(["age"], ((TableEncoding)data.Encoding).FeatureNames);
        Assert.Equal(4, data.Notes.Count(note => note.Contains("left out")));
        Assert.Equal(42, Load(table, $"{Plain}, 'numeric': 'loan_id', 'categorical': 'remark'").Encoding.Width);
    }

    [Fact]
    public void A_second_file_is_matched_by_name_and_its_new_categories_are_counted()
    {
        TrainingData data = Load(Of("n;t;y\n1,5;a;0\n3;b;1\n"), Plain, test: Of("Y;extra;T;n\n1;x;B;1.000\n0;x;new;2\n", "test"));
        Assert.Equal([[1000, 0, 1], [2, 0, 0]], data.Test.Rows.Dense());
        Assert.Contains(
            data.Notes, note => note.StartsWith("test: 1 cell with a category", StringComparison.Ordinal) && note.Contains("'new'"));
        Assert.Contains("no column 't'", Refusal(() => Load(Of("n,t,y\n1,a,0\n3,b,1\n"), Plain, test: Of("n,y\n1,0\n"))));
    }

    [Fact]
    public void Held_out_rows_are_split_off_before_the_encoding_is_learnt()
    {
        string table = "n,y\n" + string.Concat(Enumerable.Range(0, 1000).Select(i => $"{i * i},{i % 2}\n"));
        TrainingData raw = Load(table, $"{Plain}, 'holdout': 0.2"), scaled = Load(table, "'label': 'y', 'holdout': 0.2");
        double[] train = [.. raw.Train.Rows.Dense().Select(row => row[0])], held = [.. raw.Test.Rows.Dense().Select(row => row[0])];
        Assert.InRange(held.Length, 197, 203);
        Assert.InRange(raw.Test.ClassCounts()[0], 95, 105);
        Assert.Equal(Enumerable.Range(0, 1000).Select(i => (double)i * i), train.Concat(held).Order());
        Assert.Equal(train.Average(), ((NumberColumn)((TableEncoding)scaled.Encoding).Columns[0]).Centre, 1e-6);
        Assert.NotEqual(held, Load(table, $"{Plain}, 'holdout': 0.2, 'holdout_seed': 1").Test.Rows.Dense().Select(row => row[0]));
    }

    [Fact]
    public void A_group_is_one_value_against_the_rest_or_each_value_and_may_be_dropped()
    {
        const string Table = "n,race,y\n1,b,lo\n2,A,mid\n3,c,hi\n4,?,lo\n5,a,hi\n";
        TrainingData each = Load(Table, $"{Plain}, 'group': 'race', 'drop': 'race', 'positive': ['HI', 'mid']");
        Assert.Equal(["race=A", "race=b", "race=c"], each.Train.Groups);
        Assert.Equal([1, 0, 2, -1, 0], each.Train.GroupOf);
        Assert.Equal([false, true, true, false, true], each.Train.ClassOf.Select(c => each.PositiveLabels.Contains(each.Train.Classes[c])));
        Assert.Equal(1, each.Encoding.Width);
        Assert.Equal([1, 0, 1, -1, 0], Load(Table, $"{Plain}, 'group': 'Race = a', 'positive': 'hi'").Train.GroupOf);
    }

    [Fact]
    public void Too_many_groups_and_columns_are_refused()
    {
        string groups = "n,y\n" + string.Concat(Enumerable.Range(0, 40).Select(i => $"{i * i},{i % 2}\n"));
        Assert.Contains("line 34: column 'n' makes more than 32 groups", Refusal(() => Load(groups, $"{Plain}, 'group': 'n'")));
        Assert.Contains("more than 20,000 columns", Refusal(() => Load(string.Join(',', Enumerable.Range(0, 30_000)), "'label': 1")));
    }

    // The counts that each data set's own description gives.
    [Theory]
    [InlineData("adult.data", "15", 32_561, ">50K", 7_841)]
    [InlineData("adult.test", "15", 16_281, ">50K", 3_846)]
    [InlineData("bank.csv", "y", 4_521, "yes", 521)]
    [InlineData("german.data", "21", 1_000, "2", 300)]
    [InlineData("loans_full_schema.csv", "loan_status", 10_000, "Current", 9_375)]
    public void Public_tables_are_read_as_they_are(string name, string label, int rows, string oneClass, int count)
    {
        Examples read = Inspect(DataFile.Local(PublicData.File($"csv/{name}")), $"'label': '{label}'").Examples;
        Assert.Equal((rows, count), (read.Rows.Count, read.ClassCounts()[read.IndexOfClass(oneClass)]));
    }
}
