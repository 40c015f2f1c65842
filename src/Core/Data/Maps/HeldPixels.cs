using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;

namespace PwS.Data.Maps;

/// <summary>The blocks of a map's pixels that are in memory, as a strip of sky moves over it.</summary>
internal sealed class HeldPixels(MapFile file, SkyMap map)
{
    private const int Block = SkyFilter.BlockPixels;

    /// <summary>
    /// HEALPix maps are held in runs of at least 64 blocks, so that few calls give their pages back. Each that is
    /// recycled is one of the 65,530 mappings that Linux allows a process, so a map has 768 at most.
    /// </summary>
    private readonly int _run = (int)Math.Max(64, map.Pixels.Length / Block / 768);

    private readonly bool[] _screened = new bool[(map.Pixels.Length + Block - 1) / Block];

    /// <summary>The blocks of the latest strip, and of the one before, which may still be in use.</summary>
    private bool[] _held = new bool[(map.Pixels.Length + Block - 1) / Block];
    private bool[] _before = new bool[(map.Pixels.Length + Block - 1) / Block];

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
            Recycle(pixels, kept, unread);
            Release(pixels, kept);
        }

        (_before, _held) = (_held, outer);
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

    private bool[] InWholeRuns(bool[] blocks)
    {
        var whole = new bool[blocks.Length];
        for (int first = 0; first < blocks.Length; first += _run)
        {
            int length = Math.Min(_run, blocks.Length - first);
            whole.AsSpan(first, length).Fill(blocks.AsSpan(first, length).Contains(true));
        }

        return whole;
    }

    private (bool[] Inner, bool[] Outer) BlocksOf(SkyStrip strip) => map is FlatMap image
        ? ImageRows.Blocks(image, strip.Needed)
        : (strip.Inner.Blocks(file), InWholeRuns(strip.Outer.Blocks(file)));

    /// <summary>
    /// Hands the memory of finished runs to those that will be written whole. A strip of a NESTED map is too ragged for
    /// huge pages, and clearing small ones costs more than reading into them.
    /// </summary>
    private void Recycle(PixelBuffer pixels, bool[] kept, bool[] unread)
    {
        int runs = file is HealpixFile { Grid.Nested: true, Index: null } ? kept.Length / _run : 0;
        var starts = Enumerable.Range(0, runs).Select(run => run * _run);
        var finished = new Queue<int>(starts.Where(block => _before[block] && !kept[block]));
        foreach (int to in starts.Where(block => !unread.AsSpan(block, _run).Contains(false)))
        {
            if (finished.TryDequeue(out int from))
            {
                pixels.Recycle((long)from * Block, (long)to * Block, _run * Block);
            }
            else
            {
                pixels.Provide((long)to * Block, _run * Block);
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
