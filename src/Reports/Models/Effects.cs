using Sfls.Algorithms.Models;
using Sfls.Common;
using Sfls.Data;
using Sfls.Data.Libsvm;
using Sfls.Data.Tables;

namespace Sfls.Reports.Models;

/// <summary>What one value of a column adds to each of a row's scores.</summary>
/// <param name="Value">The value, in words.</param>
/// <param name="Scores">What it adds.</param>
internal sealed record Effect(string Value, double[] Scores)
{
    /// <summary>The number, for a point on a numeric column's curve.</summary>
    public double? At { get; init; }
}

/// <summary>A column's part in a model.</summary>
/// <param name="Name">The column.</param>
/// <param name="Effects">Its categories, or points on its curve, and then any effect of a missing value.</param>
/// <param name="Slope">For numbers, what each unit adds from one point until the next, and beyond the ends. Otherwise empty.</param>
internal sealed record ColumnEffects(string Name, Effect[] Effects, double[] Slope)
{
    /// <summary>The most that the column's listed values move a score. With none listed, its slope.</summary>
    public double Range => Effects is []
        ? Slope.Max(Math.Abs)
        : Effects[0].Scores.Select((_, lane) => Effects.Max(effect => effect.Scores[lane]) - Effects.Min(effect => effect.Scores[lane]))
            .Max();
}

/// <summary>A classifier's scores as a base and an effect for each column, in the columns' own units.</summary>
internal sealed class Effects
{
    private readonly Classifier classifier;
    private readonly int width, lanes;

    public Effects(Classifier classifier)
    {
        this.classifier = classifier;
        width = classifier.Encoding.Width;
        lanes = classifier.Parts.X.Length / width;
        Base = classifier.Encoding.HasIntercept ? Weights(width - 1) : new double[lanes];
        IEnumerable<ColumnEffects> columns =
            classifier.Encoding is TableEncoding table ? Of(table) : Of((LibsvmEncoding)classifier.Encoding);
        Columns = [.. columns.OrderByDescending(column => column.Range)];
    }

    public string[] ScoreNames => classifier.ScoreNames[..lanes];

    public double[] Base { get; }

    /// <summary>The columns, those that move the scores most first.</summary>
    public ColumnEffects[] Columns { get; }

    private double[] Weights(int feature, double factor = 1) =>
        [.. Enumerable.Range(0, lanes).Select(lane => factor * classifier.Parts.X[(lane * width) + feature])];

    private static double[] Sum(double[] first, double[] second) => [.. first.Zip(second, (a, b) => a + b)];

    private IEnumerable<ColumnEffects> Of(LibsvmEncoding libsvm) => Enumerable.Range(0, libsvm.Features).Select(feature =>
        new ColumnEffects(Labels.Canonical(feature + libsvm.FirstIndex), [], Weights(feature, 1 / (libsvm.Scales?[feature] ?? 1))));

    private IEnumerable<ColumnEffects> Of(TableEncoding table)
    {
        int first = 0;
        foreach (ColumnEncoding column in table.Columns)
        {
            double[] missing = column.MarksMissing ? Weights(first + column.Width - 1) : [];
            yield return column is NumberColumn number ? Of(number, first, missing) : Of((CategoryColumn)column, first, missing);
            first += column.Width;
        }
    }

    private ColumnEffects Of(CategoryColumn column, int first, double[] missing)
    {
        IEnumerable<Effect> effects = column.Categories.Select((category, c) => new Effect(category, Weights(first + c)));
        effects = lanes == 1 ? effects.OrderByDescending(effect => effect.Scores[0]) : effects;
        return new(column.Name, [.. effects, .. missing is [] ? Array.Empty<Effect>() : [new("(missing)", missing)]], []);
    }

    private ColumnEffects Of(NumberColumn column, int first, double[] missing)
    {
        List<Effect> effects = [];
        if (column.Bins == 0)
        {
            // With standard scaling, these are the mean and one deviation to each side of it.
            effects.AddRange(new[] { column.Fill - column.Scale, column.Fill, column.Fill + column.Scale }
                .Select(at => new Effect(column.Time is null ? Text.Number(at) : column.Write(at), Line(at)) { At = at }));
        }
        else
        {
            effects.Add(new($"just below {column.Write(column.Edges[0])}", Sum(Line(column.Edges[0]), Weights(first + 1))));
            effects.AddRange(column.Edges.Select((edge, e) =>
                new Effect(column.Write(edge), Sum(Line(edge), Weights(first + 2 + e))) { At = edge }));
        }

        if (missing is not [])
        {
            effects.Add(new("(missing)", Sum(Line(column.Fill), missing)));
        }

        return new(column.Name, [.. effects], Weights(first, 1 / column.Scale));

        double[] Line(double at) => Weights(first, (at - column.Centre) / column.Scale);
    }
}
