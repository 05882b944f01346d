using System.Diagnostics;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Methods;
using Sfls.Algorithms.Runs;
using Sfls.Common;
using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Trials;

namespace Sfls.Sweeps.Planning;

/// <summary>
/// The work that a plan has left. Steps follow from the budgets, and seconds from timing each method for a moment.
/// It takes every run to use its whole budget, though a gap may end one sooner.
/// </summary>
internal sealed class WorkEstimate
{
    private static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(50);

    private readonly Schedule schedule;
    private readonly Func<string, Budget, bool> isStored;
    private readonly Dictionary<(string Data, Method? Method), Pace> paces = [];

    public WorkEstimate(CampaignPlan plan, Func<ProblemSpec, Problem> build, Func<string, Budget, bool> isStored, int workers)
    {
        (schedule, this.isStored) = (plan.Design.Schedule, isStored);
        Stored = [.. plan.Trials.Where(trial => isStored(trial.Id, trial.BudgetAt(schedule, 0))).Select(trial => trial.Id)];
        Runners = new int[schedule.Rungs.Count];
        double[] seconds = new double[Runners.Length];
        foreach (var trials in plan.Trials.GroupBy(trial => trial.Problem))
        {
            ProblemSpec spec = plan.Problems[trials.Key];
            Add(build(spec), spec.Kind + spec.ByContent(spec.Files.Select(file => file.Key)), [.. trials], seconds);
        }

        // The points that a sampler has yet to choose are taken to cost what its first ones do.
        double growth = plan.PointsToCome == 0 ? 1 : 1 + ((double)plan.PointsToCome / plan.Proposals.Count);
        (Steps, Passes) = (Steps * growth, Passes * growth);
        Seconds = growth * seconds.Select((total, rung) => total / Math.Min(workers, Runners[rung])).Sum();
    }

    /// <summary>The trials whose first rung the store has.</summary>
    public HashSet<string> Stored { get; }

    /// <summary>How many trials run each rung.</summary>
    public int[] Runners { get; }

    public double Steps { get; private set; }

    /// <summary>Null if no problem has rows.</summary>
    public double? Passes { get; private set; }

    /// <summary>By the clock, with the workers given.</summary>
    public double Seconds { get; }

    private static Pace Time(Problem problem, SolverSettings settings)
    {
        Budget endless = new() { Steps = (long)Key.LargestCount };
        var solver = Solvers.Start(problem, settings);
        // The first moment goes on compiling.
        solver.Advance(endless, Moment, default);
        (long before, long began) = (solver.Progress.Steps, Stopwatch.GetTimestamp());
        solver.Advance(endless, Moment, default);
        RunSummary run = solver.Progress;
        return new(Stopwatch.GetElapsedTime(began).TotalSeconds / Math.Max(1, run.Steps - before),
            run.Passes / Math.Max(1, run.Steps), settings.Batch);
    }

    private void Add(Problem problem, string data, TrialRow[] trials, double[] seconds)
    {
        int configurations = trials.DistinctBy(trial => trial.Configuration).Count();
        for (int rung = 0; rung < Runners.Length; rung++)
        {
            // Nobody knows yet who will survive, so a later rung is costed at the mean of all the trials.
            int runners = (int)Math.Ceiling((double)trials.Length * schedule.Places(rung, configurations) / configurations);
            TrialRow[] left = [.. trials.Where(trial => !isStored(trial.Id, trial.BudgetAt(schedule, rung)))];
            double share = Math.Max(0, runners - (trials.Length - left.Length)) / Math.Max(1.0, left.Length);
            Runners[rung] += runners;
            foreach (TrialRow trial in share > 0 ? left : [])
            {
                SolverSettings settings = trial.Settings;
                if (!paces.TryGetValue((data, settings.Method), out Pace? timed))
                {
                    paces[(data, settings.Method)] = timed = Time(problem, settings);
                }

                Pace pace = timed.For(problem, settings);
                double StepsTo(int end) => end < 0 ? 0 : pace.Steps(trial.BudgetAt(schedule, end), settings);
                double steps = share * Math.Max(0, StepsTo(rung) - StepsTo(rung - 1));
                Steps += steps;
                Passes = pace.PassesPerStep is { } passes ? (Passes ?? 0) + steps * passes : Passes;
                seconds[rung] += steps * pace.SecondsPerStep;
            }
        }

        Passes ??= problem.RowsPerPass is null ? null : 0;
    }

    private sealed record Pace(double SecondsPerStep, double? PassesPerStep, int? Batch)
    {
        private const double UsualCall = 100;

        /// <summary>The same method's pace at another batch size. Only OVSMD and YNW draw nothing but their batches.</summary>
        public Pace For(Problem problem, SolverSettings settings)
        {
            double scale = (double?)settings.Batch / Batch ?? 1;
            bool batchesOnly = settings.Oracle == Oracle.Ovsmd || settings.Method == Method.Ynw;
            double? passes = batchesOnly
                ? (double)problem.RowsPerStep(settings.Batch!.Value) / problem.RowsPerPass
                : PassesPerStep * scale;
            return new(SecondsPerStep * scale, passes, settings.Batch);
        }

        public double Steps(Budget budget, SolverSettings settings) => Math.Floor(
            new[] { budget.Steps, budget.Passes / PassesPerStep,
                budget.Outer * (settings.Inner ?? UsualCall), budget.Seconds / SecondsPerStep }
                .Min(limit => limit is { } steps && double.IsFinite(steps) ? steps : null) ?? 0);
    }
}
