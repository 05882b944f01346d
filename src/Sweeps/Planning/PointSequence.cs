using Sfls.Algorithms;
using Sfls.Algorithms.Settings;
using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Ranking;
using Sfls.Sweeps.Samplers;
using Sfls.Sweeps.Trials;

namespace Sfls.Sweeps.Planning;

/// <summary>The points of one solver on one problem. No two of them give the same configuration.</summary>
internal sealed class PointSequence(
    int problem, int solver, SolverSettings settings, SearchSpace space, Selection? selection, TrialList trials)
{
    /// <summary>After so many repeats in a row, few points are left, and they are sooner listed than drawn.</summary>
    private const int MostRepeats = 200;

    private readonly HashSet<int> configurations = [];
    private readonly List<Observation> observed = [];
    private (int Count, bool IsWhole, Func<int, double[]> At)? combinations;
    private int drawn, listed;

    /// <summary>Kept only where the sampler learns.</summary>
    public List<Proposal> Proposals { get; } = [];

    public int Count => configurations.Count;

    /// <summary>Whether it has all its points, or all that there are.</summary>
    public bool IsFinished => Count >= space.Points || IsExhausted;

    /// <summary>The most points that it will have.</summary>
    public double Expected => IsExhausted ? Count : Math.Min(space.Points, Combinations.IsWhole ? Combinations.Count : space.Points);

    private bool IsExhausted { get; set; }

    private (int Count, bool IsWhole, Func<int, double[]> At) Combinations => combinations ??= ListCombinations();

    public void Restore(Proposal proposal)
    {
        Proposals.Add(proposal);
        configurations.Add(trials.Rows[proposal.Rows[0]].Configuration);
    }

    /// <summary>Reads the results afresh when they are next needed, since some have been reopened.</summary>
    public void Forget() => observed.Clear();

    public bool NeedsNoResults() => space.ResultsNeeded(Count) == 0;

    /// <summary>Whether the results that the next point needs are in.</summary>
    public bool IsReady()
    {
        int needed = space.ResultsNeeded(Count);
        while (observed.Count < needed && Array.TrueForAll(Proposals[observed.Count].Rows, row => trials.Rows[row].HasSettled(0)))
        {
            Proposal proposal = Proposals[observed.Count];
            Contender outcome = TuningPolicy.Score([Array.ConvertAll(proposal.Rows, row => trials.Rows[row])], rung: 0)[0];
            observed.Add(new(proposal.Point, outcome.CanWin ? outcome.Score : null, outcome.LeastViolation));
        }
        return observed.Count >= needed;
    }

    /// <summary>Adds the next point's trials, once it is ready. Null if there turns out to be none.</summary>
    public Proposal? Add()
    {
        foreach (double[] point in Candidates())
        {
            string? choice = selection is null ? null : space.ChoiceAt(point).ToJsonString();
            List<int> rows = [];
            foreach (SolverSettings seed in space.SettingsAt(point, settings).Select(given => trials.Complete(problem, given)))
            {
                for (int fold = selection is null ? 0 : 1; fold <= (selection?.Folds ?? 0); fold++)
                {
                    rows.Add(trials.FindOrAdd(problem, choice, fold, seed));
                }

                // The other seeds of a repeated point would only be found again.
                if (configurations.Contains(trials.Rows[rows[0]].Configuration))
                {
                    break;
                }
            }

            if (configurations.Add(trials.Rows[rows[0]].Configuration))
            {
                Proposal proposal = new(problem, solver, point, space.Sampler.Learns ? [.. rows.Distinct()] : []);
                Proposals.AddRange(space.Sampler.Learns ? [proposal] : []);
                return proposal;
            }
        }

        IsExhausted = true;
        return null;
    }

    private IEnumerable<double[]> Candidates()
    {
        if (!NeedsNoResults())
        {
            foreach (double[] point in space.Suggest(observed, Proposals[observed.Count..].ConvertAll(proposal => proposal.Point)))
            {
                yield return point;
            }
        }
        else
        {
            // A sequence that was restored draws from the start again, and must pass over the points that it has.
            long last = space.Sampler.IsExhaustive ? (long)space.Points : Math.Max(drawn, Count) + (long)MostRepeats;
            while (drawn < last)
            {
                yield return space.Draw(drawn++);
            }
        }

        while (!space.Sampler.IsExhaustive && listed < Combinations.Count)
        {
            yield return Combinations.At(listed++);
        }
    }

    /// <summary>A key that the method ignores makes no new points, unless the method itself is varied.</summary>
    private (int, bool, Func<int, double[]>) ListCombinations()
    {
        SolverSettings used = trials.Complete(problem, space.SettingsAt(space.Draw(0), settings).First());
        bool variesMethod = space.Axes.Any(axis => axis.Name == "method");
        return space.Combinations(axis => variesMethod || axis.SetsProblem || SolverKeys.Table[axis.Setting].Get(used) is not null);
    }
}
