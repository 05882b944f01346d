namespace Sfls.Tests.Support;

/// <summary>The public data sets, which are not part of the repository.</summary>
internal static class PublicData
{
    /// <summary>The path of a file under SFLS_DATA. Skips the test when there is no such folder.</summary>
    public static string File(string relativePath)
    {
        string folder = Environment.GetEnvironmentVariable("SFLS_DATA");
        Assert.SkipWhen(string.IsNullOrEmpty(folder), "This test needs the public data sets: set SFLS_DATA to their folder.");
        return Path.GetFullPath(Path.Combine(folder, relativePath));
    }
}
