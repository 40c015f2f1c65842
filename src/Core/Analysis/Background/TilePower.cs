using System.Numerics;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Background;

/// <summary>
/// A filtered map's power, tile by tile, without the tiles that one bright object dominates. Neither an object that is
/// still in the map, nor what its template left behind, is background.
/// </summary>
internal sealed class TilePower(int size)
{
    private const int Tile = PeakScan.Tile, Reach = 3;

    /// <summary>
    /// A tile holds an object if a peak of this S/N would be needed to lift it above the tiles round it.
    /// </summary>
    private const double OutstandingSnr = 11;

    /// <summary>Round such a tile, those with this many times the typical power are left out too.</summary>
    private const float Spill = 3;

    /// <summary>The square of a very bright object's S/N over the least for a tile to stand out.</summary>
    private const float VeryBright = 100;

    private readonly int _tiles = size / Tile;
    private readonly float[] _means = new float[size / Tile * (size / Tile)];

    /// <summary>[y][x]: sums of squares over the usable cells.</summary>
    public float[] Power { get; } = new float[size / Tile * (size / Tile)];

    /// <summary>[y][x]: how many cells each sum is over.</summary>
    public float[] Cells { get; } = new float[size / Tile * (size / Tile)];

    /// <summary>Divides the power by the variance expected of each tile, and leaves out the bright objects.</summary>
    /// <param name="excluded">[y][x]: receives whether each tile was left out.</param>
    public void Clean(
        ReadOnlySpan<float> power, ReadOnlySpan<float> usableCells, ReadOnlySpan<float> expected,
        double correlationArea, Span<bool> excluded)
    {
        Lanes8 least = float.MaxValue;
        excluded.Clear();
        usableCells.CopyTo(Cells);
        for (int i = 0; i < Power.Length; i += Lanes8.Count)
        {
            Lanes8 own = Lanes8.Load(power[i..]) / Lanes8.Load(expected[i..]), cells = Lanes8.Load(usableCells[i..]);
            own.CopyTo(Power.AsSpan(i));
            Lanes8 mean = own / cells;
            Lanes8.IfAbove(cells, 0f, mean, float.NaN).CopyTo(_means.AsSpan(i));
            least = Lanes8.Min(least, Lanes8.IfAbove(cells, 0f, mean, float.MaxValue));
        }

        int step = Math.Max(1, (int)Math.Round(Math.Sqrt(correlationArea) / 4));
        float contrast = (float)(OutstandingSnr * OutstandingSnr * Math.Min(correlationArea / (Tile * Tile), 1));
        contrast = Math.Max(contrast, 2 * Spill);
        float plain = -(-least).Largest() * contrast;
        for (int i = 0; i < _means.Length; i += Lanes8.Count)
        {
            for (uint high = Lanes8.Above(Lanes8.Load(_means.AsSpan(i)), plain); high != 0; high &= high - 1)
            {
                var (y, x) = Math.DivRem(i + BitOperations.TrailingZeroCount(high), _tiles);
                Judge(x, y, step, _means[(y * _tiles) + x] / contrast, excluded);
            }
        }
    }

    /// <summary>Leaves out a tile's surroundings if their median is below a bar.</summary>
    private void Judge(int x, int y, int step, float bar, Span<bool> excluded)
    {
        // Few tiles stand out even against a far one along each axis, so few need the median.
        int far = Reach * step;
        if ((bar > Mean(x - far, y) || bar > Mean(x + far, y)) && (bar > Mean(x, y - far) || bar > Mean(x, y + far))
            && Median(x, y, step) is var typical && bar > typical)
        {
            // What is left of a very bright object may fill the tiles that should have shown the background.
            int wider = step;
            while (wider < 4 * step && Median(x, y, 2 * wider) is var beyond && beyond < typical / 2
                && bar > VeryBright * beyond)
            {
                (wider, typical) = (2 * wider, beyond);
            }

            Exclude(x, y, Reach * wider, Spill * typical, excluded);
        }
    }

    private float Mean(int x, int y) => (uint)x < _tiles && (uint)y < _tiles ? _means[(y * _tiles) + x] : float.NaN;

    private float Median(int x, int y, int step)
    {
        Span<float> near = stackalloc float[((2 * Reach) + 1) * ((2 * Reach) + 1)];
        int count = 0;
        int left = x - (Math.Min(x / step, Reach) * step), right = Math.Min(x + (Reach * step), _tiles - 1);
        int top = y - (Math.Min(y / step, Reach) * step), bottom = Math.Min(y + (Reach * step), _tiles - 1);
        for (int j = top; j <= bottom; j += step)
        {
            ReadOnlySpan<float> row = _means.AsSpan((j * _tiles) + left, right - left + 1);
            for (int i = 0; i < row.Length; i += step)
            {
                near[count] = row[i];
                count += row[i] >= 0 ? 1 : 0;
            }
        }

        return count > 0 ? Ranking.Select<float>(near[..count], count / 2) : float.NaN;
    }

    private void Exclude(int x, int y, int reach, float limit, Span<bool> excluded)
    {
        for (int j = Math.Max(y - reach, 0); j <= Math.Min(y + reach, _tiles - 1); j++)
        {
            for (int i = Math.Max(x - reach, 0), at = (j * _tiles) + i; i <= Math.Min(x + reach, _tiles - 1); i++, at++)
            {
                if (_means[at] > limit)
                {
                    (Power[at], Cells[at], excluded[at]) = (0, 0, true);
                }
            }
        }
    }
}
