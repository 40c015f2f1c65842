using System.Runtime.CompilerServices;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Patches;

/// <summary>
/// Each channel's noise variance across a patch, over its mean there, from the maps' own variance. It is held for cells
/// of twice the grid's side, as sums of variance times area, with each group's sum of area in its coverage lane.
/// </summary>
internal sealed class NoisePattern(PatchGeometry geometry) : IDisposable
{
    private const int Tile = PeakScan.Tile, PerTile = Tile / 2, Widest = 8;

    /// <summary>Keeps a filter's variance positive where all its channels are very deep.</summary>
    private const float Least = 0.02f;

    private readonly int _tiles = geometry.Plan.Size / Tile, _side = geometry.Plan.Size / 2, _lanes = geometry.Lanes;
    private readonly Pinned<float> _sums = new(geometry.Plan.Size * geometry.Plan.Size / 4 * geometry.Lanes);
    private readonly double[] _means = new double[geometry.Channels];
    private readonly float[] _excess =
        new float[geometry.Channels * (geometry.Plan.Size / Tile) * (geometry.Plan.Size / Tile)];

    private readonly int[] _areaLanes =
    [
        .. Enumerable.Range(0, geometry.Channels).Select(c => geometry.Channels
            + Array.FindIndex(geometry.Groups, group => group.Members.Exists(member => member.Channel == c))),
    ];

    public bool IsKnown { get; } = geometry.Survey.Channels.Any(channel => channel.Variance is not null);

    /// <summary>Where the C layer adds the pixels.</summary>
    public nint Origin => _sums.AddressOf(0);

    public void Clear() => _sums.Span[..(IsKnown ? _sums.Length : 0)].Clear();

    /// <summary>Scales the variances as the grid was scaled, and finds their means.</summary>
    /// <param name="weights">[y][x]: the taper times the gain; empty if the gain is 1 everywhere.</param>
    public void Finish(UsableCells usable, ReadOnlySpan<float> weights)
    {
        int count = _tiles * _tiles, pitch = _side * _lanes;
        Span<float> row = stackalloc float[pitch];
        for (int y = 0; IsKnown && y < _side; y += PerTile)
        {
            for (int j = y; !weights.IsEmpty && j < y + PerTile; j++)
            {
                ScaleRow(j, weights.Slice(4 * j * _side, 2 * _side));
            }

            Sums.Mix([1, 1, 1, 1], _sums.Span[(y * pitch)..], pitch, row);
            Average(row, y / PerTile * _tiles);
        }

        for (int c = 0; IsKnown && c < geometry.Channels; c++)
        {
            _means[c] = ToExcess(usable.Counts, _excess.AsSpan(c * count, count));
        }
    }

    /// <summary>
    /// A filter's expected variance in each tile, given the share of it that each channel's noise makes.
    /// </summary>
    public void Expect(ReadOnlySpan<float> noiseShares, Span<float> variances)
    {
        Sums.Mix(noiseShares, _excess, variances.Length, variances);
        for (int i = 0; i < variances.Length; i += Lanes8.Count)
        {
            Lanes8.Max(1 + Lanes8.Load(variances[i..]), Least).CopyTo(variances[i..]);
        }
    }

    /// <summary>The same at one cell, for a filter whose squared kernel has a given width in cells.</summary>
    [SkipLocalsInit]
    public double ExpectAt(ReadOnlySpan<float> noiseShares, int x, int y, double sigma)
    {
        int reach = Math.Min((int)(sigma + 1.5), Widest), side = (2 * reach) + 1;
        int left = Math.Clamp((x / 2) - reach, 0, _side - side), top = Math.Clamp((y / 2) - reach, 0, _side - side);
        Span<float> across = stackalloc float[3 * Widest], down = stackalloc float[3 * Widest];
        Span<float> row = stackalloc float[side * _lanes], sum = stackalloc float[_lanes];
        float rate = 1 / (8 * (float)((sigma * sigma) + 0.5));
        for (int i = 0; i < side; i += Lanes8.Count)
        {
            Lanes8 cells = (2 * (Lanes8.Indices + i)) + 0.5f;
            Weights(cells + ((2 * left) - x), rate).CopyTo(across[i..]);
            Weights(cells + ((2 * top) - y), rate).CopyTo(down[i..]);
        }

        Sums.Mix(down[..side], _sums.Span[(((top * _side) + left) * _lanes)..], _side * _lanes, row);
        Sums.Mix(across[..side], row, _lanes, sum);
        float variance = 1;
        for (int c = 0; c < _means.Length; c++)
        {
            variance += sum[c] > 0 && _means[c] > 0
                ? noiseShares[c] * ((sum[c] / (sum[_areaLanes[c]] * (float)_means[c])) - 1)
                : 0;
        }

        return Math.Max(variance, Least);

        // Close to a Gaussian, and cheaper.
        static Lanes8 Weights(Lanes8 offsets, float rate)
        {
            Lanes8 fall = Lanes8.Max(1 - (offsets * offsets * rate), 0f);
            return fall * fall * (fall * fall);
        }
    }

    public void Dispose() => _sums.Dispose();

    private void ScaleRow(int y, ReadOnlySpan<float> weights)
    {
        Span<float> row = _sums.Span.Slice(y * _side * _lanes, _side * _lanes);
        float[] taper = geometry.Taper;
        for (int lane = 0; lane < geometry.Channels; lane += Lanes8.Count)
        {
            Lanes8 isChannel = geometry.Channels - (Lanes8.Indices + lane);
            for (int x = 0; x < _side; x++)
            {
                float gain = weights[2 * x] / (taper[2 * x] * taper[2 * y]);
                Span<float> cell = row[((x * _lanes) + lane)..];
                (Lanes8.Load(cell) * Lanes8.IfAbove(isChannel, 0f, gain * gain, 1f)).CopyTo(cell);
            }
        }
    }

    /// <summary>Finds the mean variances of a row of tiles, from the sums down their columns of cells.</summary>
    private void Average(ReadOnlySpan<float> columns, int first)
    {
        Span<float> sum = stackalloc float[_lanes];
        for (int tile = first; tile < first + _tiles; tile++, columns = columns[(PerTile * _lanes)..])
        {
            Sums.Mix([1, 1, 1, 1], columns, _lanes, sum);
            for (int c = 0; c < _areaLanes.Length; c++)
            {
                _excess[(c * _tiles * _tiles) + tile] = sum[c] > 0 ? sum[c] / sum[_areaLanes[c]] : 0;
            }
        }
    }

    /// <summary>Returns the mean.</summary>
    private static double ToExcess(ReadOnlySpan<float> weights, Span<float> variances)
    {
        Lanes8 sums = 0f, cells = 0f;
        for (int i = 0; i < variances.Length; i += Lanes8.Count)
        {
            Lanes8 own = Lanes8.Load(variances[i..]), known = Lanes8.IfAbove(own, 0f, Lanes8.Load(weights[i..]), 0f);
            (sums, cells) = (sums + (known * own), cells + known);
        }

        double sum = sums.Sum(), weight = cells.Sum();
        for (int i = 0; i < variances.Length; i += Lanes8.Count)
        {
            Lanes8 own = Lanes8.Load(variances[i..]);
            (sum > 0 ? Lanes8.IfAbove(own, 0f, (own * (float)(weight / sum)) - 1, 0f) : 0f).CopyTo(variances[i..]);
        }

        return sum > 0 ? sum / weight : 0;
    }
}
