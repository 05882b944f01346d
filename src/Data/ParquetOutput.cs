using Parquet;
using Parquet.Schema;

namespace Sfls.Data;

/// <summary>Writes a table as Parquet, a row group at a time and so in bounded memory.</summary>
internal static class ParquetOutput
{
    private const int GroupCells = 1 << 20;

    /// <param name="stream">Where to write. It need not seek, and is left open.</param>
    /// <param name="columns">Each column's name, which must be its own, and whether it holds numbers or else text.</param>
    /// <param name="rows">A cell for each column: a double, a string, or null where it is missing.</param>
    public static void Write(Stream stream, IReadOnlyList<(string Name, bool IsNumber)> columns, IEnumerable<object?[]> rows) =>
        WriteAsync(stream, columns, rows).GetAwaiter().GetResult();

    private static async Task WriteAsync(Stream stream, IReadOnlyList<(string Name, bool IsNumber)> columns, IEnumerable<object?[]> rows)
    {
        DataField[] fields = [.. columns.Select(column => new DataField(column.Name, column.IsNumber ? typeof(double?) : typeof(string)))];

        // Disposing of the writer adds the footer, so rows that fail part-way leave no file that looks whole.
        ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), stream).ConfigureAwait(false);
        foreach (object?[][] batch in rows.Chunk(Math.Max(1, GroupCells / fields.Length)))
        {
            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            for (int column = 0; column < fields.Length; column++)
            {
                await (columns[column].IsNumber
                    ? group.WriteAsync<double>(fields[column], Array.ConvertAll(batch, row => (double?)row[column]))
                    : group.WriteAsync(fields[column], Array.ConvertAll(batch, row => (string?)row[column]))).ConfigureAwait(false);
            }
        }

        await writer.DisposeAsync().ConfigureAwait(false);
    }
}
