using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.Settings;
using Sfls.Algorithms.State;
using Sfls.Common;

namespace Sfls.Storage.Records;

/// <summary>Records as bytes. One function both writes a value and reads it back, so the two cannot drift apart.</summary>
internal static class Archives
{
    public static byte[] Write<T>(int version, T value, Func<T?, StateArchive, T> transfer) =>
        StateArchive.Write(version, archive => transfer(value, archive));

    public static T Read<T>(int newest, byte[] bytes, Func<T?, StateArchive, T> transfer)
    {
        T? value = default;
        StateArchive.Read(bytes, "A stored record", newest, archive => value = transfer(value, archive));
        return value!;
    }

    /// <summary>Version 2 of each record that holds one added its held-out score.</summary>
    public static RunSummary Summary(RunSummary? run, StateArchive archive) => new(
        archive.Value(run?.Status ?? default),
        archive.Value(run?.Objective ?? 0),
        archive.Value(run?.MaxViolation ?? 0),
        archive.Value(run?.Feasible ?? false),
        archive.Value(run?.StartObjective ?? 0),
        archive.Optional(run?.LowerBound),
        archive.Value(run?.Steps ?? 0),
        archive.Optional(run?.Passes),
        archive.Value(run?.Seconds ?? 0))
    {
        HeldOut = archive.Version >= 2 ? archive.HeldOut(run?.HeldOut) : null,
    };

    public static HeldOutScore? HeldOut(this StateArchive archive, HeldOutScore? score) =>
        archive.Value(score is not null) ? HeldOutScore.Transfer(score, archive) : null;

    public static RunSummary? OptionalSummary(this StateArchive archive, RunSummary? run) =>
        archive.Value(run is not null) ? Summary(run, archive) : null;

    public static DateTimeOffset Time(this StateArchive archive, DateTimeOffset? time) =>
        DateTimeOffset.FromUnixTimeMilliseconds(archive.Value(time?.ToUnixTimeMilliseconds() ?? 0));

    public static Budget Budget(this StateArchive archive, Budget? budget) => archive.Keyed(budget ?? new(), BudgetKeys.Table);

    /// <summary>Settings as JSON, so that keys can be added without a new format.</summary>
    public static T Keyed<T>(this StateArchive archive, T settings, KeyTable<T> table)
    {
        string json = archive.Text(archive.Reading ? null : table.Write(settings).ToJsonString());
        return archive.Reading ? table.Overlay(table.Empty, JsonNode.Parse(json)!.AsObject()) : settings;
    }
}
