using Sfls.Algorithms;
using Sfls.Algorithms.Settings;
using Sfls.Common;

namespace Sfls.Sweeps.Trials;

/// <summary>Names a trial by its content, so that equal trials share their work. The budget is no part of it.</summary>
internal static class TrialId
{
    /// <summary>It starts with a letter, so that no spreadsheet takes it for a number.</summary>
    public static string Of(int methodVersion, string problemIdentity, SolverSettings completed) =>
        "t" + Json.Digest($"{methodVersion}/{problemIdentity}/{SolverKeys.Identifying(completed)}");
}
