using System.Text.Json.Nodes;
using Sfls.Common;
using Sfls.Data;

namespace Sfls.Algorithms.Problems.Linear;

/// <summary>The paper's fairness problem: a margin loss, under convex bounds on each pair of groups' rates.</summary>
/// <param name="problem">The problem's settings.</param>
/// <param name="positive">The labels that count as yes.</param>
internal sealed class FairnessLosses(JsonObject problem, string[] positive)
{
    private readonly double kappa = Json.Number(problem["kappa"]);

    /// <summary>Whether rates are compared among the positive rows alone.</summary>
    public bool AmongPositives { get; } = Json.Text(problem["parity"]) == "true-positive";

    /// <summary>Source 0 is the objective's, and one for each group follows.</summary>
    public RowFunctions Over(Examples objectiveRows, Examples groupRows)
    {
        string[] groups = groupRows.Groups;
        List<Constraint> constraints = [];
        List<Share>[] shares = Array.ConvertAll(groups, _ => new List<Share>());
        for (int favoured = 0; favoured < groups.Length; favoured++)
        {
            for (int other = 0; other < groups.Length; other++)
            {
                if (other != favoured)
                {
                    constraints.Add(new($"rate({groups[other]}) >= kappa * rate({groups[favoured]})", 1 / kappa));
                    shares[favoured].Add(new(RateLoss.Yes, constraints.Count, 1));
                    shares[other].Add(new(RateLoss.No, constraints.Count, 1 / kappa));
                }
            }
        }

        bool[] isPositive = PositiveClasses(objectiveRows);
        sbyte[] signs = Array.ConvertAll(objectiveRows.ClassOf, label => (sbyte)(isPositive[label] ? 1 : -1));
        MarginLoss loss = new(signs, RowLoss.IsLogistic(problem));
        Source[] sources =
        [
            new(RowLayouts.Of(objectiveRows), [.. Enumerable.Range(0, signs.Length)], loss, [new(0, 0, 1)]),
            .. Members(groupRows).Select((rows, group) => new Source(RowLayouts.Of(groupRows), rows, new RateLoss(), [.. shares[group]])),
        ];
        return new(sources, [.. constraints]);
    }

    public bool[] PositiveClasses(Examples examples) => Array.ConvertAll(examples.Classes, label => Labels.IndexOf(positive, label) >= 0);

    private int[][] Members(Examples examples)
    {
        int[][] members = RowLayouts.Of(examples).RowsByGroup;
        if (!AmongPositives)
        {
            return members;
        }

        bool[] isPositive = PositiveClasses(examples);
        return Array.ConvertAll(members, rows => Array.FindAll(rows, row => isPositive[examples.ClassOf[row]]));
    }
}
