using System.Runtime.CompilerServices;

namespace Sfls.Algorithms.Kernels;

/// <summary>Aligns a buffer, so that no vector in it straddles two cache lines.</summary>
internal static unsafe class CacheLine
{
    /// <summary>A buffer needs this many spare floats to be aligned.</summary>
    public const int Floats = 16;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float* Align(float* space) => (float*)(((nuint)space + 63) & ~(nuint)63);
}
