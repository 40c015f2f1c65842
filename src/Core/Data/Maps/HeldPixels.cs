using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;

namespace PwS.Data.Maps;

/// <summary>The blocks of a map's pixels that are in memory, as a strip of sky moves over it.</summary>
internal sealed class HeldPixels(MapFile file, SkyMap map)
{
    private const int Block = SkyFilter.BlockPixels;

    /// <summary>HEALPix maps are held in runs of this many blocks, so that few calls give their pages back.</summary>
    private const int Run = 64;

    private readonly bool[] _screened = new bool[(map.Pixels.Length + Block - 1) / Block];
    private bool[] _held = new bool[(map.Pixels.Length + Block - 1) / Block];

    /// <summary>Moves to the blocks that a strip needs.</summary>
    /// <param name="worthwhile">The blocks that may be read at all.</param>
    /// <returns>The blocks that are still to be read, and those that can then be screened for the first time.</returns>
    public (bool[] Unread, bool[] Unscreened) MoveTo(SkyStrip strip, bool[] worthwhile)
    {
        var (inner, outer) = BlocksOf(strip);
        var (unread, unscreened) = (Unread(outer, worthwhile), new bool[_held.Length]);
        for (int block = 0; block < _held.Length; block++)
        {
            unscreened[block] = inner[block] && worthwhile[block] && !_screened[block];
            _screened[block] |= unscreened[block];
        }

        _held = outer;
        return (unread, unscreened);
    }

    /// <summary>The blocks that a move would leave to be read.</summary>
    public bool[] Unread(SkyStrip strip, bool[] worthwhile) => Unread(BlocksOf(strip).Outer, worthwhile);

    /// <summary>Gives back the memory of the other blocks, in pixels that are laid out like the map's.</summary>
    public void Release(PixelBuffer pixels)
    {
        for (int first = 0; first < _held.Length && Array.IndexOf(_held, false, first) is >= 0 and var start;)
        {
            first = Array.IndexOf(_held, true, start) is >= 0 and var end ? end : _held.Length;
            pixels.Discard((long)start * Block, (long)first * Block);
        }
    }

    private static bool[] InWholeRuns(bool[] blocks)
    {
        var whole = new bool[blocks.Length];
        for (int first = 0; first < blocks.Length; first += Run)
        {
            int length = Math.Min(Run, blocks.Length - first);
            whole.AsSpan(first, length).Fill(blocks.AsSpan(first, length).Contains(true));
        }

        return whole;
    }

    private (bool[] Inner, bool[] Outer) BlocksOf(SkyStrip strip) => map is FlatMap image
        ? ImageRows.Blocks(image, strip.Needed)
        : (strip.Inner.Blocks(file), InWholeRuns(strip.Outer.Blocks(file)));

    private bool[] Unread(bool[] needed, bool[] worthwhile)
    {
        var unread = new bool[needed.Length];
        for (int block = 0; block < unread.Length; block++)
        {
            unread[block] = needed[block] && worthwhile[block] && !_held[block];
        }

        return unread;
    }
}

/// <summary>Some patches' sky, and the same with the neighbours by which its pixels are judged.</summary>
internal sealed class SkyStrip(IReadOnlyList<Cap> needed)
{
    /// <summary>A block of a ring may span the sky's whole width, but is never this high.</summary>
    private const double Neighbours = 2 * Angles.Degree;

    public IReadOnlyList<Cap> Needed => needed;

    public SkyFilter Inner { get; } = new(needed);

    public SkyFilter Outer { get; } =
        new([.. needed.Select(cap => new Cap(cap.Centre, cap.RadiusRadians + Neighbours))]);
}
