using System.Globalization;
using System.Text;

namespace Sfls.Data.Reading;

internal enum DataFormat
{
    Libsvm,
    Delimited,
    JsonLines,
    Arff,
    Parquet,
    Excel,
}

/// <summary>Tells a file's format by its first bytes or lines.</summary>
internal static class Formats
{
    private const int SampleBytes = 1 << 12;

    /// <summary>The format of a file's first part.</summary>
    /// <param name="file">The file.</param>
    /// <param name="expectTable">Whether there is other reason to think it a table, so that any sign of one settles it.</param>
    public static DataFormat Detect(DataFile file, bool expectTable) =>
        file.Memory is null ? Detect(DataPart.Of(file)[0], expectTable) : DataFormat.Delimited;

    public static DataFormat Detect(DataPart part, bool expectTable)
    {
        if (part.Binary is { } binary)
        {
            return binary;
        }

        string sample = TextBlocks.Sample(part.File, SampleBytes);
        return sample.AsSpan().TrimStart() switch
        {
            ['{', .. var rest] when rest.TrimStart() is ['"' or '}', ..] => DataFormat.JsonLines,
            ['[', .. var rest] when rest.TrimStart() is ['{', ..] => DataFormat.JsonLines,
            ['%' or '@', ..] when DeclaresRelation(part.File) => DataFormat.Arff,
            _ => IsLibsvm(sample, expectTable) ? DataFormat.Libsvm : DataFormat.Delimited,
        };
    }

    /// <summary>The comments above an ARFF header may run to any length.</summary>
    private static bool DeclaresRelation(DataFile file)
    {
        foreach ((_, ReadOnlyMemory<byte> text) in TextBlocks.Lines(file, SampleBytes))
        {
            if (text.Span.Trim(" \t"u8) is [not (byte)'%', ..] line)
            {
                string[] words = Encoding.UTF8.GetString(line).ToLowerInvariant().Split([' ', '\t'], 2);
                return words[0] is "@relation" or "@attribute";
            }
        }

        return false;
    }

    private static bool IsLibsvm(string sample, bool expectTable)
    {
        int libsvm = 0, other = 0;
        foreach (string line in sample.Split('\n'))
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

        return expectTable ? libsvm > 0 && other == 0 : libsvm >= other;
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
