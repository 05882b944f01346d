using OxyPlot;
using Sfls.Reports.Markup;

namespace Sfls.Reports.Charts;

/// <summary>How one line is drawn. Pens differ in dashes and marker as well as in colour, so charts read in grey too.</summary>
internal sealed record Pen(string Colour, double[] Dashes, ScreenPoint[] Marker)
{
    public const double Thickness = 1.6, MarkerSize = 3;

    /// <summary>In Okabe and Ito's colours, which colour-blind readers can tell apart.</summary>
    public static readonly Pen[] All =
    [
        new("#0072b2", [], Polygon(12, 0, 1)),
        new("#d55e00", [6, 3], Polygon(4, 0.125, 1.3)),
        new("#009e73", [2, 2], Polygon(3, 0.75, 1.4)),
        new("#cc79a7", [8, 2, 2, 2], Polygon(4, 0, 1.3)),
        new("#e69f00", [12, 4], Polygon(3, 0.25, 1.4)),
        new("#444444", [6, 2, 2, 2, 2, 2], Polygon(3, 0, 1.4)),
    ];

    /// <summary>A legend's sample of the mark on an infeasible iterate.</summary>
    public static Html CrossSwatch => Frame(Html.Of($"""<path d="M13,2l8,8m0,-8l-8,8" stroke="#000" stroke-width="1.3"/>"""));

    /// <summary>A legend's sample of this pen, 34 by 12.</summary>
    public Html Swatch
    {
        get
        {
            var dashes = Dashes.Select(dash => Html.Of($"{dash} "));
            var corners = Marker.Select(corner =>
                Html.Of($"{Math.Round(17 + corner.X * MarkerSize, 1)},{Math.Round(6 + corner.Y * MarkerSize, 1)} "));
            return Frame(Html.Of($"""
                <path d="M0,6h34" stroke="{Colour}" stroke-width="{Thickness}" stroke-dasharray="{dashes}"/>
                <polygon points="{corners}" fill="{Colour}"/>
                """));
        }
    }

    private static Html Frame(Html shapes) => Html.Of($"""<svg width="34" height="12" aria-hidden="true">{shapes}</svg>""");

    private static ScreenPoint[] Polygon(int corners, double turn, double radius) =>
    [
        .. Enumerable.Range(0, corners).Select(i => Math.SinCos(Math.Tau * (turn + (double)i / corners)))
            .Select(angle => new ScreenPoint(radius * angle.Cos, radius * angle.Sin)),
    ];
}
