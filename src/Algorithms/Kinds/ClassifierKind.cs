using Sfls.Algorithms.Models;
using Sfls.Algorithms.Problems.Classification;
using Sfls.Algorithms.Rules;
using Sfls.Common;
using Sfls.Data;
using Sfls.Data.Loading;

namespace Sfls.Algorithms.Kinds;

/// <summary>One deterministic classifier, for two classes or many, whose decisions meet rules on counted rates.</summary>
internal static class ClassifierKind
{
    /// <summary>The keys that change what is read. A limit that a grid varies is not among them, so its trials share their data.</summary>
    private static readonly Key[] Reading =
    [
        .. DataKeys.Common.Select(key => key.Name == "intercept"
            ? key with { Help = "Whether a last feature is always 1.", Default = true }
            : key),
        DataKeys.Positive,
        new("require", KeyType.TextList,
            "The rules, such as 'ratio(positive_rate(sex)) >= 0.8' or 'error(label=4) <= 0.1'. One flag for each.")
        {
            ItemsHaveCommas = true,
        },
        new("minimise", KeyType.Text, "The rate to make least, such as false_positive_rate or error(label=4).") { Default = "error" },
        new("confidence", KeyType.Number, "How sure it must be that the rules hold on new rows too, such as 0.95. Default: not asked.")
        {
            Min = 0.5,
            Max = 0.999999,
        },
        new("previous", KeyType.Text, "Tables: the column of an older model's decisions, for churn. It gives no features."),
        Key.Count("bins", "Tables: the most bins for each numeric column, which let its effect bend. 0 for none.", 0, DataLimits.Bins, 100),
    ];

    public static ProblemKind Kind { get; } = new(
        "classifier",
        [
            .. Reading,
            new("penalty", KeyType.Number, "Scales the ridge, whose strength is learnt from the rows. More gives a smoother model.")
            {
                Default = 1,
                Min = 0,
                Max = 1e12,
            },
            .. RuleSet.LimitKeys.Select(name =>
                new Key(name, KeyType.Number, $"The number that '{name}' stands for in a rule, so that a grid can vary it.")
                {
                    Min = 0,
                    Max = 1,
                }),
        ],
        Build)
    {
        Classifier = parts => new RuleClassifier(parts),
    };

    private static ClassifierProblem Build(ProblemSpec spec, ProblemInputs inputs)
    {
        RuleSet ruleSet = new(spec.Settings);
        DataSettings settings = new(spec.Settings) { Kept = ruleSet.Columns, PrefersYesOrNo = true };
        TrainingData data =
            inputs.Shared(spec, Reading, () => TrainingData.Load(settings, key => inputs.File(spec, key)), loaded => loaded.Bytes);
        return new(ruleSet, data, Json.Number(spec.Settings["penalty"]));
    }
}
