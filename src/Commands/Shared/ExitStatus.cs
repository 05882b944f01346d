namespace Sfls.Commands.Shared;

/// <summary>What the process tells the script that ran it.</summary>
internal static class ExitStatus
{
    public const int Done = 0;

    /// <summary>A trial failed, or the store or cluster did.</summary>
    public const int Failed = 1;

    public const int BadInput = 2;
    public const int NoFeasiblePoint = 3;
    public const int Interrupted = 130;
}
