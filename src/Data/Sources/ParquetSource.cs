using Parquet;
using Parquet.Meta;
using Parquet.Schema;
using Sfls.Common;
using Sfls.Data.Cells;
using Sfls.Data.Reading;
using Encoding = Parquet.Meta.Encoding;

namespace Sfls.Data.Sources;

/// <summary>A Parquet file, read one row group at a time. A column is decoded only when one of its cells is asked for.</summary>
internal sealed class ParquetSource : TableSource
{
    private const string Damaged =
        "is cut off or damaged, or uses a feature that is not read. Save it again with pandas or DuckDB, or as CSV.";

    private readonly DataFile file;

    public ParquetSource(DataFile file, TableRequest request)
    {
        this.file = file;
        using var opened = new Opened(file);
        Layout = ColumnNames.Layout(file, [.. opened.Names], [.. opened.Types], request.Notes);
    }

    public override TableLayout Layout { get; }

    public override IEnumerable<CellReader> Rows()
    {
        using var row = new Opened(file);
        while (row.MoveNext())
        {
            yield return row;
        }
    }

    private sealed class Opened : CellReader, IDisposable
    {
        private readonly MeteredStream stream;
        private readonly ParquetReader reader;
        private readonly List<(ParquetColumn Column, DataField Field)?> flat = [];
        private readonly ParquetBuffers buffers = new();
        private ParquetValues?[] values = [];
        private int group = -1, row, rows;

        public Opened(DataFile file)
            : base(file, isText: false)
        {
            stream = new MeteredStream(file.Open());
            try
            {
                CheckFooterLength();
                reader = ParquetReader.CreateAsync(stream).GetAwaiter().GetResult();
                ReadSchema(reader.Metadata!);
                CheckSize(reader.Metadata!);
            }
            catch (Exception e)
            {
                // The library reports damage with exceptions of many types, its own and the runtime's.
                stream.Dispose();
                throw e as InputException ?? file.Error($"the Parquet file {Damaged}");
            }
        }

        public List<string> Names { get; } = [];

        public List<ColumnType> Types { get; } = [];

        public bool MoveNext()
        {
            for (row++; row >= rows; row = 0)
            {
                if (++group == reader.RowGroupCount)
                {
                    return false;
                }

                (values, rows) = (new ParquetValues?[Names.Count], (int)reader.RowGroups[group].RowCount);
            }

            Line++;
            return true;
        }

        public override ReadOnlySpan<char> Text(int column) => (values[column] ??= Decode(column)).Text(row);

        public override bool TryGetNumber(int column, out double value) =>
            !double.IsNaN(value = (values[column] ??= Decode(column)).Number(row));

        public void Dispose() => stream.Dispose();

        /// <summary>The place in the schema after an element and all that it holds.</summary>
        private static int Skip(List<SchemaElement> schema, int at)
        {
            for (long open = 1; open > 0; at++)
            {
                open += Math.Max(0, schema[at].NumChildren ?? 0) - 1;
            }

            return at;
        }

        /// <summary>The library reads the run-length encoding of booleans as all false.</summary>
        private static bool IsRunLengthBoolean(ColumnMetaData chunk) => chunk.Type == Parquet.Meta.Type.BOOLEAN
            && (chunk.EncodingStats?.Exists(pages => pages.Encoding == Encoding.RLE) ?? !chunk.Encodings.Contains(Encoding.PLAIN));

        private void CheckFooterLength()
        {
            stream.Seek(-8, SeekOrigin.End);
            var tail = new BinaryReader(stream);
            if (tail.ReadUInt32() > stream.Length)
            {
                throw File.Error($"the Parquet file {Damaged}");
            }
        }

        /// <summary>Hides the nested columns from the library, which refuses a whole file for some of their forms.</summary>
        private void ReadSchema(FileMetaData metadata)
        {
            List<SchemaElement> schema = metadata.Schema, shown = [schema[0]];
            List<ColumnMetaData> chunks =
                [.. metadata.RowGroups.SelectMany(each => each.Columns).Select(chunk => chunk.MetaData).OfType<ColumnMetaData>()];
            HashSet<string> unread = [.. chunks.Where(IsRunLengthBoolean).Select(chunk => chunk.PathInSchema[0])];
            List<ParquetColumn?> columns = [];
            HashSet<string> seen = [];
            for (int at = 1; at < schema.Count; at = Skip(schema, at))
            {
                SchemaElement element = schema[at];
                bool isNested = element.Type is null || element.NumChildren > 0 || element.RepetitionType == FieldRepetitionType.REPEATED;
                ParquetColumn? column = isNested ? null : new(element);

                // The library finds a column by its name, so it would read one of a pair for both.
                bool isReadable = column is { IsOpaque: false } && !unread.Contains(element.Name);
                if (Names.Count == DataLimits.Columns || !seen.Add(element.Name))
                {
                    throw File.Error(Names.Count == DataLimits.Columns
                        ? DataLimits.TooManyColumns
                        : $"two columns of this Parquet file are called {Wording.Quote(element.Name)}. Rename one.");
                }

                Names.Add(element.Name);
                Types.Add(isNested ? ColumnType.Nested : isReadable ? ColumnType.Unknown : ColumnType.Unreadable);
                columns.Add(isReadable ? column : null);
                if (isReadable)
                {
                    ParquetColumn.Strip(element);
                    shown.Add(element);
                }
            }

            // Statistics are decoded before values are, and fail on stripped types.
            chunks.ForEach(chunk => chunk.Statistics = null);
            schema.Clear();
            schema.AddRange(shown);
            schema[0].NumChildren = shown.Count - 1;
            Queue<DataField> fields = new(shown.Count > 1 ? reader.Schema.DataFields : []);
            flat.AddRange(columns.Select(column => column is null ? ((ParquetColumn, DataField)?)null : (column, fields.Dequeue())));
        }

        /// <summary>A long run of one value takes a few bytes, so every cell counts as at least one.</summary>
        private void CheckSize(FileMetaData metadata)
        {
            HashSet<string> read = [.. flat.Select(column => column?.Field.Name).OfType<string>()];
            double count =
                metadata.RowGroups.Sum(each => each.NumRows >= 0 ? (double)each.NumRows : throw File.Error($"the Parquet file {Damaged}"));
            double bytes = metadata.RowGroups.SelectMany(each => each.Columns)
                .Sum(chunk => chunk.MetaData is { PathInSchema: [var name] } data
                    && read.Contains(name) ? (double)data.TotalUncompressedSize : 0);
            if (count > DataLimits.Entries)
            {
                throw File.Error($"there are more than {Wording.Whole(DataLimits.Entries)} rows, which is the limit.");
            }

            if (DataLimits.PastExpansion((long)Math.Max(bytes, count * Math.Max(1, read.Count)), stream.Length) is { } excess)
            {
                throw File.Error(excess);
            }
        }

        private ParquetValues Decode(int column)
        {
            if (flat[column] is not var (decoder, field))
            {
                return ParquetValues.Empty;
            }

            ParquetRowGroupReader chunks = reader.RowGroups[group];
            try
            {
                ColumnMetaData chunk = chunks.GetMetadata(field)!.MetaData!;
                stream.Allow(chunk.TotalCompressedSize);
                return chunk.NumValues == rows ? decoder.Read(chunks, field, buffers) : throw new InvalidDataException();
            }
            catch (Exception e)
            {
                throw File.Error($"column {Wording.Quote(Names[column])} in row group {group + 1}"
                    + (e is InputException ? $": {e.Message}" : $" of this Parquet file {Damaged}"));
            }
        }
    }

    /// <summary>Ends a read that damaged page headers would send round in circles, or past the end of the file.</summary>
    private sealed class MeteredStream(Stream file) : SeekableStream(file.Length)
    {
        private readonly BufferedStream buffered = new(file, 1 << 14);
        private long allowed = long.MaxValue;

        /// <summary>Some writers leave the headers out of a column's size, so there is room to spare.</summary>
        public void Allow(long bytes) => allowed = 2 * Math.Clamp(bytes, 0, Length) + (1 << 16);

        public override int ReadByte() => Position < Length ? base.ReadByte() : throw new EndOfStreamException();

        protected override int ReadAt(long position, Span<byte> buffer)
        {
            buffered.Position = position;
            int read = buffered.Read(buffer);
            allowed -= read;
            return allowed >= 0 ? read : throw new EndOfStreamException();
        }

        protected override void Dispose(bool disposing)
        {
            buffered.Dispose();
            base.Dispose(disposing);
        }
    }
}
