using System.Numerics;
using PwS.Data.Sky;
using PwS.Foundation.Kernels;
using PwS.Interop;

namespace PwS.Data.Maps;

/// <summary>The numbering of a HEALPix map's pixels.</summary>
internal readonly record struct HealpixGrid(int Nside, bool Nested, Frame Frame);

/// <summary>The NESTED pixels of a lower Nside, in the map's frame.</summary>
internal sealed class HealpixCells(HealpixGrid map, int nside) : Cells
{
    /// <summary>No corner is further from its pixel's centre than this many radians over Nside.</summary>
    private const double MaxRadius = 1.07;

    private readonly int _bits = BitOperations.Log2((uint)(map.Nside / nside));
    private readonly Rotation _toGalactic = map.Frame.ToGalactic();

    public int Nside => nside;

    public Frame Frame => map.Frame;

    public override int Count => 12 * nside * nside;

    public int PixelsPerCell => 1 << (2 * _bits);

    /// <summary>Cells of at most some Nside, each of which is a run of these.</summary>
    public HealpixCells Coarser(int most) => new(map, Math.Min(most, nside));

    public override (int Cell, int Length) RunAt(long pixel)
    {
        if (map.Nested)
        {
            return ((int)(pixel >> (2 * _bits)), PixelsPerCell - (int)(pixel & (PixelsPerCell - 1)));
        }

        // Eastward along a ring, x rises and y falls. Rings end on a face's edge or, in face 4, where x reaches y.
        Chealpix.RingToNested(map.Nside, pixel, out long nested);
        int x = EvenBits(nested), y = EvenBits(nested >> 1);
        int length = Math.Min((1 << _bits) - x, y + 1);
        bool mayEnd = x < y && nested >> (2 * BitOperations.Log2((uint)map.Nside)) == 4;
        return ((int)(nested >> (2 * _bits)), mayEnd ? Math.Min(length, (y - x + 1) / 2) : length);
    }

    public override Cap Bounds(int cell)
    {
        var (x, y, z) = Chealpix.PixelToVector(nside, nested: true, cell);
        return new(_toGalactic.Apply(new(x, y, z)), MaxRadius / nside);
    }

    public override SkyMap Reserve() =>
        new HealpixMap(nside, nested: true, map.Frame, PixelBuffer.Allocate(Count, PixelType.Single, dense: false));

    /// <summary>A coordinate within the cell: every other bit of the NESTED number.</summary>
    private int EvenBits(long nested)
    {
        int bits = (int)nested & (PixelsPerCell - 1) & 0x55555555;
        bits = (bits | (bits >> 1)) & 0x33333333;
        bits = (bits | (bits >> 2)) & 0x0F0F0F0F;
        bits = (bits | (bits >> 4)) & 0x00FF00FF;
        return (bits | (bits >> 8)) & 0xFFFF;
    }
}
