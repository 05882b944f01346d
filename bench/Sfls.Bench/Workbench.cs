using System.ComponentModel;
using System.Diagnostics;
using System.IO.Compression;
using System.Text.Json.Nodes;

namespace Sfls.Bench;

/// <summary>A benchmark cannot run, for a reason that its user can mend.</summary>
internal sealed class BenchException(string message) : Exception(message);

/// <summary>A finished process: its standard output, its wall time, and its peak memory as last seen.</summary>
internal sealed record Ran(string Output, double Seconds, long PeakBytes)
{
    public JsonNode Json => JsonNode.Parse(Output)!;
}

/// <summary>What the suites share: the published program, the compiled baseline, the data, and a scratch folder.</summary>
internal sealed class Workbench : IDisposable
{
    private string? sfls, baseline;

    public string Scratch { get; } = Directory.CreateTempSubdirectory("sfls-bench-").FullName;

    public string Repository { get; } = FindRepository();

    /// <summary>The program as users get it, published on first use. SFLS_PROGRAM names one that is published already.</summary>
    public string Sfls => sfls ??= Environment.GetEnvironmentVariable("SFLS_PROGRAM")
        ?? Make("sfls/sfls", "dotnet", "publish", $"{Repository}/src/Client", "-c", "Release", "-o", $"{Scratch}/sfls");

    public string Baseline => baseline ??= Make("baseline", "gcc",
        "-O3", "-march=native", "-ffast-math", $"{Repository}/bench/baselines/baseline.c", "-lm", "-o", $"{Scratch}/baseline");

    public static double Median(IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.Median(values);

    /// <summary>Prints a row of a Markdown table.</summary>
    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static void Header(params string[] cells)
    {
        Row(cells);
        Row([.. cells.Select(_ => "---")]);
    }

    /// <summary>
    /// Runs a program to its end, or until patience runs out. Watching its memory costs a little time, so it is optional.
    /// </summary>
    public static Ran Run(string program, IEnumerable<string> arguments, bool watchMemory = false, TimeSpan? patience = null)
    {
        var clock = Stopwatch.StartNew();
        ProcessStartInfo start = new(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        using Process process = Start(start);
        Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
        long peak = 0;
        while (!process.WaitForExit(watchMemory || patience is not null ? 10 : Timeout.Infinite))
        {
            if (clock.Elapsed > patience)
            {
                process.Kill();
                return new(output.Result, clock.Elapsed.TotalSeconds, peak);
            }
            peak = Math.Max(peak, PeakOf(process));
        }
        double seconds = clock.Elapsed.TotalSeconds;
        return process.ExitCode == 0
            ? new(output.Result, seconds, peak)
            : throw new BenchException($"{program} ended with status {process.ExitCode}:\n{error.Result}{output.Result}");
    }

    public static string Data(string name) =>
        Path.GetFullPath(Path.Combine(Environment.GetEnvironmentVariable("SFLS_DATA")
            ?? throw new BenchException("Set SFLS_DATA to the public data's folder."), name));

    /// <summary>A LIBSVM data set as plain text, which is all that the baseline reads.</summary>
    public string Plain(string name) => File.Exists(Data($"libsvm/{name}")) ? Data($"libsvm/{name}") : Derived(name, path =>
    {
        using GZipStream packed = new(File.OpenRead(Data($"libsvm/{name}.gz")), CompressionMode.Decompress);
        using FileStream plain = File.Create(path);
        packed.CopyTo(plain);
    });

    /// <summary>A copy of a data set with each feature scaled to a largest absolute value of 1.</summary>
    public string Scaled(string name) => Derived($"{name}.scaled", path =>
    {
        static (string Feature, double Value) Entry(string token) =>
            token.Split(':') is var parts ? (parts[0], double.Parse(parts[1], null)) : default;
        IEnumerable<string[]> rows = File.ReadLines(Plain(name)).Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        var largest = rows.SelectMany(row => row.Skip(1).Select(Entry))
            .AggregateBy(entry => entry.Feature, 0.0, (most, entry) => Math.Max(most, Math.Abs(entry.Value))).ToDictionary();
        File.WriteAllLines(path, rows.Select(row => string.Join(
            ' ', row.Skip(1).Select(Entry).Select(e => $"{e.Feature}:{e.Value / largest[e.Feature]:G6}").Prepend(row[0]))));
    });

    /// <summary>A scratch file that is written on first use.</summary>
    public string Derived(string name, Action<string> write)
    {
        string path = Path.Combine(Scratch, name);
        if (!File.Exists(path))
        {
            write(path);
        }
        return path;
    }

    public void Dispose() => Directory.Delete(Scratch, recursive: true);

    private static Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw new BenchException($"Cannot run {start.FileName}: {error.Message}");
        }
    }

    private static long PeakOf(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }

    private static string FindRepository()
    {
        DirectoryInfo? folder = new(AppContext.BaseDirectory);
        while (folder is not null && !File.Exists(Path.Combine(folder.FullName, "Sfls.sln")))
        {
            folder = folder.Parent;
        }
        return folder?.FullName ?? throw new BenchException("Run the benchmarks from a checkout of the repository.");
    }

    private string Make(string product, string tool, params string[] arguments) => Derived(product, _ => Run(tool, arguments));
}
