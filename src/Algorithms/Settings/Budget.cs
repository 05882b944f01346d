namespace Sfls.Algorithms;

/// <summary>When a run ends: at the first limit reached. Limits count from the start of the run, across resumes.</summary>
public sealed record Budget
{
    private const double AdaptivePasses = 2000, AdaptiveSteps = 100_000, PaperPasses = 200, PaperSteps = 20_000;

    /// <summary>Passes over the data. A run never goes beyond them.</summary>
    public double? Passes { get; init; }

    /// <summary>Steps of the method. A run never goes beyond them.</summary>
    public long? Steps { get; init; }

    /// <summary>Outer iterations.</summary>
    public long? Outer { get; init; }

    /// <summary>Seconds of solving and checking. Only this limit makes a result depend on the machine's speed.</summary>
    public double? Seconds { get; init; }

    /// <summary>Ends the run once objective - lower bound is proved to be at most this share of max(|objective|, 0.01).</summary>
    public double? Gap { get; init; }

    /// <summary>The same text for equal budgets, and only for them.</summary>
    internal string Key => string.Join(",", BudgetKeys.Write(this).Select(limit => $"{limit.Key}={Json.Text(limit.Value)}"));

    /// <summary>The limits that a run obeys. A gap alone may never be met, so it gets the default cap.</summary>
    internal Budget For(Problem problem, SolverSettings settings)
    {
        BudgetKeys.Read(BudgetKeys.Write(this));
        bool hasRows = problem.RowsPerPass is not null;
        if (Steps is not null || Outer is not null || Seconds is not null || (Passes is not null && hasRows))
        {
            return this;
        }
        if (Passes is not null)
        {
            throw InputException.At("budget.passes", "this problem is sampled and has no rows to pass over. Give the limit in steps.");
        }
        bool adaptive = settings.Chosen == Method.Adaptive;
        return new()
        {
            Gap = Gap ?? (adaptive ? 0.01 : null),
            Passes = hasRows ? adaptive ? AdaptivePasses : PaperPasses : null,
            Steps = hasRows ? null : (long)(adaptive ? AdaptiveSteps : PaperSteps),
        };
    }
}
