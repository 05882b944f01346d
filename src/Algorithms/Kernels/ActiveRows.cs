using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Sfls.Algorithms.Kernels;

internal static class ActiveRows
{
    /// <summary>
    /// Moves the rows with a non-zero factor to the front, with their factors, and counts them. Only they add to a gradient.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Compact<T>(Span<int> rows, Span<T> factors, int stride) where T : unmanaged, IFloatingPointIeee754<T>
    {
        int kept = 0;
        for (int b = 0; b < rows.Length; b++)
        {
            // Every row is copied and only some are counted, since a branch here would be a coin toss.
            rows[kept] = rows[b];
            if (stride == 1)
            {
                T factor = factors[kept] = factors[b];
                kept += Unsafe.BitCast<bool, byte>(factor != T.Zero);
                continue;
            }
            Vector128<T> sizes = default;
            for (int lane = 0; lane < stride; lane += Vector128<T>.Count)
            {
                var part = Vector128.Create<T>(factors[((b * stride) + lane)..]);
                part.CopyTo(factors[((kept * stride) + lane)..]);
                sizes |= part;
            }
            kept += Unsafe.BitCast<bool, byte>(sizes != Vector128<T>.Zero);
        }
        return kept;
    }
}
