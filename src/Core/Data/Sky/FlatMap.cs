using PwS.Foundation.Kernels;

namespace PwS.Data.Sky;

/// <summary>An image's world coordinates. Pixels count from 0 at the first one's centre. Thread-safe.</summary>
internal interface IImageCoordinates : IDisposable
{
    /// <summary>
    /// Galactic directions of (x, y) pairs, also beyond the image; NaN where the projection has none.
    /// </summary>
    void ToSky(ReadOnlySpan<double> pairs, Span<Direction> directions);

    /// <summary>The (x, y) pairs of Galactic directions; NaN where the projection has none.</summary>
    void ToPixels(ReadOnlySpan<Direction> directions, Span<double> pairs);

    /// <summary>The same for one direction.</summary>
    (double X, double Y) ToPixel(Direction direction)
    {
        Span<double> pair = stackalloc double[2];
        ToPixels([direction], pair);
        return (pair[0], pair[1]);
    }

    /// <summary>True only if others are known to be equal to these.</summary>
    bool IsSameAs(IImageCoordinates other) => ReferenceEquals(this, other);
}

/// <summary>An image with world coordinates, stored row by row.</summary>
internal sealed class FlatMap : SkyMap
{
    public FlatMap(int width, int height, IImageCoordinates coordinates, PixelBuffer pixels)
        : base(pixels)
    {
        (Width, Height, Coordinates) = (width, height, coordinates);
        double x = (width - 1) / 2.0, y = (height - 1) / 2.0;
        Span<Direction> points = stackalloc Direction[3];
        coordinates.ToSky([x, y, x + 1, y, x, y + 1], points);
        PixelRadians = Math.Max(points[0].AngleTo(points[1]), points[0].AngleTo(points[2]));
    }

    public int Width { get; }

    public int Height { get; }

    public IImageCoordinates Coordinates { get; }

    /// <summary>Measured at the image's centre.</summary>
    public override double PixelRadians { get; }

    public override long PixelAt(Direction direction) => Nearest(Coordinates.ToPixel(direction));

    public override void PixelsAt(ReadOnlySpan<Direction> directions, Span<long> pixels)
    {
        var pairs = new double[2 * directions.Length];
        Coordinates.ToPixels(directions, pairs);
        for (int i = 0; i < directions.Length; i++)
        {
            pixels[i] = Nearest((pairs[2 * i], pairs[(2 * i) + 1]));
        }
    }

    public override bool HasPixelsOf(SkyMap other) =>
        other is FlatMap same && (same.Width, same.Height) == (Width, Height) && Coordinates.IsSameAs(same.Coordinates);

    public override (Direction First, Direction Second) AxesAt(Direction direction)
    {
        var (x, y) = Coordinates.ToPixel(direction);
        Span<Direction> ahead = stackalloc Direction[2];
        Coordinates.ToSky([x + 1, y, x, y + 1], ahead);
        return (ahead[0], ahead[1]);
    }

    public override SkyMap Blank() =>
        new FlatMap(Width, Height, Coordinates, PixelBuffer.Allocate(Pixels.Length, PixelType.Single));

    public override void Dispose()
    {
        Coordinates.Dispose();
        base.Dispose();
    }

    private long Nearest((double X, double Y) place)
    {
        var (x, y) = (Math.Floor(place.X + 0.5), Math.Floor(place.Y + 0.5));
        return x >= 0 && x < Width && y >= 0 && y < Height ? ((long)y * Width) + (long)x : -1;
    }
}
