using Sfls.Common;

namespace Sfls.Data;

/// <summary>The keys of a problem that say how its data is read.</summary>
internal static class DataKeys
{
    /// <summary>Where a stored problem keeps the SHA-256 of each of its files.</summary>
    public const string Hashes = "sha256";

    /// <summary>Where a stored problem keeps the version of its <see cref="ReadingRules"/>. The first release kept none.</summary>
    public const string ReadingVersion = "reading";

    /// <summary>Where a stored problem says that the first version of the rules would read its files otherwise.</summary>
    public const string ReadingDeparts = "reading_departs";

    /// <summary>How a table is written. They also serve for files that a finished model reads.</summary>
    public static readonly Key[] Dialect =
    [
        Key.Option("delimiter", "Tables: what separates cells. Default: told from the file.", TableDialect.DelimiterNames),
        Key.Option("decimal", "Tables: the decimal mark. Default: told from the file.", "point", "comma"),
        new("header", KeyType.Flag, "Tables: whether the first row names the columns. Default: told from the file."),
        Key.Option("dates", "Tables: how a date such as 01/02/2024 is meant. Default: told from the file.", TableDialect.DateOrderNames),
        new("sheet", KeyType.Text, "Workbooks: the sheet, by name or by position from 1. Default: the first that has rows."),
    ];

    /// <summary>How one file becomes features.</summary>
    public static readonly Key[] Reading =
    [
        new("label", KeyType.Text, "The column to predict, by name or by position from 1, or a condition such as 'quality>=7'."),
        new("weight", KeyType.Text, "Tables: a column of row weights. A weight of 2 counts as the row written twice."),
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
        new("data", KeyType.File, "The training rows: CSV, Parquet, Excel, ARFF, JSON Lines or LIBSVM; a pattern or list of parts; or -.")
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
        new("group", KeyType.Text, "A condition, such as sex=F or age>=40, against the rest; or a column, for each pair of its values.")
        {
            Required = true,
        },
        Positive,
    ];
}
