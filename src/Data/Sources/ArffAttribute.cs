using System.Globalization;
using Sfls.Common;
using Sfls.Data.Cells;

namespace Sfls.Data.Sources;

/// <summary>One column of an ARFF file, as its header declares it.</summary>
/// <param name="Name">The column.</param>
/// <param name="Type">What it holds.</param>
/// <param name="Omitted">The value of a cell that a sparse row leaves out.</param>
internal sealed record ArffAttribute(string Name, ColumnType Type, string Omitted)
{
    private const string Spaces = " \t";

    private HashSet<string>? Values { get; init; }

    private string? DateFormat { get; init; }

    /// <summary>Reads what follows <c>@attribute</c>.</summary>
    public static ArffAttribute Parse(ArffLine line)
    {
        string name = line.Word(Spaces + "{").ToString();
        if (line.Take('{'))
        {
            List<string> values = [];
            while (!line.Take('}'))
            {
                values.Add(line.AtEnd
                    ? throw line.Error($"the values of the ARFF attribute {Wording.Quote(name)} lack their closing brace.")
                    : line.Word(",}").Trim().ToString());
                line.Take(',');
            }

            return values.Count <= DataLimits.StatedCategories
                ? new(name, ColumnType.Category, values.FirstOrDefault("")) { Values = new(values, Labels.Comparer) }
                : throw line.Error($"there are more than {Wording.Whole(DataLimits.StatedCategories)} categories, which is the limit.");
        }

        string type = line.Word(Spaces + "[(").ToString();
        return type.ToLowerInvariant() switch
        {
            "numeric" or "real" or "integer" => new(name, ColumnType.Number, "0"),
            "string" => new(name, ColumnType.Unknown, ""),
            "date" => new(name, ColumnType.Unknown, "") { DateFormat = line.AtEnd ? null : FromJava(line.Word("%").ToString()) },
            "relational" => new(name, ColumnType.Nested, ""),
            _ => throw line.Error($"the ARFF attribute {Wording.Quote(name)} has the type {Wording.Quote(type)}, "
                + "where numeric, string, date or a list in braces is expected."),
        };
    }

    /// <summary>A cell as any other format would give it.</summary>
    public ReadOnlySpan<char> Cell(ReadOnlySpan<char> value, ArffLine line)
    {
        value = value.Trim();
        if (value is "?" or "" || Type == ColumnType.Nested)
        {
            return [];
        }

        if (Values is not null && !Values.GetAlternateLookup<ReadOnlySpan<char>>().Contains(value) && !IsDeclaredNumber(value.ToString()))
        {
            throw line.Error($"{Wording.Quote(value)} is not among the values that the ARFF header declares for {Wording.Quote(Name)}.");
        }

        return DateFormat is null ? value : Date(value, line);
    }

    /// <summary>Java's patterns for dates are the runtime's, but for these letters.</summary>
    private static string FromJava(string pattern) => string.Join('\'', pattern.Split('\'').Select((piece, i) => i % 2 == 1
        ? piece
        : piece.Replace('S', 'f').Replace("EEEE", "dddd").Replace("EEE", "ddd").Replace("a", "tt").Replace("XXX", "K").Replace('Z', 'K')));

    private bool IsDeclaredNumber(string value) =>
        ColumnTest.Number(value) is { } number
            && (Values!.Contains(Labels.Canonical(number)) || Values.Contains($"{Labels.Canonical(number)}.0"));

    private string Date(ReadOnlySpan<char> value, ArffLine line)
    {
        const DateTimeStyles Universal =
            DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal | DateTimeStyles.NoCurrentDateDefault;
        if (!DateFormat.AsSpan().ContainsAny("yM"))
        {
            return value.ToString();
        }

        // Java takes 7 where a pattern has dd, and the runtime only where it has d.
        string lenient = DateFormat!.Replace("dd", "d").Replace("MM", "M").Replace("HH", "H");
        try
        {
            // A pattern with no year would be given the present one.
            bool hasYear = DateFormat.Contains('y');
            string[] formats = hasYear ? [DateFormat, lenient] : [$"yyyy {DateFormat}", $"yyyy {lenient}"];
            return CellTimes.Write(
                DateTime.ParseExact(hasYear ? value : $"1972 {value}", formats, CultureInfo.InvariantCulture, Universal));
        }
        catch (FormatException)
        {
            throw line.Error($"{Wording.Quote(value)} is not a date in the form that the ARFF header declares for {Wording.Quote(Name)}.");
        }
    }
}
