using Sfls.Algorithms.Problems;
using Sfls.Algorithms.Settings;
using Sfls.Common;

namespace Sfls.Algorithms;

/// <summary>When a run ends: at the first limit reached. Limits count from the start of the run, across resumes.</summary>
public sealed record Budget
{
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

    internal bool LimitsWork => Passes is not null || Steps is not null || Outer is not null || Seconds is not null;

    /// <summary>The limits that a run obeys. A gap alone may never be met, so it gets the default's cap on the work.</summary>
    internal Budget Or(Budget byDefault) => LimitsWork ? this : byDefault with { Gap = Gap ?? byDefault.Gap };

    /// <summary>Refuses limits that could never end a run of the problem.</summary>
    internal void CheckSuits(ProblemTraits problem, string section)
    {
        if (!problem.HasRows && Passes is not null && !(this with { Passes = null }).LimitsWork)
        {
            throw InputException.At($"{section}.passes", "this problem is sampled and has no rows to pass over. Give the limit in steps.");
        }
    }
}
