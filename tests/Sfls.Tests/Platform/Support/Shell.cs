using System.Diagnostics;

namespace Sfls.Tests.Platform;

internal static class Shell
{
    /// <summary>A file of the repository, found from the tests' own folder.</summary>
    public static string InRepository(string path)
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Sfls.sln")))
        {
            folder = folder.Parent;
        }

        return Path.Combine(folder.FullName, path);
    }

    /// <summary>A program on the PATH. Skips the test when there is none.</summary>
    public static string Require(string program)
    {
        string path = Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, program)).FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null, $"This test needs {program} on the PATH.");
        return path;
    }

    public static async Task<Sfls.Tests.Support.Outcome> RunAsync(
        string program, string[] args, params (string Name, string Value)[] environment)
    {
        ProcessStartInfo start = new(program, args) { RedirectStandardOutput = true, RedirectStandardError = true };
        foreach ((string name, string value) in environment)
        {
            start.Environment[name] = value;
        }

        using Process process = Process.Start(start);
        string[] text = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return new(process.ExitCode, text[0], text[1]);
    }
}
