using Sfls.Data.Libsvm;
using Sfls.Data.Reading;
using Sfls.Data.Tables;

namespace Sfls.Data.Loading;

/// <summary>One file, read just as training would read it, but with no need of a label or of two classes.</summary>
/// <param name="Encoding">How its rows become features.</param>
/// <param name="Examples">Its rows.</param>
/// <param name="Layout">How the table is written, or null for LIBSVM text.</param>
/// <param name="Compression">gzip, bzip2, xz or null.</param>
/// <param name="TextEncoding">How it spells its characters.</param>
/// <param name="Notes">What the user should know.</param>
internal sealed record Inspection(
    RowEncoding Encoding, Examples Examples, TableLayout? Layout, string? Compression, string TextEncoding, List<string> Notes)
{
    public static Inspection Of(DataFile file, DataSettings settings)
    {
        List<string> notes = [];
        (RowEncoding encoding, Examples examples, TableLayout? layout) =
            Formats.Detect(file, settings.Label is not null) == DataFormat.Libsvm
                ? ReadLibsvm(file, settings, notes)
                : ReadTable(file, settings, notes);

        // A stray Windows-1252 byte may be anywhere, so the encoding is known only at the end.
        using var blocks = new TextBlocks(file);
        for (var block = new TextBlock(); blocks.Read(block);)
        {
        }

        return new(encoding, examples, layout, blocks.Compression, blocks.EncodingName, notes);
    }

    private static (RowEncoding, Examples, TableLayout?) ReadLibsvm(DataFile file, DataSettings settings, List<string> notes)
    {
        EncodedFiles read = LibsvmTraining.Load(settings, file, constraints: null, test: null, notes);
        return (read.Encoding, read.Train, null);
    }

    private static (RowEncoding, Examples, TableLayout?) ReadTable(DataFile file, DataSettings settings, List<string> notes)
    {
        Table table = TableLearner.Open(file, settings, notes);
        int? label = settings.Label is { } name ? table.Require(name, "label") : null;
        TableEncoding encoding = new TableLearner(table, settings, notes).Learn(label, _ => true);
        return (encoding, new TableEncoder(encoding, table, file.Name).ReadExamples(_ => true, notes), table.Layout);
    }
}
