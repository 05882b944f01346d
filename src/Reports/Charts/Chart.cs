using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using Sfls.Common;
using Sfls.Reports.Markup;

namespace Sfls.Reports.Charts;

/// <summary>
/// A line chart as inline SVG. Users' names go in its caption and legend, since OxyPlot reads markup in its own text.
/// </summary>
internal sealed partial record Chart(string XTitle, string YTitle, IReadOnlyList<Curve> Curves)
{
    public const int Width = 420, Height = 280;

    private const int PointsDrawn = 150;

    /// <summary>Whether to draw the line at zero, and keep it in view.</summary>
    public bool ZeroLine { get; init; }

    /// <summary>At most this many markers a curve, so that they do not hide it. Crosses are all drawn.</summary>
    public int Markers { get; init; } = 12;

    /// <summary>Whether X is given as its logarithm to base 10, and is to be labelled with its value.</summary>
    public bool LogX { get; init; }

    public static Html Legend(IEnumerable<Curve> curves, bool crosses)
    {
        var items = curves.Select(curve => Html.Of($"<li>{curve.Pen.Swatch}{curve.Name}</li>"));
        Html cross = crosses ? Html.Of($"<li>{Pen.CrossSwatch}infeasible iterate</li>") : Html.None;
        return Html.Of($"""<ul class="legend">{items}{cross}</ul>""");
    }

    public Html Figure(string caption, bool legend = false) => Html.Of($"""
        <figure><figcaption>{caption}</figcaption>
        <svg role="img" aria-label="{caption}" viewBox="0 0 {Width} {Height}">{Shapes()}</svg>
        {(legend ? Legend(Curves, false) : Html.None)}</figure>
        """);

    /// <summary>The content of an SVG element of <see cref="Width"/> by <see cref="Height"/>.</summary>
    public Html Shapes()
    {
        string svg = SvgExporter.ExportToString(Model(), Width, Height, isDocument: false);
        int opened = svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1;
        svg = svg[opened..svg.LastIndexOf("</svg>", StringComparison.Ordinal)];
        // Every chart names its clip paths alike, so two in one page would collide. The axes fit the data, so none is needed.
        return new(LongDecimals().Replace(Waste().Replace(svg, ""), "$1"));
    }

    private static LinearAxis Axis(AxisPosition position, string title, double[] values, double padding)
    {
        (double low, double high) = values.Length == 0 ? (0, 1) : (values.Min(), values.Max());
        double span = Math.Max(high - low, 1e-3 * Math.Max(Math.Abs(low), Math.Abs(high)));
        double margin = span < 1e-100 ? 1 : (span - (high - low)) / 2 + padding * span;
        return new()
        {
            Position = position,
            Title = title,
            AxisTitleDistance = position == AxisPosition.Left ? 18 : 8,
            Minimum = low - margin,
            Maximum = high + margin,
            IntervalLength = position == AxisPosition.Left ? 34 : 70,
            MinorTickSize = 0,
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = OxyColor.Parse("#e8ebee"),
            LabelFormatter = value => Text.Number(Math.Abs(value) < 1e-9 * span ? 0 : value),
        };
    }

    /// <summary>The ends of a point's two intervals.</summary>
    private static ChartPoint[] Bars(ChartPoint point) =>
        point.Intervals is var (left, right, low, high) && double.IsFinite(left + right + low + high)
        ? [new(left, point.Y), new(right, point.Y), new(point.X, low), new(point.X, high)]
        : [];

    private static ScatterSeries Scatter(IEnumerable<ChartPoint> points, ScatterSeries style)
    {
        style.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        return style;
    }

    private PlotModel Model()
    {
        ChartPoint[][] drawn = [.. Curves.Select(curve => curve.Thinned(PointsDrawn))];
        PlotModel model = new()
        {
            DefaultFont = "Helvetica, Arial, sans-serif",
            DefaultFontSize = 13,
            PlotAreaBorderColor = OxyColor.Parse("#8c959f"),
            Padding = new(4, 6, 16, 4),
        };
        ChartPoint[] all = [.. drawn.SelectMany(points => points).SelectMany(point => Bars(point).Append(point))];
        var across = Axis(AxisPosition.Bottom, XTitle, [.. all.Select(point => point.X)], 0.025);
        var heights = all.Select(point => point.Y);
        if (LogX)
        {
            across.MajorStep = Math.Ceiling((across.Maximum - across.Minimum) / 6);
            across.LabelFormatter = power => Text.Number(Math.Pow(10, power));
        }

        model.Axes.Add(across);
        model.Axes.Add(Axis(AxisPosition.Left, YTitle, [.. ZeroLine ? heights.Append(0) : heights], 0.06));
        if (ZeroLine)
        {
            model.Series.Add(new LineSeries
            {
                Color = OxyColors.Black,
                StrokeThickness = 1,
                Points = { new(across.Minimum, 0), new(across.Maximum, 0) }
            });
        }

        // The first curve matters most, so it is drawn last, on top.
        foreach ((Curve curve, ChartPoint[] points) in Curves.Zip(drawn).Reverse())
        {
            Draw(model, curve, points);
        }

        return model;
    }

    private void Draw(PlotModel model, Curve curve, ChartPoint[] points)
    {
        Pen pen = curve.Pen;
        var colour = OxyColor.Parse(pen.Colour);
        LineSeries line = new() { Color = colour, StrokeThickness = Pen.Thickness, Dashes = pen.Dashes is [] ? null : pen.Dashes };
        line.Points.AddRange(points.Select(point => new DataPoint(point.X, point.Y)));
        ChartPoint[] marked = [.. points.Where(point => point.Mark == Mark.Marker)];
        int every = curve.Joined ? (marked.Length + Markers - 1) / Markers : 1;
        LineSeries bars = new() { Color = OxyColor.FromAColor(110, colour), StrokeThickness = 1 };
        bars.Points.AddRange(points.SelectMany(Bars).Chunk(2)
            .SelectMany(ends => new DataPoint[] { new(ends[0].X, ends[0].Y), new(ends[1].X, ends[1].Y), DataPoint.Undefined }));
        line.IsVisible = curve.Joined;
        model.Series.Add(bars);
        model.Series.Add(line);
        model.Series.Add(Scatter(
            marked.Where((_, i) => (marked.Length - 1 - i) % every == 0),
            new()
            {
                MarkerType = pen == Pen.All[0] ? MarkerType.Circle : MarkerType.Custom,
                MarkerOutline = pen.Marker,
                MarkerFill = colour,
                MarkerSize = Pen.MarkerSize,
                MarkerStrokeThickness = 0
            }));
        model.Series.Add(Scatter(
            points.Where(point => point.Mark == Mark.Cross),
            new()
            {
                MarkerType = MarkerType.Cross,
                MarkerStroke = colour,
                MarkerStrokeThickness = 1.3,
                MarkerSize = Pen.MarkerSize + 1
            }));
    }

    [GeneratedRegex("""<defs>.*?</defs>| clip-path="[^"]*"|(?<=>)\s+(?=<)""", RegexOptions.Singleline)]
    private static partial Regex Waste();

    /// <summary>Within a tag, a tenth of a pixel is enough. The labels between tags keep their digits.</summary>
    [GeneratedRegex(@"(\.\d)\d+(?=[^<>]*>)")]
    private static partial Regex LongDecimals();
}
