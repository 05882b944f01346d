using Sfls.Common;

namespace Sfls.Algorithms.Runs;

/// <summary>What a run needs beside its data, by estimate.</summary>
internal static class RunMemory
{
    /// <summary>The vectors that a method keeps, those that a check and a result make, and their garbage.</summary>
    private const int Vectors = 12;

    /// <summary>What this process may use, which a container or DOTNET_GCHeapHardLimit may set.</summary>
    public static long Available { get; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public static long Of(Problem problem) => (long)Vectors * sizeof(double) * problem.Domain.Dimension;

    /// <exception cref="InputException">The run would not fit.</exception>
    public static Problem Check(Problem problem) => Of(problem) <= Available
        ? problem
        : throw new InputException($"A run of this problem needs about {Megabytes(Of(problem))} "
            + $"of memory, and this process may use {Megabytes(Available)}. Use fewer features or classes, or a machine with more.");

    private static string Megabytes(long bytes) => $"{Wording.Whole(bytes >> 20)} MB";
}
