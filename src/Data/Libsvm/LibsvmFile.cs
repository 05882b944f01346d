using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using Sfls.Common;
using Sfls.Data.Reading;

namespace Sfls.Data.Libsvm;

/// <summary>
/// A LIBSVM file, parsed on all cores. Its chunks are joined once the first index is known for all of a problem's files.
/// </summary>
internal sealed class LibsvmFile
{
    private const int MostThreads = 8;

    private readonly List<LibsvmChunk> chunks;

    private LibsvmFile(DataFile source, List<LibsvmChunk> chunks)
    {
        Source = source;
        this.chunks = chunks;
        foreach (LibsvmChunk chunk in chunks)
        {
            GreatestIndex = Math.Max(GreatestIndex, chunk.GreatestIndex);
            ZeroLine = ZeroLine == 0 ? chunk.ZeroLine : ZeroLine;
        }
    }

    public DataFile Source { get; }

    /// <summary>As the file writes it, or -1 if no row has a feature.</summary>
    public int GreatestIndex { get; } = -1;

    /// <summary>The first line that has index 0, or 0 for none.</summary>
    public long ZeroLine { get; }

    private static int Threads => Math.Min(Environment.ProcessorCount, MostThreads);

    public static LibsvmFile Read(DataFile file, bool readLabels)
    {
        List<LibsvmChunk> chunks = [];
        foreach (DataFile part in PartsOf(file))
        {
            chunks.AddRange(ReadPart(part, readLabels, earlier: chunks.Sum(chunk => (long)chunk.Entries + chunk.Ends.Length)));
        }

        return chunks.Exists(chunk => chunk.Ends.Length > 0) ? new LibsvmFile(file, chunks) : throw file.Error("the file has no rows.");
    }

    private static IEnumerable<DataFile> PartsOf(DataFile file) => DataPart.Of(file).Select((part, index) =>
        index == 0 || Formats.Detect(part, expectTable: false) == DataFormat.Libsvm
            ? part.File
            : throw part.File.Error("this part looks like a table, but the first is LIBSVM text."));

    private static List<LibsvmChunk> ReadPart(DataFile file, bool readLabels, long earlier)
    {
        using var blocks = new TextBlocks(file);
        List<LibsvmChunk> chunks = [];
        (int Place, Exception Error)? firstFault = null;
        EntryStore? store = blocks.Compression is null ? EntryStore.For(file) : null;
        long colons = 0, rows = 0;
        OnEachThread(_ =>
        {
            var parser = new LibsvmParser(file, readLabels);
            var block = new TextBlock();
            while (Take(block) is var (place, first))
            {
                try
                {
                    LibsvmChunk chunk = parser.Parse(block, store, first);
                    lock (chunks)
                    {
                        chunks[place] = chunk;
                        rows += chunk.Ends.Length;
                    }
                }
                catch (InputException e)
                {
                    Fail(place, e);
                }
            }
        });
        if (firstFault is { } fault)
        {
            ExceptionDispatchInfo.Throw(fault.Error);
        }

        return chunks;

        (int Place, int FirstEntry)? Take(TextBlock block)
        {
            lock (chunks)
            {
                try
                {
                    if (earlier + colons + rows > DataLimits.Entries)
                    {
                        throw file.Error(
                            $"there are more than {Wording.Whole(DataLimits.Entries)} rows and nonzeros, which is the limit.");
                    }

                    if (firstFault is null && blocks.Read(block))
                    {
                        chunks.Add(null!);
                        int first = (int)colons;
                        colons += block.Text.Count((byte)':');
                        return (chunks.Count - 1, first);
                    }
                }
                catch (Exception e)
                {
                    Fail(chunks.Count, e);
                }

                return null;
            }
        }

        // The fault that stands first in the file is the one reported, whichever thread met one first.
        void Fail(int place, Exception error)
        {
            lock (chunks)
            {
                firstFault = firstFault?.Place <= place ? firstFault : (place, error);
            }
        }
    }

    /// <summary>The file's rows a block at a time, in bounded memory, without their labels.</summary>
    public static IEnumerable<LibsvmFile> Stream(DataFile file)
    {
        foreach (DataFile part in PartsOf(file))
        {
            using var blocks = new TextBlocks(part);
            var parser = new LibsvmParser(part, readLabels: false);
            var block = new TextBlock();
            while (blocks.Read(block))
            {
                yield return new LibsvmFile(part, [parser.Parse(block)]);
            }
        }
    }

    /// <summary>Joins the chunks into one matrix, at least <paramref name="width"/> wide, and lets them go.</summary>
    public Examples Join(int firstIndex, int width)
    {
        var firstRow = new int[chunks.Count + 1];
        var firstEntry = new int[chunks.Count + 1];
        for (int c = 0; c < chunks.Count; c++)
        {
            firstRow[c + 1] = firstRow[c] + chunks[c].Ends.Length;
            firstEntry[c + 1] = firstEntry[c] + chunks[c].Entries;
        }

        double[] labels = SortedLabels();
        var classOf = new int[labels.Length == 0 ? 0 : firstRow[^1]];

        // Zeros, comments and query ids have colons but no entries, and leave gaps in a shared store.
        EntryStore shared = chunks[0].Store;
        bool inPlace = shared.Index.Length == firstEntry[^1] && chunks.TrueForAll(chunk => chunk.Store == shared);
        var joined = new SparseRows(
            Math.Max(width, GreatestIndex + 1 - firstIndex),
            new int[firstRow[^1] + 1],
            inPlace ? shared.Index : LargeArray.Unset<int>(firstEntry[^1]),
            chunks.TrueForAll(chunk => chunk.AllOnes) ? null : inPlace ? shared.Value : LargeArray.Unset<double>(firstEntry[^1]));
        OnEachThread(thread =>
        {
            for (int c = chunks.Count * thread / Threads; c < chunks.Count * (thread + 1) / Threads; c++)
            {
                Place(chunks[c], joined, firstRow[c], firstEntry[c], firstIndex);
                PlaceLabels(chunks[c], labels, classOf, firstRow[c]);
            }
        });
        chunks.Clear();
        var classes = new string[labels.Length];
        for (int c = 0; c < labels.Length; c++)
        {
            classes[c] = Labels.Canonical(labels[c]);
        }

        return new Examples(joined, classes, classOf, [], []);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Place(LibsvmChunk chunk, SparseRows whole, int firstRow, int firstEntry, int firstIndex)
    {
        Span<int> ends = whole.Start.AsSpan(firstRow + 1, chunk.Ends.Length);
        for (int row = 0; row < ends.Length; row++)
        {
            ends[row] = firstEntry + chunk.Ends[row];
        }

        Span<int> written = chunk.Store.Index.AsSpan(chunk.First, chunk.Entries), index = whole.Index.AsSpan(firstEntry, written.Length);
        for (int entry = 0; entry < written.Length; entry++)
        {
            index[entry] = written[entry] - firstIndex;
        }

        if (chunk.AllOnes)
        {
            whole.Value?.AsSpan(firstEntry, index.Length).Fill(1);
        }
        else if (chunk.Store.Value != whole.Value)
        {
            Array.Copy(chunk.Store.Value!, chunk.First, whole.Value!, firstEntry, index.Length);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PlaceLabels(LibsvmChunk chunk, double[] labels, int[] classOf, int firstRow)
    {
        var places = new int[chunk.Labels.Length];
        for (int i = 0; i < places.Length; i++)
        {
            places[i] = Array.BinarySearch(labels, chunk.Labels[i]);
        }

        for (int row = 0; row < chunk.LabelOf.Length; row++)
        {
            classOf[firstRow + row] = places[chunk.LabelOf[row]];
        }
    }

    // Threads of their own: a silo loads data while its pool is busy with grains.
    private static void OnEachThread(Action<int> work)
    {
        var others = new Task[Threads - 1];
        for (int i = 0; i < others.Length; i++)
        {
            int thread = i + 1;
            others[i] = Task.Factory.StartNew(
                () => work(thread), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }

        work(0);
        foreach (Task other in others)
        {
            other.GetAwaiter().GetResult();
        }
    }

    private double[] SortedLabels()
    {
        List<double> labels = [];
        foreach (LibsvmChunk chunk in chunks)
        {
            foreach (double label in chunk.Labels)
            {
                int place = labels.BinarySearch(label);
                if (place < 0)
                {
                    labels.Insert(~place, labels.Count < DataLimits.Classes ? label : throw Source.Error(Labels.TooMany));
                }
            }
        }

        return [.. labels];
    }
}
