using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Sfls.Algorithms.Kernels;

internal static unsafe class ActiveRows
{
    /// <summary>
    /// Moves the rows with a non-zero factor to the front, with their factors, and counts them. Only they add to a gradient.
    /// Every row is copied and only some are counted, since a branch would be a coin toss.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Compact<T>(Span<int> rows, Span<T> factors, int stride) where T : unmanaged, IFloatingPointIeee754<T>
    {
        fixed (int* row = rows)
        fixed (T* factor = factors[..(rows.Length * stride)])
        {
            return stride == 1 ? OneLane(row, rows.Length, factor) : ManyLanes(row, rows.Length, factor, stride);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int OneLane<T>(int* rows, nint count, T* factors) where T : unmanaged, IFloatingPointIeee754<T>
    {
        nint kept = 0;
        for (nint b = 0; b < count; b++)
        {
            T factor = factors[b];
            rows[kept] = rows[b];
            factors[kept] = factor;
            kept += Unsafe.BitCast<bool, byte>(factor != T.Zero);
        }
        return (int)kept;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ManyLanes<T>(int* rows, nint count, T* factors, nint stride) where T : unmanaged, IFloatingPointIeee754<T>
    {
        nint kept = 0;
        T* from = factors;
        for (nint b = 0; b < count; b++, from += stride)
        {
            T* to = factors + (kept * stride);
            Vector128<T> any = default;
            for (nint lane = 0; lane < stride; lane += Vector128<T>.Count)
            {
                var part = Vector128.Load(from + lane);
                part.Store(to + lane);
                any |= part;
            }
            rows[kept] = rows[b];
            kept += Unsafe.BitCast<bool, byte>(any != Vector128<T>.Zero);
        }
        return (int)kept;
    }
}
