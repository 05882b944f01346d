using System.Text.Json.Nodes;
using Sfls.Common;

namespace Sfls.Data;

internal enum Scaling
{
    None,
    MaxAbs,
    Standard,
}

internal enum MissingPolicy
{
    Impute,
    Drop,
    Error,
}

/// <summary>A typed view of the <see cref="DataKeys"/> in a resolved problem.</summary>
internal sealed class DataSettings(JsonObject problem)
{
    private static readonly string[] TableKeys =
        ["columns", "drop", "categorical", "numeric", "delimiter", "decimal", "header", "dates", "sheet", "previous", "weight"];

    public string? Label => Json.Text(problem["label"]);

    public string[]? Columns => List("columns");

    public string[] Drop => List("drop") ?? [];

    public string[] Categorical => List("categorical") ?? [];

    public string[] Numeric => List("numeric") ?? [];

    public string? Group => Json.Text(problem["group"]);

    public string[]? Positive => List("positive");

    public bool ComparesTruePositives => Json.Text(problem["parity"]) == "true-positive";

    /// <summary>The column of an older model's decisions, which gives no features.</summary>
    public string? Previous => Json.Text(problem["previous"]);

    /// <summary>The column of the rows' weights, which gives no features.</summary>
    public string? Weight => Json.Text(problem["weight"]);

    /// <summary>The most bins for each numeric column of a table.</summary>
    public int Bins => (int)(Json.TryNumber(problem["bins"]) ?? 0);

    /// <summary>Whether the rows of the <see cref="Calibration"/> are set aside.</summary>
    public bool Calibrates => HasConfidence && Fold is null;

    /// <summary>Whether some rows are for certifying a model. A fold certifies nothing, and leaves them out altogether.</summary>
    public bool HasConfidence => problem["confidence"] is not null;

    /// <summary>The part of the training rows that a sweep holds out, in place of any other held-out rows.</summary>
    public Fold? Fold { get; } = Fold.Read(problem[Fold.Key]);

    /// <summary>The columns to keep beside the features.</summary>
    public string[] Kept { get; init; } = [];

    /// <summary>Whether two labels always make a yes-or-no problem, even where none is named as positive.</summary>
    public bool PrefersYesOrNo { get; init; }

    public MissingPolicy Missing => Choice<MissingPolicy>("missing") ?? MissingPolicy.Impute;

    public Scaling? Scale => Choice<Scaling>("scale");

    public bool? Intercept => Flag("intercept");

    public Holdout? Holdout =>
        problem["holdout"] is { } share ? new Holdout(Json.Number(share), (int)(Json.TryNumber(problem["holdout_seed"]) ?? 0)) : null;

    public TableDialect Dialect =>
        new(TableDialect.DelimiterCalled(Json.Text(problem["delimiter"])), Choice<DecimalMark>("decimal"), Flag("header"))
        {
            Dates = TableDialect.DateOrderCalled(Json.Text(problem["dates"])),
            Sheet = Json.Text(problem["sheet"]),
        };

    /// <summary>The first key given that only a table can use, if any.</summary>
    public string? TableKey => Array.Find(TableKeys, key => problem[key] is not null);

    private string[]? List(string key) => problem[key] is JsonArray list ? [.. list.Select(item => Json.Text(item)!)] : null;

    private bool? Flag(string key) => problem[key] is { } flag ? Json.Flag(flag) : null;

    private T? Choice<T>(string key) where T : struct, Enum =>
        Json.Text(problem[key]) is { } name ? Enum.Parse<T>(name, ignoreCase: true) : null;
}
