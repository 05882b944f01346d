using System.Text.Json.Nodes;

namespace Sfls.Bench.Solving;

/// <summary>Runs the conic baseline. SFLS_PYTHON names a Python that has cvxpy, pandas and scikit-learn.</summary>
internal static class Conic
{
    /// <summary>An answer for each problem's file.</summary>
    public static JsonNode[] Solve(Workbench bench, string solver, string[] problems, TimeSpan? patience = null)
    {
        string python = Environment.GetEnvironmentVariable("SFLS_PYTHON") ?? "python3";
        Ran ran = Workbench.Run(python, [$"{bench.Repository}/bench/baselines/conic.py", solver, .. problems], patience: patience);
        return [.. ran.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)!)];
    }
}
