using Sfls.Algorithms;

namespace Sfls.Grains.Storage;

/// <summary>Records as bytes. One function both writes a value and reads it back, so the two cannot drift apart.</summary>
internal static class Archives
{
    public static byte[] Write<T>(T value, Func<T?, StateArchive, T> transfer) => StateArchive.Write(archive => transfer(value, archive));

    public static T Read<T>(byte[] bytes, Func<T?, StateArchive, T> transfer)
    {
        T? value = default;
        StateArchive.Read(bytes, "A stored record", archive => value = transfer(value, archive));
        return value!;
    }

    public static RunSummary Summary(RunSummary? run, StateArchive archive) => new(
        archive.Value(run?.Status ?? default),
        archive.Value(run?.Objective ?? 0),
        archive.Value(run?.MaxViolation ?? 0),
        archive.Value(run?.Feasible ?? false),
        archive.Value(run?.StartObjective ?? 0),
        archive.Optional(run?.LowerBound),
        archive.Value(run?.Steps ?? 0),
        archive.Optional(run?.Passes),
        archive.Value(run?.Seconds ?? 0));

    public static RunSummary? OptionalSummary(this StateArchive archive, RunSummary? run) =>
        archive.Value(run is not null) ? Summary(run, archive) : null;

    public static DateTimeOffset Time(this StateArchive archive, DateTimeOffset? time) =>
        DateTimeOffset.FromUnixTimeMilliseconds(archive.Value(time?.ToUnixTimeMilliseconds() ?? 0));
}
