using Sfls.Common;
using Sfls.Data;

namespace Sfls.Algorithms.Rules;

/// <summary>A rule, with its rate in each group that has rows.</summary>
internal sealed record CountedRule(Rule Rule, GroupRate[] Rates)
{
    /// <summary>The worst group's rate, the ratio or the difference; NaN where there are too few groups for it.</summary>
    public double Value(double[] tally)
    {
        double[] values = Array.FindAll(Array.ConvertAll(Rates, rate => rate.Value(tally)), double.IsFinite);
        return values.Length < (Rule.ComparesGroups ? 2 : 1) ? double.NaN : Rule.Value(values.Min(), values.Max());
    }
}

/// <summary>
/// A rule set tied to some rows. Rows that no rate tells apart share a cell, so that every rate follows from one small tally, with
/// an entry at [cell × choices + decision]. Training, checking and evaluation all count through this.
/// </summary>
internal sealed class RuleCounter
{
    private readonly int[] firstRows, previousOf;
    private readonly Examples examples;

    public RuleCounter(RuleSet ruleSet, Choices choices, Examples rows)
    {
        Choices = choices;
        examples = rows;
        int[] right = Array.ConvertAll(rows.Classes, choices.RightFor);
        TruthOf = Array.ConvertAll(rows.ClassOf, label => right[label]);
        previousOf = ruleSet.CountsChurn ? ReadPrevious(ruleSet.Previous!, rows.Kept[ruleSet.Previous!]) : [];
        Partition objective = Partition.Of(ruleSet.Objective.Rows, rows, compared: false);
        Partition[] groups = Array.ConvertAll(ruleSet.Rules, rule => Partition.Of(rule.Rate.Rows, rows, rule.ComparesGroups));

        CellOf = [.. objective.GroupOf];
        firstRows = Partition.Split(CellOf, TruthOf, dropsNegative: false);
        foreach (int[] valueOf in groups.Select(partition => partition.GroupOf).Concat(ruleSet.CountsChurn ? [previousOf] : []))
        {
            firstRows = Partition.Split(CellOf, valueOf, dropsNegative: false);
        }

        Objective = RatesOf(ruleSet.Objective, objective)[0];
        Error = RatesOf(ruleSet.Objective with { Kind = RateKind.Error }, new([""], new int[CellOf.Length]))[0];
        GroupRate[][] rates = [.. ruleSet.Rules.Select((rule, r) => RatesOf(rule.Rate, groups[r]))];
        Rules = [.. ruleSet.Rules.Select((rule, r) => new CountedRule(rule, Array.FindAll(rates[r], rate => rate.HasRows)))];
        Empty = [.. rates.Select(each => Array.FindAll(each, rate => !rate.HasRows))];
    }

    public Choices Choices { get; }

    public int[] CellOf { get; }

    /// <summary>Each row's right decision.</summary>
    public int[] TruthOf { get; }

    public GroupRate Objective { get; }

    /// <summary>The error on all rows, whatever is minimised.</summary>
    public GroupRate Error { get; }

    public bool MinimisesError => Objective.Name == Error.Name;

    public CountedRule[] Rules { get; }

    /// <summary>For each rule, the groups that it leaves out for want of rows.</summary>
    public GroupRate[][] Empty { get; }

    public double[] NewTally() => new double[firstRows.Length * Choices.Count];

    public double[] Tally(IEnumerable<int> rows, Func<int, int> decide)
    {
        double[] tally = NewTally();
        foreach (int row in rows)
        {
            tally[(CellOf[row] * Choices.Count) + decide(row)] += WeightOf(row);
        }
        return tally;
    }

    public double WeightOf(int row) => examples.Weights?[row] ?? 1;

    /// <summary>A tally of all the rows that also keeps what an interval needs.</summary>
    public RowMass[] Masses(int[] decisions)
    {
        var masses = new RowMass[firstRows.Length * Choices.Count];
        for (int row = 0; row < decisions.Length; row++)
        {
            masses[(CellOf[row] * Choices.Count) + decisions[row]] += examples.MassOf(row);
        }
        return masses;
    }

    private int[] ReadPrevious(string name, KeptColumn column)
    {
        int[] decisions = Array.ConvertAll(column.Values, value => Choices.Find(value) is >= 0 and var decision
            ? decision
            : throw InputException.At("problem.previous", $"column {Wording.Quote(name)} has {Wording.Quote(value)}, "
                + $"which is none of the labels: {Wording.List(Choices.Classes)}. Spell its decisions as the labels are spelt."));
        return Array.ConvertAll(column.ValueOf, value => value < 0 ? -1 : decisions[value]);
    }

    private GroupRate[] RatesOf(RateTerm term, Partition partition)
    {
        ILookup<int, int> cells = Enumerable.Range(0, firstRows.Length).ToLookup(cell => partition.GroupOf[firstRows[cell]]);
        return [.. partition.Names.Select((name, group) => new GroupRate(term, name, cells[group].SelectMany(Outcomes)))];
    }

    private IEnumerable<(int Entry, Outcome Outcome)> Outcomes(int cell)
    {
        int row = firstRows[cell];
        for (int decision = 0; decision < Choices.Count; decision++)
        {
            yield return ((cell * Choices.Count) + decision, new(TruthOf[row], previousOf.Length > 0 ? previousOf[row] : -1, decision));
        }
    }
}
