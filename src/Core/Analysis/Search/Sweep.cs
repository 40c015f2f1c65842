namespace PwS.Analysis.Search;

/// <summary>
/// Puts peaks in an order in which the maps round each are likely to be in the cache: square by square, except that
/// none comes before a higher one near it.
/// </summary>
internal static class Sweep
{
    /// <summary>In cells: the side of a square, and that of the blocks by which nearness is judged.</summary>
    private const int Square = 64, Block = 4;

    /// <param name="peaks">Highest first.</param>
    /// <param name="size">Cells along the patch's side.</param>
    /// <param name="reach">In cells. Two peaks are near if squares of theirs overlap.</param>
    public static Peak[] Order(List<Peak> peaks, int size, Func<Peak, double> reach)
    {
        int blocks = size / Block;
        var (latest, turns, ordered) = (new byte[blocks * blocks], new int[peaks.Count], peaks.ToArray());
        for (int i = 0; i < ordered.Length; i++)
        {
            var (peak, cells) = (ordered[i], (int)reach(ordered[i]));
            int left = Math.Max(peak.X - cells, 0) / Block, right = (Math.Min(peak.X + cells, size - 1) / Block) + 1;
            int top = Math.Max(peak.Y - cells, 0) / Block, bottom = Math.Min(peak.Y + cells, size - 1) / Block;
            byte turn = checked((byte)((peak.Y / Square * (size / Square)) + (peak.X / Square)));
            for (int y = top; y <= bottom; y++)
            {
                foreach (byte other in latest.AsSpan((y * blocks) + left, right - left))
                {
                    turn = Math.Max(turn, other);
                }
            }

            for (int y = top; y <= bottom; y++)
            {
                latest.AsSpan((y * blocks) + left, right - left).Fill(turn);
            }

            turns[i] = (turn * ordered.Length) + i;
        }

        Array.Sort(turns, ordered);
        return ordered;
    }
}
