using System.Collections.Concurrent;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Models;
using Sfls.Models.Files;
using Sfls.Reports.Charts;
using Sfls.Storage.Campaigns;
using Sfls.Storage.Formats;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Trials;

namespace Sfls.Reports.Pages;

/// <summary>What pages need a trial's data for: its model, and that model's counted rates.</summary>
internal sealed class TrialModels(CampaignReader reader, ProblemKinds kinds, DataCache cache)
{
    private const int MostRemembered = 500;

    private readonly ConcurrentDictionary<(string Trial, long Steps), List<Evaluation>> evaluated = new();

    public bool HasModel(CampaignView campaign, TrialRow row, StoredResult? stored) =>
        stored is { IsPruned: false } && new StoredTrial(reader, campaign, row).KnownSpec(kinds) is not null;

    /// <summary>The model file of the trial's last finished run.</summary>
    /// <exception cref="InputException">It has none.</exception>
    public async Task<byte[]> ModelAsync(CampaignView campaign, TrialRow row)
    {
        StoredTrial trial = new(reader, campaign, row);
        RunResult run = await trial.ResultAsync() is { IsPruned: false } stored
            ? stored.Run
            : throw new InputException($"Trial {row.Id} was pruned, so the store no longer has its weights.");
        ProblemSpec spec = trial.Spec(kinds);
        using MemoryStream model = new();
        ModelJson.Write(model, spec.Json, run, spec.ClassifierOf(spec.Build(new(reader.Data, cache)), run));
        return model.ToArray();
    }

    /// <summary>On its training and held-out rows. None if it is not a finished classifier.</summary>
    public async Task<List<Evaluation>> EvaluateAsync(CampaignView campaign, TrialRow row)
    {
        StoredTrial trial = new(reader, campaign, row);
        if (!trial.HasResult || kinds.TryFind(campaign.Design.Problems[row.Problem].Kind)?.Classifier is null)
        {
            return [];
        }

        (string, long) key = (row.Id, row.Results[^1].Steps);
        if (!evaluated.TryGetValue(key, out List<Evaluation>? parts))
        {
            StoredResult stored = await trial.ResultAsync();
            ProblemSpec spec = trial.Spec(kinds);
            Problem problem = spec.Build(new(reader.Data, cache));
            parts = stored.IsPruned ? [] : spec.ClassifierOf(problem, stored.Run)!.Evaluate(problem.Data!);
            if (evaluated.Count >= MostRemembered)
            {
                evaluated.Clear();
            }

            evaluated[key] = parts;
        }

        return parts;
    }

    /// <summary>Unfinished trials as of their checkpoints, for a report, which has no manager to ask.</summary>
    public async Task<LiveView> UnfinishedAsync(CampaignView campaign, int most)
    {
        TrialRow[] rows =
            [.. campaign.Rows.Where(row => row is { State: TrialState.Running or TrialState.Pending, Progress.Steps: > 0 }).Take(most)];
        TrialLabels labels = new(campaign);
        List<LiveTrial> trials = [];
        foreach (TrialRow row in rows)
        {
            RunResult? run = await new StoredTrial(reader, campaign, row).UnfinishedAsync(kinds);
            TracePoint[] trace = run is null ? [] : [.. PathCharts.Checked(run).Select(point => new TracePoint(
                PathCharts.Work(point), point.Objective ?? double.NaN, !PathCharts.IsInfeasible(point), point.LowerBound ?? double.NaN))];
            trials.Add(new(row.Id, row.Results.Count, labels.Of(row), run?.Summary ?? row.Progress, trace));
        }

        return new(trials, []);
    }
}
