using System.Text.Json.Nodes;

namespace Sfls.Algorithms.Kinds;

/// <summary>What a kind of problem adds to a run's result.</summary>
/// <param name="Fields">For scripts, beside the run's own.</param>
/// <param name="Notes">The same, in sentences.</param>
internal sealed record Findings(JsonObject Fields, string[] Notes);
