using Sfls.Algorithms.State;
using Sfls.Storage.Records;
using Sfls.Sweeps.Campaigns;

namespace Sfls.Storage.Formats;

/// <summary>A live view as it travels from a manager to those who watch.</summary>
internal static class LiveViewFormat
{
    private const int FormatVersion = 1;

    public static LiveView FromBytes(byte[] bytes) => Archives.Read<LiveView>(FormatVersion, bytes, Transfer);

    public static byte[] ToBytes(this LiveView view) => Archives.Write(FormatVersion, view, Transfer);

    private static LiveView Transfer(LiveView? view, StateArchive archive) => new(
        archive.List(view?.Running, Trial),
        archive.List(view?.Silos, (silo, a) => new(a.Text(silo?.Address), a.Value(silo?.Workers ?? 0), a.Value(silo?.Running ?? 0))))
    {
        SecondsLeft = archive.Optional(view?.SecondsLeft),
        Leader = archive.Value(view?.Leader is not null) ? Trial(view?.Leader, archive) : null,
    };

    private static LiveTrial Trial(LiveTrial? trial, StateArchive archive) => new(
        archive.Text(trial?.Id), archive.Value(trial?.Rung ?? 0), archive.Text(trial?.Label),
        archive.OptionalSummary(trial?.Latest),
        archive.Array(trial?.Trace));
}
