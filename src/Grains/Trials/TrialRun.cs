using System.Diagnostics;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Methods;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.State;
using Sfls.Common;
using Sfls.Grains.Contracts;
using Sfls.Grains.Records;
using Sfls.Grains.Storage;
using Sfls.Grains.Workers;
using Sfls.Storage.Formats;
using Sfls.Storage.Records;
using Sfls.Sweeps.Trials;

namespace Sfls.Grains.Trials;

/// <summary>
/// Takes a trial to the end of one budget: from its stored result if there is one, else from its checkpoint, else from the
/// start.
/// </summary>
internal sealed class TrialRun(string id, TrialOrder order, TrialServices services, CancellationToken stop)
{
    private static readonly TimeSpan Slice = TimeSpan.FromMilliseconds(100), Probation = TimeSpan.FromSeconds(3);

    private readonly GrainRecords records = services.Records;
    private readonly Stopwatch working = new();
    private readonly TaskCompletionSource workerFreed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Budget budget = order.Budget;
    private Checkpointer? checkpointer;
    private Slot? sideSlot;
    private CrashCount? crashes;
    private Func<RunResult, HeldOutScore?> scoreHeldOut = _ => null;
    private HeldOutScore? heldOut;
    private WorkerPool.Turn? memory;
    private volatile RunSummary? live;
    private string? warning;
    private double loadSeconds;

    public TrialReport Status => Report(Stage) with { Live = live };

    /// <summary>Completes when a long trial has only its writes left. A short one's successor has been fetched already.</summary>
    public Task Saving => workerFreed.Task;

    private TrialOutcome Stage =>
        Saving.IsCompleted ? TrialOutcome.Saving : working.ElapsedTicks > 0 ? TrialOutcome.Computing : TrialOutcome.Queued;

    /// <summary>Never throws: whatever happens is in the report.</summary>
    public async Task<TrialReport> RunAsync()
    {
        TrialReport report;
        try
        {
            report = await FindOrComputeAsync();
        }
        catch (Exception failure) when (failure is SupersededException
            || (stop.IsCancellationRequested && failure is OperationCanceledException or StoreException))
        {
            report = Report(TrialOutcome.Stopped);
        }
        catch (Exception failure)
        {
            string error = failure switch
            {
                InputException or StoreException or NewerFormatException => failure.Message,
                OutOfMemoryException => "Its silo ran out of memory. Give the silo more, or fewer --workers, and run 'sfls retry'.",
                _ => $"{failure.GetType().Name}: {failure.Message}",
            };
            services.Logger.TrialFailed(id, error, failure);
            report = Report(TrialOutcome.Failed) with { Error = error };
        }

        await (crashes?.ClearAsync(records, stop) ?? Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        string outcome = report.Outcome switch
        {
            TrialOutcome.Finished => report.WorkerSeconds > 0 ? "completed" : "reused",
            TrialOutcome.Failed => "failed",
            _ => "stopped",
        };
        services.Metrics.Trials.Add(1, new KeyValuePair<string, object?>("outcome", outcome));
        return report;
    }

    private TrialReport Report(TrialOutcome outcome) =>
        new(outcome) { Summary = checkpointer?.Saved, WorkerSeconds = working.Elapsed.TotalSeconds, Warning = warning };

    private async Task<TrialReport> FindOrComputeAsync()
    {
        ProblemSpec spec = services.Parse(order.Problem);
        CheckOrder(spec);

        Slot resultSlot = await records.ReadAsync(RecordId.Result(id, budget.Key), stop);
        StoredResult? stored = resultSlot.TakeBody() is { } body
            ? StoredResult.FromBytes(body)
            : await FirstRelease.ResultAsync(id, budget, async older => (await records.ReadAsync(older, stop)).TakeBody());
        if (stored is { IsPruned: false })
        {
            if (stored.HeldOut is null && spec.HoldsRowsOut)
            {
                // Release 1.0 did not measure this.
                RunResult run = stored.Run;
                stored =
                    stored with { HeldOut = await services.Pool.RunAsync(() => spec.ScoreHeldOut(services.Build(spec, stop), run), stop) };
            }

            return Report(TrialOutcome.Finished) with { Summary = stored.Summary };
        }

        if (resultSlot.Exists && stored is null)
        {
            Warn("Its stored result was damaged, so it is worked out again.");
        }

        Slot checkpoint = await records.ReadHeadAsync(RecordId.Checkpoint(id), stop);
        if (order.CountCrashes)
        {
            Slot side = await records.ReadHeadAsync(RecordId.SideCheckpoint(id, budget.Key), stop);
            crashes = new CrashCount(await records.ReadAsync(RecordId.CrashCount(id), stop), checkpoint.Version + side.Version);
            if (crashes.IsPastLimit)
            {
                throw new InputException(
                    $"Its silo died {crashes.Count} times in a row while running it. It may crash the process, or need more memory.");
            }
        }

        (RunResult? result, Task saving) = await services.Pool.RunAsync(() => Compute(spec, checkpoint), stop);
        if (result is null)
        {
            await saving;
            return Report(TrialOutcome.Stopped);
        }

        if (working.Elapsed.TotalSeconds >= CampaignFeed.ShortTrialSeconds)
        {
            workerFreed.SetResult();
        }

        // If another silo has stored a result first, this ends as stopped, and the next run finds that one.
        var record = new StoredResult(result, ProgramVersion.Current, services.Silo.Name,
            DateTimeOffset.UtcNow, checkpointer!.Count, checkpointer.LastBytes)
        {
            HeldOut = heldOut,
            Platform = ComputePlatform.Current,
        };
        await Task.WhenAll(saving, records.WriteAsync(resultSlot, record.ToBytes(), stop));
        await (sideSlot is null ? Task.CompletedTask : records.ClearAsync(sideSlot, stop));
        services.Logger.TrialFinished(id, result.Steps);
        return Report(TrialOutcome.Finished) with { Summary = record.Summary };
    }

    private void CheckOrder(ProblemSpec spec)
    {
        SolverMethod method = Solvers.Of(order.Settings);
        if (order.MethodVersion > method.Version)
        {
            throw new NewerFormatException($"The trial's method, {Text.Name(method.Name)},", order.MethodVersion, method.Version);
        }

        if (TrialId.Of(order.MethodVersion, spec.Identity, order.Settings) != id)
        {
            throw new InputException(
                $"The trial's id does not match its settings under version {spec.KindVersion} of the kind '{spec.Kind}', which this silo "
                + "has. It was planned for another version.");
        }
    }

    /// <summary>The part that holds a worker. It gives the result, or null if it was stopped, and the last checkpoint's write.</summary>
    private (RunResult? Result, Task Saving) Compute(ProblemSpec spec, Slot checkpoint)
    {
        try
        {
            Solver solver;
            using (services.Pool.TakeTurn(alone: crashes is { MustRunAlone: true }))
            {
                solver = Load(spec, checkpoint);
                if (crashes is { Suspect: true } && EndsOnProbation(solver))
                {
                    // It is innocent, and must say so before the next suspect has its turn and takes the silo down.
                    (RunResult?, Task) ending = End(solver);
                    crashes.ClearAsync(records, stop).GetAwaiter().GetResult();
                    return ending;
                }
            }

            while (true)
            {
                using (services.Pool.TakeTurn(alone: false))
                {
                    if (RunSlice(solver, saveAtOnce: false))
                    {
                        return End(solver);
                    }
                }
            }
        }
        finally
        {
            working.Stop();
            memory?.Dispose();
        }
    }

    private Solver Load(ProblemSpec spec, Slot checkpoint)
    {
        working.Start();
        crashes?.MarkAsync(records, stop).GetAwaiter().GetResult();
        Problem problem = RunMemory.Check(services.Build(spec, stop));
        memory = services.Pool.Reserve(RunMemory.Of(problem), RunMemory.Available, stop);
        scoreHeldOut = result => spec.ScoreHeldOut(problem, result);
        loadSeconds = working.Elapsed.TotalSeconds;
        return Begin(problem, checkpoint);
    }

    /// <summary>The checkpoint comes first: a longer budget goes on from it, and finishing uses the solver up.</summary>
    private (RunResult? Result, Task Saving) End(Solver solver)
    {
        Task saving = checkpointer!.SaveLastAsync();
        RunResult? result = stop.IsCancellationRequested ? null : solver.Finish().WithLoadSeconds(loadSeconds);
        heldOut = result is null ? null : scoreHeldOut(result);
        return (result, saving);
    }

    /// <summary>A suspect's first seconds, with a checkpoint after every slice.</summary>
    private bool EndsOnProbation(Solver solver)
    {
        bool over = false;
        for (var clock = Stopwatch.StartNew(); !over && clock.Elapsed < Probation;)
        {
            over = RunSlice(solver, saveAtOnce: true);
        }

        return over;
    }

    /// <summary>One slice. True when the run is finished or stopped.</summary>
    private bool RunSlice(Solver solver, bool saveAtOnce)
    {
        long before = solver.Progress.Steps;
        bool over = solver.Advance(budget, Slice, stop) || stop.IsCancellationRequested;
        live = solver.Progress;
        services.Metrics.Steps.Add(live.Steps - before);
        if (!over)
        {
            checkpointer!.SaveIfDue(saveAtOnce);
        }

        return over;
    }

    private Solver Begin(Problem problem, Slot slot)
    {
        // A key that was added since the trial was planned takes its default.
        SolverSettings settings = order.Settings.For(problem.Traits, budget);
        Solver? solver = Restore(problem, settings, slot);
        if (solver?.Fits(budget) == false)
        {
            // Another campaign has taken the trial beyond this budget, and its checkpoint must not be set back.
            slot = sideSlot = ReadSide(budget);
            solver = Restore(problem, settings, slot) ?? FirstRelease.AskedFor(budget)
                .Select(asked => Restore(problem, settings, ReadSide(asked))).FirstOrDefault(older => older?.Fits(budget) == true);
        }

        if (solver is not null)
        {
            services.Logger.TrialResumed(id, solver.Progress.Steps);
        }

        solver ??= Solvers.Start(problem, settings);
        checkpointer = new Checkpointer(slot, solver, services, stop);
        live = solver.Progress;
        return solver;
    }

    private Slot ReadSide(Budget key) => records.ReadHeadAsync(RecordId.SideCheckpoint(id, key.Key), stop).GetAwaiter().GetResult();

    private Solver? Restore(Problem problem, SolverSettings settings, Slot slot)
    {
        try
        {
            return slot.Exists
                && records.Open(slot, stop) is var body ? Solvers.Restore(problem, settings, body.Open(), body.Length) : null;
        }
        catch (Exception damage) when (damage is DamagedRecordException or DamagedStateException)
        {
            Warn("Its checkpoint was damaged, so it starts again from the beginning.");
            return null;
        }
    }

    private void Warn(string text) => services.Logger.TrialWarning(id, warning = text);
}
