using Sfls.Common;
using Sfls.Data;

namespace Sfls.Algorithms.Rules;

/// <summary>Refuses rules that do not suit the data, and words what a user should know of those that do.</summary>
internal static class RuleChecks
{
    private const int FewRows = 30;

    /// <summary>What can be checked without any rows.</summary>
    public static void CheckNames(RuleSet ruleSet, Choices choices, RowEncoding encoding)
    {
        if (!choices.IsBinary && ruleSet.Rates.FirstOrDefault(rate => rate.Kind.NeedsTwoClasses) is { } binary)
        {
            throw binary.Place.Error(
                $"{binary.Kind.Name} needs two classes, and there are {choices.Count}: {Wording.List(choices.Classes)}. "
                + "List those that count as yes under 'positive', or use error(label=CLASS).");
        }
        if (ruleSet.Conditions.FirstOrDefault(part => !part.IsOnLabel && encoding.FindColumn(part.Column) is null) is { } unknown)
        {
            throw unknown.Place.Error($"there is no column {Wording.Quote(unknown.Column)}. {encoding.SuggestColumn(unknown.Column)}");
        }
        if (ruleSet.Previous is { } previous && encoding.FindColumn(previous) is null)
        {
            throw InputException.At("problem.previous", $"there is no column {Wording.Quote(previous)}.");
        }
    }

    /// <summary>Refuses a rate with no training rows, and gives notes on groups that are absent, small or also features.</summary>
    public static string[] CheckRows(RuleSet ruleSet, RuleCounter counter, Examples rows, RowEncoding encoding)
    {
        List<string> notes = [.. ruleSet.Conditions.SelectMany(part => AbsentValues(part, rows))];
        if (!counter.Objective.HasRows)
        {
            throw NoRows(ruleSet.Objective, counter.Objective);
        }
        RowMass[] everyoneYes = counter.Masses([.. Enumerable.Repeat(Choices.Yes, rows.Rows.Count)]);
        foreach (((Rule rule, GroupRate[] rates), GroupRate[] empty) in counter.Rules.Zip(counter.Empty))
        {
            if (rates.Length < (rule.ComparesGroups ? 2 : 1))
            {
                throw empty is [var first, ..] ? NoRows(rule.Rate, first) : rule.Rate.Place.Error(rates is [var only]
                    ? $"there is nothing to compare: the rows make just one group, {only.Group}."
                    : "no training row meets all of these conditions.");
            }
            if (empty.Length > 0)
            {
                notes.Add($"{rule} leaves out {Groups(empty)}, with no {rule.Rate.Kind.RowNoun}s to count.");
            }
            if (rule.Rate.Rows.Length > 0 && Array.FindAll(rates, IsSmall) is [_, ..] small)
            {
                notes.Add($"{rule} rests on fewer than {FewRows} {rule.Rate.Kind.RowNoun}s in {Groups(small)}. "
                    + "The model may bend to those rows, and their rate says little about new ones.");
            }
        }
        notes.AddRange(ruleSet.Rules.SelectMany(rule => rule.Rate.Rows)
            .Where(part => !part.IsOnLabel && encoding.IsFeature(part.Column))
            .Select(part => $"Column {Wording.Quote(encoding.FindColumn(part.Column))} defines a rule's groups and is also a feature, "
                + "so decisions may depend on it directly. If the data is a table, 'drop' prevents that."));
        return [.. notes.Distinct()];

        bool IsSmall(GroupRate rate) => rate.Shares(everyoneYes).Sum(share => share.Hits.Rows + share.Misses.Rows) < FewRows;
    }

    private static IEnumerable<string> AbsentValues(Condition part, Examples rows)
    {
        string[] known = Partition.ColumnOf(part, rows).Values;
        string[] absent = part.Sign is "=" or "!=" ? [.. part.Values.Except(known, Labels.Comparer)] : [];
        if (absent.Length == 0)
        {
            return [];
        }
        string cause = $"training row has {Wording.List(absent)} in column {Wording.Quote(part.Column)}.";
        string hint = absent[0].Contains('&') ? " To join two conditions, put spaces round the '&'." : "";
        return part.Values.Intersect(known, Labels.Comparer).Any()
            ? [$"No {cause}"]
            : throw part.Place.Error($"no {cause} Its values are {Wording.List(known)}.{hint}");
    }

    private static string Groups(GroupRate[] rates) => Wording.List(Array.ConvertAll(rates, rate => rate.Group));

    private static InputException NoRows(RateTerm term, GroupRate rate) => term.Place.Error(
        $"the training data has no {term.Kind.RowNoun}s{(rate.Group == "" ? "" : $" with {rate.Group}")}, so there is nothing to count.");
}
