using PwS.Foundation.Kernels;

namespace PwS.Tests.Twins;

/// <summary>The kernels over maps and positions, one element at a time.</summary>
internal static class MapTwins
{
    /// <summary>The places of a map's peaks above a threshold, and each tile's weighted power.</summary>
    public static List<(int X, int Y)> Scan(
        PlaneMap map, PlaneMap weights, float threshold, float sign, Span<float> power)
    {
        List<(int, int)> peaks = [];
        power.Clear();
        for (int y = 0; y < map.Size; y++)
        {
            Span<float> rows = map.From(-1, y - 1), weight = weights.Row(y);
            for (int x = 0; x < map.Size; x++)
            {
                float value = sign * rows[map.Stride + x + 1];
                power[(y / PeakScan.Tile * (map.Size / PeakScan.Tile)) + (x / PeakScan.Tile)] += weight[x] * value
                    * value;
                bool peak = value > threshold;
                for (int i = 0; peak && i < 9; i++)
                {
                    float other = sign * rows[(i / 3 * map.Stride) + x + (i % 3)];
                    peak = i < 4 ? value > other : value >= other;
                }

                if (peak)
                {
                    peaks.Add((x, y));
                }
            }
        }

        return peaks;
    }

    /// <summary>The same through the kernels. <paramref name="totals"/> holds each tile's sum of weights.</summary>
    public static List<(int X, int Y)> FastScan(
        PlaneMap map, PlaneMap weights, float[] totals, float threshold, float sign, Span<float> power)
    {
        List<(int, int)> peaks = [];
        int tiles = map.Size / PeakScan.Tile;
        Span<float> extremes = stackalloc float[tiles * tiles];
        Span<float> strip = stackalloc float[map.Size * Strip.Width];
        int[] starts = [.. Enumerable.Range(0, map.Size).Select(y => (y ^ 5) * Strip.Width)];
        for (int x = 0; x < map.Size; x += Strip.Width)
        {
            for (int y = 0; y < map.Size; y++)
            {
                map.From(x, y)[..Strip.Width].CopyTo(strip[starts[y]..]);
            }

            PeakScan.Summarise(new(x, strip, starts), map, weights, totals, extremes, power);
        }

        Span<int> places = stackalloc int[PeakScan.Run * PeakScan.Tile];
        for (int y = 0, first = 0; y < map.Size; y += PeakScan.Tile, first += tiles)
        {
            for (int x = 0; x < map.Size; x += PeakScan.Run)
            {
                bool passes = extremes[first + (x / PeakScan.Tile) + (sign > 0 ? 0 : 1)] > threshold;
                foreach (int place in places[..(passes
                    ? PeakScan.Find(map.From(x - 1, y - 1), map.Stride, threshold, sign, places)
                    : 0)])
                {
                    peaks.Add((x + (place % PeakScan.Run), y + (place / PeakScan.Run)));
                }
            }
        }

        return peaks;
    }

    public static (double Sum, double First, double Second) Weigh(
        float[] lnPrior, float largest, (float Slope, float Square, float Cube, float Floor) cubic, float[] values)
    {
        (double Sum, double First, double Second) sums = default;
        for (int i = 0; i < values.Length; i++)
        {
            double offset = values[i] - largest, t = Math.Max(offset, cubic.Floor);
            double ln = (cubic.Slope * t) + (cubic.Square * t * t) + (cubic.Cube * t * t * t);
            double tangent = cubic.Slope + (2 * cubic.Square * t) + (3 * cubic.Cube * t * t);
            double weight = Math.Exp(lnPrior[i] + ln + ((offset - t) * tangent));
            sums = (sums.Sum + weight, sums.First + (weight * t), sums.Second + (weight * t * t));
        }

        return sums;
    }
}
