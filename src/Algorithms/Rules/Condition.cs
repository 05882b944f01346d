using System.Globalization;
using Sfls.Common;
using Sfls.Data;

namespace Sfls.Algorithms.Rules;

/// <summary>One part of a rate's rows: a test of a column, or a bare column, which stands for each of its values.</summary>
/// <param name="Column">The column, as the rule names it.</param>
/// <param name="Sign">One of <see cref="Signs"/>, or null for a bare column.</param>
/// <param name="Values">What the cell is compared with: any of these for = and !=, and otherwise one number.</param>
/// <param name="Place">Where the column's name stands.</param>
internal sealed record Condition(string Column, string? Sign, string[] Values, Place Place)
{
    /// <summary>The name that always stands for the label's column.</summary>
    public const string Label = "label";

    /// <summary>No sign comes after one that starts it.</summary>
    public static readonly string[] Signs = ["!=", ">=", "<=", "=", ">", "<"];

    public bool IsBare => Sign is null;

    public bool IsOnLabel => Labels.Comparer.Equals(Column, Label);

    public static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? number
            : null;

    public override string ToString() => Wording.Printable(Column + Sign + string.Join('|', Values));

    /// <summary>The test that a cell passes just when it fails this one.</summary>
    public Condition Opposite() => this with
    {
        Sign = Sign switch
        {
            "=" => "!=",
            "!=" => "=",
            ">=" => "<",
            "<" => ">=",
            "<=" => ">",
            _ => "<=",
        },
    };

    public bool Accepts(string cell)
    {
        if (Sign is null or "=" or "!=")
        {
            return Sign is null || Values.Contains(cell, Labels.Comparer) == (Sign == "=");
        }
        double number = Number(cell)
            ?? throw Place.Error($"'{Sign}' compares numbers, but column {Wording.Quote(Column)} has the value {Wording.Quote(cell)}.");
        double bound = Number(Values[0])!.Value;
        return Sign switch
        {
            ">=" => number >= bound,
            "<=" => number <= bound,
            ">" => number > bound,
            _ => number < bound,
        };
    }
}
