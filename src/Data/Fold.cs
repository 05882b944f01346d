using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text.Json.Nodes;
using Sfls.Common;

namespace Sfls.Data;

/// <summary>One split of a problem's training rows, by which a sweep chooses. Every class is dealt out evenly.</summary>
/// <param name="Index">From 1.</param>
/// <param name="Count">How many folds there are.</param>
/// <param name="Share">Where there is only one, the share of the rows that it holds out.</param>
/// <param name="Seed">Fixes the order in which each class's rows are dealt.</param>
internal sealed record Fold(int Index, int Count, double? Share, int Seed)
{
    /// <summary>Where a stored problem keeps its fold. It is no key of an experiment file.</summary>
    public const string Key = "fold";

    private static readonly Key[] Keys =
    [
        Common.Key.Count("index", "Which fold.", 1, int.MaxValue, 1),
        Common.Key.Count("count", "How many folds.", 1, int.MaxValue, 1),
        Common.Key.Positive("share", "The share that is held out.") with { Max = 1 },
        Common.Key.Count("seed", "Fixes the deal.", 0, int.MaxValue, 0),
    ];

    public static Fold? Read(JsonNode? given) => given is JsonObject map && Section.Resolve(map, Keys, $"problem.{Key}") is var fold
        ? new(
            (int)Json.Number(fold["index"]), (int)Json.Number(fold["count"]), Json.TryNumber(fold["share"]), (int)Json.Number(fold["seed"]))
        : null;

    public JsonObject ToJson() => Share is null
        ? Section.Of(("index", Index), ("count", Count), ("seed", Seed))
        : Section.Of(("share", Share), ("seed", Seed));

    /// <summary>Tells, by their numbers from 0, the rows that are trained on and those that are held out.</summary>
    /// <param name="file">The rows' file.</param>
    /// <param name="labels">Each row's label, or null for a row that is to be neither.</param>
    public (Func<int, bool> IsTraining, Func<int, bool> IsHeldOut) Split(DataFile file, string?[] labels)
    {
        int[] deck = [.. Enumerable.Range(0, labels.Length).Where(row => labels[row] is not null)
            .GroupBy(row => labels[row]!, Labels.Comparer).SelectMany(rows => rows.OrderBy(Shuffled))];
        bool[] isHeldOut = new bool[labels.Length];
        for (int place = 0; place < deck.Length; place++)
        {
            isHeldOut[deck[place]] =
                Share is { } share ? Math.Floor((place + 1) * share) > Math.Floor(place * share) : place % Count == Index - 1;
        }

        return isHeldOut.Count(held => held) is > 0 and var count && count < deck.Length
            ? (row => labels[row] is not null && !isHeldOut[row], row => isHeldOut[row])
            : throw file.Error(
                $"the {Wording.Count(deck.Length, "row")} to choose on are too few for "
                + (Share is { } asked ? $"a holdout of {Text.Number(asked)}." : $"{Count} folds."),
                "select");
    }

    private ulong Shuffled(int row)
    {
        Span<byte> bytes = stackalloc byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(bytes, row);
        return XxHash64.HashToUInt64(bytes, Seed);
    }
}
