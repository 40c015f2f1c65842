using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;

namespace PwS.Data.Maps;

/// <summary>The sky that is worth reading: what is needed, less what a mask removes entirely.</summary>
/// <param name="needed">Null for all the sky.</param>
internal sealed class SkyFilter(IReadOnlyList<Cap>? needed)
{
    /// <summary>Pixels are read or skipped in blocks of this many: a small page of floats.</summary>
    public const int BlockPixels = 1024;

    /// <summary>Most caps are far from a whole group of HEALPix cells, and are tried once for it.</summary>
    private const int CellNside = 64, GroupNside = 8;

    /// <summary>Beyond a needed cap, so that the coarse variance pixels at its edge are whole.</summary>
    public const double MarginRadians = 0.75 * Angles.Degree;

    private readonly List<(HealpixCells Cells, bool[] Removed)> _masks = [];
    private readonly Dictionary<HealpixGrid, bool[]> _blocks = [];

    /// <summary>From now on, leaves out of HEALPix maps in a mask's frame the cells where it keeps nothing.</summary>
    /// <param name="mask">The mask's file.</param>
    /// <param name="blocks">The blocks of it that were read.</param>
    /// <param name="pixels">What was read.</param>
    public void Exclude(MapFile mask, bool[] blocks, PixelBuffer pixels)
    {
        if (mask.CellsOf(CellNside) is HealpixCells cells)
        {
            _masks.Add((cells, Removed(pixels, blocks, cells)));
            _blocks.Clear();
        }
    }

    /// <summary>Whether each block of a map's pixels is wanted.</summary>
    public bool[] Blocks(MapFile file)
    {
        if (file is not HealpixFile { Grid: var grid })
        {
            return FindBlocks(file);
        }

        return _blocks.TryGetValue(grid, out var known) ? known : _blocks[grid] = FindBlocks(file);
    }

    private static bool[] Removed(PixelBuffer mask, bool[] blocks, HealpixCells cells)
    {
        var zeros = new int[cells.Count];
        for (long start = 0; start < mask.Length; start += BlockPixels)
        {
            var pixels = mask.Slice<byte>(start, (int)Math.Min(BlockPixels, mask.Length - start));
            for (int at = 0; blocks[start / BlockPixels] && pixels[at..].IndexOf((byte)0) is >= 0 and int next;)
            {
                at += next;
                var (cell, length) = cells.RunAt(start + at);
                length = Math.Min(length, pixels.Length - at);
                zeros[cell] += pixels.Slice(at, length).Count((byte)0);
                at += length;
            }
        }

        return Array.ConvertAll(zeros, count => count == cells.PixelsPerCell);
    }

    private bool[] FindBlocks(MapFile file)
    {
        var blocks = new bool[(file.PixelCount + BlockPixels - 1) / BlockPixels];
        var cells = file.CellsOf(CellNside);
        if (needed is null && (cells is not HealpixCells || _masks.Count == 0))
        {
            Array.Fill(blocks, true);
            return blocks;
        }

        var wanted = WantedCells(cells);
        for (int block = 0; block < blocks.Length; block++)
        {
            long end = Math.Min((block + 1L) * BlockPixels, file.PixelCount);
            for (long pixel = (long)block * BlockPixels; pixel < end && !blocks[block];)
            {
                var (cell, length) = cells.RunAt(pixel);
                (blocks[block], pixel) = (wanted[cell], pixel + length);
            }
        }

        return blocks;
    }

    private bool[] WantedCells(Cells cells)
    {
        var wanted = new bool[cells.Count];
        var caps = needed?.Select(cap => (cap.Centre, Reach: cap.RadiusRadians + MarginRadians)).ToArray();
        var (near, groups) = (caps, (cells as HealpixCells)?.Coarser(GroupNside));
        for (int cell = 0, each = wanted.Length / (groups?.Count ?? 1); cell < wanted.Length; cell++)
        {
            if (caps is not null && groups is not null && cell % each == 0 && groups.Bounds(cell / each) is var group)
            {
                // A cell's cap may stand out of its group's by its own radius.
                Cap wider = new(group.Centre, group.RadiusRadians + cells.Bounds(cell).RadiusRadians);
                near = Array.FindAll(caps, cap => Touches([cap], wider));
            }

            wanted[cell] = !IsRemoved(cells, cell)
                && (near is null || (near is not [] && Touches(near, cells.Bounds(cell))));
        }

        return wanted;
    }

    private static bool Touches(ReadOnlySpan<(Direction Centre, double Reach)> caps, Cap bounds)
    {
        foreach (var (centre, reach) in caps)
        {
            // cos x ≥ 1 − x²/2, which rejects most caps without a cosine.
            double angle = Math.Min(reach + bounds.RadiusRadians, Math.PI), dot = centre.Dot(bounds.Centre);
            if (double.IsNaN(angle) || (dot >= 1 - (angle * angle / 2) && dot >= Math.Cos(angle) - 1e-12))
            {
                return true;
            }
        }

        return false;
    }

    private bool IsRemoved(Cells cells, int cell)
    {
        foreach (var (coarse, removed) in _masks)
        {
            if (cells is HealpixCells own && own.Frame == coarse.Frame && own.Nside >= coarse.Nside
                && removed[cell / (own.Count / coarse.Count)])
            {
                return true;
            }
        }

        return false;
    }
}
