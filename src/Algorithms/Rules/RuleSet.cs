using System.Text.Json.Nodes;
using Sfls.Common;
using Sfls.Data;

namespace Sfls.Algorithms.Rules;

/// <summary>What a problem asks of a classifier, read from its settings and not yet tied to any rows.</summary>
internal sealed class RuleSet
{
    /// <summary>The keys whose names a rule may write in place of a number, so that a grid can vary its limit.</summary>
    public static readonly string[] LimitKeys = ["limit", "limit2"];

    public RuleSet(JsonObject problem)
    {
        HashSet<string> usedLimits = [];
        IEnumerable<string> texts = (problem["require"] as JsonArray ?? []).Select(rule => Json.Text(rule) ?? "");
        Rules = [.. texts.Select(text => RuleParser.ReadRule("problem.require", text, NamedLimit)).DistinctBy(rule => rule.ToString())];
        Objective = RuleParser.ReadRate("problem.minimise", Json.Text(problem["minimise"]) ?? RateKind.Error.Name);
        Previous = Json.Text(problem["previous"]);
        Confidence = problem[Fold.Key] is null ? Json.TryNumber(problem["confidence"]) : null;
        if (Array.Find(Objective.Rows, part => part.IsBare) is { } bare)
        {
            throw bare.Place.Error($"this is a rate for each value of the column, and only one can be minimised. Write {bare}=VALUE.");
        }
        if (Previous is null && Rates.FirstOrDefault(rate => rate.Kind.NeedsPrevious) is { } churn)
        {
            throw churn.Place.Error($"{churn.Kind.Name} needs 'previous': the column of an older model's decisions.");
        }
        if (Array.Find(LimitKeys, key => problem[key] is not null && !usedLimits.Contains(key)) is { } idle)
        {
            throw InputException.At($"problem.{idle}", $"no rule uses it. Write its name in place of a number, as in 'error <= {idle}'.");
        }
        if (Confidence is not null && Rules.Length == 0)
        {
            throw InputException.At("problem.confidence", "there is no rule to certify. Give one under 'require'.");
        }

        double NamedLimit(string name, Place place)
        {
            if (!LimitKeys.Contains(name))
            {
                throw place.Error($"expected a limit from 0 to 1, or the name of a key that holds one: {string.Join(" or ", LimitKeys)}.");
            }
            usedLimits.Add(name);
            return Json.TryNumber(problem[name]) ?? throw place.Error($"the key '{name}' has no value. Set it, or put it in the grid.");
        }
    }

    public RateTerm Objective { get; }

    public Rule[] Rules { get; }

    /// <summary>The column of an older model's decisions, if there is one.</summary>
    public string? Previous { get; }

    /// <summary>How sure it must be that the rules hold on new rows, or null if they need hold only on the training rows.</summary>
    public double? Confidence { get; }

    public IEnumerable<RateTerm> Rates => Rules.Select(rule => rule.Rate).Prepend(Objective);

    public IEnumerable<Condition> Conditions => Rates.SelectMany(rate => rate.Rows);

    public bool CountsChurn => Rates.Any(rate => rate.Kind.NeedsPrevious);

    /// <summary>The columns that counting needs, besides the label.</summary>
    public string[] Columns =>
        [.. Conditions.Where(part => !part.IsOnLabel).Select(part => part.Column).Concat(CountsChurn ? [Previous!] : []).Distinct()];
}
