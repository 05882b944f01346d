using Sfls.Data.Cells;
using Sfls.Data.Libsvm;
using Sfls.Data.Reading;
using Sfls.Data.Tables;

namespace Sfls.Data.Loading;

/// <summary>One file, read just as training would read it, but with no need of a label or of two classes.</summary>
/// <param name="Encoding">How its rows become features.</param>
/// <param name="Examples">Its rows.</param>
/// <param name="Layout">How the table is written, or null for LIBSVM text.</param>
/// <param name="Format">That of its first part.</param>
/// <param name="Parts">How many files it is made of.</param>
/// <param name="Compression">gzip, bzip2, xz, zstd, zip or null.</param>
/// <param name="TextEncoding">How it spells its characters, or null if it is not text.</param>
/// <param name="Notes">What the user should know.</param>
internal sealed record Inspection(
    RowEncoding Encoding, Examples Examples, TableLayout? Layout, DataFormat Format, int Parts, string? Compression,
    string? TextEncoding, List<string> Notes)
{
    public static Inspection Of(DataFile file, DataSettings settings)
    {
        List<string> notes = [];
        DataPart[] parts = DataPart.Of(file);
        DataFormat format = Formats.Detect(file, settings.Label is not null);
        (RowEncoding encoding, Examples examples, TableLayout? layout) =
            format == DataFormat.Libsvm ? ReadLibsvm(file, settings, notes) : ReadTable(file, settings, notes);
        string? textEncoding = parts[0].Binary is null ? EncodingOf(parts[0].File) : null;
        return new(encoding, examples, layout, format, parts.Length, parts[0].Compression, textEncoding, notes);
    }

    /// <summary>A stray Windows-1252 byte may be anywhere, so the encoding is known only at the end.</summary>
    private static string EncodingOf(DataFile file)
    {
        using var blocks = new TextBlocks(file);
        for (var block = new TextBlock(); blocks.Read(block);)
        {
        }

        return blocks.EncodingName;
    }

    private static (RowEncoding, Examples, TableLayout?) ReadLibsvm(DataFile file, DataSettings settings, List<string> notes)
    {
        EncodedFiles read = LibsvmTraining.Load(settings, file, constraints: null, test: null, notes);
        return (read.Encoding, read.Train, null);
    }

    private static (RowEncoding, Examples, TableLayout?) ReadTable(DataFile file, DataSettings settings, List<string> notes)
    {
        Table table = TableLearner.Open(file, settings, notes);
        TableEncoding encoding = new TableLearner(table, settings, notes).Learn(_ => true);
        Examples examples = new TableEncoder(encoding, table, file.Name).ReadExamples(_ => true, notes);
        notes.AddRange(encoding.Label is null ? [] : LabelLeaks.Find(encoding, examples).Select(leak => $"{file.Name}: {leak}"));
        return (encoding, examples, table.Layout);
    }
}
