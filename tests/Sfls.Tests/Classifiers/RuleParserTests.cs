using CsCheck;
using Sfls.Algorithms;
using Sfls.Algorithms.Rules;
using Sfls.Tests.Support;

namespace Sfls.Tests.Classifiers;

public class RuleParserTests
{
    [Theory]
    [InlineData("error<=0.1", "error <= 0.1")]
    [InlineData(" Ratio ( positive_rate ( sex ) )>=.8 ", "ratio(positive_rate(sex)) >= 0.8")]
    [InlineData("difference(error(age >= 40.0 & race == Black | Other)) <= 5e-2", "difference(error(age>=40 & race=Black|Other)) <= 0.05")]
    [InlineData("precision(label!=+1) >= limit", "precision(label!=1) >= 0.25")]
    public void A_rule_has_one_spelling(string written, string expected) => Assert.Equal(expected, Read(written).ToString());

    [Theory]
    [InlineData("label=>50K", "label", "=", ">50K")]
    [InlineData("label=<=50K", "label", "=", "<=50K")]
    [InlineData("native-country!=Trinadad&Tobago", "native-country", "!=", "Trinadad&Tobago")]
    [InlineData("paid by=Bank transfer (automatic)", "paid by", "=", "Bank transfer (automatic)")]
    [InlineData("\"a<b\"=\"R & D | x)\"", "a<b", "=", "R & D | x)")]
    [InlineData("size (cm)<-2.5", "size (cm)", "<", "-2.5")]
    public void Names_and_values_may_hold_signs_and_brackets(string rows, string column, string sign, string value)
    {
        Condition part = Assert.Single(Read($"error({rows}) <= 0.5").Rate.Rows);
        Assert.Equal((column, sign, value), (part.Column, part.Sign, Assert.Single(part.Values)));
    }

    [Theory]
    [InlineData("^eror <= 0.1", "Did you mean 'error'?")]
    [InlineData("ratio(^positive_rat(sex)) >= 0.8", "Did you mean 'positive_rate'?")]
    [InlineData("ratio(positive_rate(sex)) ^<= 0.8", "lower limit")]
    [InlineData("difference(error(sex)) ^>= 0.8", "upper limit")]
    [InlineData("ratio(positive_rate(sex) ^>= 0.8", "expected ')'")]
    [InlineData("ratio(^positive_rate) >= 0.8", "no groups")]
    [InlineData("error^(sex=Male <= 0.1", "never closed")]
    [InlineData("error(^) <= 0.1", "expected a column")]
    [InlineData("error(sex=^) <= 0.1", "expected a value")]
    [InlineData("error(age>=^old) <= 0.1", "one number")]
    [InlineData("error ^< 0.1", "'<=' or '>='")]
    [InlineData("error <= ^10", "from 0 to 1")]
    [InlineData("error <= ^10%", "from 0 to 1")]
    [InlineData("error <=^", "expected a limit")]
    [InlineData("error <= 0.1 ^and precision >= 0.5", "item of its own")]
    public void An_error_points_at_its_place(string marked, string cause)
    {
        string text = marked.Replace("^", "");
        string[] lines = Assert.Throws<InputException>(() => Read(text)).Message.Split('\n');

        Assert.Contains(cause, lines[0]);
        Assert.Equal(text, lines[1].TrimStart());
        Assert.Equal(marked.IndexOf('^'), lines[2].IndexOf('^') - lines[1].IndexOf(text, StringComparison.Ordinal));
    }

    [Fact]
    public void Any_text_is_read_or_refused_clearly()
    {
        string[] pieces = ["ratio", "error", "(", ")", " & ", "&", "|", "=", "<=", ">=", "!", "\"", "a", "0.5", " ", "limit", "é"];
        Gen.Int[0, pieces.Length - 1].Array[0, 10].CheckEach(3000, picks =>
            Assert.True(Record.Exception(() => Read(string.Concat(picks.Select(pick => pieces[pick])))) is null or InputException));
    }

    private static Rule Read(string text) => RuleParser.ReadRule("problem.require", text, (_, _) => 0.25);
}
