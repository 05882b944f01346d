using System.Globalization;
using Sfls.Common;

namespace Sfls.Data;

/// <summary>A test of one column, such as <c>age&gt;=40</c> or <c>race=Black|Hispanic</c>, or a bare column.</summary>
/// <param name="Column">The column.</param>
/// <param name="Sign">One of <see cref="Signs"/>, or null for a bare column, which stands for each of its values.</param>
/// <param name="Values">What the cell is compared with: any of these for = and !=, and otherwise one number.</param>
internal record ColumnTest(string Column, string? Sign, string[] Values)
{
    /// <summary>The labels of a column that is cut by a test.</summary>
    public const string Passes = "yes", Fails = "no";

    /// <summary>The name that always stands for the label's column.</summary>
    public const string Label = "label";

    /// <summary>No sign comes after one that starts it.</summary>
    public static readonly string[] Signs = ["!=", ">=", "<=", "=", ">", "<"];

    /// <summary>The setting that it stands in.</summary>
    public string Key { get; init; } = "";

    public bool IsBare => Sign is null;

    public bool IsOnLabel => Labels.Comparer.Equals(Column, Label);

    public bool ComparesNumbers => Sign is not (null or "=" or "!=");

    public bool IsWellFormed => !ComparesNumbers || (Values is [var only] && Number(only) is not null);

    public static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? number
            : null;

    /// <summary>
    /// Reads the test in a setting. Names and values may hold signs themselves, so the column is the first start of the text that
    /// names one. If none does, it is the text before the first sign, for the caller to refuse.
    /// </summary>
    public static ColumnTest Parse(string text, string key, Func<string, bool> isColumn)
    {
        ColumnTest? first = null;
        for (int at = isColumn(text) ? text.Length : 1; at < text.Length; at++)
        {
            string rest = text[at..].StartsWith("==", StringComparison.Ordinal) ? text[(at + 1)..] : text[at..];
            if (Array.Find(Signs, sign => rest.StartsWith(sign, StringComparison.Ordinal)) is not { } sign)
            {
                continue;
            }

            string[] values = [.. rest[sign.Length..].Split('|').Select(Unquoted).Select(Labels.Canonical)];
            ColumnTest test = new(Unquoted(text[..at]), sign, values) { Key = key };
            if (isColumn(test.Column))
            {
                return test.IsWellFormed ? test : throw test.Error($"expected one number after '{sign}' in {Wording.Quote(text)}.");
            }

            first ??= test;
        }

        return first ?? new(Unquoted(text), null, []) { Key = key };
    }

    public sealed override string ToString() => Wording.Printable(Column + Sign + string.Join('|', Values));

    public virtual InputException Error(string cause) => InputException.At($"problem.{Key}", cause);

    /// <summary>The test that a cell passes just when it fails this one.</summary>
    public ColumnTest Opposite() => this with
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

    /// <summary>Whether a cell in its canonical spelling passes.</summary>
    public bool Accepts(string cell)
    {
        if (!ComparesNumbers)
        {
            return Sign is null || Values.Contains(cell, Labels.Comparer) == (Sign == "=");
        }

        double bound = Number(Values[0])!.Value, number = Number(cell) ?? throw Error(NotANumber(cell));
        return Sign switch
        {
            ">=" => number >= bound,
            "<=" => number <= bound,
            ">" => number > bound,
            _ => number < bound,
        };
    }

    /// <summary>The label of a cell whose column this test cuts in two.</summary>
    public string Cut(string cell) => Accepts(cell) ? Passes : Fails;

    public string NotANumber(string cell) =>
        $"'{Sign}' compares numbers, but column {Wording.Quote(Column)} has the value {Wording.Quote(cell)}.";

    private static string Unquoted(string text) => text.Trim() is ['"', .. var inner, '"'] ? inner : text.Trim();
}
