using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;

namespace PwS.Data.Maps;

/// <summary>The blocks of a map's pixels that are in memory, as a strip of sky moves over it.</summary>
internal sealed class HeldPixels(MapFile file, SkyMap map)
{
    /// <summary>HEALPix maps are held in whole pages, of so many blocks.</summary>
    private const int Block = SkyFilter.BlockPixels, Run = PixelBuffer.PagePixels / Block;

    private readonly bool[] _screened = new bool[(map.Pixels.Length + Block - 1) / Block];

    /// <summary>The blocks of the latest strip.</summary>
    private bool[] _held = new bool[(map.Pixels.Length + Block - 1) / Block];

    /// <summary>Moves to the blocks that a strip needs, and lets go of all others but the last strip's.</summary>
    /// <param name="worthwhile">The blocks that may be read at all.</param>
    /// <param name="buffers">The map's pixels, and any that are laid out like them and read with them.</param>
    /// <returns>The blocks that are still to be read, and those that can then be screened for the first time.</returns>
    public (bool[] Unread, bool[] Unscreened) MoveTo(SkyStrip strip, bool[] worthwhile, params PixelBuffer[] buffers)
    {
        var (inner, outer) = BlocksOf(strip);
        var (unread, unscreened, kept) = (new bool[outer.Length], new bool[outer.Length], new bool[outer.Length]);
        for (int block = 0; block < outer.Length; block++)
        {
            unread[block] = outer[block] && worthwhile[block] && !_held[block];
            unscreened[block] = inner[block] && worthwhile[block] && !_screened[block];
            _screened[block] |= unscreened[block];
            kept[block] = outer[block] || _held[block];
        }

        foreach (PixelBuffer pixels in buffers)
        {
            Release(pixels, kept);
            Pool(pixels, unread);
        }

        _held = outer;
        return (unread, unscreened);
    }

    private static void Release(PixelBuffer pixels, bool[] kept)
    {
        for (int first = 0; first < kept.Length && Array.IndexOf(kept, false, first) is >= 0 and var start;)
        {
            first = Array.IndexOf(kept, true, start) is >= 0 and var end ? end : kept.Length;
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

    /// <summary>Hands the memory of finished pages to those that will be written whole.</summary>
    private void Pool(PixelBuffer pixels, bool[] unread)
    {
        int pages = file is HealpixFile { Grid.Nested: true, Index: null } ? unread.Length / Run : 0;
        for (int page = 0; page < pages; page++)
        {
            if (!unread.AsSpan(page * Run, Run).Contains(false))
            {
                pixels.Pool(page);
            }
        }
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
