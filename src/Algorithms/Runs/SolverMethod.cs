using Sfls.Algorithms.Problems;

namespace Sfls.Algorithms.Runs;

/// <summary>What a method declares about itself. Nothing else in Sfls needs to know which method is running.</summary>
/// <param name="Name">The value of <c>solver.method</c>.</param>
/// <param name="Create">Makes its solver, from settings that it has completed.</param>
/// <param name="Complete">The settings that a run uses: defaults filled in, and what the method ignores left out.</param>
internal sealed record SolverMethod(
    Method Name, Func<Problem, SolverSettings, Solver> Create, Func<SolverSettings, ProblemTraits, Budget, SolverSettings> Complete)
{
    /// <summary>
    /// Raise this when the iterates change. New campaigns then reuse no old trial, and an unfinished one goes on from its best point.
    /// </summary>
    public int Version { get; init; } = 1;

    /// <summary>Raise this when only the layout of the checkpoint changes. The solver is told which one it reads.</summary>
    public int StateVersion { get; init; } = 1;

    /// <summary>The budget of a run that is given no limit on its work.</summary>
    public Func<ProblemTraits, Budget> DefaultBudget { get; init; } =
        problem => problem.HasRows ? new() { Passes = 200 } : new() { Steps = 20_000 };

    /// <summary>A key whose default follows from the budget. Unless it is given, a longer run does not continue a shorter one.</summary>
    public string? KeySetByBudget { get; init; }

    /// <summary>Set where it serves only the problems that name it as their own method.</summary>
    public Speciality? Speciality { get; init; }

    /// <summary>Whether its solver has something to say before a run starts.</summary>
    public bool Announces { get; init; }

    /// <summary>The settings of any method that draws batches.</summary>
    public static SolverSettings Sampling(SolverSettings given, ProblemTraits problem) => new()
    {
        Batch = given.Batch ?? problem.Paper.Batch,
        Seed = given.Seed ?? 0,
        Check = given.Check ?? CheckSchedule.Spaced,
        Delta = problem.IsExact ? null : given.Delta ?? 0.05,
    };
}

/// <summary>Why a method and one form of problem go only with each other. Each reason follows the name of the method refused.</summary>
/// <param name="OtherProblems">Why it takes no other problem.</param>
/// <param name="OtherMethods">Why no other method takes its problems.</param>
/// <param name="ServesAdaptive">Whether it runs where <c>adaptive</c> is named, since it keeps the same promises.</param>
internal sealed record Speciality(string OtherProblems, string OtherMethods, bool ServesAdaptive = false);
