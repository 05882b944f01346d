using Sfls.Common;

namespace Sfls.Algorithms.Rules;

/// <summary>A place in the text of a rule.</summary>
/// <param name="Key">The setting that holds the text.</param>
/// <param name="Text">The whole text.</param>
/// <param name="At">The place, from 0.</param>
internal sealed record Place(string Key, string Text, int At)
{
    /// <summary>An error that shows the text, with a mark under this place.</summary>
    public InputException Error(string cause) =>
        InputException.At(Key, $"{cause}\n    {Wording.Printable(Text)}\n    {new string(' ', At)}^");
}

/// <summary>A rate as it is written, such as <c>error(label=4)</c>.</summary>
/// <param name="Kind">What is counted.</param>
/// <param name="Rows">The parts that pick its rows, all of which must hold. With none, it is of all rows.</param>
/// <param name="Place">Where its name stands.</param>
internal sealed record RateTerm(RateKind Kind, Condition[] Rows, Place Place)
{
    public override string ToString() => NameOn(string.Join(" & ", Rows.AsEnumerable()));

    public string NameOn(string rows) => rows.Length == 0 ? Kind.Name : $"{Kind.Name}({rows})";
}

internal enum RuleForm
{
    AtMost,
    AtLeast,

    /// <summary>The lowest rate over the highest is at least the limit.</summary>
    Ratio,

    /// <summary>The highest rate less the lowest is at most the limit.</summary>
    Difference,
}

/// <summary>A limit on a rate in each of some groups, or on how far apart the groups' rates are.</summary>
internal sealed record Rule(RuleForm Form, RateTerm Rate, double Limit)
{
    public bool ComparesGroups => Form is RuleForm.Ratio or RuleForm.Difference;

    /// <summary>Whether the limit is the least value allowed, rather than the greatest.</summary>
    public bool IsFloor => Form is RuleForm.AtLeast or RuleForm.Ratio;

    public override string ToString() => Form switch
    {
        RuleForm.AtMost => $"{Rate} <= {Json.Text(Limit)}",
        RuleForm.AtLeast => $"{Rate} >= {Json.Text(Limit)}",
        RuleForm.Ratio => $"ratio({Rate}) >= {Json.Text(Limit)}",
        _ => $"difference({Rate}) <= {Json.Text(Limit)}",
    };

    /// <summary>What is held to the limit, given the lowest and the highest of the groups' rates.</summary>
    public double Value(double lowest, double highest) => Form switch
    {
        RuleForm.AtMost => highest,
        RuleForm.AtLeast => lowest,
        RuleForm.Ratio => highest == 0 ? 1 : lowest / highest,
        _ => highest - lowest,
    };

    /// <summary>How far a value is on the wrong side of the limit.</summary>
    public double Violation(double value) => IsFloor ? Limit - value : value - Limit;
}
