using System.Runtime.InteropServices;

namespace Sfls.Common;

/// <summary>
/// Arrays that are about to be filled. On Linux the large ones ask for huge pages, which halves the cost of first touching them.
/// </summary>
internal static partial class LargeArray
{
    private const nuint HugePage = 2 << 20;
    private const int AdviseHugePages = 14;

    public static unsafe T[] Unset<T>(int length) where T : unmanaged
    {
        T[] array = GC.AllocateUninitializedArray<T>(length);
        nuint bytes = (nuint)length * (nuint)sizeof(T);
        if (bytes >= 4 * HugePage && OperatingSystem.IsLinux())
        {
            fixed (T* first = array)
            {
                // It is only advice, so a refusal does not matter.
                nuint start = ((nuint)first + HugePage - 1) & ~(HugePage - 1), end = ((nuint)first + bytes) & ~(HugePage - 1);
                _ = Advise(start, end - start, AdviseHugePages);
            }
        }

        return array;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nuint start, nuint length, int advice);
}
