using Sfls.Algorithms;
using Sfls.Algorithms.Settings;
using Sfls.Common;
using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Ranking;
using Sfls.Sweeps.Trials;

namespace Sfls.Sweeps.Planning;

/// <summary>Turns a sampler's points into a campaign's trials. It only ever adds.</summary>
internal sealed class Search
{
    private readonly TrialList trials;
    private readonly Dictionary<int, PointSequence[]> sequences;

    /// <param name="design">The campaign.</param>
    /// <param name="rows">Its trials. Their results are read from this list, and new ones are added to it.</param>
    /// <param name="earlier">The points proposed so far, where the sampler learns.</param>
    /// <param name="kinds">Needed only under <c>select</c>, whose trials each have a problem of their own.</param>
    public Search(CampaignDesign design, List<TrialRow> rows, IReadOnlyList<Proposal> earlier, ProblemKinds kinds)
    {
        trials = new(design, rows, kinds);
        Selection? selection = design.Selection;
        var searched = design.Grid.Where(axis =>
            !axis.Key.StartsWith(Axis.ProblemPrefix, StringComparison.Ordinal) || selection?.Over.Contains(axis.Key) == true);
        IEnumerable<Key> problemKeys = selection is null ? [] : design.Problems.SelectMany(problem => kinds.Find(problem.Kind).Keys);
        Axis[] axes = SearchSpace.ReadAxes(searched, design.Search, problemKeys, selection);
        (SolverSettings Settings, SearchSpace Space)[] solvers =
            [.. design.Solvers.Select(solver => (SolverKeys.Read(solver.Settings), new SearchSpace(axes, solver, design.Search)))];
        CheckSize(design.Current.Count, solvers.Select(solver => solver.Space), selection);

        sequences = design.Current.ToDictionary(problem => problem, problem => solvers
            .Select((solver, index) => new PointSequence(problem, index, solver.Settings, solver.Space, selection, trials)).ToArray());
        foreach (Proposal proposal in earlier.Where(proposal => sequences.ContainsKey(proposal.Problem)))
        {
            sequences[proposal.Problem][proposal.Solver].Restore(proposal);
        }
    }

    /// <summary>Every point so far, where the sampler learns. Otherwise none.</summary>
    public IEnumerable<Proposal> Proposals => All.SelectMany(sequence => sequence.Proposals);

    /// <summary>The points that are still to be chosen from results.</summary>
    public int PointsToCome => (int)All.Where(sequence => !sequence.IsFinished).Sum(sequence => sequence.Expected - sequence.Count);

    /// <summary>The most points that any problem and solver will have.</summary>
    public double MostPoints => All.Max(sequence => sequence.IsFinished ? sequence.Count : sequence.Expected);

    private IEnumerable<PointSequence> All => sequences.Values.SelectMany(bySolver => bySolver);

    /// <summary>Refuses spaces that are too large to run for each of so many problems.</summary>
    public static void CheckSize(double problems, IEnumerable<SearchSpace> spaces, Selection? selection)
    {
        if (problems * spaces.Sum(space => space.Trials) * (selection?.Folds ?? 1) is > SearchSpace.MaxTrials and var count)
        {
            throw SearchSpace.TooManyTrials(count, "grid");
        }
    }

    /// <summary>Adds the trials of every point that needs no result.</summary>
    /// <param name="problem">The problem's index.</param>
    /// <param name="blame">Runs the work for one solver section, by its index, and may say where in the file an error lies.</param>
    public void Begin(int problem, Action<int, Action>? blame = null)
    {
        blame ??= (_, work) => work();
        foreach ((int solver, PointSequence sequence) in sequences[problem].Index())
        {
            blame(solver, () =>
            {
                while (!sequence.IsFinished && sequence.NeedsNoResults())
                {
                    sequence.Add();
                }
            });
        }
    }

    /// <summary>
    /// Adds the trials of every point whose results are in. A problem's solvers move in step, so that the order of its rows, which
    /// settles ties, does not depend on timing either.
    /// </summary>
    public List<Proposal> Continue(int problem)
    {
        List<Proposal> added = [];
        while (Laggards(problem) is [_, ..] next && Array.TrueForAll(next, sequence => sequence.IsReady()))
        {
            added.AddRange(next.Select(sequence => sequence.Add()).OfType<Proposal>());
        }
        return added;
    }

    /// <summary>Adds the trials that fit a configuration on all the rows: one for each of its seeds.</summary>
    public void Refit(Contender winner)
    {
        foreach (TrialRow fold in winner.Seeds)
        {
            trials.FindOrAdd(fold.Problem, fold.Choice, fold: 0, fold.Settings);
        }
    }

    /// <summary>Reads the results afresh when they are next needed, since some have been reopened.</summary>
    public void Forget() => All.ToList().ForEach(sequence => sequence.Forget());

    private PointSequence[] Laggards(int problem)
    {
        PointSequence[] open = Array.FindAll(
            sequences.GetValueOrDefault(problem, []), sequence => !sequence.IsFinished && sequence.Proposals.Count > 0);
        return Array.FindAll(open, sequence => sequence.Count == open.Min(other => other.Count));
    }
}
