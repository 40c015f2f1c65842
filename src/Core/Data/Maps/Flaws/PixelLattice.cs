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

        for (int i = 0; i < Math.Abs(steps) && pixel >= 0; i++)
        {
            pixel = NestedStep(pixel, BitsOf(sphere, axis), steps > 0);
        }

        if (!sphere.Nested && pixel >= 0)
        {
            Chealpix.NestedToRing(sphere.Nside, pixel, out pixel);
        }

        return pixel;
    }

    /// <summary>Fills in the pixels along an axis, with a given one in the middle; −1 as for a step.</summary>
    public void Line(long pixel, int axis, Span<long> line)
    {
        int middle = line.Length / 2;
        long bits = map is HealpixMap { Nested: true } sphere ? BitsOf(sphere, axis) : 0;
        line[middle] = pixel;
        for (int i = 1; i <= middle; i++)
        {
            line[middle - i] = Next(line[middle - i + 1], forward: false);
            line[middle + i] = Next(line[middle + i - 1], forward: true);
        }

        long Next(long from, bool forward) =>
            from < 0 ? -1 : bits != 0 ? NestedStep(from, bits, forward) : Step(from, axis, forward ? 1 : -1);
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

    /// <summary>Within a face, one coordinate is a NESTED number's even bits and the other its odd.</summary>
    private static long BitsOf(HealpixMap sphere, int axis) =>
        (0x5555555555555555 << axis) & (((long)sphere.Nside * sphere.Nside) - 1);

    private static long NestedStep(long pixel, long bits, bool forward) => (pixel & bits) == (forward ? bits : 0)
        ? -1
        : (pixel & ~bits) | ((forward ? (pixel | ~bits) + 1 : (pixel & bits) - 1) & bits);
}
