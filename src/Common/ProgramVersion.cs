using System.Reflection;

namespace Sfls.Common;

internal static class ProgramVersion
{
    /// <summary>The version of this build, with its commit. All the packages share it.</summary>
    public static string Current { get; } =
        typeof(ProgramVersion).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
}
