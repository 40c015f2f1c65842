using OxyPlot;
using PwS.Data.Sky;
using PwS.Foundation.Common;

namespace PwS.Output.Reports.Plots;

/// <summary>A line of the graticule, and its label with the place for it.</summary>
internal sealed record GridLine(DataPoint[] Points, string Label, DataPoint Anchor, bool IsMeridian);

/// <summary>A flat view of the sky with Galactic north up and longitude increasing to the left.</summary>
internal abstract class SkyView
{
    private const double MaxFieldRadians = 40 * Angles.Degree, MinFieldRadians = 0.25 * Angles.Degree;

    /// <summary>The view spans plus and minus this.</summary>
    public abstract DataPoint Half { get; }

    /// <summary>A field just large enough for the points, or the whole sky if they are spread widely.</summary>
    public static SkyView Holding(IReadOnlyList<Direction> points)
    {
        var centre = Direction.Normalised(points.Sum(p => p.X), points.Sum(p => p.Y), points.Sum(p => p.Z));
        return centre.IsFinite && points.All(point => centre.AngleTo(point) < MaxFieldRadians)
            ? new Field(centre, points)
            : new WholeSky();
    }

    public abstract DataPoint Project(double longitudeDegrees, double latitudeDegrees);

    public abstract IEnumerable<GridLine> Graticule();

    protected static DataPoint[] Trace(double from, double to, Func<double, DataPoint> point) =>
        [.. Enumerable.Range(0, 121).Select(i => point(double.Lerp(from, to, i / 120.0)))];

    /// <summary>Hammer's equal-area projection.</summary>
    internal sealed class WholeSky : SkyView
    {
        public override DataPoint Half => new(2.04, 1.02);

        public override DataPoint Project(double longitudeDegrees, double latitudeDegrees)
        {
            var (sinL, cosL) = Math.SinCos(Math.IEEERemainder(longitudeDegrees, 360) * Angles.Degree / 2);
            var (sinB, cosB) = Math.SinCos(latitudeDegrees * Angles.Degree);
            double scale = 1 / Math.Sqrt(1 + (cosB * cosL));
            return new(-2 * scale * cosB * sinL, scale * sinB);
        }

        public override IEnumerable<GridLine> Graticule() =>
        [
            .. Enumerable.Range(-3, 7).Select(i => i * 60).Select(l => new GridLine(
                Trace(-90, 90, b => Project(l, b)),
                Math.Abs(l) == 180 ? "" : $"{(l + 360) % 360}°",
                Project(l, 0),
                IsMeridian: true)),
            .. Enumerable.Range(-2, 5).Select(i => i * 30).Select(b => new GridLine(
                Trace(-180, 180, l => Project(l, b)),
                b == 0 ? "" : $"{b:+0;−0}°",
                Outside(Project(180, b)),
                IsMeridian: false)),
        ];

        private static DataPoint Outside(DataPoint edge) => new(edge.X - 0.13, edge.Y * 1.04);
    }

    /// <summary>The stereographic projection.</summary>
    private sealed class Field : SkyView
    {
        private static readonly double[] StepsDegrees = [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60];

        private readonly Direction _centre;
        private readonly Rotation _axes;
        private readonly DataPoint _middle;

        public Field(Direction centre, IReadOnlyList<Direction> points)
        {
            (_centre, _axes) = (centre, Rotation.CentredOn(centre.LongitudeDegrees, centre.LatitudeDegrees));
            DataPoint[] places = [.. points.Select(Place)];
            var (left, right) = (places.Min(p => p.X), places.Max(p => p.X));
            var (bottom, top) = (places.Min(p => p.Y), places.Max(p => p.Y));
            _middle = new((left + right) / 2, (bottom + top) / 2);
            double width = Math.Max(0.56 * Math.Max(right - left, top - bottom), MinFieldRadians);
            Half = new(width, Math.Max(0.56 * (top - bottom), width / 2));
        }

        public override DataPoint Half { get; }

        public override DataPoint Project(double longitudeDegrees, double latitudeDegrees) =>
            Place(Direction.FromDegrees(longitudeDegrees, latitudeDegrees));

        public override IEnumerable<GridLine> Graticule()
        {
            double reach = 2 * Half.X / Angles.Degree, l0 = _centre.LongitudeDegrees, b0 = _centre.LatitudeDegrees;
            double south = Math.Max(b0 - reach, -90), north = Math.Min(b0 + reach, 90);
            double across = Math.Min(180, reach / Math.Cos(Math.Max(-south, north) * Angles.Degree));
            return
            [
                .. Multiples(l0 - across, l0 + across).Select(l =>
                    Line(Trace(south, north, b => Project(l, b)), (l + 720) % 360, meridian: true)),
                .. Multiples(south, north).Select(b =>
                    Line(Trace(l0 + across, l0 - across, l => Project(l, b)), b, meridian: false)),
            ];
        }

        private static IEnumerable<double> Multiples(double from, double to)
        {
            double step = StepsDegrees.First(step => (to - from) / step <= 12);
            int first = (int)Math.Ceiling(from / step);
            return Enumerable.Range(first, (int)Math.Floor(to / step) - first + 1).Select(i => i * step);
        }

        /// <summary>The label goes where the line enters the view.</summary>
        private GridLine Line(DataPoint[] points, double degrees, bool meridian)
        {
            int first = Array.FindIndex(points, p => Math.Abs(p.X) < 0.97 * Half.X && Math.Abs(p.Y) < 0.97 * Half.Y);
            string label = first < 0 ? "" : $"{Numerals.Significant(degrees, 5)}°";
            return new(points, label, points[Math.Max(first, 0)], meridian);
        }

        private DataPoint Place(Direction direction)
        {
            var (x, east, north) = _axes.Apply(direction);
            return new((-2 * east / (1 + x)) - _middle.X, (2 * north / (1 + x)) - _middle.Y);
        }
    }
}
