using PwS.Foundation.Kernels;

namespace PwS.Data.Sky;

/// <summary>Pixels with their places on the sky. Every method is safe to call from several threads.</summary>
internal abstract class SkyMap(PixelBuffer pixels) : IDisposable
{
    public PixelBuffer Pixels { get; } = pixels;

    /// <summary>The side of a pixel; the longest side where they differ.</summary>
    public abstract double PixelRadians { get; }

    /// <summary>The pixel that holds a Galactic direction, or −1 off the map.</summary>
    public abstract long PixelAt(Direction direction);

    /// <summary>The same for many directions.</summary>
    public virtual void PixelsAt(ReadOnlySpan<Direction> directions, Span<long> pixels)
    {
        for (int i = 0; i < directions.Length; i++)
        {
            pixels[i] = PixelAt(directions[i]);
        }
    }

    /// <summary>Whether another map is known to give every direction the same pixel.</summary>
    public abstract bool HasPixelsOf(SkyMap other);

    /// <summary>
    /// The value of the pixel that holds a Galactic direction; NaN if missing, masked or off the map.
    /// </summary>
    public double ValueAt(Direction direction) => PixelAt(direction) is >= 0 and var pixel ? Pixels[pixel] : double.NaN;

    /// <summary>The directions a little way from one, along the map's own two axes.</summary>
    public abstract (Direction First, Direction Second) AxesAt(Direction direction);

    /// <summary>A map of the same geometry whose pixels are all missing. It owns only those pixels.</summary>
    public abstract SkyMap Blank();

    public virtual void Dispose() => Pixels.Dispose();
}
