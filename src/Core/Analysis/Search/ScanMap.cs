using System.Numerics;
using System.Runtime.CompilerServices;
using PwS.Analysis.Background;
using PwS.Analysis.Likelihood;
using PwS.Analysis.Patches;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Search;

/// <summary>
/// The S/N map of one fixed template, in which peaks are sought and the background's level is measured.
/// </summary>
internal sealed class ScanMap(PatchLikelihood likelihood, int view, TileSpace tiles)
{
    private const int Tile = PeakScan.Tile, Run = PeakScan.Run;

    private readonly float[] _correlation = new float[likelihood.Radial.Entries];
    private readonly float[] _extremes = new float[likelihood.Image.Size / Tile * (likelihood.Image.Size / Tile)];
    private readonly float[] _power = new float[likelihood.Image.Size / Tile * (likelihood.Image.Size / Tile)];
    private readonly float[] _noiseShares = new float[Sums.Padded(likelihood.Geometry.Channels)];
    private ScanFilter? _filter;
    private Func<int, int, double>? _expected;

    /// <summary>That of which it is made.</summary>
    public ScanFilter Filter => _filter ?? throw new InvalidOperationException("The map has no filter.");

    public PlaneMap Values { get; } = likelihood.Maps[view];

    public LocalVariance Variance { get; } = new(likelihood.Image.Size, likelihood.Image.Usable, tiles);

    public void Choose(ScanFilter filter)
    {
        Span<float> shares = stackalloc float[likelihood.Geometry.Layout.Nodes];
        likelihood.Bank.PowerSpectrum((_filter = filter).Unit, shares);
        likelihood.Radial.Apply(shares, _correlation);
    }

    /// <summary>A peak's height between the cells, from a parabola along each axis.</summary>
    public double Summit(Peak peak)
    {
        double Rise(float before, float after) =>
            (after - before) * (after - before)
            / (8 * Math.Max((2 * peak.Snr) - (peak.Sign * (before + after)), 1e-6));
        return peak.Snr + Rise(Values[peak.X - 1, peak.Y], Values[peak.X + 1, peak.Y])
            + Rise(Values[peak.X, peak.Y - 1], Values[peak.X, peak.Y + 1]);
    }

    /// <summary>The map's correlation at a distance in cells.</summary>
    public double Correlation(double distance)
    {
        double place = (distance * RadialPainter.EntriesPerCell) + 1;
        int entry = (int)place;
        return entry + 1 < _correlation.Length
            ? double.Lerp(_correlation[entry], _correlation[entry + 1], place - entry)
            : 0;
    }

    /// <summary>Writes a strip of the map, and takes note of it.</summary>
    public void Write(Strip strip) => PeakScan.Summarise(
        strip, Values, likelihood.Image.Usable.Weights, likelihood.Image.Usable.Counts, _extremes, _power);

    /// <summary>
    /// Adds the places where sign × the map has a peak above an S/N, against the local variance if asked.
    /// </summary>
    [SkipLocalsInit]
    public void Scan(double minSnr, bool local, float sign, Action<int, int> found)
    {
        // The map is no longer in the cache, so each run is asked for some runs before it is read.
        const int Ahead = 4;
        Span<int> places = stackalloc int[Run * Tile];
        Span<(short X, short Y, float Threshold)> runs = stackalloc (short, short, float)[_extremes.Length / 2];
        int count = 0;
        Lanes8 evens = (2 * Lanes8.Indices) + (sign > 0 ? 0 : 1);
        for (int y = 0, at = 0; y < Values.Size; y += Tile)
        {
            ReadOnlySpan<float> deviations = Variance.Deviations(y);
            for (int first = 0; first < deviations.Length; first += Lanes8.Count, at += 2 * Lanes8.Count)
            {
                Lanes8 thresholds = (float)minSnr * (local ? Lanes8.Load(deviations[first..]) : 1f);
                Lanes8 extremes = Lanes8.Where(
                    0x0F, Lanes8.Load(_extremes.AsSpan(at)).Pick(evens),
                    Lanes8.Load(_extremes.AsSpan(at + Lanes8.Count)).Pick(evens));
                for (uint high = Lanes8.Above(extremes, thresholds); high != 0; high &= high - 1)
                {
                    int i = BitOperations.TrailingZeroCount(high);
                    runs[count++] = ((short)((first + i) * Run), (short)y, thresholds[i]);
                }
            }
        }

        for (int i = -Ahead; i < count; i++)
        {
            if (i + Ahead < count)
            {
                PeakScan.Expect(Values.From(runs[i + Ahead].X - 1, runs[i + Ahead].Y - 1), Values.Stride);
            }

            var (x, y, threshold) = i >= 0 ? runs[i] : default;
            int peaks = i >= 0 ? PeakScan.Find(Values.From(x - 1, y - 1), Values.Stride, threshold, sign, places) : 0;
            foreach (int place in places[..peaks])
            {
                found(x + (place % Run), y + (place / Run));
            }
        }
    }

    public Level LevelAt(int x, int y) => Variance.At(Values, x, y, _expected);

    /// <summary>Fits the map's local variance, given each channel's white noise power.</summary>
    public void FitVariance(ReadOnlySpan<float> whiteNoise)
    {
        NoisePattern noise = likelihood.Image.Noise;
        Span<float> expected = stackalloc float[_power.Length];
        expected.Fill(1);
        if (noise.IsKnown)
        {
            likelihood.Bank.NoiseGains(Filter.Unit, _noiseShares);
            Sums.Multiply(whiteNoise, _noiseShares);
            noise.Expect(_noiseShares.AsSpan(0, likelihood.Geometry.Channels), expected);

            // A Gaussian kernel's square has a variance of its map's correlation area over 4π.
            _expected ??= (x, y) =>
                noise.ExpectAt(_noiseShares, x, y, Math.Sqrt(Filter.CorrelationArea / (4 * Math.PI)));
        }

        Variance.Fit(_power, expected, Filter.CorrelationArea, _correlation);
    }
}
