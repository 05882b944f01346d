namespace Sfls.Storage.Records;

/// <summary>
/// Names a record: the key says whose it is, the kind which of its records. These names are part of the store's format.
/// No key starts with a hexadecimal digit, so Orleans never takes one for a number or a GUID.
/// </summary>
internal readonly record struct RecordId(string Key, string Kind)
{
    public const string Campaigns = "sweep/", Trials = "trial/", Data = "input/";
    public const string HeaderKind = "header";
    private const string ResultPrefix = "result/";

    public bool IsResult => Kind.StartsWith(ResultPrefix, StringComparison.Ordinal);

    public bool IsPart => Kind.StartsWith(PartList.KindPrefix, StringComparison.Ordinal);

    public bool IsPartOfResult => Kind.StartsWith(PartList.KindPrefix + ResultPrefix, StringComparison.Ordinal);

    public static RecordId Header(string campaign) => new(Campaigns + campaign, HeaderKind);

    // The edition keeps a deleted campaign's late writes away from a new one of the same name.
    public static RecordId Plan(string campaign, string edition) => new(Campaigns + campaign, $"{edition}/plan");

    public static RecordId Growth(string campaign, string edition, int index) => new(Campaigns + campaign, $"{edition}/growth/{index}");

    public static RecordId Page(string campaign, string edition, int page) => new(Campaigns + campaign, $"{edition}/rows/{page}");

    public static RecordId Result(string trial, string budgetKey) => new(Trials + trial, ResultPrefix + budgetKey);

    public static RecordId Checkpoint(string trial) => new(Trials + trial, "checkpoint");

    /// <summary>Where a run saves itself when the trial's main checkpoint is already beyond its budget.</summary>
    public static RecordId SideCheckpoint(string trial, string budgetKey) => new(Trials + trial, "checkpoint/" + budgetKey);

    public static RecordId CrashCount(string trial) => new(Trials + trial, "strikes");

    public static RecordId Manifest(string sha256) => new(Data + sha256, "manifest");

    public static RecordId Chunk(string sha256, int index) => new(Data + sha256, $"chunk/{index}");

    public override string ToString() => $"{Key} ({Kind})";
}
