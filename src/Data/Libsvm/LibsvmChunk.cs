namespace Sfls.Data.Libsvm;

/// <summary>The rows of one block of LIBSVM text, with indices as the file writes them.</summary>
internal sealed class LibsvmChunk
{
    /// <summary>Where the entries are, from <see cref="First"/> on.</summary>
    public required EntryStore Store { get; init; }

    public required int First { get; init; }

    /// <summary>Where each row's entries end, counted from <see cref="First"/>.</summary>
    public required int[] Ends { get; init; }

    public required bool AllOnes { get; init; }

    /// <summary>The labels that occur.</summary>
    public required double[] Labels { get; init; }

    /// <summary>Each row's place in <see cref="Labels"/>.</summary>
    public required int[] LabelOf { get; init; }

    public required int GreatestIndex { get; init; }

    /// <summary>The first line that has index 0, or 0 for none.</summary>
    public required long ZeroLine { get; init; }

    public int Entries => Ends is [.., var last] ? last : 0;
}
