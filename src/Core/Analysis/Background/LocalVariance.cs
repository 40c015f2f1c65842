using System.Numerics;
using PwS.Analysis.Patches;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Background;

/// <summary>
/// The local variance of one filtered map, from three nested windows sized by the filter's correlation length. Each
/// window corrects the next wider one only so far as the patch shows real scatter between the two, so an even sky
/// keeps the patch's own variance and loses no depth. The peak being judged is left out of every window.
/// </summary>
/// <param name="tiles">Used only within <see cref="Fit"/>. Maps that share it find it in the cache.</param>
internal sealed class LocalVariance(int size, UsableCells usable, TileSpace tiles)
{
    private const int Tile = PeakScan.Tile;

    /// <summary>
    /// The windows' standard deviations, in correlation lengths. A window holds 4π times the square in modes.
    /// </summary>
    private const double Wide = 14, Middle = 5.5, Narrow = 2.2;

    /// <summary>
    /// The scatter within a window, over that between it and the next wider one, as in turbulent dust.
    /// </summary>
    private const double Cascade = 0.8;

    /// <summary>The variance's floor lies this many deviations of its logarithm below its mean.</summary>
    private const double FloorDepth = 1.5;

    /// <summary>The narrow window is skipped where it would have less weight than this.</summary>
    private const double LeastTrust = 0.12;

    /// <summary>The share of a window's power that is taken as background, however high the peak in it.</summary>
    private const double LeastLeft = 0.5;

    /// <summary>
    /// The narrow window takes every nth row where the correlation area is n² times this. A Gaussian correlation then
    /// leaves its noise within 2 exp(−2.2π) of that of all the rows, which is 0.2%.
    /// </summary>
    private const double AreaPerRow = 2.2;

    private readonly int _tiles = size / Tile, _runs = size / PeakScan.Run;
    private readonly float[] _deviations = new float[(size / PeakScan.Run * (size / PeakScan.Run)) + Lanes8.Count];
    private readonly float[] _expected = new float[size / Tile * (size / Tile)];
    private readonly bool[] _excluded = new bool[size / Tile * (size / Tile)];
    private readonly TilePower _power = tiles.Power;
    private readonly TileBlur _blur = tiles.Blur;
    private readonly TileWindow _wide = tiles.Wide, _middle = tiles.Middle;

    /// <summary>[y][x]: the middle window's power and cells, and the wide one's.</summary>
    private readonly Aligned _sums = new(4 * (size / Tile) * (size / Tile));
    private readonly Aligned _kernel = new(2 * 4 * PlaneStack.Border * PlaneStack.Border);
    private double _area, _mean, _lnMean, _floor, _meanSquareShare, _wideScatter, _middleScatter;
    private float _kernelCells;

    /// <summary>The narrow window's reach in cells, along its rows and down; and the step between its rows.</summary>
    private int _across, _down, _step;
    private ReadOnlyMemory<float> _correlation;
    private bool _hasKernel, _wasNarrow;
    private ((int X, int Y) Place, Level Level) _last;

    /// <param name="tilePower">[y][x]: the map's sum of squares over each tile's usable cells.</param>
    /// <param name="expected">[y][x]: each tile's variance as the noise maps predict it.</param>
    /// <param name="correlationArea">∫ρ², in cells: the area of one independent sample.</param>
    /// <param name="correlation">ρ, as a table of <see cref="RadialPainter"/>'s spacing.</param>
    public void Fit(
        ReadOnlySpan<float> tilePower, ReadOnlySpan<float> expected, double correlationArea,
        ReadOnlyMemory<float> correlation)
    {
        expected.CopyTo(_expected);
        (_area, _correlation, _hasKernel, _last) = (correlationArea, correlation, false, ((-1, -1), default));
        double reach = Math.Min((2.5 * Narrow * Math.Sqrt(_area)) + 1, PlaneStack.Border - 9);
        _step = Math.Max((int)Math.Min(Math.Sqrt(_area / AreaPerRow), 1 + (reach / 8)), 1);
        _across = Math.Max((int)Math.Round(2 * reach / WindowedPower.Block), 1) * WindowedPower.Block / 2;
        _down = (int)reach / _step * _step;
        _power.Clean(tilePower, usable.Counts, expected, _area, _excluded);
        double power = Sums.Total(_power.Power), cells = Sums.Total(_power.Cells);
        _mean = power > 0 ? power / cells : 1;
        _lnMean = Math.Log(_mean);
        Smooth(_wide, Wide);
        Smooth(_middle, Middle);
        MeasureScatter();
        Outline();
        Transpose.Interleave(_middle.Power, _middle.Cells, _wide.Power, _wide.Cells, _sums);
    }

    /// <summary>
    /// The rough standard deviation along a row, for each run of a peak scan. No peak is left out of it.
    /// </summary>
    public ReadOnlySpan<float> Deviations(int y) => _deviations.AsSpan(y / PeakScan.Run * _runs, _runs);

    /// <summary>The variance at a cell of the map, without whatever peak stands there.</summary>
    /// <param name="expectedHere">What the noise maps predict at the very cell, if that is known.</param>
    public Level At(PlaneMap map, int x, int y, Func<int, int, double>? expectedHere = null)
    {
        if (_last.Place != (x, y))
        {
            Expect(x, y);

            // If the last place needed the narrow window, so will this, and its cells are far from the cache.
            int rows = _wasNarrow ? KernelRows : 0;
            Prefetch.Rows(map.From(x - _across, y - _down), _step * map.Stride, 2 * _across, rows);
            _last = ((x, y), Measure(map, x, y, expectedHere?.Invoke(x, y)));
        }

        return _last.Level;
    }

    private int KernelRows => (2 * _down / _step) + 1;

    private static double Ratio(double power, double cells, double otherwise) =>
        cells > 1 && power > 0 ? power / cells : otherwise;

    /// <summary>One step of a Kalman filter in ln variance, from a wider window to a narrower.</summary>
    private static (double Ln, double Uncertainty) Update(
        (double Ln, double Uncertainty) prior, double scatter, double lnMeasured, double noise)
    {
        double spread = prior.Uncertainty + scatter, trust = spread / (spread + noise);
        return (prior.Ln + (trust * (lnMeasured - prior.Ln + (double.MinNative(noise, 0.5) / 2))), trust * noise);
    }

    /// <summary>
    /// The scatter at a place over the patch's mean scatter. The variance is an even floor plus a foreground's, and
    /// only the second varies, so the scatter of its logarithm goes as the square of the foreground's share.
    /// </summary>
    private double Turbulence(double variance)
    {
        double share = Math.Max(1 - (_floor / variance), 0);
        return share * share / _meanSquareShare;
    }

    /// <summary>Asks for a cell's tiles, so that the waits for them overlap those for the noise's pattern.</summary>
    private void Expect(int x, int y)
    {
        int tile = (Math.Max(y - (Tile / 2), 0) / Tile * _tiles) + (x / Tile);
        Prefetch.Rows(_sums.AsSpan(4 * Math.Max(tile - 1, 0)), 4 * _tiles, 12, 2);
        Prefetch.Rows(_expected.AsSpan(tile), _tiles, 1, 2);
        Prefetch.At(in _excluded[(y / Tile * _tiles) + (x / Tile)]);
    }

    private Level Measure(PlaneMap map, int x, int y, double? expectedHere)
    {
        Vector4 sums = Read(x, y, out double expected);
        bool counted = !_excluded[(y / Tile * _tiles) + (x / Tile)];
        double peak = map[x, y], area = counted ? _area : 0, own = peak * peak * area / expected;
        double middleCells = sums.Y - area, wideCells = sums.W - area;

        // A peak's own power is not known well enough to be taken out of a window exactly.
        double middle = Ratio(Math.Max(sums.X - own, LeastLeft * sums.X), middleCells, _mean);
        double wide = Ratio(Math.Max(sums.Z - own, LeastLeft * sums.Z), wideCells, _mean);
        double lnMiddle = Math.Log(middle), clutter = 0;
        var estimate = Update((_lnMean, 0), _wideScatter, Math.Log(wide), Noise(wideCells));
        double scatter =
            _middleScatter * Turbulence(Math.Exp(Update(estimate, _middleScatter, lnMiddle, Noise(middleCells)).Ln));
        estimate = Update(estimate, scatter, lnMiddle, Noise(middleCells));
        _wasNarrow =
            !counted || estimate.Uncertainty + (Cascade * scatter) > LeastTrust / (2 * Math.PI * Narrow * Narrow);
        if (_wasNarrow)
        {
            bool whole = usable.AreAllRound(x, y, Math.Max(_across, _down));
            var (power, cells) = WindowedPower.Without(
                map.From(x - _across, y - _down), whole ? [] : usable.Weights.From(x - _across, y - _down),
                _step * map.Stride, Kernel(), 2 * _across, (float)peak);
            cells = whole ? _kernelCells : cells;
            double narrow =
                Ratio(power / expected, cells, 0) is > 0 and var measured ? measured : Math.Exp(estimate.Ln);
            estimate = counted ? Update(estimate, Cascade * scatter, Math.Log(narrow), Noise(cells)) : estimate;
            clutter = counted ? 0 : expected * narrow;
        }

        double variance = Math.Exp(estimate.Ln);
        scatter = _middleScatter * Turbulence(variance);
        return new((expectedHere ?? expected) * variance, estimate.Uncertainty + (Cascade * Cascade * scatter))
        {
            Clutter = clutter,
        };
    }

    /// <summary>The sampling variance of ln power in a Gaussian window whose weights sum to so many cells.</summary>
    private double Noise(double cells) => _area / Math.Max(cells, 1e-3);

    private void Smooth(TileWindow window, double lengths)
    {
        double sigma = lengths * Math.Sqrt(_area) / Tile;
        _blur.Apply(_power.Power, sigma, window.Power);
        _blur.Apply(_power.Cells, sigma, window.Cells);
    }

    /// <summary>The scatter in ln variance between windows, beyond what sampling explains.</summary>
    private void MeasureScatter()
    {
        // Nested windows share samples, so their difference is quieter than the narrower alone.
        const double Shared =
            1 + (Middle * Middle / (Wide * Wide)) - (4 * Middle * Middle / ((Middle * Middle) + (Wide * Wide)));
        Lanes8 counts = 0f, wideSums = 0f, middleSums = 0f, wideNoises = 0f, middleNoises = 0f;
        for (int y = 0; y < _tiles; y += 2)
        {
            for (int tile = y * _tiles; tile < (y + 1) * _tiles; tile += Lanes8.Count)
            {
                Lanes8 sample = Samples(tile), wide = _wide.Ratio(tile, 1f), middle = _middle.Ratio(tile, 1f);
                Lanes8 a = LaneMath.Log(wide / (float)_mean) * sample, b = LaneMath.Log(middle / wide) * sample;
                (counts, wideSums, middleSums) = (counts + sample, wideSums + (a * a), middleSums + (b * b));
                wideNoises += sample / Lanes8.Max(Lanes8.Load(_wide.Cells.AsSpan(tile)), 1e-3f);
                middleNoises += sample / Lanes8.Max(Lanes8.Load(_middle.Cells.AsSpan(tile)), 1e-3f);
            }
        }

        double count = counts.Sum() + 1e-9, wideSum = wideSums.Sum(), middleSum = middleSums.Sum();
        double wideNoise = _area * wideNoises.Sum(), middleNoise = _area * middleNoises.Sum();
        _wide.Set((wideSum - wideNoise) / count, wideNoise / count);
        _middle.Set((middleSum - (Shared * middleNoise)) / count, middleNoise / count);
        (_wideScatter, _middleScatter) = (_wide.Scatter, _middle.Scatter);
    }

    /// <summary>
    /// From the two wider windows alone, finds the scan's deviations and the foreground's mean square share.
    /// </summary>
    private void Outline()
    {
        _floor = _mean * Math.Exp(-FloorDepth * Math.Sqrt(_wide.Scatter + _middle.Scatter));
        Lanes8 sum = 0f, count = 0f, odd = (2 * Lanes8.Indices) + 1;
        for (int y = 0; y < _tiles; y += 2)
        {
            // A run takes the lesser of two opposite tiles of its four.
            for (int x = 0, tile = y * _tiles; x < _tiles; x += Lanes8.Count, tile += Lanes8.Count)
            {
                Lanes8 first = Coarse(tile), share = Lanes8.Max(1f - ((float)_floor / first), 0f);
                Lanes8 sample = Samples(tile);
                Lanes8 own = first * Lanes8.Load(_expected.AsSpan(tile));
                Lanes8 opposite = Coarse(tile + _tiles) * Lanes8.Load(_expected.AsSpan(tile + _tiles));
                Lanes8.Sqrt(Lanes8.Min(own.Pick(odd - 1), opposite.Pick(odd)))
                    .CopyTo(_deviations.AsSpan(((y * _runs) + x) / 2));
                (sum, count) = (sum + (sample * share * share), count + sample);
            }
        }

        _meanSquareShare = Math.Max(sum.Sum() / (count.Sum() + 1e-9), 0.01);
    }

    /// <summary>Of eight tiles: 1 for every other one, if it shows the background; otherwise 0.</summary>
    private Lanes8 Samples(int tile) => Lanes8.IfAbove(
        Lanes8.Load(_power.Cells.AsSpan(tile)), Tile * Tile / 2,
        Lanes8.IfAbove(Lanes8.Load(_middle.Power.AsSpan(tile)), 0f, Lanes8.Load([1, 0, 1, 0, 1, 0, 1, 0]), 0f), 0f);

    private Lanes8 Coarse(int tile) => _middle.Refine(tile, _wide.Refine(tile, (float)_mean));

    /// <summary>The narrow window and the shape of a peak, made when first needed.</summary>
    private ReadOnlySpan<float> Kernel()
    {
        if (!_hasKernel)
        {
            BuildKernel(_correlation.Span);
            _hasKernel = true;
        }

        return _kernel.AsSpan(0, 4 * KernelRows * _across);
    }

    private void BuildKernel(ReadOnlySpan<float> correlation)
    {
        double sigma = Narrow * Math.Sqrt(_area);
        int reach = Math.Max(_across, _down), width = 2 * _across;
        Span<float> window = stackalloc float[reach + 1], core = stackalloc float[reach + 1];
        for (int i = 0; i <= reach; i++)
        {
            window[i] = (float)Math.Exp(-0.5 * i * i / (sigma * sigma));
            core[i] = (float)Math.Exp(-2.0 * i * i / _area);
        }

        _kernelCells = 0;
        for (int i = 0; i < KernelRows; i++)
        {
            Span<float> row = _kernel.AsSpan(2 * i * width, 2 * width);
            for (int column = 0, y = Math.Abs((i * _step) - _down); column < width; column++)
            {
                // The core has no weight, since a peak's place within its cell is not allowed for.
                int x = Math.Abs(column - _across);
                int entry = (int)((RadialPainter.EntriesPerCell * MathF.Sqrt((x * x) + (y * y))) + 1.5f);
                float shape = row[width + column] = entry < correlation.Length ? correlation[entry] : 0;
                row[column] = _step * window[x] * window[y] * (1 - (core[x] * core[y]));
                _kernelCells += row[column] * (1 - (shape * shape));
            }
        }
    }

    /// <summary>The middle and the wide window's power and cells, between the tiles.</summary>
    private Vector4 Read(int x, int y, out double expected)
    {
        float across = float.ClampNative(((x + 0.5f) / Tile) - 0.5f, 0, _tiles - 1.001f);
        float down = float.ClampNative(((y + 0.5f) / Tile) - 0.5f, 0, _tiles - 1.001f);
        int column = float.ConvertToIntegerNative<int>(across), row = float.ConvertToIntegerNative<int>(down);
        int tile = (row * _tiles) + column;
        (across, down) = (across - column, down - row);
        expected = float.Lerp(
            float.Lerp(_expected[tile], _expected[tile + 1], across),
            float.Lerp(_expected[tile + _tiles], _expected[tile + _tiles + 1], across), down);
        return Interpolation.Bilinear(_sums.AsSpan(4 * tile), 4 * _tiles, across, down);
    }
}
