using Sfls.Algorithms;
using Sfls.Algorithms.Settings;
using Sfls.Common;
using Sfls.Sweeps.Experiments;

namespace Sfls.Commands;

/// <summary>An experiment, for <see cref="SweepClient"/>. Its parts are the sections of an experiment file.</summary>
/// <param name="name">The campaign's name. Running the same sweep under it again resumes the campaign.</param>
/// <param name="kind">The kind of problem.</param>
public sealed class Sweep(string name, string kind)
{
    /// <summary>The problem's settings, as numbers, text, lists or maps.</summary>
    public IDictionary<string, object> Problem { get; } = new Dictionary<string, object>();

    /// <summary>The settings that all trials share.</summary>
    public SolverSettings Solver { get; init; } = new();

    /// <summary>The values to try for solver keys such as <c>tau</c>, and problem keys such as <c>problem.kappa</c>.</summary>
    public IDictionary<string, object[]> Grid { get; } = new Dictionary<string, object[]>();

    /// <summary>The budget of every trial or, with <see cref="Tuning"/>, of the winner.</summary>
    public Budget Budget { get; init; } = new();

    /// <summary>A short budget for every trial, by which the winner is chosen.</summary>
    public Budget? Tuning { get; init; }

    internal Experiment ToExperiment() => new(
        Section.Of(
            ("problem", Section.Of([("kind", kind), .. Problem.Select(entry => (entry.Key, Json.From(entry.Value)))])),
            ("solver", SolverKeys.Write(Solver)),
            ("budget", BudgetKeys.Write(Budget)),
            ("tuning", Tuning is null ? null : BudgetKeys.Write(Tuning)),
            ("grid", Grid.Count == 0 ? null : Section.Of([.. Grid.Select(axis => (axis.Key, Json.From(axis.Value)))]))),
        name);
}
