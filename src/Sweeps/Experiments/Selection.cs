using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Common;
using Sfls.Data;

namespace Sfls.Sweeps.Experiments;

/// <summary>The <c>select</c> section: configurations compete on held-out rows, and some keys of the problem compete with them.</summary>
/// <param name="Over">The problem's keys that compete, as the grid writes them.</param>
/// <param name="Folds">How many times each configuration is fitted: 1 for a holdout.</param>
/// <param name="Holdout">The share of the rows that is held out, where there is one fold.</param>
/// <param name="Seed">Fixes which rows go together.</param>
internal sealed record Selection(string[] Over, int Folds, double? Holdout, int Seed)
{
    private const int DefaultFolds = 5;

    public static readonly Key[] Keys =
    [
        new("over", KeyType.TextList, "The grid's problem keys that compete, such as problem.penalty. Solver keys always do."),
        Key.Count("folds", $"The k of k-fold cross-validation. Default: {DefaultFolds}.", 2, 100),
        Key.Positive("holdout", "The share of the training rows to choose on, in place of folds.") with { Max = 1, ExcludesMax = true },
        Key.Count("seed", "Deals the rows into other folds.", 0, int.MaxValue, 0),
    ];

    /// <summary>The keys that set a constraint's limit. A sweep over one shows a trade-off.</summary>
    public static readonly string[] LimitKeys = ["limit", "limit2", "limits", "kappa", "require"];

    /// <summary>The keys that change which rows are held out or what is measured on them, so that scores cannot be compared.</summary>
    private static readonly string[] MeasureKeys =
    [
        "data", "constraint_data", "test_data", "holdout", "holdout_seed", "missing", "confidence",
        "label", "positive", "weight", "minimise", "loss", "objective_class", "costs",
    ];

    /// <summary>The same keys, as the problem's section writes them.</summary>
    public IEnumerable<string> ProblemKeys => Over.Select(key => key[Axis.ProblemPrefix.Length..]);

    /// <param name="given">The section.</param>
    /// <param name="gridKeys">The keys that the experiment varies.</param>
    public static Selection Read(JsonObject given, IEnumerable<string> gridKeys)
    {
        JsonObject select = Section.Resolve(given, Keys, "select");
        if (select.ContainsKey("folds") && select.ContainsKey("holdout"))
        {
            throw InputException.At("select.holdout", "give either folds or holdout, not both.");
        }

        string[] over = [.. (select["over"] as JsonArray ?? []).Select(key => Json.Text(key)!).Distinct().Order(StringComparer.Ordinal)];
        if (over.Except(gridKeys).FirstOrDefault() is { } unknown)
        {
            throw InputException.At("select.over", $"the grid has no key '{unknown}'. " + (
                gridKeys.Contains(Axis.ProblemPrefix + unknown) ? $"Did you mean '{Axis.ProblemPrefix}{unknown}'?"
                : gridKeys.Any() ? Text.Suggest(unknown, gridKeys)
                : "Give its values under grid."));
        }

        if (over.Intersect(MeasureKeys.Select(key => Axis.ProblemPrefix + key)).FirstOrDefault() is { } unfit)
        {
            throw InputException.At(
                "select.over", $"{unfit} changes what is measured, so its values cannot compete. Left out of over, each gets a winner.");
        }

        double? holdout = Json.TryNumber(select["holdout"]);
        return new(
            Array.FindAll(over, key => key.StartsWith(Axis.ProblemPrefix, StringComparison.Ordinal)),
            holdout is null ? (int)(Json.TryNumber(select["folds"]) ?? DefaultFolds) : 1, holdout, (int)Json.Number(select["seed"]));
    }

    /// <summary>One of the folds, from 1.</summary>
    public Fold Fold(int index) => new(index, Folds, Holdout, Seed);

    public JsonObject ToJson() => Section.Of(
        ("over", new JsonArray([.. Over.Select(key => (JsonNode)key)])),
        ("folds", Holdout is null ? Folds : null), ("holdout", Holdout), ("seed", Seed));
}
