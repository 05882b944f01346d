using System.Globalization;
using System.Text;
using Sfls.Common;
using Sfls.Data.Cells;
using Sfls.Data.Reading;

namespace Sfls.Data.Sources;

/// <summary>Weka's ARFF, with dense or sparse rows, under the names and types that its header declares.</summary>
internal sealed class ArffSource : TableSource
{
    private const string Spaces = " \t";

    private readonly DataFile file;
    private readonly List<ArffAttribute> attributes = [];
    private readonly long dataLine;

    public ArffSource(DataFile file, TableRequest request)
    {
        this.file = file;
        dataLine = ReadHeader();
        Layout = ColumnNames.Layout(
            file, [.. attributes.Select(attribute => attribute.Name)], [.. attributes.Select(attribute => attribute.Type)], request.Notes);
    }

    public override TableLayout Layout { get; }

    public override IEnumerable<CellReader> Rows()
    {
        var row = new CellBuffer(file, isText: true, attributes.Count);
        var given = new bool[attributes.Count];
        foreach (ArffLine line in Lines().Where(line => line.Number > dataLine))
        {
            row.Begin(line.Number);
            if (line.Take('{'))
            {
                ReadSparse(line, row, given);
            }
            else
            {
                ReadDense(line, row);
            }

            ReadEnd(line);
            yield return row;
        }
    }

    private IEnumerable<ArffLine> Lines() =>
        TextBlocks.Lines(file).Select(line => new ArffLine(file, line.Number, Encoding.UTF8.GetString(line.Text.Span)))
            .Where(line => !line.AtEnd);

    /// <summary>Reads the attributes, and gives the line of <c>@data</c>.</summary>
    private long ReadHeader()
    {
        int depth = 0;
        foreach (ArffLine line in Lines())
        {
            string word = line.Word(Spaces + "'\"").ToString();
            switch (word.ToLowerInvariant())
            {
                case "@data" when depth == 0:
                    return line.AtEnd ? line.Number : throw line.Error("the rows of an ARFF file start on the line after @data.");
                case "@attribute":
                    ArffAttribute attribute = ArffAttribute.Parse(line);
                    attributes.AddRange(depth == 0 ? [attribute] : []);
                    depth += attribute.Type == ColumnType.Nested ? 1 : 0;
                    if (attributes.Count > DataLimits.Columns)
                    {
                        throw line.Error(DataLimits.TooManyColumns);
                    }

                    break;
                case "@end" when depth > 0:
                    depth--;
                    break;

                // KEEL's files name their inputs and outputs.
                case "@relation" or "@inputs" or "@input" or "@outputs" or "@output":
                    break;
                default:
                    throw line.Error($"expected @attribute or @data in this ARFF header, but found {Wording.Quote(word)}.");
            }
        }

        throw file.Error("this ARFF file has no @data line, so it is cut off or has no rows.");
    }

    private void ReadDense(ArffLine line, CellBuffer row)
    {
        // Weka also takes spaces or tabs between values, where a line has no comma.
        string ends = line.Has(',') || attributes.Count == 1 ? "," : Spaces;
        for (int column = 0; column < attributes.Count; column++)
        {
            if (column > 0 && (ends == "," ? !line.Take(',') : line.AtEnd))
            {
                throw line.Error($"the row has {Wording.Count(column, "value")}, but the ARFF header declares {attributes.Count}.");
            }

            row.Set(column, attributes[column].Cell(line.Word(ends), line));
        }
    }

    private void ReadSparse(ArffLine line, CellBuffer row, bool[] given)
    {
        Array.Clear(given);
        while (!line.Take('}'))
        {
            ReadOnlySpan<char> index =
                line.AtEnd ? throw line.Error("this sparse ARFF row lacks its closing brace.") : line.Word(Spaces + ",}");
            if (!int.TryParse(index, NumberStyles.None, CultureInfo.InvariantCulture, out int column) || column >= given.Length)
            {
                throw line.Error($"{Wording.Quote(index)} is not the index of an ARFF attribute, from 0 to {given.Length - 1}.");
            }

            given[column] = !given[column] ? true : throw line.Error($"index {column} is repeated.");
            ReadOnlySpan<char> value = line.Word(",}");
            row.Set(column, value.IsEmpty && attributes[column].Type == ColumnType.Number
                ? throw line.Error($"index {column} has no value.")
                : attributes[column].Cell(value, line));
            line.Take(',');
        }

        for (int column = 0; column < given.Length; column++)
        {
            if (!given[column])
            {
                row.Set(column, attributes[column].Omitted);
            }
        }
    }

    private void ReadEnd(ArffLine line)
    {
        line.Take(',');
        if (line.Take('{') && !(ColumnTest.Number(line.Word("}").ToString()) == 1 && line.Take('}')))
        {
            throw line.Error("the row has a weight in braces, which is not read. Put the weights in a column, and name it in 'weight'.");
        }

        if (!line.AtEnd)
        {
            throw line.Error($"the row has more values than the {attributes.Count} that the ARFF header declares.");
        }
    }
}
