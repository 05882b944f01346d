using System.Globalization;
using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Common;

namespace Sfls.Sweeps.Experiments;

/// <summary>A linear or logarithmic range. Its ends are exact, and the values between them are short decimals.</summary>
internal sealed record ValueRange(double From, double To, int? Count, bool Logarithmic)
{
    public static readonly Key[] Keys =
    [
        new("from", KeyType.Number, "The first value.") { Required = true },
        new("to", KeyType.Number, "The last value.") { Required = true },
        Key.Count("count", "How many values. Without it: every whole number, or any value under sampling.", 2, SearchSpace.MaxTrials),
        Key.Choice("scale", "Equal differences or equal ratios.", "linear", "log"),
    ];

    public static ValueRange Read(JsonObject given, string path)
    {
        JsonObject json = Section.Resolve(given, Keys, path);
        ValueRange range = new(
            Json.Number(json["from"]), Json.Number(json["to"]),
            (int?)Json.TryNumber(json["count"]), Json.Text(json["scale"]) == "log");
        return range.Logarithmic && Math.Min(range.From, range.To) <= 0
            ? throw InputException.At($"{path}.scale", "a logarithmic range needs both ends above 0.")
            : range;
    }

    /// <summary>The value a share of the way along, rounded by no more than a tolerance that is also a share of the way.</summary>
    public double At(double share, double tolerance)
    {
        if (share is <= 0 or >= 1)
        {
            return share <= 0 ? From : To;
        }

        double exact = Interpolate(share), slack = Math.Abs(Interpolate(share + tolerance) - exact);
        double shortest = Enumerable.Range(1, 16)
            .Select(digits => double.Parse(exact.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture))
            .Prepend(0)
            .FirstOrDefault(rounded => Math.Abs(rounded - exact) <= slack, exact);
        return Math.Clamp(shortest, Math.Min(From, To), Math.Max(From, To));
    }

    /// <summary>Evenly spaced values. Ratios are mostly irrational, so a logarithmic range keeps only about four digits.</summary>
    public IEnumerable<double> Spaced(int count) =>
        Enumerable.Range(0, count).Select(i => At(i / (count - 1.0), (Logarithmic ? 1e-4 : 1e-10) / count));

    private double Interpolate(double share) =>
        Logarithmic ? Math.Exp(double.Lerp(Math.Log(From), Math.Log(To), share)) : double.Lerp(From, To, share);
}
