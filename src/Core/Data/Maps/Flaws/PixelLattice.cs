using PwS.Data.Sky;
using PwS.Interop;

namespace PwS.Data.Maps.Flaws;

/// <summary>A map's pixels as rows and columns: an image's own, or those of each HEALPix face.</summary>
internal sealed class PixelLattice(SkyMap map)
{
    public SkyMap Map => map;

    /// <summary>The pixel some steps along axis 0 or 1; −1 beyond the image or the face.</summary>
    public long Step(long pixel, int axis, int steps)
    {
        if (map is FlatMap flat)
        {
            long place = (axis == 0 ? pixel % flat.Width : pixel / flat.Width) + steps;
            return place >= 0 && place < (axis == 0 ? flat.Width : flat.Height)
                ? pixel + (axis == 0 ? steps : (long)steps * flat.Width)
                : -1;
        }

        var sphere = (HealpixMap)map;
        if (!sphere.Nested)
        {
            Chealpix.RingToNested(sphere.Nside, pixel, out pixel);
        }

        // Within a face, one coordinate is in the even bits of the NESTED number and the other in the odd.
        long bits = (0x5555555555555555 << axis) & (((long)sphere.Nside * sphere.Nside) - 1), own = pixel & bits;
        for (int i = 0; i < Math.Abs(steps); i++)
        {
            if (own == (steps > 0 ? bits : 0))
            {
                return -1;
            }

            own = (steps > 0 ? (own | ~bits) + 1 : own - 1) & bits;
        }

        pixel = (pixel & ~bits) | own;
        if (!sphere.Nested)
        {
            Chealpix.NestedToRing(sphere.Nside, pixel, out pixel);
        }

        return pixel;
    }

    /// <summary>NaN if it is missing or off the lattice.</summary>
    public double ValueAt(long pixel) => pixel < 0 ? double.NaN : map.Pixels[pixel];

    public Direction CentreOf(long pixel)
    {
        if (map is not FlatMap flat)
        {
            return ((HealpixMap)map).CentreOf(pixel);
        }

        Span<Direction> place = stackalloc Direction[1];
        flat.Coordinates.ToSky([pixel % flat.Width, pixel / flat.Width], place);
        return place[0];
    }

    /// <summary>Consecutive pixels as doubles, with NaN for the missing.</summary>
    public void Read(long first, Span<double> values) => map.Pixels.Read(first, values);
}
