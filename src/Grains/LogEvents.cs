using Microsoft.Extensions.Logging;
using Sfls.Sweeps.Campaigns;

namespace Sfls.Grains;

/// <summary>Every log event that the grains emit.</summary>
internal static partial class LogEvents
{
    [LoggerMessage(1, LogLevel.Information, "Campaign {Campaign} is {State}")]
    public static partial void CampaignChanged(this ILogger logger, string campaign, CampaignState state);

    [LoggerMessage(2, LogLevel.Information, "Trial {Trial} resumes from step {Steps}")]
    public static partial void TrialResumed(this ILogger logger, string trial, long steps);

    [LoggerMessage(3, LogLevel.Information, "Trial {Trial} finished after {Steps} steps")]
    public static partial void TrialFinished(this ILogger logger, string trial, long steps);

    [LoggerMessage(4, LogLevel.Warning, "Trial {Trial} failed: {Error}")]
    public static partial void TrialFailed(this ILogger logger, string trial, string error, Exception exception);

    [LoggerMessage(5, LogLevel.Warning, "Trial {Trial}: {Warning}")]
    public static partial void TrialWarning(this ILogger logger, string trial, string warning);

    [LoggerMessage(6, LogLevel.Warning, "{Cause} Trying again")]
    public static partial void StoreFailing(this ILogger logger, string cause);

    [LoggerMessage(7, LogLevel.Warning, "Campaign {Campaign} takes {Trials} trials back from a silo that has gone quiet")]
    public static partial void LeasesExpired(this ILogger logger, string campaign, int trials);

    [LoggerMessage(8, LogLevel.Information, "This silo now manages campaign {Campaign}")]
    public static partial void ManagerStarted(this ILogger logger, string campaign);

    [LoggerMessage(9, LogLevel.Debug, "A call to {Grain} failed and will be repeated")]
    public static partial void CallFailed(this ILogger logger, string grain, Exception exception);
}
