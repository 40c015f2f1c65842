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

        foreach (var (colour, dots) in layers)
        {
            model.Series.Add(Points(dots, view, Figure.Colour(colour)));
        }

        int width = view.Half.X > 1.3 * view.Half.Y ? 1100 : 720;
        return model.ToSvg(width, (int)(width * view.Half.Y / view.Half.X));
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

    private static ScatterSeries Points(IEnumerable<(Direction Place, double Size)> dots, SkyView view, OxyColor colour)
    {
        var series = new ScatterSeries
        {
            MarkerType = MarkerType.Circle,
            MarkerFill = OxyColor.FromAColor(204, colour),
            EdgeRenderingMode = EdgeRenderingMode.Automatic,
        };
        foreach (var (place, size) in dots)
        {
            var point = view.Project(place.LongitudeDegrees, place.LatitudeDegrees);
            series.Points.Add(new(point.X, point.Y, Math.Round(size, 1)));
        }

        return series;
    }
}
