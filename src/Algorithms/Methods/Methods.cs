namespace Sfls.Algorithms;

internal static class Methods
{
    public static Solver New(Problem problem, SolverSettings settings) =>
        throw InputException.At("solver.method", $"{settings.Method} cannot solve a problem of {problem.Functions} functions in this build.");
}
