using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Sfls.Common;

/// <summary>What decides a run's bits, beyond the program: the C library's Exp and Log, and the instructions that are in use.</summary>
internal static partial class ComputePlatform
{
    public static string Current { get; } =
        $"{RuntimeInformation.RuntimeIdentifier}, {RuntimeInformation.FrameworkDescription}, {MathLibrary()}, {Instructions()}";

    private static string Instructions() =>
        Avx512F.IsSupported ? "AVX-512" : Avx2.IsSupported ? "AVX2" : Sse2.IsSupported ? "SSE" : AdvSimd.IsSupported ? "NEON" : "scalar";

    private static string MathLibrary()
    {
        if (!OperatingSystem.IsLinux() || RuntimeInformation.RuntimeIdentifier.Contains("musl", StringComparison.Ordinal))
        {
            return RuntimeInformation.OSDescription;
        }

        // These switch off the instructions by which glibc chooses among its versions of a function.
        string? tunables = Environment.GetEnvironmentVariable("GLIBC_TUNABLES")?.Split(':')
            .FirstOrDefault(setting => setting.StartsWith("glibc.cpu.hwcaps", StringComparison.Ordinal));
        try
        {
            return $"glibc {Marshal.PtrToStringUTF8(GlibcVersion())}{(tunables is null ? "" : $" with {tunables}")}";
        }
        catch (Exception missing) when (missing is DllNotFoundException or EntryPointNotFoundException)
        {
            return RuntimeInformation.OSDescription;
        }
    }

    [LibraryImport("libc", EntryPoint = "gnu_get_libc_version")]
    private static partial nint GlibcVersion();
}
