using Sfls.Algorithms.Methods.Cuts;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Algorithms.Methods.Rates;
using Sfls.Algorithms.Problems;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.Settings;
using Sfls.Algorithms.State;
using Sfls.Common;

namespace Sfls.Algorithms.Methods;

/// <summary>The methods that Sfls has, and the rules that choose one and complete its settings and budget.</summary>
internal static class Solvers
{
    private static readonly SolverMethod[] All =
    [
        AdaptiveMethod.Declaration,
        SflsSolver.Declaration,
        DflsSolver.Declaration,
        YnwSolver.Declaration,
        GuaranteedSolver.Declaration,
        RatesSolver.Declaration,
        CutSolver.Declaration,
    ];

    /// <summary>The keys that the paper tunes.</summary>
    private static readonly string[] TunedKeys = ["theta", "tau", "inner"];

    /// <summary>The method where none is named: the paper's if it is to be tuned or one of its keys is given.</summary>
    public static Method Default(Func<string, bool> isGiven, bool isTuned = false) =>
        isTuned || TunedKeys.Any(isGiven) ? Method.Sfls : Method.Adaptive;

    public static SolverMethod Of(SolverSettings settings)
    {
        Method name = settings.Method ?? Default(key => SolverKeys.Table[key].Get(settings) is not null);
        return Array.Find(All, method => method.Name == name) ?? throw new InvalidOperationException($"{name} is not registered.");
    }

    /// <summary>The method for a problem: the one that is named, if it suits, and otherwise the default.</summary>
    public static SolverMethod Of(SolverSettings settings, ProblemTraits problem)
    {
        if (problem.OwnMethod is null)
        {
            SolverMethod method = Of(settings);
            return method.Speciality is { } speciality ? throw Refusal(method.Name, speciality.OtherProblems) : method;
        }

        SolverMethod own = Of(new() { Method = problem.OwnMethod });
        return settings.Method is not { } named || named == own.Name || (named == Method.Adaptive && own.Speciality!.ServesAdaptive)
            ? own
            : throw Refusal(named, own.Speciality!.OtherMethods);

        static InputException Refusal(Method method, string reason) => InputException.At("solver.method", $"{Text.Name(method)} {reason}");
    }

    /// <summary>Stands in for an upgrade, so that tests can prove what survives one.</summary>
    public static void Replace(SolverMethod method) => All[Array.FindIndex(All, old => old.Name == method.Name)] = method;

    /// <summary>The limits that a run obeys.</summary>
    public static Budget For(this Budget budget, ProblemTraits problem, SolverSettings settings)
    {
        budget.CheckSuits(problem, "budget");
        return budget.Or(Of(settings, problem).DefaultBudget(problem));
    }

    /// <summary>The settings that a run uses: defaults filled in, and what the method ignores left out.</summary>
    public static SolverSettings For(this SolverSettings given, ProblemTraits problem, Budget budget)
    {
        SolverMethod method = Of(given, problem);
        return method.Complete(given, problem, budget.For(problem, given)) with { Method = method.Name };
    }

    /// <summary>Starts a run, with completed settings.</summary>
    public static Solver Start(Problem problem, SolverSettings settings) => Solver.Start(Of(settings), problem, settings);

    public static Solver Restore(Problem problem, SolverSettings settings, ReadOnlyMemory<byte> checkpoint) =>
        Solver.Restore(Of(settings), problem, settings, (what, newest, transfer) => StateArchive.Read(checkpoint, what, newest, transfer));

    public static Solver Restore(Problem problem, SolverSettings settings, Stream checkpoint, long length) => Solver.Restore(
        Of(settings), problem, settings, (what, newest, transfer) => StateArchive.Read(checkpoint, length, what, newest, transfer));
}
