using Sfls.Algorithms.Numerics;
using Sfls.Algorithms.Problems.Inventory;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Cuts;

/// <summary>
/// Constraint generation for <c>pairs: all</c>. A step solves the linear program over the pairs in hand, and adds those that its answer
/// violates most. A stage ends when little is violated: its answer is lowered until it is proved feasible, and the next stage weighs
/// the states that its policy visits. The last stage searches a finer lattice.
/// </summary>
internal sealed class CutSolver(AllPairsProblem problem, SolverSettings settings) : Solver(problem, settings)
{
    private const int Stages = 3, MostRounds = 25, VisitedStates = 2000;

    /// <summary>How many cuts a round adds and keeps, and for how many rounds it keeps one that has slack.</summary>
    private const int CutsAdded = 600, CutsKept = 2500, MostIdleRounds = 3;

    /// <summary>In units of a period's cost: the violation that ends the last stage, and the slack at which a cut is idle.</summary>
    private const double Tolerance = 5e-4, IdleSlack = 4e-3;

    /// <summary>The objective's weight on the visited states. With all of it on s0, V is arbitrary where the policy needs it.</summary>
    private const double VisitedShare = 0.1;

    /// <summary>Each answer is pulled towards the last, ever more strongly, to keep it where there are cuts.</summary>
    private const double FirstPull = 1e-2, PullGrowth = 1.3;

    private readonly RidgeLayout layout = problem.Layout;
    private readonly InventoryModel model = problem.Layout.Lattice.Model;

    private List<double[]> visited = [];
    private List<Cut> cuts = [];
    private double[] x = [];
    private int round;

    public static SolverMethod Declaration { get; } = new(
        Method.Cuts,
        (problem, settings) => new CutSolver((AllPairsProblem)problem, settings),
        (given, _, _) => new() { Seed = given.Seed ?? 0 })
    {
        Speciality = new(
            "generates the constraints of an inventory, so it needs 'kind: inventory' with 'pairs: all'.",
            "needs a fixed list of constraints, and 'pairs: all' generates its own. Leave the method out, or give a number of pairs.",
            ServesAdaptive: true),

        // More than it can take: the method stops by itself.
        DefaultBudget = _ => new() { Steps = 1000 },
    };

    protected override long RowsNeeded => 0;

    private int Finest => layout.Refinements[^1];

    private bool IsLastStage => Outer == Stages - 1;

    private int Refinement => IsLastStage ? layout.Refinements[Math.Clamp(layout.Refinements.Length - 2, 0, 2)] : 1;

    protected override void Begin(CheckedPoint start)
    {
        x = start.X;
        Visit(policy: null);
    }

    protected override void Step()
    {
        double unit = StateSample.MeanCost(model, visited);
        SolveOverCuts(unit);
        double worst = AddCuts(Tolerance * unit / 4);
        if (++round < MostRounds && worst > Tolerance * unit * (IsLastStage ? 1 : 10))
        {
            return;
        }

        Prove(IsLastStage ? Finest : 1);
        if (++Outer < Stages)
        {
            Visit(new RidgePolicy(new(layout, x)));
        }
        else
        {
            (visited, cuts) = ([], []);
            End(RunStatus.Converged);
        }
    }

    protected override void Close()
    {
        if (round > 0)
        {
            Prove(Refinement);
        }
    }

    protected override void Transfer(StateArchive archive, int version)
    {
        visited = archive.List(visited, (pair, into) => into.Array(pair));
        cuts = archive.List(cuts, (cut, into) => new Cut(into.Array(cut?.Totals), into.Value(cut?.IdleRounds ?? 0)));
        (x, round) = (archive.Array(x), archive.Value(round));
    }

    private void SolveOverCuts(double unit)
    {
        Lattice fine = layout.Lattice.Refined(Finest);
        HatBases bases = new(layout, visited);
        double[] tails = fine.Tails(), gains = new double[bases.Count];
        bases.AddValue(gains, (1 - VisitedShare) * (1 - model.Discount), model.StartState);
        visited.ForEach(state => bases.AddValue(gains, VisitedShare * (1 - model.Discount) / visited.Count, state));

        cuts = [.. cuts.DistinctBy(cut => string.Join(',', cut.Totals))];
        List<SparseRow> constraints = cuts.ConvertAll(cut => bases.Constraint(fine, tails, cut.Totals, unit));
        List<SparseRow> pulls = bases.Pulls(x, unit, FirstPull * Math.Pow(PullGrowth, round));
        double[] solution = InteriorPoint.Maximise(gains, pulls, constraints, Tolerance);
        x = Array.ConvertAll(bases.Expand(solution), value => value * unit);
        cuts =
        [
            .. cuts.Zip(constraints, (cut, row) => (Cut: cut, Slack: row.Target - row.Dot(solution)))
                .OrderBy(held => held.Slack)
                .Select(held => held.Cut with { IdleRounds = held.Slack < IdleSlack ? 0 : held.Cut.IdleRounds + 1 })
                .Where(cut => cut.IdleRounds <= MostIdleRounds)
                .Take(CutsKept),
        ];
    }

    /// <summary>Adds the worst pair of each stretch of violated cases, so that the cuts are spread. Returns the worst violation.</summary>
    private double AddCuts(double least)
    {
        PairSearch search = new(new(layout, x), Refinement);
        List<(double Violation, int[] Case)> cases = search.Cases(), violated = cases.FindAll(found => found.Violation > least);
        foreach ((double Violation, int[] Case)[] stretch in violated.Chunk(1 + (violated.Count / CutsAdded)))
        {
            AddCut(search.Worst(stretch.MaxBy(found => found.Violation).Case), Refinement);
        }
        return cases.Max(found => found.Violation);
    }

    private void AddCut(int[] totals, int refinement) => cuts.Add(new(Array.ConvertAll(totals, total => total * Finest / refinement), 0));

    private void Prove(int refinement)
    {
        Record(new(), Check(problem.MadeFeasible(x, refinement), counted: false));
        round = 0;
    }

    private void Visit(RidgePolicy? policy)
    {
        visited = StateSample.Draw(model, policy, VisitedStates, Random);
        visited.ForEach(pair => AddCut(layout.Lattice.Totals(pair), refinement: 1));
    }

    /// <summary>A pair of the finest lattice, and for how many rounds its constraint has had slack.</summary>
    private sealed record Cut(int[] Totals, int IdleRounds);
}
