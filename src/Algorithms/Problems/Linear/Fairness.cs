using Sfls.Algorithms.Data;

namespace Sfls.Algorithms.Linear;

/// <summary>A binary classifier whose randomised form says yes to each group at least κ times as often as to any other.</summary>
internal static class Fairness
{
    private static readonly Key[] Reading =
    [
        .. DataKeys.Common,
        .. DataKeys.Fairness,
        Key.Choice("parity", "Which rates are compared: among all rows, or among positive rows (equal opportunity).",
            "demographic", "true-positive"),
    ];

    public static ProblemKind Kind { get; } = new(
        "fairness",
        [
            .. Reading,
            Key.Positive("kappa", "Each group's positive rate must be at least this share of every other's.", 0.95) with { Max = 1 },
            .. ClassifierKeys.All,
        ],
        (spec, inputs) => Build(spec, ClassifierKeys.Load(spec, inputs, Reading)));

    public static LinearProblem Build(ProblemSpec spec, TrainingData data)
    {
        double kappa = Json.Number(spec.Settings["kappa"]);
        string[] groups = data.Constraint.Groups;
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
        bool[] positive = data.Positive;
        sbyte[] signs = Array.ConvertAll(data.Train.ClassOf, label => (sbyte)(positive[label] ? 1 : -1));
        Source[] sources =
        [
            new(RowLayouts.Of(data.Train), [.. Enumerable.Range(0, signs.Length)],
                new MarginLoss(signs, ClassifierKeys.IsLogistic(spec)), [new(0, 0, 1)]),
            .. GroupRows(spec, data).Select(
                (rows, group) => new Source(RowLayouts.Of(data.Constraint), rows, new RateLoss(), [.. shares[group]])),
        ];
        bool oneFile = ReferenceEquals(data.Train, data.Constraint) || spec.File("constraint_data") is not { } second
            || (data.Constraint.Rows.Count == signs.Length && second.Sha256 == spec.File("data")?.Sha256);
        return new(
            data,
            new(Math.Max(1, data.Train.Rows.Width), 1, ClassifierKeys.Radius(spec)),
            sources,
            [.. constraints],
            signs.Length + (oneFile ? 0L : data.Constraint.Rows.Count),
            new(Tau: 0.1, Inner: 300, Batch: 500));
    }

    private static int[][] GroupRows(ProblemSpec spec, TrainingData data)
    {
        Examples examples = data.Constraint;
        int[][] members = RowLayouts.Of(examples).RowsByGroup;
        bool amongPositives = Json.Text(spec.Settings["parity"]) == "true-positive";
        if (amongPositives)
        {
            bool[] positive = Array.ConvertAll(examples.Classes, data.IsPositive);
            members = Array.ConvertAll(members, rows => Array.FindAll(rows, row => positive[examples.ClassOf[row]]));
        }
        return Array.FindIndex(members, rows => rows.Length == 0) is var empty and >= 0
            ? throw InputException.At(
                "problem.group", $"the group '{examples.Groups[empty]}' has no {(amongPositives ? "positive " : "")}rows.")
            : members;
    }
}
