using System.Globalization;
using System.Text.Json;

namespace Sfls.Common;

/// <summary>Wording shared by messages. Nothing here depends on the machine's culture.</summary>
internal static class Text
{
    public static string Number(double value) =>
        (value + 0.0).ToString(double.IsInteger(value) && Math.Abs(value) < 1e12 ? "0" : "G6", CultureInfo.InvariantCulture);

    /// <summary>To so many significant digits, but with every digit before the point.</summary>
    public static string Rounded(double value, int digits) =>
        double.IsInteger(value) ? Number(value)
        : Math.Abs(value) >= Math.Pow(10, digits - 1) ? Number(Math.Round(value))
        : value.ToString($"G{digits}", CultureInfo.InvariantCulture);

    public static string Percent(double share) => FormattableString.Invariant($"{share * 100:0.###}%");

    /// <summary>A choice as users write it and JSON shows it, such as no_feasible_point.</summary>
    public static string Name(Enum value) => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());

    /// <summary>The option that the word most likely misspells, or null when none is close.</summary>
    public static string? Nearest(string word, IEnumerable<string> options)
    {
        string lower = word[..Math.Min(word.Length, 100)].ToLowerInvariant();
        return options
            .Select(option => (option, distance: EditDistance(lower, option.ToLowerInvariant())))
            .Where(candidate => candidate.distance <= Math.Max(2, lower.Length / 2))
            .OrderBy(candidate => candidate.distance)
            .Select(candidate => candidate.option)
            .FirstOrDefault();
    }

    /// <summary>A sentence that offers the nearest option, or else lists them.</summary>
    public static string Suggest(string word, IEnumerable<string> options)
    {
        string[] all = [.. options];
        return Nearest(word, all) is { } nearest
            ? $"Did you mean '{nearest}'?"
            : $"Choose from {string.Join(", ", all.Take(40))}{(all.Length > 40 ? ", …" : ".")}";
    }

    private static int EditDistance(string from, string to)
    {
        int[] costs = [.. Enumerable.Range(0, to.Length + 1)];
        foreach (char letter in from)
        {
            int diagonal = costs[0]++;
            for (int j = 1; j <= to.Length; j++)
            {
                int replace = diagonal + (letter == to[j - 1] ? 0 : 1);
                diagonal = costs[j];
                costs[j] = Math.Min(replace, Math.Min(costs[j], costs[j - 1]) + 1);
            }
        }
        return costs[^1];
    }
}
