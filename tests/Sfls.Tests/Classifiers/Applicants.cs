using System.Globalization;

namespace Sfls.Tests.Classifiers;

/// <summary>One made-up row, with the share of its population that is like it.</summary>
internal sealed record Applicant(string Town, int Income, bool Repaid, double Weight = 1)
{
    public string Before => Income > 35 ? "yes" : "no";

    public string Band => Income + (Repaid ? 12 : 0) is var points && points < 25 ? "low" : points < 50 ? "mid" : "high";
}

/// <summary>A population small enough to list, so that a model's true rates are known.</summary>
internal static class Applicants
{
    public static readonly Applicant[] Population =
    [
        .. from town in new[] { (Name: "A", Share: 0.6, Lift: 0.8), (Name: "B", Share: 0.34, Lift: -0.6),
            (Name: "C", Share: 0.06, Lift: -2.2) }
           from income in Enumerable.Range(0, 60)
           from repaid in new[] { true, false }
           let chance = 1 / (1 + Math.Exp(-town.Lift - ((income - 33) / 9.0)))
           select new Applicant(town.Name, income, repaid, town.Share / 60 * (repaid ? chance : 1 - chance)),
    ];

    public static Applicant[] Sample(int seed, int rows)
    {
        double total = 0;
        double[] ends = Array.ConvertAll(Population, applicant => total += applicant.Weight);
        Random random = new(seed);
        return [.. Enumerable.Range(0, rows)
            .Select(_ => Population[~Array.BinarySearch(ends, random.NextDouble() * total)] with { Weight = 1 })];
    }

    public static string Csv(IEnumerable<Applicant> rows) => "town,income,before,band,repaid\n" + string.Concat(rows.Select(row =>
        string.Create(CultureInfo.InvariantCulture, $"{row.Town},{row.Income},{row.Before},{row.Band},{(row.Repaid ? "yes" : "no")}\n")));

    /// <summary>The left side of each rule that the tests use, straight from its definition.</summary>
    public static double ByHand(string rule, Applicant[] rows, string[] answers)
    {
        (Applicant Row, string Answer)[] all = [.. rows.Zip(answers)];
        return rule.Split(" <= ")[0].Split(" >= ")[0] switch
        {
            "error" => Share(_ => true, Wrong),
            "balanced_error" => (Share(row => row.Repaid, Wrong) + Share(row => !row.Repaid, Wrong)) / 2,
            "positive_rate" => Share(_ => true, Yes),
            "false_positive_rate" => Share(row => !row.Repaid, Yes),
            "false_negative_rate" => Share(row => row.Repaid, Wrong),
            "false_negative_rate(town)" => ByTown(row => row.Repaid, Wrong).Max(),
            "true_positive_rate(town=B|C & income<40)" => Share(row => row is { Repaid: true, Town: not "A", Income: < 40 }, Yes),
            "precision" => all.Where(each => each.Answer == "yes").ToArray() is [_, ..] chosen
                ? chosen.Sum(each => each.Row.Repaid ? each.Row.Weight : 0) / chosen.Sum(each => each.Row.Weight)
                : 1,
            "churn" => Share(_ => true, (row, answer) => answer != row.Before),
            "ratio(positive_rate(town))" => Ratio(ByTown(_ => true, Yes)),
            "ratio(positive_rate(town=A))" => Ratio([Share(row => row.Town == "A", Yes), Share(row => row.Town != "A", Yes)]),
            "difference(true_positive_rate(town))" => ByTown(row => row.Repaid, Yes) is var rates ? rates.Max() - rates.Min() : 0,
            "difference(positive_rate(town=C))" => Math.Abs(Share(row => row.Town == "C", Yes) - Share(row => row.Town != "C", Yes)),
            "error(label=mid)" => Share(row => row.Band == "mid", (_, answer) => answer != "mid"),
            "error(label!=mid & label)" => Math.Max(
                Share(row => row.Band == "low", (_, answer) => answer != "low"),
                    Share(row => row.Band == "high", (_, answer) => answer != "high")),
            _ => throw new ArgumentException(rule),
        };

        static bool Yes(Applicant row, string answer) => answer == "yes";
        static bool Wrong(Applicant row, string answer) => answer == "yes" != row.Repaid;
        static double Ratio(double[] rates) => rates.Max() == 0 ? 1 : rates.Min() / rates.Max();

        double Share(Func<Applicant, bool> among, Func<Applicant, string, bool> hit) =>
            all.Where(each => among(each.Row) && hit(each.Row, each.Answer)).Sum(each => each.Row.Weight)
            / rows.Where(among).Sum(row => row.Weight);

        double[] ByTown(Func<Applicant, bool> among, Func<Applicant, string, bool> hit) =>
            [.. rows.Where(among).Select(row => row.Town).Distinct().Select(town => Share(row => row.Town == town && among(row), hit))];
    }

    public static bool Holds(string rule, double value) => double.Parse(rule.Split(' ')[^1], CultureInfo.InvariantCulture) is var limit
        && rule.Contains(" >= ") ? value >= limit - 1e-12 : value <= limit + 1e-12;
}
