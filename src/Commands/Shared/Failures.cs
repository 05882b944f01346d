using Sfls.Algorithms;

namespace Sfls.Commands.Shared;

/// <summary>The one place where an exception becomes a message and an exit status.</summary>
internal static class Failures
{
    public static int Report(Exception error, CommandContext context)
    {
        while (error is AggregateException { InnerException: { } inner })
        {
            error = inner;
        }

        (int status, string message) = error switch
        {
            InputException => (ExitStatus.BadInput, $"error: {error.Message}"),
            OperationCanceledException when context.Cancellation.IsCancellationRequested => (ExitStatus.Interrupted, "Stopped."),
            OutOfMemoryException => (ExitStatus.Failed, "error: there is not enough memory for this job."),
            _ => (ExitStatus.Failed, $"error: {error.Message}"),
        };
        context.Error.WriteLine(CommandContext.Harmless(message));
        if (Environment.GetEnvironmentVariable("SFLS_TRACE") is { Length: > 0 })
        {
            context.Error.WriteLine(error);
        }

        return status;
    }
}
