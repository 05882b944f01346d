using System.Globalization;
using System.Runtime.CompilerServices;
using Sfls.Common;
using Sfls.Data.Reading;

namespace Sfls.Data.Libsvm;

/// <summary>Parses blocks of LIBSVM text. Each thread has its own parser, whose buffers serve block after block.</summary>
/// <remarks>A load is over before the runtime would optimise these methods of itself, so they ask for it.</remarks>
internal sealed class LibsvmParser(DataFile file, bool readLabels)
{
    private readonly List<int> ends = [];
    private readonly List<int> labelOf = [];
    private readonly List<double> labels = [];
    private readonly Dictionary<long, int> labelPlaces = [];
    private int[] indexBuffer = [];
    private double[] valueBuffer = [];
    private int entryCount;
    private int greatest;
    private long line;
    private long zeroLine;

    /// <summary>Puts the block's entries in the store from <paramref name="first"/> on, or else in a store of their own.</summary>
    public LibsvmChunk Parse(TextBlock block, EntryStore? store = null, int first = 0)
    {
        ReadOnlySpan<byte> text = block.Text;
        Reset(text.Count((byte)':'));
        line = block.FirstLine;
        for (int at = 0; at < text.Length; line++)
        {
            at = SkipSpace(text, at);
            if (text[at] is not ((byte)'\n' or (byte)'#'))
            {
                at = ReadFeatures(text, ReadLabel(text, at));
                ends.Add(entryCount);
            }

            at += text[at] == '\n' ? 1 : text[at..].IndexOf((byte)'\n') + 1;
        }

        Span<double> values = valueBuffer.AsSpan(0, entryCount);
        bool allOnes = SparseRows.AreAllOnes(values);
        if (store is null || first + entryCount > store.Index.Length)
        {
            store = new EntryStore(entryCount);
            first = 0;
        }

        store.Put(first, indexBuffer.AsSpan(0, entryCount), allOnes ? [] : values);
        return new()
        {
            Store = store,
            First = first,
            Ends = [.. ends],
            AllOnes = allOnes,
            Labels = [.. labels],
            LabelOf = [.. labelOf],
            GreatestIndex = greatest,
            ZeroLine = zeroLine,
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SkipSpace(ReadOnlySpan<byte> text, int at)
    {
        while (text[at] is (byte)' ' or (byte)'\t')
        {
            at++;
        }

        return at;
    }

    private static ReadOnlySpan<byte> Word(ReadOnlySpan<byte> text, int at) => text.Slice(at, text[at..].IndexOfAny(" \t\n#"u8));

    private static bool IsNumber(ReadOnlySpan<byte> word, out double value) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    private void Reset(int mostEntries)
    {
        if (indexBuffer.Length < mostEntries)
        {
            indexBuffer = new int[mostEntries + mostEntries / 8];
            valueBuffer = new double[indexBuffer.Length];
        }

        ends.Clear();
        labelOf.Clear();
        labels.Clear();
        labelPlaces.Clear();
        (entryCount, greatest, zeroLine) = (0, -1, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ReadLabel(ReadOnlySpan<byte> text, int at)
    {
        int end = ShortDecimal.Read(text, at, out double label);
        if (end < 0)
        {
            ReadOnlySpan<byte> word = Word(text, at);
            if (word.Contains((byte)':'))
            {
                return readLabels ? throw file.Error(line, $"the line has no label: it starts with {Wording.Quote(word)}.") : at;
            }

            if (!IsNumber(word, out label) && readLabels)
            {
                throw file.Error(line, word.Contains((byte)',')
                    ? $"{Wording.Quote(word)} gives several labels, and a row can have only one."
                    : $"the label {Wording.Quote(word)} is not a finite number.");
            }

            end = at + word.Length;
        }

        if (readLabels)
        {
            labelOf.Add(PlaceOf(label));
        }

        return end;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int PlaceOf(double label)
    {
        long bits = label == 0 ? 0 : BitConverter.DoubleToInt64Bits(label);
        if (!labelPlaces.TryGetValue(bits, out int place))
        {
            place = labels.Count < DataLimits.Classes ? labels.Count : throw file.Error(line, Labels.TooMany);
            labelPlaces.Add(bits, place);
            labels.Add(label);
        }

        return place;
    }

    /// <summary>Reads index:value pairs up to the line's end or its comment.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ReadFeatures(ReadOnlySpan<byte> text, int at)
    {
        int[] indices = indexBuffer;
        double[] values = valueBuffer;
        int first = entryCount, entries = first, previous = -1;
        bool tidy = true;
        while (text[at = SkipSpace(text, at)] is not ((byte)'\n' or (byte)'#'))
        {
            int colon = at, index = 0;
            for (uint digit; (digit = (uint)(text[colon] - '0')) <= 9 && index <= DataLimits.Features; colon++)
            {
                index = index * 10 + (int)digit;
            }

            if (text[colon] != ':' || colon == at || index > DataLimits.Features)
            {
                at = SkipQueryId(text, at);
                continue;
            }

            int end = ShortDecimal.Read(text, colon + 1, out double value);
            if (end < 0)
            {
                (value, end) = ReadLongValue(text, colon + 1, index);
            }

            tidy &= index > previous & value != 0;
            indices[entries] = previous = index;
            values[entries++] = value;
            at = end;
        }

        EndRow(first, entries, tidy);
        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EndRow(int first, int end, bool tidy)
    {
        if (first == end)
        {
            return;
        }

        if (!tidy)
        {
            indexBuffer.AsSpan(first..end).Sort(valueBuffer.AsSpan(first..end));
        }

        greatest = Math.Max(greatest, indexBuffer[end - 1]);
        if (indexBuffer[first] == 0 && zeroLine == 0)
        {
            zeroLine = line;
        }

        entryCount = tidy ? end : DropZeros(first, end);
    }

    private int DropZeros(int first, int end)
    {
        int kept = first;
        for (int entry = first, previous = -1; entry < end; entry++)
        {
            previous = indexBuffer[entry] != previous ? indexBuffer[entry] : throw file.Error(line, $"index {previous} is repeated.");
            if (valueBuffer[entry] != 0)
            {
                indexBuffer[kept] = previous;
                valueBuffer[kept++] = valueBuffer[entry];
            }
        }

        return kept;
    }

    private (double Value, int End) ReadLongValue(ReadOnlySpan<byte> text, int at, int index)
    {
        ReadOnlySpan<byte> word = Word(text, at);
        return IsNumber(word, out double value)
            ? (value, at + word.Length)
            : throw file.Error(line, word.IsEmpty
                ? $"index {index} has no value after its colon."
                : $"the value {Wording.Quote(word)} of index {index} is not a finite number.");
    }

    /// <summary>A query id is the only word without an index that may follow the label.</summary>
    private int SkipQueryId(ReadOnlySpan<byte> text, int at)
    {
        ReadOnlySpan<byte> word = Word(text, at);
        if (word.StartsWith("qid:"u8))
        {
            return at + word.Length;
        }

        int colon = word.IndexOf((byte)':');
        bool wholeIndex = colon > 0 && !word[..colon].ContainsAnyExceptInRange((byte)'0', (byte)'9');
        throw file.Error(line, wholeIndex
            ? $"index {Wording.Quote(word[..colon])} is past the limit of {Wording.Whole(DataLimits.Features)} features."
            : $"{Wording.Quote(word)} is not index:value, with a whole index of 0 or more."
                + (colon < 0 && IsNumber(word, out _) ? " A row can have only one label." : ""));
    }
}
