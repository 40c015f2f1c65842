using System.Numerics;

namespace PwS.Foundation.Kernels;

/// <summary>
/// The paper's check of every pixel for a maximum of the likelihood (section 4.2.1), in two steps. Each run of a map
/// is summarised while it is still in the cache, and only those whose extremes pass a threshold are read again.
/// </summary>
internal static unsafe class PeakScan
{
    /// <summary>A run is this many cells wide, and <see cref="Tile"/> high: two tiles.</summary>
    public const int Run = 16, Tile = 8;

    /// <summary>
    /// For each run down a strip: its largest value, its least negated, and each tile's Σ weight × value².
    /// </summary>
    /// <param name="strip">Its rows, <see cref="LineTransform.Pitch"/> apart.</param>
    /// <param name="weights">They are read only where a tile's are not all 1.</param>
    /// <param name="stride">Of the weights.</param>
    /// <param name="tiles">Along the map's side. The next three start at the strip, with rows this far apart.</param>
    /// <param name="totals">Each tile's sum of weights.</param>
    /// <param name="extremes">Two for each run.</param>
    /// <param name="power">One for each tile.</param>
    public static void Summarise(
        ReadOnlySpan<float> strip, ReadOnlySpan<float> weights, int stride, int tiles, ReadOnlySpan<float> totals,
        Span<float> extremes, Span<float> power)
    {
        const int Pitch = LineTransform.Pitch;
        int last = (tiles * Tile) - 1;
        fixed (float* first = strip[..((last * Pitch) + Run)], weight = weights[..((last * stride) + Run)])
        {
            float* row = first;
            nint at = 0;
            for (int tile = 0; tile < tiles * tiles; tile += tiles)
            {
                Lanes8 high = float.MinValue, low = float.MaxValue, left = 0f, right = 0f;
                bool whole = totals[tile] + totals[tile + 1] == Run * Tile;
                for (int y = 0; y < Tile; y++, at += stride, row += Pitch)
                {
                    Lanes8 a = Lanes8.Load(row), b = Lanes8.Load(row + Tile);
                    high = Lanes8.Max(high, Lanes8.Max(a, b));
                    low = Lanes8.Min(low, Lanes8.Min(a, b));
                    left = Lanes8.MultiplyAdd(whole ? a : a * Lanes8.Load(weight + at), a, left);
                    right = Lanes8.MultiplyAdd(whole ? b : b * Lanes8.Load(weight + at + Tile), b, right);
                }

                (extremes[tile], extremes[tile + 1]) = (high.Largest(), (-low).Largest());
                (power[tile], power[tile + 1]) = (left.Sum(), right.Sum());
            }
        }
    }

    /// <summary>Asks for the cells that <see cref="Find"/> will read.</summary>
    public static void Expect(ReadOnlySpan<float> cells, int stride) =>
        Prefetch.Rows(cells[1..], stride, Run, Tile + 2);

    /// <summary>
    /// Finds the cells of one run where sign × value exceeds a threshold and its eight neighbours. The cells start one
    /// row above the run and one column before it. Returns how many there are, each given as row × Run + column.
    /// </summary>
    public static int Find(ReadOnlySpan<float> cells, int stride, float threshold, float sign, Span<int> places)
    {
        int found = 0;
        fixed (float* corner = cells[..(((Tile + 1) * stride) + Run + 2)])
        {
            float* row = corner + stride + 1;
            for (int y = 0; y < Tile; y++, row += stride)
            {
                uint above = Lanes8.Above(Lanes8.Load(row) * sign, threshold)
                    | (Lanes8.Above(Lanes8.Load(row + 8) * sign, threshold) << 8);
                for (; above != 0; above &= above - 1)
                {
                    int x = BitOperations.TrailingZeroCount(above);
                    if (IsPeak(row + x, stride, sign))
                    {
                        places[found++] = (y * Run) + x;
                    }
                }
            }
        }

        return found;
    }

    /// <summary>Of equal neighbours, the first in memory is the peak.</summary>
    private static bool IsPeak(float* p, int stride, float sign)
    {
        float value = sign * *p;
        return value > sign * p[-1] && value >= sign * p[1] && value > sign * p[-stride] && value >= sign * p[stride]
            && value > sign * p[-stride - 1] && value > sign * p[-stride + 1]
            && value >= sign * p[stride - 1] && value >= sign * p[stride + 1];
    }
}
