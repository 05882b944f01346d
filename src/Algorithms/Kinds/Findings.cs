using System.Text.Json.Nodes;

namespace Sfls.Algorithms.Kinds;

/// <summary>What a kind of problem adds to a run's result.</summary>
/// <param name="Fields">For scripts, beside the run's own.</param>
/// <param name="Notes">The same, in sentences.</param>
internal sealed record Findings(JsonObject Fields, string[] Notes)
{
    /// <summary>Whether the notes lead a run's text, in place of its objective and constraints.</summary>
    public bool Leads { get; init; }
}

/// <summary>An answer as a line chart, for a report to draw.</summary>
internal sealed record Plot(
    string Caption, string XTitle, string YTitle, IReadOnlyList<(string Name, (double X, double Y)[] Points)> Lines);
