using Sfls.Algorithms.Domains;
using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Numerics;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Adaptive;

/// <summary>
/// Many tangents of a problem's functions. Every feasible point with an objective within some level meets all of them, so they
/// either suggest a point to try, or prove that there is none.
/// </summary>
internal sealed class Bundle(Problem problem)
{
    /// <summary>The share of a sum's terms below which the sum is taken for rounding.</summary>
    private const double Rounding = 1e-12;

    /// <summary>The function of a cut that bounds the domain.</summary>
    private const int OfDomain = -1;

    private readonly Cut[] faces = [.. problem.Domain.Rows.SelectMany(Faces)];

    /// <summary>The least recently useful first.</summary>
    private List<Cut> cuts = [];

    /// <summary>The arithmetic of the last <see cref="Nearest"/>.</summary>
    public long Work { get; private set; }

    public bool IsEmpty => cuts.Count == 0;

    /// <summary>Keeps a function's tangent at x, lowered by more than its own rounding.</summary>
    public void Add(int function, double[] x, double value, double[] slope)
    {
        double size = Math.Abs(value) + x.Zip(slope, (at, rise) => Math.Abs(at * rise)).Sum();
        Keep(new(function, value - Dense.Dot(slope, x) - (1e-14 * size), slope));
    }

    /// <summary>Moves x into the domain. If that is round, it keeps the plane that parts the two.</summary>
    public void Confine(double[] x)
    {
        double[] inward = [.. x];
        problem.Domain.Project(x);
        Dense.Scale(inward, -1, inward);
        Dense.Add(inward, 1, x);
        if (!problem.Domain.IsPolyhedron && inward.Any(move => move != 0) && problem.Domain.Minimum(inward) is var least
            && double.IsFinite(least))
        {
            Keep(new(OfDomain, least, Array.ConvertAll(inward, move => -move)));
        }
    }

    /// <summary>The least move from the centre, in units of the lengths, that meets every cut; or else the proof that none does.</summary>
    /// <param name="centre">A point of the domain.</param>
    /// <param name="lengths">Each variable's unit.</param>
    /// <param name="level">The most that the objective may be, or null for any.</param>
    public (double[]? Move, Minorant? Proof) Nearest(double[] centre, double[] lengths, double? level)
    {
        Cut[] used = [.. cuts.Where(cut => cut.Function != 0 || level is not null), .. faces];
        List<double[]> rows = [];
        List<double> limits = [], norms = [];
        foreach (Cut cut in used)
        {
            double[] row = [.. cut.Slope.Zip(lengths, (slope, length) => slope * length)];
            double norm = Math.Sqrt(Dense.Dot(row, row)) is > 0 and var positive ? positive : 1;
            double limit = cut.Function switch { OfDomain => 0, 0 => level!.Value, var i => problem.Limits[i] };
            double room = limit - cut.Constant - Dense.Dot(cut.Slope, centre);
            Dense.Scale(row, 1 / norm, row);
            rows.Add(row);
            norms.Add(norm);
            // The centre is in the domain, whatever rounding says.
            limits.Add((cut.Function == OfDomain ? Math.Max(0, room) : room) / norm);
        }
        for (int j = 0; j < centre.Length; j++)
        {
            (double low, double high) = problem.Domain.Bounds(j);
            AddBound(j, -1, centre[j] - low);
            AddBound(j, 1, high - centre[j]);
        }

        LeastDistance search = new(rows, limits, centre.Length);
        bool found = search.Solve();
        Work = search.Work + (20L * rows.Count * centre.Length);
        (Cut Cut, double Weight)[] binding =
            [.. used.Select((cut, k) => (cut, search.Multipliers[k] / norms[k])).Where(pair => pair.Item2 > 0)];
        HashSet<Cut> useful = [.. binding.Select(pair => pair.Cut)];
        cuts = [.. cuts.OrderBy(useful.Contains)];
        return found ? (search.Point, null) : (null, Combine(binding, centre));

        void AddBound(int j, int sign, double room)
        {
            if (double.IsFinite(room))
            {
                rows.Add(new double[centre.Length]);
                rows[^1][j] = sign;
                limits.Add(Math.Max(0, room) / lengths[j]);
            }
        }
    }

    public void Transfer(StateArchive archive) => cuts = archive.List(
        cuts, (cut, fields) => new(fields.Value(cut?.Function ?? 0), fields.Value(cut?.Constant ?? 0), fields.Array(cut?.Slope)));

    private static Cut[] Faces(LinearRow row) => row.IsEquality
        ? [new(OfDomain, -row.Limit, row.Coefficients), new(OfDomain, row.Limit, Array.ConvertAll(row.Coefficients, entry => -entry))]
        : [new(OfDomain, -row.Limit, row.Coefficients)];

    private void Keep(Cut cut)
    {
        cuts.Add(cut);
        if (cuts.Count > 50 + (6 * cut.Slope.Length))
        {
            cuts.RemoveAt(0);
        }
    }

    /// <summary>
    /// Adds the cuts up. The search only chose their weights, so the sum is a proof whatever its accuracy. Slopes that cancel to
    /// within rounding count as level, without which no variable could be unbounded.
    /// </summary>
    private Minorant? Combine((Cut Cut, double Weight)[] binding, double[] centre)
    {
        double[] weights = new double[problem.Functions], slope = new double[centre.Length];
        double constant = 0, total = binding.Sum(pair => pair.Cut.Function == OfDomain ? 0 : pair.Weight);
        if (!(total > 0))
        {
            return null;
        }
        foreach ((Cut cut, double weight) in binding)
        {
            constant += weight / total * cut.Constant;
            Dense.Add(slope, weight / total, cut.Slope);
            if (cut.Function != OfDomain)
            {
                weights[cut.Function] += weight / total;
            }
        }
        for (int j = 0; j < slope.Length; j++)
        {
            if (Math.Abs(slope[j]) <= Rounding * binding.Sum(pair => pair.Weight / total * Math.Abs(pair.Cut.Slope[j])))
            {
                constant += slope[j] * centre[j];
                slope[j] = 0;
            }
        }
        return new(weights, constant - (1e-14 * binding.Sum(pair => pair.Weight / total * Math.Abs(pair.Cut.Constant))), slope);
    }

    /// <summary>The function is at least Constant + Slope·x all over the domain. For the domain's own cuts, that function is 0.</summary>
    private sealed record Cut(int Function, double Constant, double[] Slope);
}
