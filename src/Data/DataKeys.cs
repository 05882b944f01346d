using Sfls.Common;

namespace Sfls.Data;

/// <summary>The keys of a problem that say how its data is read.</summary>
internal static class DataKeys
{
    /// <summary>Where a stored problem keeps the SHA-256 of each of its files.</summary>
    public const string Hashes = "sha256";

    /// <summary>How a table is written. They also serve for files that a finished model reads.</summary>
    public static readonly Key[] Dialect =
    [
        Key.Option("delimiter", "Tables: what separates cells. Default: told from the file.", TableDialect.DelimiterNames),
        Key.Option("decimal", "Tables: the decimal mark. Default: told from the file.", "point", "comma"),
        new("header", KeyType.Flag, "Tables: whether the first row names the columns. Default: told from the file."),
    ];

    /// <summary>How one file becomes features.</summary>
    public static readonly Key[] Reading =
    [
        new("label", KeyType.Text, "Tables: the column to predict, by name or by position from 1."),
        new("columns", KeyType.TextList, "Tables: the columns' names, where there is no header."),
        new("drop", KeyType.TextList, "Tables: columns that give no features. One may still be the group."),
        new("categorical", KeyType.TextList, "Tables: columns to one-hot encode, whatever they look like."),
        new("numeric", KeyType.TextList, "Tables: columns to keep as numbers, whatever they look like."),
        Key.Option("missing", "Tables: what an empty, NA or ? cell does. Default: impute.", "impute", "drop", "error"),
        Key.Option("scale", "How numbers are scaled. Default: standard for tables, none for LIBSVM.", "none", "maxabs", "standard"),
        new("intercept", KeyType.Flag, "Whether a last feature is always 1. Default: true for tables, false for LIBSVM."),
        .. Dialect,
    ];

    public static readonly Key[] Common =
    [
        new("data", KeyType.File, "The training rows: a table or LIBSVM text, plain or compressed with gzip, bzip2 or xz.")
        {
            Required = true,
        },
        new("test_data", KeyType.File, "Held-out rows, on which the answer is measured but not trained."),
        Key.Positive("holdout", "The share of data's rows to hold out, in place of test_data.") with { Max = 1, ExcludesMax = true },
        Key.Count("holdout_seed", "Picks other held-out rows. Default: 0.", 0, int.MaxValue),
        .. Reading,
    ];

    public static readonly Key Positive =
        new("positive", KeyType.TextList, "The label, or labels, that count as yes. Default: the greater of the two.");

    public static readonly Key[] Fairness =
    [
        new("constraint_data", KeyType.File, "The rows that the constraints are measured on. Default: data."),
        new("group", KeyType.Text, "COLUMN=VALUE against the rest, or COLUMN for each pair of its values. LIBSVM: a feature's number.")
        {
            Required = true,
        },
        Positive,
    ];
}
