namespace Sfls.Algorithms;

/// <summary>Names a trial by its content, so that equal trials share their work. The budget is no part of it.</summary>
internal static class TrialId
{
    /// <summary>Raise this when a change alters a method's iterates, so that new sweeps do not reuse the old ones.</summary>
    private const string MethodVersion = "1";

    /// <summary>It starts with a letter, so that no spreadsheet takes it for a number.</summary>
    public static string Of(ProblemSpec problem, SolverSettings resolved) =>
        "t" + Json.Digest($"{MethodVersion}/{problem.Identity}/{SolverKeys.Write(resolved).ToJsonString()}");
}
