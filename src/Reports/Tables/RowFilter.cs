using System.Globalization;
using System.Text.RegularExpressions;
using Sfls.Algorithms;

namespace Sfls.Reports.Tables;

/// <summary>One <c>--where</c> condition, such as <c>tau&lt;=0.1</c>.</summary>
internal sealed partial record RowFilter(string Column, string Operator, string Value)
{
    public static RowFilter Parse(string text) => Condition().Match(text) is { Success: true, Groups: var parts }
        ? new(parts[1].Value.Trim(), parts[2].Value, parts[3].Value.Trim())
        : throw new InputException(
            $"--where: '{text}' is not a condition. Write a column, one of = != < <= > >= ~, and a value: 'tau<=0.1'.");

    /// <summary>The test. A value that no cell could equal is refused, since an empty list would hide the slip.</summary>
    public Func<T, bool> Bind<T>(Column<T> column, IEnumerable<T> rows)
    {
        bool isNumber = double.TryParse(Value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && !double.IsNaN(number);
        bool orders = Operator[0] is '<' or '>';
        object?[] kinds = [.. rows.Select(column.Value).OfType<object>().DistinctBy(cell => cell.GetType())];
        string? needs = kinds switch
        {
            [string or bool] when orders => "= , != or ~, as it holds no numbers",
            _ when orders && !isNumber => "a number, such as 0.5",
            [double] when !isNumber && Value != "" && Operator != "~" => "a number, such as 0.5",
            [bool] when !bool.TryParse(Value, out _) => "true or false",
            _ => null,
        };
        if (needs is not null)
        {
            throw new InputException($"--where {Column}{Operator}{Value}: this column takes {needs}.");
        }

        bool Same(object? cell) =>
            cell is double value ? isNumber && value == number : Cell.Exact(cell).Equals(Value, StringComparison.OrdinalIgnoreCase);
        return row => (Operator, column.Value(row)) switch
        {
            ("=" or "==", var cell) => Same(cell),
            ("!=", var cell) => !Same(cell),
            ("~", var cell) => Cell.Exact(cell).Contains(Value, StringComparison.OrdinalIgnoreCase),
            ("<", double value) => value < number,
            ("<=", double value) => value <= number,
            (">", double value) => value > number,
            (">=", double value) => value >= number,
            _ => false,
        };
    }

    [GeneratedRegex(@"\A([^=!<>~]+)(==|!=|<=|>=|[=<>~])(.*)\z")]
    private static partial Regex Condition();
}
