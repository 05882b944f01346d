using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Sweeps.Experiments;

namespace Sfls.Sweeps.Planning;

/// <summary>Refuses a selection that its problem cannot bear, before any work starts.</summary>
internal static class SelectionChecks
{
    private const int MostValuesBuilt = 10;

    public static void CheckKind(ProblemSpec spec)
    {
        if (!spec.TrainsClassifier)
        {
            throw InputException.At("select", $"a problem of the kind '{spec.Kind}' has no rows to hold out.");
        }
    }

    /// <summary>The problem in each of its folds, and at some other values of each competing key. Building them is the check.</summary>
    public static IEnumerable<JsonObject> Variants(ProblemSpec spec, Selection selection, IEnumerable<Axis> axes)
    {
        JsonObject With(string key, JsonNode value)
        {
            JsonObject json = spec.Json;
            json[key] = value.DeepClone();
            return json;
        }

        return Enumerable.Range(1, selection.Folds).Select(fold => With(Data.Fold.Key, selection.Fold(fold).ToJson()))
            .Concat(axes.Where(axis => axis is { SetsProblem: true, IsTuned: true })
                .SelectMany(axis => axis.Values.Skip(1).TakeLast(MostValuesBuilt).Select(value => With(axis.Setting, value))));
    }

    public static IEnumerable<string> Warnings(Selection selection) => selection.ProblemKeys.Intersect(Selection.LimitKeys).Select(key =>
        $"select.over names problem.{key}, so each configuration is held to its own limit, and the loosest will tend to win. "
        + "Left out of over, its values make a table of the trade-off.");
}
