using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Commands;
using Sfls.Commands.Shared;

namespace Sfls.Tests.Support;

/// <summary>How a command ended.</summary>
internal sealed record Outcome(int Status, string Out, string Error)
{
    public JsonNode Json => JsonNode.Parse(Out);

    /// <summary>Asserts the exit status, and shows standard error if it is another.</summary>
    public Outcome Expect(int status)
    {
        Assert.True(Status == status, $"Expected exit status {status}, but got {Status}:\n{Error}\n{Out}");
        return this;
    }
}

/// <summary>The real sfls program, as a process of its own.</summary>
internal sealed class SflsProcess : IDisposable
{
    private const int SignalInterrupt = 2;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Process process;
    private readonly StringBuilder error = new();
    private readonly Task<string> output;

    // A shell starts background jobs with Ctrl-C ignored, and their children would inherit that.
    static SflsProcess()
    {
        if (OperatingSystem.IsLinux()
            && File.ReadLines("/proc/self/status").Any(line => line.StartsWith("SigIgn:", StringComparison.Ordinal)
            && (ulong.Parse(line.AsSpan(7), NumberStyles.HexNumber, CultureInfo.InvariantCulture) & (1 << (SignalInterrupt - 1))) != 0))
        {
            SetSignalHandler(SignalInterrupt, 0);
        }
    }

    public SflsProcess(
        string folder, IEnumerable<string> args, IReadOnlyDictionary<string, string> environment = null, string program = "sfls")
    {
        ProcessStartInfo start = new(Path.Combine(AppContext.BaseDirectory, program + (OperatingSystem.IsWindows() ? ".exe" : "")), args)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment.Remove("SFLS_CLUSTER");
        start.Environment["DOTNET_ROOT"] = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../.."));
        foreach ((string name, string value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        process = Process.Start(start);
        output = process.StandardOutput.ReadToEndAsync();
        process.ErrorDataReceived += (_, line) =>
        {
            lock (error)
            {
                error.Append(line.Data is null ? "" : $"{line.Data}\n");
            }
        };
        process.BeginErrorReadLine();
    }

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    /// <summary>Standard error so far.</summary>
    public string Error
    {
        get
        {
            lock (error)
            {
                return error.ToString();
            }
        }
    }

    public static SflsProcess Start(string folder, params string[] args) => new(folder, args);

    public static async Task<Outcome> RunAsync(string folder, params string[] args)
    {
        using SflsProcess sfls = Start(folder, args);
        return await sfls.WaitAsync();
    }

    /// <summary>Runs a command inside the test's own process, which is far quicker. Paths must be absolute.</summary>
    public static async Task<Outcome> RunInProcessAsync(string[] args, ProblemKinds kinds = null, CancellationToken interrupt = default)
    {
        using MemoryStream output = new();
        using StringWriter error = new();
        using CommandContext context = new(kinds ?? new(), output, TextWriter.Synchronized(error), () => interrupt);
        int status = await SflsCommand.RunInAsync(context, args);
        return new(status, Encoding.UTF8.GetString(output.ToArray()), error.ToString());
    }

    public async Task<Outcome> WaitAsync()
    {
        await process.WaitForExitAsync().WaitAsync(Patience);
        return new(process.ExitCode, await output, Error);
    }

    /// <summary>Waits until standard error has shown some text.</summary>
    public async Task WaitForErrorAsync(string text)
    {
        for (var clock = Stopwatch.StartNew(); !Error.Contains(text, StringComparison.Ordinal); await Task.Delay(20))
        {
            if (HasExited || clock.Elapsed > Patience)
            {
                Assert.Contains(text, HasExited ? (await WaitAsync()).Error : Error, StringComparison.Ordinal);
            }
        }
    }

    /// <summary>Ctrl-C.</summary>
    public void Interrupt() => Signal(SignalInterrupt);

    public void Signal(int signal)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "This test sends a POSIX signal.");
        Assert.Equal(0, SendSignal(process.Id, signal));
    }

    /// <summary>kill -9.</summary>
    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int SendSignal(int process, int signal);

    [DllImport("libc", EntryPoint = "signal")]
    private static extern nint SetSignalHandler(int signal, nint handler);
}
