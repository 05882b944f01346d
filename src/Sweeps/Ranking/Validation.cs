using Sfls.Algorithms;
using Sfls.Algorithms.Models;
using Sfls.Algorithms.Runs;
using Sfls.Sweeps.Trials;

namespace Sfls.Sweeps.Ranking;

/// <summary>How a configuration did on the rows that its folds held out.</summary>
/// <param name="Objectives">Of each fold that has rows to measure it on.</param>
/// <param name="Pooled">The folds' rows taken together. Seeds share their rows, so this is the worst seed's.</param>
internal sealed record Validation(double[] Objectives, HeldOutScore Pooled)
{
    public double Objective => Objectives.Average();

    /// <summary>Null unless every fold has a result: a mean of some folds could not be set beside a mean of all.</summary>
    public static Validation? Of(TrialRow[] folds, int rung)
    {
        if (!Array.TrueForAll(
            folds, fold => fold.Results.ElementAtOrDefault(rung) is { HeldOut: not null, Status: not RunStatus.Diverged }))
        {
            return null;
        }

        HeldOutScore ScoreOf(TrialRow fold) => fold.Results[rung].HeldOut!;
        double[] objectives = [.. folds.Select(fold => ScoreOf(fold).Objective).Where(double.IsFinite)];
        HeldOutScore worst = folds.GroupBy(fold => fold.Settings.Seed, ScoreOf).Select(seed => Pooling.Pool([.. seed]))
            .MaxBy(pooled => (pooled.Broken is not null, pooled.MaxViolation))!;
        return objectives is [] ? null : new(objectives, worst);
    }
}
