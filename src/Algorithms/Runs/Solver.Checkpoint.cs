using Sfls.Algorithms.Settings;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Runs;

// A checkpoint holds what every run has, and then the method's own state.
internal abstract partial class Solver
{
    /// <summary>Version 2 added the method's two versions, the handover, and the evidence behind checks on samples.</summary>
    private const int CheckpointVersion = 2;

    /// <summary>Goes on from a checkpoint: to the same bits if the method is unchanged, and otherwise from its best point.</summary>
    public static Solver Restore(
        SolverMethod method, Problem problem, SolverSettings settings, Action<string, int, Action<StateArchive>> read)
    {
        Solver solver = method.Create(problem, settings);
        solver.method = method;
        read("The checkpoint", CheckpointVersion, solver.TransferAll);
        return solver;
    }

    public byte[] Save() => StateArchive.Write(CheckpointVersion, TransferAll);

    public void Save(Stream stream) => StateArchive.Write(stream, CheckpointVersion, TransferAll);

    public long MeasureCheckpoint() => StateArchive.Measure(CheckpointVersion, TransferAll);

    /// <summary>The method's own state, in the layout of <paramref name="version"/>.</summary>
    protected abstract void Transfer(StateArchive archive, int version);

    private void TransferAll(StateArchive archive)
    {
        (int methodVersion, int stateVersion) = (1, 1);
        if (archive.Version >= 2)
        {
            (methodVersion, stateVersion) = (archive.Value(method.Version), archive.Value(method.StateVersion));
            handover = Handover.Transfer(handover, archive);
        }

        if (methodVersion > method.Version)
        {
            throw new NewerFormatException("The checkpoint's method", methodVersion, method.Version);
        }

        string run = FormattableString.Invariant($"{Problem.Domain.Dimension}/{Problem.Functions}/");
        if (methodVersion < method.Version)
        {
            // The new version may complete the settings differently.
            archive.ExpectStart(run);
            TransferRun(archive);
            archive.SkipRest();
            TakeOver(methodVersion);
            return;
        }

        if (stateVersion > method.StateVersion)
        {
            throw new NewerFormatException("The checkpoint's state", stateVersion, method.StateVersion);
        }

        archive.Expect(run + SolverKeys.Identifying(Settings));
        TransferRun(archive);
        Transfer(archive, stateVersion);
    }

    private void TransferRun(StateArchive archive)
    {
        (Steps, Outer) = (archive.Value(Steps), archive.Value(Outer));
        (Rows, rowsAtLastCheck) = (archive.Value(Rows), archive.Value(rowsAtLastCheck));
        (startObjective, startViolation) = (archive.Value(startObjective), archive.Value(startViolation));
        (seconds, checkSeconds) = (archive.Value(seconds), archive.Value(checkSeconds));
        ending = archive.Value(Ended) ? archive.Value(ending.GetValueOrDefault()) : null;
        spent = spent.Transfer(archive);
        Random.State = archive.Value(Random.State);
        checker.Transfer(archive);
        Best = CheckedPoint.Transfer(Best, archive);
        path = archive.List(path, PathPoint.Transfer);
    }

    /// <summary>Keeps the best point, the path and the counts. How the old method ended rested on its own state, and is dropped.</summary>
    private void TakeOver(int oldVersion)
    {
        double? proved = path is [.., var last] ? last.LowerBound : null;
        handover = new(handover?.FirstVersion ?? oldVersion, TotalSteps, TotalOuter, proved);
        (Steps, Outer, ending) = (0, 0, null);
        Begin(Best);
    }
}
