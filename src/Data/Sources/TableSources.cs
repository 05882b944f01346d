using System.Runtime.CompilerServices;
using Sfls.Data.Cells;
using Sfls.Data.Reading;

namespace Sfls.Data.Sources;

/// <summary>Opens a table in whatever format it has.</summary>
internal static class TableSources
{
    public static TableSource Open(DataFile file, TableRequest request) =>
        file.Memory is { } rows ? new MemorySource(file, rows, request)
        : DataPart.Of(file) is [var only] ? Open(only, request)
        : new PartsSource(DataPart.Of(file), request, Open);

    private static TableSource Open(DataPart part, TableRequest request)
    {
        DataFormat format = Formats.Detect(part, expectTable: true);

        // The first reading took ARFF and JSON Lines for delimited text. A model that has real names was trained on neither.
        bool asDelimited = format is DataFormat.Arff or DataFormat.JsonLines && !part.File.Rules.Depart()
            && !(request.ExpectsHeader && !Array.Exists(request.Expected, name => name.AsSpan().ContainsAny("{\"@")));
        return asDelimited || format is DataFormat.Delimited or DataFormat.Libsvm
            ? GridSource.OfText(part.File, request)
            : OpenOther(part.File, format, request);
    }

    // Apart, so that delimited text never loads the other formats' libraries.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static TableSource OpenOther(DataFile file, DataFormat format, TableRequest request) => format switch
    {
        DataFormat.JsonLines => new JsonLinesSource(file, request),
        DataFormat.Arff => new ArffSource(file, request),
        DataFormat.Parquet => new ParquetSource(file, request),
        _ => Workbook.Open(file, request),
    };
}
