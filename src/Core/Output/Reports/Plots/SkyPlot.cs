using System.Globalization;
using System.Text;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;
using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Output.Catalogues;

namespace PwS.Output.Reports.Plots;

/// <summary>Dots on the sky.</summary>
internal static class SkyPlot
{
    /// <summary>Only the best rows are drawn: more would be a blur.</summary>
    public const int MaxPoints = 30_000;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>
    /// The accepted objects, coloured by class and sized by S/N. The candidates set the view, since they cover the maps
    /// better. The rarest class goes on top.
    /// </summary>
    public static string ToSvg(Table candidates, Output.Catalogues.Selection selection) => ToSvg(
        candidates.Directions(),
        selection.Classes.Index().OrderByDescending(each => each.Item.Rows)
            .Select(each => (each.Index, Dots(selection.Accepted, each.Item.Name))));

    /// <param name="shown">What the view must hold.</param>
    /// <param name="layers">From the bottom up.</param>
    public static string ToSvg(
        Direction[] shown, IEnumerable<(int Colour, IEnumerable<(Direction Place, double Size)> Dots)> layers)
    {
        var view = SkyView.Holding(Array.FindAll(shown, point => point.IsFinite));
        var model = Figure.Blank();
        (model.Padding, model.PlotMargins) = (new(1), new(0));
        model.PlotAreaBorderThickness = new(view is SkyView.WholeSky ? 0 : 1);
        model.Axes.Add(Hidden(AxisPosition.Bottom, view.Half.X));
        model.Axes.Add(Hidden(AxisPosition.Left, view.Half.Y));
        foreach (var line in view.Graticule())
        {
            var series = new LineSeries { Color = OxyColor.FromAColor(110, Figure.Faint), StrokeThickness = 0.7 };
            series.Points.AddRange(line.Points);
            model.Series.Add(series);
            model.Annotations.Add(Label(line));
        }

        int width = view.Half.X > 1.3 * view.Half.Y ? 1100 : 720;
        string svg = model.ToSvg(width, (int)(width * view.Half.Y / view.Half.X));

        // The plotting library is slow over so many dots, so they are written here. They go under its labels.
        int start = svg.IndexOf('>', StringComparison.Ordinal) + 1;
        var all = new StringBuilder().Append(svg.AsSpan(0, start));
        foreach (var (colour, dots) in layers)
        {
            all.Append(Invariant, $"<g fill=\"{Figure.CssColour(colour)}\" fill-opacity=\"0.8\">");
            foreach (var (place, size) in dots)
            {
                AppendDot(all, model, view.Project(place.LongitudeDegrees, place.LatitudeDegrees), size);
            }

            all.Append("</g>");
        }

        return all.Append(svg.AsSpan(start)).ToString();
    }

    private static LinearAxis Hidden(AxisPosition position, double half) =>
        new() { Position = position, Minimum = -half, Maximum = half, IsAxisVisible = false };

    private static TextAnnotation Label(GridLine line) => new()
    {
        Text = line.Label,
        TextPosition = line.Anchor,
        StrokeThickness = 0,
        FontSize = 11,
        Padding = new(2, 1, 2, 1),
        Background = OxyColor.FromAColor(line.Label.Length > 0 ? (byte)210 : (byte)0, OxyColors.White),
        TextHorizontalAlignment = line.IsMeridian ? HorizontalAlignment.Center : HorizontalAlignment.Left,
        TextVerticalAlignment = VerticalAlignment.Middle,
    };

    private static IEnumerable<(Direction, double)> Dots(Table table, string className)
    {
        var (longitudes, latitudes, snr) = (table.Numbers("GLON"), table.Numbers("GLAT"), table.NumbersOrNaN("SNR"));
        double least = Math.Clamp(70 / Math.Sqrt(table.Count + 1), 0.9, 3.5);
        return table.RowsOf(className).Where(row => row < MaxPoints).Select(row => (
            Direction.FromDegrees(longitudes[row], latitudes[row]),
            least * (1 + double.MinNumber(2, double.MaxNumber(0, Math.Log10(snr[row] / 4))))));
    }

    /// <summary>To a tenth of a pixel, on a plot that has been laid out.</summary>
    private static void AppendDot(StringBuilder svg, PlotModel model, DataPoint place, double radius)
    {
        ScreenPoint centre = model.Axes[0].Transform(place.X, place.Y, model.Axes[1]);
        if (centre.X >= 0 && centre.Y >= 0)
        {
            var (x, y, r) = (Tenths(centre.X), Tenths(centre.Y), Tenths(radius));
            svg.Append(
                Invariant, $"<circle cx=\"{x / 10}.{x % 10}\" cy=\"{y / 10}.{y % 10}\" r=\"{r / 10}.{r % 10}\"/>");
        }

        static int Tenths(double pixels) => (int)Math.Round(10 * pixels);
    }
}
