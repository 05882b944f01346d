using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Data;

namespace Sfls.Bench.Generated;

/// <summary>A made-up problem: its table as CSV, and its <c>problem</c> section.</summary>
/// <param name="Family">What it was made to try.</param>
/// <param name="Seed">Which of the family it is.</param>
/// <param name="Table">The columns <c>label</c> and <c>group</c>, and then the features.</param>
/// <param name="Settings">The problem's keys.</param>
/// <param name="Slack">Where the limits were placed by the boundary, the share by which they lie inside it, or outside if negative.</param>
internal sealed record GeneratedProblem(string Family, int Seed, string Table, JsonObject Settings, double? Slack = null)
{
    public Problem Build()
    {
        byte[] bytes = Encoding.UTF8.GetBytes(Table);
        DataFile Locate(string name) => new(name, () => new MemoryStream(bytes));
        ProblemKinds kinds = new();
        return kinds.Resolve(Settings, Locate).Build(new(file => Locate(file.Name), cache: null));
    }

    public GeneratedProblem WithLimits(double limits)
    {
        JsonObject settings = Settings.DeepClone().AsObject();
        settings["limits"] = limits;
        return this with { Settings = settings };
    }
}

/// <summary>
/// Seeded problems with what real data has. A family fixes one trait, and every other is drawn at random, so traits also meet.
/// </summary>
internal sealed class ProblemGenerator
{
    public static readonly string[] Families =
    [
        "plain", "few rows", "many rows", "unscaled", "mixed scales", "collinear", "heavy tails", "one-hot", "wide", "separable",
        "1% class", "many classes", "tiny group", "many groups", "costs", "small radius", "large radius", "kappa near 1",
        "just inside", "just outside",
    ];

    private readonly string family;
    private readonly RandomSource random;

    private ProblemGenerator(string family, int seed)
    {
        this.family = family;
        random = new(seed, Array.IndexOf(Families, family));
    }

    public static GeneratedProblem Make(string family, int seed, int mostRows = 5000) =>
        new ProblemGenerator(family, seed).Make(seed, mostRows);

    /// <summary>
    /// The least common limit that can be met, to about 0.01%, or 0 if it is tiny. Only a checked point moves the upper end of the
    /// search, so limits above the result are surely feasible. Clarabel confirms the other side in the benchmark.
    /// </summary>
    private static double Boundary(GeneratedProblem made)
    {
        double low = 0, high = 1e3;
        while (high - low > 1e-4 * high && high > 1e-3)
        {
            double middle = (low + high) / 2;
            RunResult run = Optimiser.Solve(made.WithLimits(middle).Build(), budget: new() { Gap = 1 });
            if (run.Feasible)
            {
                high = Math.Min(middle, run.Constraints.Max(constraint => constraint.Value));
            }
            else
            {
                low = middle;
            }
        }
        return high > 1e-3 ? high : 0;
    }

    private GeneratedProblem Make(int seed, int mostRows)
    {
        bool nearBoundary = family is "just inside" or "just outside";
        bool fairness = family is "tiny group" or "many groups" or "kappa near 1"
            || (!nearBoundary && family is not ("many classes" or "costs") && Chance(0.5));
        int classes = fairness ? 2 : family == "many classes" ? Between(6, 15) : Between(2, 4);
        int groups = family == "many groups" ? Between(5, 20) : Pick(2, 2, 3);
        double wanted = family switch
        {
            "few rows" => Between(6, 20),
            "many rows" => LogUniform(2000, 5000),
            "1% class" => LogUniform(200, 5000),
            "wide" => LogUniform(20, 300),
            _ => LogUniform(20, 2000),
        };
        int rows = Math.Max(Math.Min((int)wanted, mostRows), 2 * Math.Max(classes, groups));
        int[] labels = Assign(rows, classes, Has("1% class") ? 0.01 : 1);
        int[] members = Assign(rows, groups, Has("tiny group") ? 1.0 / rows : 1);
        double[][] columns = Features(labels, members);

        JsonObject settings = new()
        {
            ["kind"] = fairness ? "fairness" : "neyman-pearson",
            ["data"] = "table.csv",
            ["label"] = "label",
            ["drop"] = new JsonArray("group"),
            ["scale"] = "none",
            ["intercept"] = Chance(0.5),
            ["loss"] = Pick("hinge", "logistic"),
            ["radius"] = Has("small radius") ? LogUniform(0.01, 0.5) : Has("large radius") ? Pick(1000, LogUniform(20, 1000)) : 5,
        };
        if (fairness)
        {
            settings["group"] = "group";
            settings["kappa"] = Has("kappa near 1") ? Pick(0.99, 0.999, 0.9999) : Pick(0.5, 0.8, 0.95, 0.95);
        }
        else
        {
            settings["limits"] = (classes - 1) * Pick(1, 0.3 + (0.7 * random.NextDouble()), 0.6 + (0.6 * random.NextDouble()));
            if (Has("costs"))
            {
                settings["costs"] = Costs(classes);
            }
        }
        GeneratedProblem made = new(family, seed, Csv(labels, members, columns), settings);
        if (!nearBoundary)
        {
            return made;
        }
        double slack = Pick(0.0012, 0.003, 0.01, 0.05) * (family == "just inside" ? 1 : -1), boundary = Boundary(made);
        // Classes that can be kept apart have no boundary, so another table is drawn.
        return boundary > 0 ? made.WithLimits(boundary * (1 + slack)) with { Slack = slack } : Make(seed, mostRows);
    }

    private double[][] Features(int[] labels, int[] members)
    {
        int width = family == "wide" ? (int)LogUniform(50, 600) : Between(2, family == "few rows" ? 5 : 20);
        double signal = Has("separable") ? 6 : LogUniform(0.1, 1.5);
        (bool heavy, bool unscaled, bool mixed) = (Has("heavy tails"), Has("unscaled"), Has("mixed scales"));
        (bool collinear, bool oneHot) = (Has("collinear"), Has("one-hot"));
        List<double[]> columns = [];
        while (columns.Count < width)
        {
            double[] byClass = Normals(labels.Max() + 1), byGroup = Normals(members.Max() + 1), column = Normals(labels.Length);
            for (int row = 0; row < column.Length; row++)
            {
                column[row] /= heavy ? Math.Abs(random.NextNormal()) + 1e-3 : 1;
                column[row] += (signal * byClass[labels[row]]) + (0.5 * byGroup[members[row]]);
            }
            if (collinear && columns.Count > 0 && Chance(0.6))
            {
                double noise = Pick(0, 1e-6, 1e-3, 0.03);
                double[] first = Pick([.. columns]), second = Pick([.. columns]);
                column = [.. column.Select((value, row) => first[row] - (0.5 * second[row]) + (noise * value))];
            }
            if (oneHot && Chance(0.6))
            {
                int[] levels = Array.ConvertAll(column, value => (int)Math.Clamp(Math.Round(value), -4, 4));
                columns.AddRange(levels.Distinct().Select(level => Array.ConvertAll(levels, own => own == level ? 1.0 : 0)));
                continue;
            }
            columns.Add(column);
        }
        return [.. columns.Select(column =>
        {
            double unit = (mixed ? LogUniform(1e-3, 1e4) : 1) * (unscaled ? LogUniform(10, 300) : 1);
            double mean = unscaled ? LogUniform(1, 30) : 0;
            return Array.ConvertAll(column, value => unit * (value + mean));
        })];
    }

    /// <summary>A class or a group for each row. Each gets a row, and one of them only about that share of its due.</summary>
    private int[] Assign(int rows, int count, double rareShare)
    {
        int rare = random.Next(count);
        int[] owners = new int[rows];
        for (int row = 0; row < rows; row++)
        {
            int other = (rare + 1 + random.Next(count - 1)) % count;
            owners[row] = row < count ? row : Chance(Math.Min(rareShare, 1.0 / count)) ? rare : other;
        }
        random.Shuffle(owners);
        return owners;
    }

    private JsonObject Costs(int classes)
    {
        JsonObject costs = [];
        for (int own = 0; own < classes; own++)
        {
            JsonObject row = [];
            foreach (int other in Enumerable.Range(0, classes).Where(other => other != own))
            {
                row[$"c{other:00}"] = Pick(0, 1, LogUniform(0.1, 2), LogUniform(0.1, 2), LogUniform(0.01, 100));
            }
            costs[$"c{own:00}"] = row;
        }
        return costs;
    }

    private static string Csv(int[] labels, int[] members, double[][] columns)
    {
        StringBuilder text = new($"label,group,{string.Join(',', columns.Select((_, j) => $"x{j}"))}\n");
        for (int row = 0; row < labels.Length; row++)
        {
            text.Append(CultureInfo.InvariantCulture, $"c{labels[row]:00},g{members[row]:00}");
            foreach (double[] column in columns)
            {
                text.Append(CultureInfo.InvariantCulture, $",{column[row]:G9}");
            }
            text.Append('\n');
        }
        return text.ToString();
    }

    private bool Has(string trait) => Chance(0.12) ? family != "plain" : family == trait;

    private bool Chance(double chance) => random.NextDouble() < chance;

    private int Between(int least, int most) => least + random.Next(most - least + 1);

    private double LogUniform(double least, double most) => least * Math.Pow(most / least, random.NextDouble());

    private T Pick<T>(params T[] options) => options[random.Next(options.Length)];

    private double[] Normals(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextNormal())];
}
