using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Methods;
using Sfls.Algorithms.Problems;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.Settings;
using Sfls.Common;
using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Ranking;
using Sfls.Sweeps.Samplers;
using Sfls.Sweeps.Trials;

namespace Sfls.Sweeps.Planning;

/// <summary>Turns a sampler's points into a campaign's trials, with their settings and budgets resolved. It only ever adds.</summary>
internal sealed class Search
{
    private readonly CampaignDesign design;
    private readonly SearchSpace space;
    private readonly SolverSettings[] solvers;
    private readonly List<TrialRow> rows;
    private readonly List<Proposal>[] proposals;
    private readonly Dictionary<(int Problem, SolverSettings Settings), int> positions = [], configurations = [];

    /// <param name="design">The campaign.</param>
    /// <param name="rows">Its trials. Their results are read from this list, and new ones are added to it.</param>
    /// <param name="earlier">The points proposed so far.</param>
    public Search(CampaignDesign design, List<TrialRow> rows, IReadOnlyList<Proposal> earlier)
    {
        (this.design, this.rows) = (design, rows);
        var solverAxes = design.Grid.Where(axis => !axis.Key.StartsWith(Axis.ProblemPrefix, StringComparison.Ordinal));
        JsonObject grid = Section.Of([.. solverAxes.Select(axis => (axis.Key, axis.Value?.DeepClone()))]);
        space = new(grid, design.Definition["search"]!.AsObject(), []);
        solvers = [.. design.SolverSections.Select(section => SolverKeys.Read(section))];
        space.CheckSize(design.Problems.Count * solvers.Length);

        ILookup<int, Proposal> byProblem = earlier.ToLookup(proposal => proposal.Problem);
        proposals = [.. design.Problems.Select((_, problem) => byProblem[problem].ToList())];
        rows.ForEach(Index);
    }

    /// <summary>Whether some points depend on the results of others.</summary>
    public bool Learns => space.Sampler.ResultsNeeded((int)space.Points - 1) > 0;

    /// <summary>Adds the trials of every point that needs no result.</summary>
    /// <param name="problem">The problem's index.</param>
    /// <param name="blame">Runs the work for one solver section, by its index, and may say where in the file an error lies.</param>
    public Proposal[] Begin(int problem, Action<int, Action>? blame = null)
    {
        IEnumerable<int> indices = Enumerable.Range(0, (int)space.Points).TakeWhile(index => space.Sampler.ResultsNeeded(index) == 0);
        return Add(problem, [.. indices.Select(index => space.Propose(index, []))], blame);
    }

    /// <summary>Adds the trials of the next point. Null if there is none, or the results that it needs are not in yet.</summary>
    public Proposal? Next(int problem)
    {
        int index = proposals[problem].Count;
        if (index >= space.Points)
        {
            return null;
        }

        List<Proposal> needed = proposals[problem][..space.Sampler.ResultsNeeded(index)];
        return needed.TrueForAll(proposal => proposal.Rows.All(row => rows[row].HasSettled(0)))
            ? Add(problem, [space.Propose(index, needed.ConvertAll(Observe))], blame: null)[0]
            : null;
    }

    private Observation Observe(Proposal proposal)
    {
        TrialRow[][] seeds = [.. proposal.Rows.Select(row => rows[row]).GroupBy(row => row.Configuration, (_, same) => same.ToArray())];
        Contender best = TuningPolicy.Score(seeds, rung: 0)[0];
        return new(proposal.Point, best.Unscored is null ? best.Score : null);
    }

    private Proposal[] Add(int problem, double[][] points, Action<int, Action>? blame)
    {
        List<int>[] rowsByPoint = Array.ConvertAll(points, _ => new List<int>());
        blame ??= (_, work) => work();
        foreach ((int index, SolverSettings solver) in solvers.Index())
        {
            blame(index, () =>
            {
                foreach ((double[] point, List<int> pointRows) in points.Zip(rowsByPoint))
                {
                    pointRows.AddRange(space.SettingsAt(point, solver).Select(settings => FindOrAdd(problem, settings)));
                }
            });
        }

        Proposal[] added = [.. points.Zip(rowsByPoint, (point, pointRows) => new Proposal(problem, point, [.. pointRows.Distinct()]))];
        proposals[problem].AddRange(added);
        return added;
    }

    private int FindOrAdd(int problem, SolverSettings given)
    {
        (_, _, string? identity, ProblemTraits? traits) = design.Problems[problem];
        SolverMethod method = Solvers.Of(given, traits!);
        Budget byDefault = design.Schedule.CoverTuning(method.DefaultBudget(traits!));
        SolverSettings settings = given.For(traits!, design.FirstBudget.Or(byDefault));
        if (positions.TryGetValue((problem, settings), out int known))
        {
            return known;
        }

        int position = rows.Count;
        int configuration = configurations.GetValueOrDefault((problem, settings with { Seed = null }), position);
        rows.Add(new(position, TrialId.Of(method.Version, identity!, settings), problem, configuration, settings)
        {
            MethodVersion = method.Version,
            DefaultBudget = byDefault,
            Reused = true,
        });
        Index(rows[position]);
        return position;
    }

    private void Index(TrialRow row)
    {
        positions[(row.Problem, row.Settings)] = row.Position;
        configurations[(row.Problem, row.Settings with { Seed = null })] = row.Configuration;
    }
}
