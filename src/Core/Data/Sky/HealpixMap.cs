using PwS.Foundation.Kernels;
using PwS.Interop;

namespace PwS.Data.Sky;

/// <summary>A HEALPix map of 12 Nside² pixels. Nside is a power of two.</summary>
internal sealed class HealpixMap(int nside, bool nested, Frame frame, PixelBuffer pixels) : SkyMap(pixels)
{
    private readonly Rotation _fromGalactic = frame.FromGalactic(), _toGalactic = frame.ToGalactic();

    public int Nside { get; } = nside;

    public bool Nested { get; } = nested;

    public Frame Frame { get; } = frame;

    public override double PixelRadians => Math.Sqrt(Math.PI / 3) / Nside;

    public override long PixelAt(Direction direction)
    {
        var (x, y, z) = _fromGalactic.Apply(direction);
        return direction.IsFinite ? Chealpix.VectorToPixel(Nside, Nested, x, y, z) : -1;
    }

    public override bool HasPixelsOf(SkyMap other) =>
        other is HealpixMap same && (same.Nside, same.Nested, same.Frame) == (Nside, Nested, Frame);

    public override (Direction First, Direction Second) AxesAt(Direction direction)
    {
        Direction own = _fromGalactic.Apply(direction);
        Rotation local = Rotation.CentredOn(own.LongitudeDegrees, own.LatitudeDegrees).Inverse.Then(_toGalactic);
        return (local.Apply(Direction.Normalised(1, 1e-4, 0)), local.Apply(Direction.Normalised(1, 0, 1e-4)));
    }

    public override SkyMap Blank() =>
        new HealpixMap(Nside, Nested, Frame, PixelBuffer.Allocate(Pixels.Length, PixelType.Single));

    /// <summary>The Galactic direction of a pixel's centre.</summary>
    public Direction CentreOf(long pixel)
    {
        var (x, y, z) = Chealpix.PixelToVector(Nside, Nested, pixel);
        return _toGalactic.Apply(new(x, y, z));
    }
}
