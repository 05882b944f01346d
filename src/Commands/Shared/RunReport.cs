using System.Text.Json;
using Sfls.Algorithms;
using Sfls.Algorithms.Inventory;

namespace Sfls.Commands.Shared;

/// <summary>Prints one run, whether it was solved here or read from a store.</summary>
internal static class RunReport
{
    /// <param name="context">Where to print.</param>
    /// <param name="spec">The problem, or null if this program does not know its kind.</param>
    /// <param name="result">The run.</param>
    /// <param name="asJson">Whether scripts will read it, rather than people.</param>
    /// <param name="moreFields">Writes the caller's own JSON fields, ahead of the run's.</param>
    public static void Print(
        CommandContext context, ProblemSpec? spec, RunResult result, bool asJson, Action<Utf8JsonWriter>? moreFields = null)
    {
        var policy = spec is null ? null : GreedyPolicy.Report(spec, result);
        if (asJson)
        {
            context.WriteJson(json =>
            {
                moreFields?.Invoke(json);
                policy?.WriteFields(json);
                ResultJson.WriteFields(json, result);
            });
        }
        else
        {
            context.Print(ResultText.Describe(result));
            context.Print(policy?.Describe() ?? []);
        }
    }
}
