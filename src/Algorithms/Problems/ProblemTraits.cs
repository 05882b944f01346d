using System.Text.Json.Nodes;
using Sfls.Common;

namespace Sfls.Algorithms.Problems;

/// <summary>All that defaults depend on, so that settings and budgets can be resolved without the problem's data.</summary>
/// <param name="RowsPerPass">The rows in one data pass, or null where the problem is sampled.</param>
/// <param name="Sources">The sets of rows from each of which a step draws a batch.</param>
/// <param name="IsExact">Whether it is an <see cref="IExactProblem"/>.</param>
/// <param name="IsBounded">Whether it is an <see cref="IBoundedProblem"/>.</param>
/// <param name="Paper">The defaults of the paper's methods.</param>
internal sealed record ProblemTraits(long? RowsPerPass, int Sources, bool IsExact, bool IsBounded, PaperSettings Paper)
{
    public bool HasRows => RowsPerPass is not null;

    /// <inheritdoc cref="Problem.OwnMethod"/>
    public Method? OwnMethod { get; init; }

    public static ProblemTraits Of(Problem problem) =>
        new(problem.RowsPerPass, (int)problem.RowsPerStep(1), problem is IExactProblem, problem is IBoundedProblem, problem.PaperSettings)
        {
            OwnMethod = problem.OwnMethod,
        };

    public static ProblemTraits FromJson(JsonNode json) => new(
        (long?)Json.TryNumber(json["rows"]), (int)Json.Number(json["sources"]), Json.Flag(json["exact"]), Json.Flag(json["bounded"]),
        new(Json.Number(json["tau"]), (long)Json.Number(json["inner"]), (int)Json.Number(json["batch"])))
    {
        OwnMethod = Json.Text(json["method"]) is { } method ? Enum.Parse<Method>(method) : null,
    };

    /// <summary>Plans store this, so a field that is added must be optional in <see cref="FromJson"/>.</summary>
    public JsonObject ToJson() => Section.Of(
        ("rows", RowsPerPass), ("sources", Sources), ("exact", IsExact), ("bounded", IsBounded),
        ("tau", Paper.Tau), ("inner", Paper.Inner), ("batch", Paper.Batch), ("method", OwnMethod?.ToString()));
}

/// <summary>The defaults of the paper's methods for one kind of problem.</summary>
internal sealed record PaperSettings(double Tau, long Inner, int Batch);
