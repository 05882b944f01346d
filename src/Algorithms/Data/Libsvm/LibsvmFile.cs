using System.Runtime.ExceptionServices;
using Sfls.Algorithms.Data.Reading;

namespace Sfls.Algorithms.Data.Libsvm;

/// <summary>A LIBSVM file, parsed on all cores. Its chunks are joined once the first index is known for all of a problem's files.</summary>
internal sealed class LibsvmFile
{
    private const int MostThreads = 8;

    private readonly List<LibsvmChunk> _chunks;

    private LibsvmFile(DataFile source, List<LibsvmChunk> chunks)
    {
        Source = source;
        _chunks = chunks;
        foreach (LibsvmChunk chunk in chunks)
        {
            GreatestIndex = Math.Max(GreatestIndex, chunk.Rows.Width - 1);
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
        using var blocks = new TextBlocks(file);
        List<LibsvmChunk> chunks = [];
        (int Place, Exception Error)? firstFault = null;
        long entries = 0;
        OnEachThread(_ =>
        {
            var parser = new LibsvmParser(file, readLabels);
            var block = new TextBlock();
            while (Take(block) is int place)
            {
                try
                {
                    LibsvmChunk chunk = parser.Parse(block);
                    lock (chunks)
                    {
                        chunks[place] = chunk;
                        entries += chunk.Rows.Count + chunk.Rows.Index.Length;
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

        return entries > 0 ? new LibsvmFile(file, chunks) : throw file.Error("the file has no rows.");

        int? Take(TextBlock block)
        {
            lock (chunks)
            {
                try
                {
                    if (entries > DataLimits.Entries)
                    {
                        throw file.Error($"there are more than {Wording.Whole(DataLimits.Entries)} rows and nonzeros, which is the limit.");
                    }

                    if (firstFault is null && blocks.Read(block))
                    {
                        chunks.Add(null!);
                        return chunks.Count - 1;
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
        using var blocks = new TextBlocks(file);
        var parser = new LibsvmParser(file, readLabels: false);
        var block = new TextBlock();
        while (blocks.Read(block))
        {
            yield return new LibsvmFile(file, [parser.Parse(block)]);
        }
    }

    /// <summary>Joins the chunks into one matrix, at least <paramref name="width"/> wide, and lets them go.</summary>
    public Examples Join(int firstIndex, int width)
    {
        var firstRow = new int[_chunks.Count + 1];
        var firstEntry = new int[_chunks.Count + 1];
        for (int c = 0; c < _chunks.Count; c++)
        {
            firstRow[c + 1] = firstRow[c] + _chunks[c].Rows.Count;
            firstEntry[c + 1] = firstEntry[c] + _chunks[c].Rows.Index.Length;
        }

        double[] labels = SortedLabels();
        var classOf = new int[labels.Length == 0 ? 0 : firstRow[^1]];
        var joined = new SparseRows(
            Math.Max(width, GreatestIndex + 1 - firstIndex),
            new int[firstRow[^1] + 1],
            GC.AllocateUninitializedArray<int>(firstEntry[^1]),
            _chunks.Exists(chunk => chunk.Rows.Value is not null) ? GC.AllocateUninitializedArray<double>(firstEntry[^1]) : null);
        OnEachThread(thread =>
        {
            for (int c = _chunks.Count * thread / Threads; c < _chunks.Count * (thread + 1) / Threads; c++)
            {
                Place(_chunks[c].Rows, joined, firstRow[c], firstEntry[c], firstIndex);
                PlaceLabels(_chunks[c], labels, classOf, firstRow[c]);
            }
        });
        _chunks.Clear();
        var classes = new string[labels.Length];
        for (int c = 0; c < labels.Length; c++)
        {
            classes[c] = Labels.Canonical(labels[c]);
        }

        return new Examples(joined, classes, classOf, [], []);
    }

    private static void Place(SparseRows part, SparseRows whole, int firstRow, int firstEntry, int firstIndex)
    {
        int[] start = part.Start, index = part.Index, wholeStart = whole.Start, wholeIndex = whole.Index;
        for (int row = 1; row < start.Length; row++)
        {
            wholeStart[firstRow + row] = firstEntry + start[row];
        }

        for (int entry = 0; entry < index.Length; entry++)
        {
            wholeIndex[firstEntry + entry] = index[entry] - firstIndex;
        }

        if (part.Value is not null)
        {
            part.Value.CopyTo(whole.Value!, firstEntry);
        }
        else
        {
            whole.Value?.AsSpan(firstEntry, index.Length).Fill(1);
        }
    }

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
            others[i] = Task.Factory.StartNew(() => work(thread), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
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
        foreach (LibsvmChunk chunk in _chunks)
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
