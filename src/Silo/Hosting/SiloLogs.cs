using Microsoft.Extensions.Logging;
using Sfls.Grains.Workers;

namespace Sfls.Silo.Hosting;

internal static class SiloLogs
{
    private const string Timestamp = "yyyy-MM-ddTHH:mm:ss.fffZ";

    /// <summary>
    /// Logs to standard error, one line an event. Below warnings Orleans would print its settings, so it is kept above them.
    /// </summary>
    public static void AddTo(ILoggingBuilder logging, bool asJson)
    {
        logging.SetMinimumLevel(LogLevel.Warning)
            .AddFilter("Sfls", LogLevel.Information)
            .AddFilter("Orleans", LogLevel.Error)
            // Orleans logs its own workings under the name of this class of ours.
            .AddFilter(typeof(Pulse).FullName, LogLevel.Error)
            .AddFilter("Orleans.Runtime.MembershipService.MembershipTableManager", LogLevel.Warning)
            // These log a stack trace for every retry, of faults that are reported once elsewhere.
            .AddFilter("Orleans.Storage", LogLevel.None)
            .AddFilter("Polly", LogLevel.None)
            .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        if (asJson)
        {
            logging.AddJsonConsole(format => (format.UseUtcTimestamp, format.TimestampFormat) = (true, Timestamp));
        }
        else
        {
            logging.AddSimpleConsole(
                format => (format.UseUtcTimestamp, format.TimestampFormat, format.SingleLine) = (true, Timestamp + " ", true));
        }
    }
}
