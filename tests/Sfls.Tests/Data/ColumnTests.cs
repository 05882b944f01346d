using Sfls.Data;
using Sfls.Data.Loading;
using Sfls.Data.Tables;
using static Sfls.Tests.Data.Files;

namespace Sfls.Tests.Data;

public class ColumnTests
{
    private const string Raw = "'label': 'y', 'scale': 'none', 'intercept': false";

    [Theory]
    [InlineData("1970-01-02", "1970-01-03T12:00:00Z", "", 1, 2.5, false)]
    [InlineData("2 Jan 1970", "1970-01-03 18:00+06:00", "", 1, 2.5, false)]
    [InlineData("02/01/1970", "13/01/1970", "", 1, 12, false)]
    [InlineData("01/02/1970", "01/13/1970", "", 1, 12, false)]
    [InlineData("01/02/1970", "01/03/1970", "", 1, 2, true)]
    [InlineData("02.01.1970", "03.01.1970", "", 1, 2, true)]
    [InlineData("01/02/1970", "01/03/1970", ", 'dates': 'day-first'", 31, 59, false)]
    public void Dates_are_days_since_1970(string first, string second, string more, double early, double late, bool ambiguous)
    {
        TrainingData data = Load($"d,y\n{first},a\n{second},b\n", Raw + more);

        Assert.Equal([[early], [late]], data.Train.Rows.Dense());
        Assert.Equal(ambiguous, data.Notes.Any(note => note.Contains("ambiguous")));
    }

    [Fact]
    public void Dates_in_both_orders_are_refused_at_their_line() =>
        Assert.StartsWith("rows, line 3: '01/13/1970'", Refusal(() => Load("d,y\n13/01/1970,a\n01/13/1970,b\n", Raw)));

    [Fact]
    public void Codes_keep_their_zeros_and_are_known_without_them()
    {
        TrainingData data = Load("zip,y\n02139,a\n10001,b\n02139,b\n", Raw);

        Assert.Equal(["zip=02139", "zip=10001"], ((TableEncoding)data.Encoding).FeatureNames);
        Assert.Equal([[1, 0]], data.Encoding.Read(Of("zip,y\n2139,a\n"), new(), []).Rows.Dense());
    }

    [Fact]
    public void A_header_of_numbers_is_no_row_and_a_repeated_name_is_changed()
    {
        string rows = string.Concat(Enumerable.Range(0, 12).Select(i => $"{20 + (i * i)}.5,{90 - (i % 5)}.5,{i % 2}\n"));

        Assert.Equal(12, Load("0,1,2\n" + rows, "'label': 3").Train.Rows.Count);
        Assert.Equal(["a", "a.1"], ((TableEncoding)Load("a,a,y\n" + rows, Raw).Encoding).FeatureNames);
    }

    [Theory]
    [InlineData("age,sex,q\n30,F,5\n40,M,7\n50,F,8\n60,X,2\n", "q>=7", "age>=40", new[] { 1, 0, 0, 0 })]
    [InlineData("age,sex,q\n30,F,5\n40,M,7\n50,F,8\n60,X,2\n", "q=7|8", "sex=F|X & age>30", new[] { 1, 1, 0, 0 })]
    [InlineData("age,sex,q\n30,F|X,5\n40,X,7\n50,F,8\n60,X,2\n", "3>6", "sex=F|X", new[] { 0, 1, 1, 1 })]
    [InlineData("5 1:30\n7 1:40\n8 1:50\n2 1:60\n", "label>=7", "1<50", new[] { 0, 0, 1, 1 })]
    public void Conditions_cut_a_label_and_make_groups(string text, string label, string group, int[] groupOf)
    {
        TrainingData data = Load(text, $"'label': '{label}', 'group': '{group}'");

        Assert.Equal(["no", "yes", "yes", "no"], data.Train.RowLabels());
        Assert.Equal(groupOf, data.Train.GroupOf);
    }

    [Fact]
    public void Leaks_tiny_groups_and_the_label_that_is_yes_are_noted()
    {
        Random random = new(0);
        string text = "noise,paid,stamp,sex,y\n" + string.Concat(Enumerable.Range(0, 60).Select(i =>
            $"{random.Next(99)},{(i % 3 == 0 ? 0 : 1 + random.Next(99))},{(i % 3 == 0 ? "red" : "green")},"
            + $"{(i == 7 ? 'X' : "FM"[i % 2])},{(i % 3 == 0 ? "denied" : "approved")}\n"));

        string notes = string.Join('\n', Load(text, "'label': 'y', 'group': 'sex'").Notes);

        Assert.All(["'paid' determines", "'stamp' determines", "'sex=X' has only 1 row", "'denied' counts as yes"],
            said => Assert.Contains(said, notes));
        Assert.DoesNotMatch("'(noise|sex)' determines", notes);
    }

    [Fact]
    public void The_first_reading_stays_as_it_was_and_only_a_file_that_needs_the_second_departs_from_it()
    {
        const string Codes = "zip,y\n02139,a\n10001,b\n";

        Assert.Equal([[2139], [10001]], Load(Of(Codes).Under(ReadingRules.First), Raw).Train.Rows.Dense());
        Assert.True(Load(Codes, Raw).Encoding.Departs);
        Assert.False(Load("zip,y\n2139,a\n10001,b\n", Raw).Encoding.Departs);
    }
}
