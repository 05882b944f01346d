using System.Text.Json.Nodes;
using Sfls.Common;

using SolverKey = Sfls.Common.Setting<Sfls.Algorithms.SolverSettings>;

namespace Sfls.Algorithms.Settings;

/// <summary>The <c>solver</c> section: the one list of its keys, each tied to its place in <see cref="SolverSettings"/>.</summary>
internal static class SolverKeys
{
    public static readonly KeyTable<SolverSettings> Table = new(
        new(),
        SolverKey.Choice(
            "method", "The method. Default: rates for a classifier; else sfls where theta, tau, inner or tuning is given; else adaptive.",
            solver => solver.Method, (solver, value) => solver with { Method = value }),
        SolverKey.Number(
            Key.Positive("theta", "The level falls by the oracle's bound over 2 theta. Default: 1.1.") with { Min = 1 },
            solver => solver.Theta, (solver, value) => solver with { Theta = value }),
        SolverKey.Number(
            Key.Positive("tau", "Step t of an oracle call has length tau / sqrt(t + 1). Default: the paper's, for the kind."),
            solver => solver.Tau, (solver, value) => solver with { Tau = value }),
        SolverKey.Number(
            Key.Count("inner", "K, the steps in one oracle call. Default: the paper's, for the kind.", 1, Key.LargestCount),
            solver => solver.Inner, (solver, value) => solver with { Inner = (long)value }),
        SolverKey.Number(
            Key.Count("batch", "Samples drawn from each source in a step. Default: 64 for adaptive, else the paper's.", 1, 1_000_000),
            solver => solver.Batch, (solver, value) => solver with { Batch = (int)value }),
        SolverKey.Number(
            Key.Count("seed", "Fixes every random draw. Default: 0.", 0, Key.LargestCount),
            solver => solver.Seed, (solver, value) => solver with { Seed = (long)value }),
        SolverKey.Number(
            new("level", KeyType.Number, "The first level. Default: the objective at the first feasible point."),
            solver => solver.Level, (solver, value) => solver with { Level = value }),
        SolverKey.Choice(
            "oracle", "How the level function is bounded. Default: ovsmd.",
            solver => solver.Oracle, (solver, value) => solver with { Oracle = value }),
        SolverKey.Choice(
            "warm_start", "What an oracle call takes over from the last. Default: xy.",
            solver => solver.WarmStart, (solver, value) => solver with { WarmStart = value }),
        SolverKey.Choice(
            "check", "Which iterates are evaluated exactly. Default: spaced, one for each pass of rows.",
            solver => solver.Check, (solver, value) => solver with { Check = value }),
        SolverKey.Number(
            Key.Count("horizon", "YNW's N. Default: the steps that the budget allows.", 1, Key.LargestCount),
            solver => solver.Horizon, (solver, value) => solver with { Horizon = (long)value }),
        SolverKey.Number(
            Key.Positive("epsilon", "Guaranteed mode: the share of the first gap that may remain. Default: 0.1.") with { Max = 1 },
            solver => solver.Epsilon, (solver, value) => solver with { Epsilon = value }),
        SolverKey.Number(
            new("delta", KeyType.Number, "The chance that the guaranteed mode, or a check on samples, is wrong. Default: 0.05.")
            {
                Min = 0,
                Max = 1,
                ExcludesMin = true,
                ExcludesMax = true,
            },
            solver => solver.Delta, (solver, value) => solver with { Delta = value }));

    public static Key[] All => Table.Keys;

    public static SolverSettings Read(JsonObject given, string section = "solver") => Table.Read(given, section);

    /// <summary>Settings that were validated before they were stored. Checking 50,000 of them again would slow every page.</summary>
    public static SolverSettings ReadValid(JsonObject json) => Table.Overlay(new(), json);

    /// <summary>The settings that are not null, in a fixed order.</summary>
    public static JsonObject Write(SolverSettings settings) => Table.Write(settings);

    /// <summary>The text by which ids and checkpoints know the settings.</summary>
    public static string Identifying(SolverSettings settings) => Section.Identifying(Write(settings), All);
}
