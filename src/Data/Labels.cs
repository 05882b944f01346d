using System.Globalization;
using Sfls.Common;

namespace Sfls.Data;

/// <summary>Decides when two spellings are the same label, and in what order labels stand.</summary>
internal static class Labels
{
    /// <summary>Canonical labels keep their letter case for display, so they are compared with this.</summary>
    public static StringComparer Comparer => StringComparer.OrdinalIgnoreCase;

    public static string TooMany => $"there are more than {Wording.Whole(DataLimits.Classes)} different labels, which is the limit. "
        + "Labels must be classes, not measurements.";

    /// <summary>Drops stray spaces and a final full stop, and spells 1, +1 and 1.0 alike.</summary>
    public static string Canonical(string label)
    {
        string text = Spelling.Tidy(label);
        if (text.Length > 1 && text[^1] == '.')
        {
            text = text[..^1].TrimEnd();
        }

        return IsNumber(text, out double number) ? Canonical(number) : text;
    }

    public static string Canonical(double label) => label == 0 ? "0" : label.ToString("R", CultureInfo.InvariantCulture);

    public static int IndexOf(string[] labels, string label)
    {
        string wanted = Canonical(label);
        return Array.FindIndex(labels, known => Comparer.Equals(known, wanted));
    }

    /// <summary>Ascending: as numbers if all are numbers, and otherwise as text.</summary>
    public static string[] Sort(IReadOnlyCollection<string> labels) => labels.All(label => IsNumber(label, out _))
        ? [.. labels.OrderBy(label => double.Parse(label, CultureInfo.InvariantCulture))]
        : [.. labels.Order(Comparer)];

    /// <summary>
    /// Refuses a second file whose labels are spelt by another scheme, such as 0/1 against 1/2. A rare new class is only noted.
    /// </summary>
    public static void CheckKnown(DataFile file, string[] found, string[] known, List<string> notes)
    {
        string[] unknown = [.. found.Except(known, Comparer)];
        if (unknown.Length == 0)
        {
            return;
        }

        string cause = $"the training data has no label {Wording.List(unknown)}";
        if (known.Length == 2 || unknown.Length == found.Length)
        {
            throw file.Error($"{cause}: its labels are {Wording.List(known)}. Spell the labels alike in both files.");
        }

        notes.Add($"{file.Name}: {cause}, so the model never gives it.");
    }

    private static bool IsNumber(string text, out double number) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number) && double.IsFinite(number);
}
