using Sfls.Algorithms.State;
using Sfls.Common;

namespace Sfls.Algorithms.Runs;

/// <summary>What a run had done when its method changed. The new method counts its own steps from there.</summary>
/// <param name="FirstVersion">The version of the method that began the run.</param>
/// <param name="Steps">The steps until then.</param>
/// <param name="Outer">The outer iterations until then.</param>
/// <param name="LowerBound">What had been proved.</param>
internal sealed record Handover(int FirstVersion, long Steps, long Outer, double? LowerBound)
{
    public string Note => $"The method has changed since this run began. After {Wording.Count(Steps, "step")}, "
        + "the run went on from its best point with the new version.";

    public static Handover? Transfer(Handover? handover, StateArchive archive) => archive.Value(handover is not null)
        ? new(
            archive.Value(handover?.FirstVersion ?? 0), archive.Value(handover?.Steps ?? 0), archive.Value(handover?.Outer ?? 0),
            archive.Optional(handover?.LowerBound))
        : null;
}
