using System.Globalization;

namespace Sfls.Data.Reading;

internal enum DataFormat
{
    Libsvm,
    Table,
}

/// <summary>Tells LIBSVM text from a table, by the first lines.</summary>
internal static class Formats
{
    private const int SampleBytes = 1 << 12;

    /// <param name="file">The file.</param>
    /// <param name="expectTable">Whether there is other reason to think it a table, so that any sign of one settles it.</param>
    public static DataFormat Detect(DataFile file, bool expectTable)
    {
        int libsvm = 0, other = 0;
        foreach (string line in TextBlocks.Sample(file, SampleBytes).Split('\n'))
        {
            string[] words = line.Split('#', 2)[0].Split([' ', '\t'], 3, StringSplitOptions.RemoveEmptyEntries);
            if ((words.Length > 0 && IsPair(words[0])) || (words.Length > 1 && IsPair(words[1])))
            {
                libsvm++;
            }
            else if (words.Length > 1
                || (words.Length == 1 && !double.TryParse(words[0], NumberStyles.Float, CultureInfo.InvariantCulture, out _)))
            {
                other++;
            }
        }

        return (expectTable ? libsvm > 0 && other == 0 : libsvm >= other) ? DataFormat.Libsvm : DataFormat.Table;
    }

    // Loose enough that a malformed pair is reported as one, and strict enough to pass over a time of day in a table.
    private static bool IsPair(string word)
    {
        int colon = word.IndexOf(':');
        return colon > 0 && word.AsSpan().Count(':') == 1 && word.AsSpan().Count(',') <= 1 && !word.Contains(';')
            && (word.StartsWith("qid:", StringComparison.Ordinal) || char.IsAsciiDigit(word[colon - 1]))
            && !word.AsSpan(0, colon).Contains(',');
    }
}
