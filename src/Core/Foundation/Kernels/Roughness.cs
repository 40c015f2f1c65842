namespace PwS.Foundation.Kernels;

/// <summary>A quick measure of a grid's small-scale structure.</summary>
internal static unsafe class Roughness
{
    private const int Step = 4, Lag = 2;

    /// <summary>
    /// Sums each lane's absolute Laplacian at every fourth cell of a square, and counts the cells with data.
    /// </summary>
    public static int Sum(LaneGrid grid, ReadOnlySpan<CellState> states, int left, int top, int side, Span<float> sums)
    {
        int count = 0, across = Lag * grid.Lanes, down = across * grid.Stride;
        sums.Clear();
        fixed (float* total = sums[..grid.Lanes])
        {
            for (int y = top + 1; y < top + side; y += Step)
            {
                for (int x = left + 1; x < left + side; x += Step)
                {
                    if (states[(y * grid.Size) + x] == CellState.Empty || x < Lag || y < Lag)
                    {
                        continue;
                    }

                    count++;
                    float* p = (float*)grid.Origin + (((y * grid.Stride) + x) * grid.Lanes);
                    for (int lane = 0; lane < grid.Lanes; lane += 8, p += 8)
                    {
                        Lanes8 laplacian = Lanes8.Load(p - across) + Lanes8.Load(p + across) + Lanes8.Load(p - down)
                            + Lanes8.Load(p + down) - (Lanes8.Load(p) * 4f);
                        (Lanes8.Load(total + lane) + Lanes8.Max(laplacian, 0f - laplacian)).Store(total + lane);
                    }
                }
            }
        }

        return count;
    }

    /// <summary>The cell of a square where one lane's absolute Laplacian is greatest, and that size.</summary>
    public static (int X, int Y, float Size) Sharpest(
        LaneGrid grid, ReadOnlySpan<CellState> states, int left, int top, int side, int lane)
    {
        int across = Lag * grid.Lanes, down = across * grid.Stride;
        (int X, int Y, float Size) best = (left, top, 0);
        for (int y = Math.Max(top, Lag); y < Math.Min(top + side, grid.Size - Lag); y++)
        {
            for (int x = Math.Max(left, Lag); x < Math.Min(left + side, grid.Size - Lag); x++)
            {
                float* p = (float*)grid.Origin + (((y * grid.Stride) + x) * grid.Lanes) + lane;
                float size = MathF.Abs(p[-across] + p[across] + p[-down] + p[down] - (4 * *p));
                best = size > best.Size && states[(y * grid.Size) + x] != CellState.Empty ? (x, y, size) : best;
            }
        }

        return best;
    }
}
