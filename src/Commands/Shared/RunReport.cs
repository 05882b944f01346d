using System.Text.Json;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Models;
using Sfls.Common;
using Sfls.Models.Files;
using Sfls.Reports.Models;
using Sfls.Reports.Runs;

namespace Sfls.Commands.Shared;

/// <summary>Prints one run, whether it was solved here or read from a store.</summary>
internal static class RunReport
{
    /// <param name="context">Where to print.</param>
    /// <param name="spec">The problem, or null if this program does not know its kind.</param>
    /// <param name="result">The run.</param>
    /// <param name="metrics">Its classifier's evaluations, if they were made. A table of rules leads, in place of the constraints.</param>
    /// <param name="asJson">Whether scripts will read it, rather than people.</param>
    /// <param name="moreFields">Writes the caller's own JSON fields, ahead of the run's.</param>
    public static void Print(
        CommandContext context, ProblemSpec? spec, RunResult result, List<Evaluation> metrics, bool asJson,
        Action<Utf8JsonWriter>? moreFields = null)
    {
        Findings? findings = spec?.FindingsOf(result);
        if (asJson)
        {
            context.WriteJson(json =>
            {
                moreFields?.Invoke(json);
                json.WriteFields(findings?.Fields ?? []);
                ResultJson.WriteFields(json, result);
            });
        }
        else if (findings is { Leads: true })
        {
            context.Print([.. findings.Notes, "", ResultText.Outcome(result).First(), .. result.Notes]);
        }
        else
        {
            context.Print(RuleText.Covers(metrics)
                ? [.. RuleText.Describe(metrics), "", RuleText.Outcome(result), .. result.Notes]
                : ResultText.Describe(result));
            context.Print(findings?.Notes ?? []);
        }
    }
}
