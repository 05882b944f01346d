using Sfls.Algorithms.Rules;
using Sfls.Algorithms.State;
using Sfls.Data;

namespace Sfls.Algorithms.Runs;

/// <summary>The hits among the rows of one group, or of one class within it.</summary>
internal sealed record GroupCount(string Group, int Class, RowMass Hits, RowMass Misses);

/// <summary>A constraint on some rows, in a form that can be pooled with the same constraint on other rows.</summary>
/// <param name="Name">The constraint's.</param>
/// <param name="Limit">Its limit.</param>
/// <param name="Form">How the limit applies.</param>
internal sealed record LimitSample(string Name, double Limit, RuleForm Form)
{
    /// <summary>For a rule, the counts behind its rates. Otherwise none.</summary>
    public IReadOnlyList<GroupCount> Counts { get; init; } = [];

    /// <summary>For a limit on a loss, its mean on the rows. Otherwise, and where it has no rows, NaN.</summary>
    public double Mean { get; init; } = double.NaN;

    /// <summary>The variance of that mean.</summary>
    public double Variance { get; init; }

    public static LimitSample Transfer(LimitSample? sample, StateArchive archive) =>
        new(archive.Text(sample?.Name), archive.Value(sample?.Limit ?? 0), archive.Value(sample?.Form ?? default))
        {
            Counts = archive.List(sample?.Counts, (count, a) =>
                new(a.Text(count?.Group), a.Value(count?.Class ?? 0),
                    a.Value(count?.Hits ?? default), a.Value(count?.Misses ?? default))),
            Mean = archive.Value(sample?.Mean ?? 0),
            Variance = archive.Value(sample?.Variance ?? 0),
        };
}

/// <summary>How a run's answer does on rows that it was not trained on.</summary>
/// <param name="Rows">How many there are.</param>
/// <param name="Objective">NaN where none of them counts in it.</param>
/// <param name="MaxViolation">Over the constraints that have rows, or 0 if none has.</param>
/// <param name="Broken">The worst constraint whose whole 95% interval is beyond its limit, or null.</param>
internal sealed record HeldOutScore(int Rows, double Objective, double MaxViolation, string? Broken)
{
    /// <summary>What the violations were worked out from, where that has been kept.</summary>
    public IReadOnlyList<LimitSample> Limits { get; init; } = [];

    public static HeldOutScore Transfer(HeldOutScore? score, StateArchive archive) => new(
        archive.Value(score?.Rows ?? 0), archive.Value(score?.Objective ?? 0), archive.Value(score?.MaxViolation ?? 0),
        archive.Text(score?.Broken) is { Length: > 0 } broken ? broken : null)
    {
        Limits = archive.List(score?.Limits, LimitSample.Transfer),
    };

    /// <summary>By its numbers alone, so that it equals its stored copy.</summary>
    public bool Equals(HeldOutScore? other) =>
        other is not null
            && (Rows, Objective, MaxViolation, Broken).Equals((other.Rows, other.Objective, other.MaxViolation, other.Broken));

    public override int GetHashCode() => HashCode.Combine(Rows, Objective, MaxViolation);
}
