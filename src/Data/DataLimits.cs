using Sfls.Common;

namespace Sfls.Data;

/// <summary>Sizes above any real use. Input past one is refused before memory is taken for it.</summary>
internal static class DataLimits
{
    public const int Features = 20_000_000;

    /// <summary>Features times classes, for a model with one block of weights for each class.</summary>
    public const int Weights = 50_000_000;

    public const int Classes = 1_000;
    public const int Groups = 32;

    /// <summary>The groups of one ratio or difference, every pair of which is compared.</summary>
    public const int ComparedGroups = 100;

    public const int Bins = 1_000;
    public const int Columns = 20_000;

    /// <summary>A text column with more values than this is taken for free text, unless the user says otherwise.</summary>
    public const int Categories = 1_000;

    public const int StatedCategories = 100_000;
    public const int LineBytes = 16 << 20;
    public const long DecompressedBytes = 8L << 30;

    /// <summary>Rows, and also nonzeros, in one file.</summary>
    public const int Entries = 1_000_000_000;

    /// <summary>
    /// How many times its own size an archive may decompress to, once it has given <see cref="CompressionAllowance"/> bytes.
    /// </summary>
    public const int CompressionRatio = 250;

    public const int CompressionAllowance = 64 << 20;

    public static string TooManyColumns => $"there are more than {Wording.Whole(Columns)} columns, which is the limit for a table.";

    public static string RowTooLong => $"the row is longer than {LineBytes >> 20} MiB, which is the limit.";

    /// <summary>The limit, if any, that a file is past when it decompresses to so many bytes.</summary>
    public static string? PastExpansion(long bytes, long compressedBytes) =>
        bytes > DecompressedBytes ? $"the file holds more than {DecompressedBytes >> 30} GiB, which is the limit."
        : bytes > CompressionAllowance && bytes > (double)compressedBytes * CompressionRatio
            ? $"the file decompresses to more than {CompressionRatio} times its size, which is the limit. "
                + "If it is real data, decompress it first, or save it as CSV."
        : null;

    /// <exception cref="InvalidDataException">The file is past a limit.</exception>
    public static void CheckExpansion(long bytes, long compressedBytes)
    {
        if (PastExpansion(bytes, compressedBytes) is { } excess)
        {
            throw new InvalidDataException(excess);
        }
    }

    /// <exception cref="InvalidDataException">The file is past the limit.</exception>
    public static void CheckSize(long bytes) => CheckExpansion(bytes, bytes);
}
