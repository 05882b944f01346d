namespace Sfls.Algorithms.Rules;

/// <summary>What is known of one decided row. Each part is a place in <see cref="Choices.Names"/>.</summary>
/// <param name="Truth">The right decision.</param>
/// <param name="Previous">An older model's decision, or -1 for none.</param>
/// <param name="Decision">This model's.</param>
internal readonly record struct Outcome(int Truth, int Previous, int Decision)
{
    public bool IsPositive => Truth == Choices.Yes;

    public bool SaysYes => Decision == Choices.Yes;

    public bool IsWrong => Decision != Truth;
}

/// <summary>The one definition of a rate: the share of some outcomes that are hits.</summary>
/// <param name="Name">What rules call it.</param>
/// <param name="Among">Which outcomes it is a share of.</param>
/// <param name="Hit">Which of those it counts.</param>
internal sealed record RateKind(string Name, Func<Outcome, bool> Among, Func<Outcome, bool> Hit)
{
    public static readonly RateKind Error = new("error", _ => true, row => row.IsWrong);

    public static readonly RateKind[] All =
    [
        Error,
        new("balanced_error", _ => true, row => row.IsWrong) { AveragesClasses = true },
        new("positive_rate", _ => true, row => row.SaysYes) { NeedsTwoClasses = true },
        new("true_positive_rate", row => row.IsPositive, row => row.SaysYes) { NeedsTwoClasses = true, RowNoun = "positive row" },
        new("false_positive_rate", row => !row.IsPositive, row => row.SaysYes) { NeedsTwoClasses = true, RowNoun = "negative row" },
        new("false_negative_rate", row => row.IsPositive, row => !row.SaysYes) { NeedsTwoClasses = true, RowNoun = "positive row" },
        new("precision", row => row.SaysYes, row => row.IsPositive) { NeedsTwoClasses = true, WhenEmpty = 1 },
        new("churn", row => row.Previous >= 0, row => row.Decision != row.Previous) { NeedsPrevious = true },
    ];

    public bool NeedsTwoClasses { get; init; }

    public bool NeedsPrevious { get; init; }

    /// <summary>Whether it is the mean of the share in each class, rather than one share of all.</summary>
    public bool AveragesClasses { get; init; }

    /// <summary>Its value where the decisions leave nothing to take a share of.</summary>
    public double WhenEmpty { get; init; } = double.NaN;

    /// <summary>What messages call a row that it needs.</summary>
    public string RowNoun { get; init; } = "row";
}
