using System.Buffers;
using PwS.Data.Sky;
using PwS.Interop;

namespace PwS.Analysis.Patches;

/// <summary>Flat images of one geometry. WCSLIB places every eighth sample, and the C layer places the rest.</summary>
internal sealed class ImageGroup(FlatMap geometry, GridPlan plan) : MapGroup
{
    private const int NodeStep = Spreading.Block / 2;

    /// <summary>The samples along each side of a pixel.</summary>
    public int Split { get; } = (int)Math.Ceiling(geometry.PixelRadians / (CoarsestSample * plan.CellRadians));

    public override double SplitWindow(SkyMap map, double ell) =>
        Math.Exp(-Math.Pow(ell * geometry.PixelRadians, 2) * (1 - (1.0 / (Split * Split))) / 24);

    public override void Spread(
        Stereographic projection, SpreadGrid grid, Span<SpreadLayer> layers, IReadOnlyList<SkyMap> geometries)
    {
        var window = WindowOf(projection);
        if (window.Columns <= 0 || window.Rows <= 0)
        {
            return;
        }

        int width = (2 * window.Columns) + 1, height = (2 * window.Rows) + 1;
        double[] lattice = ArrayPool<double>.Shared.Rent(2 * width * height);
        var directions = new Direction[width];
        for (int j = 0; j < height; j++)
        {
            var row = lattice.AsSpan(2 * j * width, 2 * width);
            for (int i = 0; i < width; i++)
            {
                row[2 * i] = PixelOf(window.FirstX + (i * NodeStep));
                row[(2 * i) + 1] = PixelOf(window.FirstY + (j * NodeStep));
            }

            geometry.Coordinates.ToSky(row, directions);
            for (int i = 0; i < width; i++)
            {
                (row[2 * i], row[(2 * i) + 1]) = projection.ToCell(directions[i]);
            }
        }

        Spreading.Image(grid, layers, layers.Length, window, lattice);
        ArrayPool<double>.Shared.Return(lattice);
    }

    protected override bool Admits(SkyMap map)
    {
        if (map is not FlatMap other || other.Width != geometry.Width || other.Height != geometry.Height)
        {
            return false;
        }

        double x = other.Width / 2.0, y = other.Height / 2.0;
        double[] pairs = [x, y, x / 2, y, x, y / 2, 1.5 * x, 1.5 * y];
        Direction[] ours = new Direction[4], theirs = new Direction[4];
        geometry.Coordinates.ToSky(pairs, ours);
        other.Coordinates.ToSky(pairs, theirs);
        return ours.Zip(theirs).All(pair => pair.First.AngleTo(pair.Second) < 1e-3 * geometry.PixelRadians);
    }

    private double PixelOf(int sample) => ((sample + 0.5) / Split) - 0.5;

    /// <summary>
    /// The samples that a patch may touch, from a mesh over it. Where the image wraps round or holds a pole,
    /// neighbouring points of the mesh land far apart, and the window widens by that distance.
    /// </summary>
    private SpreadWindow WindowOf(Stereographic projection)
    {
        const int Side = 33;
        double step = (plan.Size + 8.0) / (Side - 1);
        var pairs = new double[2 * Side * Side];
        Direction[] mesh =
        [
            .. Enumerable.Range(0, Side * Side)
                .Select(i => projection.ToSky((i % Side * step) - 4, (i / Side * step) - 4)),
        ];
        geometry.Coordinates.ToPixels(mesh, pairs);
        var (firstX, columns) = Range(0, geometry.Width);
        var (firstY, rows) = Range(1, geometry.Height);
        return new()
        {
            Width = geometry.Width,
            Height = geometry.Height,
            Split = Split,
            FirstX = firstX,
            FirstY = firstY,
            Columns = columns,
            Rows = rows,
        };

        (int First, int Blocks) Range(int axis, int length)
        {
            double low = length, high = -1;
            for (int i = 0; i < mesh.Length; i++)
            {
                double here = pairs[(2 * i) + axis];
                double next = pairs[(2 * (i % Side == 0 ? i + 1 : i - 1)) + axis];
                double above = pairs[(2 * (i < Side ? i + Side : i - Side)) + axis];
                double slack = double.MaxNumber(0, double.MaxNumber(Math.Abs(here - next), Math.Abs(here - above)));
                (low, high) = (double.MinNumber(low, here - slack), double.MaxNumber(high, here + slack));
            }

            int first = (int)Math.Max(low - 1, 0) * Split, end = (int)Math.Clamp(high + 2, 0, length) * Split;
            return (first, (end - first + Spreading.Block - 1) / Spreading.Block);
        }
    }
}
