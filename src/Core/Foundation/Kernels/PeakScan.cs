using System.Numerics;
using System.Runtime.Intrinsics;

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
    /// Writes a strip to its map. While the stores drain, it finds each run's largest value and its least negated, and
    /// each tile's Σ weight × value².
    /// </summary>
    /// <param name="weights">Each is 0 or 1. They are read only where a tile's are not all 1.</param>
    /// <param name="totals">[y][x]: each tile's sum of weights.</param>
    /// <param name="extremes">[y][x]: two for each run.</param>
    /// <param name="power">[y][x]: one for each tile.</param>
    public static void Summarise(
        Strip strip, PlaneMap map, PlaneMap weights, ReadOnlySpan<float> totals, Span<float> extremes,
        Span<float> power)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(weights.Stride, map.Stride);
        ReadOnlySpan<int> starts = strip.Starts;
        fixed (float* values = strip.Values, to = strip.PlaceIn(map), weight = strip.PlaceIn(weights))
        {
            nint at = 0, stride = map.Stride;
            for (int y = 0, tile = strip.X / Tile; y < starts.Length; y += Tile, tile += starts.Length / Tile)
            {
                Lanes8 high = float.MinValue, low = float.MaxValue, nextHigh = high, nextLow = low;
                Lanes8 p = 0f, q = 0f, r = 0f, s = 0f;
                bool whole = Vector128.Sum(Vector128.Create(totals[tile..])) == Strip.Width * Tile;
                foreach (int start in starts.Slice(y, Tile))
                {
                    float* row = values + start;
                    Strip.CopyRow(row, to + at);
                    Lanes8 a = Lanes8.Load(row), b = Lanes8.Load(row + Tile);
                    Lanes8 c = Lanes8.Load(row + Run), d = Lanes8.Load(row + Run + Tile);
                    high = Lanes8.Max(high, Lanes8.Max(a, b));
                    low = Lanes8.Min(low, Lanes8.Min(a, b));
                    nextHigh = Lanes8.Max(nextHigh, Lanes8.Max(c, d));
                    nextLow = Lanes8.Min(nextLow, Lanes8.Min(c, d));
                    if (!whole)
                    {
                        Prefetch.One(weight + at + (2 * Tile * stride));
                        Prefetch.One(weight + at + (2 * Tile * stride) + Run);
                        a *= Lanes8.Load(weight + at);
                        b *= Lanes8.Load(weight + at + Tile);
                        c *= Lanes8.Load(weight + at + Run);
                        d *= Lanes8.Load(weight + at + Run + Tile);
                    }

                    Lanes8.AddProduct(ref p, a, a);
                    Lanes8.AddProduct(ref q, b, b);
                    Lanes8.AddProduct(ref r, c, c);
                    Lanes8.AddProduct(ref s, d, d);
                    at += stride;
                }

                var sums = Lanes8.SumsOfPairs(Lanes8.SumsOfPairs(p, q), Lanes8.SumsOfPairs(r, s)).Vector;
                var most = Lanes8.GreaterOfPairs(
                    Lanes8.GreaterOfPairs(high, -low), Lanes8.GreaterOfPairs(nextHigh, -nextLow)).Vector;
                (sums.GetLower() + sums.GetUpper()).CopyTo(power[tile..]);
                Vector128.MaxNative(most.GetLower(), most.GetUpper()).CopyTo(extremes[tile..]);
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
