using System.Diagnostics;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Sfls.Grains.Records;
using Sfls.Storage.Records;

namespace Sfls.Silo.Hosting;

/// <summary>Logs when the database is out of reach. Calls that vanish in a partition fail only much later, if at all.</summary>
internal sealed partial class StoreWatch(IRecordStore store, StoreHealth health, ILogger<StoreWatch> logger) : BackgroundService
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(2), Patience = TimeSpan.FromSeconds(5), Reminder =
        TimeSpan.FromMinutes(1);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        Stopwatch outage = new();
        TimeSpan nextLog = TimeSpan.Zero;
        using PeriodicTimer timer = new(Period);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            if (await ProbeAsync(stoppingToken) is { } cause)
            {
                outage.Start();
                health.Failed(this, cause);
                if (outage.Elapsed >= nextLog)
                {
                    LogUnreachable(cause);
                    nextLog = outage.Elapsed + Reminder;
                }
            }
            else if (outage.IsRunning)
            {
                health.Ended(this);
                LogBack((long)outage.Elapsed.TotalSeconds);
                outage.Reset();
                nextLog = TimeSpan.Zero;
            }
        }
    }

    private async Task<string?> ProbeAsync(CancellationToken stop)
    {
        try
        {
            await store.ReadAsync(RecordId.Header("")).WaitAsync(Patience, stop);
            return null;
        }
        catch (Exception failure) when (!stop.IsCancellationRequested)
        {
            return failure is TimeoutException ? "The database does not answer." : failure.Message;
        }
    }

    [LoggerMessage(21, LogLevel.Warning, "{Cause} Trials go on, and are saved when it is back")]
    private partial void LogUnreachable(string cause);

    [LoggerMessage(22, LogLevel.Information, "The database answers again, after {Seconds} s")]
    private partial void LogBack(long seconds);
}
