using Sfls.Algorithms;
using Sfls.Algorithms.Methods;
using Sfls.Algorithms.Problems;
using Sfls.Algorithms.Runs;
using Sfls.Sweeps.Trials;

namespace Sfls.Sweeps.Planning;

/// <summary>Adds trials to a campaign's rows, each once, with their settings, budgets and ids resolved.</summary>
internal sealed class TrialList
{
    private readonly CampaignDesign design;
    private readonly ProblemKinds kinds;
    private readonly Dictionary<(int Problem, string? Choice, int Fold, SolverSettings Settings), int> positions = [];
    private readonly Dictionary<(int Problem, string? Choice, SolverSettings Settings), int> configurations = [];
    private readonly Dictionary<(int Problem, string Choice, int Fold), string> identities = [];
    private readonly Dictionary<(int Problem, Method Method), Budget> defaultBudgets = [];

    public TrialList(CampaignDesign design, List<TrialRow> rows, ProblemKinds kinds)
    {
        (this.design, Rows, this.kinds) = (design, rows, kinds);
        foreach (TrialRow row in rows)
        {
            positions[(row.Problem, row.Choice, row.Fold, row.Settings)] = row.Position;
            configurations[(row.Problem, row.Choice, Unseeded(row.Settings))] = row.Configuration;
        }
    }

    public List<TrialRow> Rows { get; }

    /// <summary>A fold takes the defaults of all the rows, so that a configuration has the same settings in each.</summary>
    public SolverSettings Complete(int problem, SolverSettings given)
    {
        ProblemTraits traits = design.Problems[problem].Traits!;
        return given.For(traits, design.FirstBudget.Or(DefaultBudget(problem, Solvers.Of(given, traits))));
    }

    /// <summary>The position of a trial whose settings have been completed.</summary>
    public int FindOrAdd(int problem, string? choice, int fold, SolverSettings settings)
    {
        int position = Rows.Count;
        if (!positions.TryAdd((problem, choice, fold, settings), position))
        {
            return positions[(problem, choice, fold, settings)];
        }

        var unseeded = (problem, choice, Unseeded(settings));
        int configuration = configurations.TryAdd(unseeded, position) ? position : configurations[unseeded];
        SolverMethod method = Solvers.Of(settings);
        Rows.Add(new(position, TrialId.Of(method.Version, Identity(problem, choice, fold), settings), problem, configuration, settings)
        {
            Choice = choice,
            Fold = fold,
            MethodVersion = method.Version,
            DefaultBudget = DefaultBudget(problem, method),
            Reused = true,
        });
        return position;
    }

    /// <summary>The usual seed stands for all, which spares most campaigns a second copy of every trial's settings.</summary>
    private static SolverSettings Unseeded(SolverSettings settings) => settings.Seed is null or 0 ? settings : settings with { Seed = 0 };

    private Budget DefaultBudget(int problem, SolverMethod method) => defaultBudgets.GetValueOrDefault((problem, method.Name))
        ?? (defaultBudgets[(problem, method.Name)] = design.Schedule.CoverTuning(method.DefaultBudget(design.Problems[problem].Traits!)));

    private string Identity(int problem, string? choice, int fold) => choice is null
        ? design.Problems[problem].Identity!
        : identities.GetValueOrDefault((problem, choice, fold))
            ?? (identities[(problem, choice, fold)] = kinds.Parse(design.SpecOf(problem, choice, fold)).Identity);
}
