namespace Sfls.Data;

/// <summary>Encoded rows, each with its class and its group.</summary>
/// <param name="Rows">The features.</param>
/// <param name="Classes">
/// The labels that occur in these rows, in the order of <see cref="Labels.Sort"/>; empty if labels were not read.
/// </param>
/// <param name="ClassOf">Each row's place in <paramref name="Classes"/>; empty if labels were not read.</param>
/// <param name="Groups">The groups' names; empty if the problem has none.</param>
/// <param name="GroupOf">Each row's place in <paramref name="Groups"/>, or -1 for none; empty if the problem has no groups.</param>
internal sealed record Examples(SparseRows Rows, string[] Classes, int[] ClassOf, string[] Groups, int[] GroupOf)
{
    /// <summary>The columns that the encoding keeps, under the names that asked for them.</summary>
    public Dictionary<string, KeptColumn> Kept { get; init; } = [];

    /// <summary>Whether each row is in the <see cref="Calibration"/>; empty if none is set aside.</summary>
    public bool[] IsCalibration { get; init; } = [];

    /// <summary>Each row's weight, above 0; null where all count alike.</summary>
    public double[]? Weights { get; init; }

    public long Bytes => Rows.Bytes + 4L * ClassOf.Length + 4L * GroupOf.Length + 4L * Kept.Count * Rows.Count + IsCalibration.Length
        + 8L * (Weights?.Length ?? 0);

    public RowMass MassOf(int row) => Weights is null ? new(1, 1, 1) : new(1, Weights[row], Weights[row] * Weights[row]);

    /// <summary>The place of a label, however it is spelt, or -1.</summary>
    public int IndexOfClass(string label) => Labels.IndexOf(Classes, label);

    public int[] ClassCounts() => Tally(ClassOf, Classes.Length);

    public int[] GroupCounts() => Tally(GroupOf, Groups.Length);

    /// <summary>A copy of some rows, which lists only the classes that they have.</summary>
    public Examples Select(Func<int, bool> keep)
    {
        int[] rows = [.. Enumerable.Range(0, Rows.Count).Where(keep)];
        int[] present = [.. rows.Select(row => ClassOf[row]).Distinct().Order()];
        return new Examples(
            Rows.Select(rows),
            [.. present.Select(c => Classes[c])],
            [.. rows.Select(row => Array.BinarySearch(present, ClassOf[row]))],
            Groups,
            GroupOf.Length == 0 ? [] : [.. rows.Select(row => GroupOf[row])]);
    }

    private static int[] Tally(int[] places, int size)
    {
        var counts = new int[size];
        foreach (int place in places)
        {
            if (place >= 0)
            {
                counts[place]++;
            }
        }

        return counts;
    }
}
