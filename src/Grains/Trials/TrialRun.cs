using System.Diagnostics;
using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Grains.Search;
using Sfls.Grains.Storage;
using Sfls.Grains.Workers;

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
    private Checkpointer? checkpointer;
    private Slot? sideSlot;
    private Strikes? strikes;
    private string? warning;

    public TrialReport Status =>
        Report(Saving.IsCompleted ? TrialOutcome.Saving : working.ElapsedTicks > 0 ? TrialOutcome.Computing : TrialOutcome.Queued);

    /// <summary>Completes when a long trial has only its writes left. A short one's successor has been fetched already.</summary>
    public Task Saving => workerFreed.Task;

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
            string error = failure is InputException or StoreException or NewerFormatException
                ? failure.Message
                : $"{failure.GetType().Name}: {failure.Message}";
            services.Logger.TrialFailed(id, error, failure);
            report = Report(TrialOutcome.Failed) with { Error = error };
        }

        await (strikes?.ClearAsync(records, stop) ?? Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        string outcome = report.Outcome switch
        {
            TrialOutcome.Finished => report.WorkerSeconds > 0 ? "completed" : "reused",
            TrialOutcome.Failed => "failed",
            _ => "stopped",
        };
        Telemetry.Trials.Add(1, new KeyValuePair<string, object?>("outcome", outcome));
        return report;
    }

    private TrialReport Report(TrialOutcome outcome) =>
        new(outcome) { Summary = checkpointer?.Saved, WorkerSeconds = working.Elapsed.TotalSeconds, Warning = warning };

    private async Task<TrialReport> FindOrComputeAsync()
    {
        ProblemSpec spec = services.Parse(order.Problem);
        SolverSettings settings = SolverKeys.Read(JsonNode.Parse(order.Settings)!.AsObject());
        Budget budget = BudgetKeys.Read(JsonNode.Parse(order.Budget)!.AsObject());
        if (TrialId.Of(spec, settings) != id)
        {
            throw new InputException("The trial's id does not match its settings. Do all the silos run the same version of Sfls?");
        }

        Slot resultSlot = await records.ReadAsync(RecordId.Result(id, budget.Key), stop);
        if (resultSlot.TakeBody() is { } stored)
        {
            return Report(TrialOutcome.Finished) with { Summary = StoredResult.FromBytes(stored).Run.Summary };
        }

        if (resultSlot.Exists)
        {
            Warn("Its stored result was damaged, so it is worked out again.");
        }

        Slot checkpoint = await records.ReadAsync(RecordId.Checkpoint(id), stop);
        if (order.Careful)
        {
            Slot side = await records.ReadAsync(RecordId.SideCheckpoint(id, budget.Key), stop);
            strikes = new Strikes(await records.ReadAsync(RecordId.Strikes(id), stop), checkpoint.Version + side.Version);
            if (strikes.Out)
            {
                throw new InputException(
                    $"Its silo died {strikes.Count} times in a row while running it. It may crash the process, or need more memory.");
            }
        }

        (RunResult? result, Task saving) = await services.Pool.RunAsync(() => Compute(spec, settings, budget, checkpoint), stop);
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
        var record = new StoredResult(result, CampaignDesign.ProgramVersion, services.Silo.Name,
            DateTimeOffset.UtcNow, checkpointer!.Count, checkpointer.LastBytes);
        await Task.WhenAll(saving, records.WriteAsync(resultSlot, record.ToBytes(), stop));
        await (sideSlot is null ? Task.CompletedTask : records.ClearAsync(sideSlot, stop));
        services.Logger.TrialFinished(id, result.Steps);
        return Report(TrialOutcome.Finished) with { Summary = result.Summary };
    }

    /// <summary>The part that holds a worker. It gives the result, or null if it was stopped, and the last checkpoint's write.</summary>
    private (RunResult? Result, Task Saving) Compute(ProblemSpec spec, SolverSettings settings, Budget budget, Slot checkpoint)
    {
        try
        {
            Solver solver = null!;
            double loadSeconds = 0;
            (RunResult?, Task)? early = services.Pool.Stretch<(RunResult?, Task)?>(alone: strikes is { MustRunAlone: true }, () =>
            {
                working.Start();
                strikes?.MarkAsync(records, stop).GetAwaiter().GetResult();
                Problem problem = services.Build(spec, stop);
                loadSeconds = working.Elapsed.TotalSeconds;
                solver = Begin(problem, settings, budget, checkpoint);
                if (strikes is not { Suspect: true } || !Probe(solver, budget))
                {
                    return null;
                }

                // It is innocent, and must say so before the next suspect has its turn and takes the silo down.
                (RunResult?, Task) ending = End(solver, loadSeconds);
                strikes.ClearAsync(records, stop).GetAwaiter().GetResult();
                return ending;
            });
            if (early is { } ended)
            {
                return ended;
            }

            bool over = false;
            while (!over)
            {
                over = services.Pool.Stretch(alone: false, () => Step(solver, budget, eager: false));
            }

            return services.Pool.Stretch(alone: false, () => End(solver, loadSeconds));
        }
        finally
        {
            working.Stop();
        }
    }

    /// <summary>The checkpoint comes first: a longer budget goes on from it, and finishing uses the solver up.</summary>
    private (RunResult? Result, Task Saving) End(Solver solver, double loadSeconds)
    {
        Task saving = checkpointer!.SaveLastAsync();
        return (stop.IsCancellationRequested ? null : solver.Finish().WithLoadSeconds(loadSeconds), saving);
    }

    /// <summary>A suspect's first seconds, with a checkpoint after every slice.</summary>
    private bool Probe(Solver solver, Budget budget)
    {
        bool over = false;
        for (var clock = Stopwatch.StartNew(); !over && clock.Elapsed < Probation;)
        {
            over = Step(solver, budget, eager: true);
        }

        return over;
    }

    /// <summary>One slice. True when the run is finished or stopped.</summary>
    private bool Step(Solver solver, Budget budget, bool eager)
    {
        long before = solver.Progress.Steps;
        bool over = solver.Advance(budget, Slice, stop) || stop.IsCancellationRequested;
        Telemetry.Steps.Add(solver.Progress.Steps - before);
        if (!over)
        {
            checkpointer!.SaveIfDue(eager);
        }

        return over;
    }

    private Solver Begin(Problem problem, SolverSettings settings, Budget budget, Slot slot)
    {
        Solver? solver = Restore(problem, settings, slot);
        if (solver?.Fits(budget) == false)
        {
            // Another campaign has taken the trial beyond this budget, and its checkpoint must not be set back.
            slot = sideSlot = records.ReadAsync(RecordId.SideCheckpoint(id, budget.Key), stop).GetAwaiter().GetResult();
            solver = Restore(problem, settings, slot);
        }

        if (solver is not null)
        {
            services.Logger.TrialResumed(id, solver.Progress.Steps);
        }
        else if (settings.For(problem, budget) != settings)
        {
            throw new InputException("The trial's settings are incomplete, or hold a key that its method does not use.");
        }

        solver ??= Solver.Create(problem, settings);
        checkpointer = new Checkpointer(slot, solver, records, services.RoutineWrites, stop);
        return solver;
    }

    private Solver? Restore(Problem problem, SolverSettings settings, Slot slot)
    {
        try
        {
            return slot.Exists ? Solver.Restore(problem, settings, slot.TakeBody() ?? throw new DamagedRecordException(slot.Id)) : null;
        }
        catch (Exception damage) when (damage is DamagedRecordException or DamagedStateException)
        {
            Warn("Its checkpoint was damaged, so it starts again from the beginning.");
            return null;
        }
    }

    private void Warn(string text) => services.Logger.TrialWarning(id, warning = text);
}
