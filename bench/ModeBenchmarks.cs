using BenchmarkDotNet.Attributes;
using PwS.Foundation.Kernels;
using PwS.Tests.Twins;

namespace PwS.Bench;

/// <summary>The sums over one patch's modes: 512² cells, six channels.</summary>
public class ModeBenchmarks
{
    private const int Channels = 6, Objects = ModeSubtraction.Batch;

    private static readonly ModeLayout Layout = new(512, 512 / Math.PI);
    private static readonly (int, int)[] All = ModeTwins.Modes(Layout);
    private static readonly Pinned<float> Modes = new(2 * Layout.Count * Channels);
    private static readonly Pinned<float> Lines = new(2 * 512 * LineTransform.Pitch);

    private static readonly GaussianGrid Grid = new(Layout, Channels);
    private static readonly ForwardTransform Transform = new(Layout, Channels);

    private readonly float[] _modes = ModeTwins.RandomModes(Layout, Channels, 1);
    private readonly float[] _filtered = new float[4 * Layout.Count];
    private readonly float[][] _filters =
        [ModeTwins.Noise(Layout.Nodes * Channels, 2), ModeTwins.Noise(Layout.Nodes * Channels, 3)];
    private readonly float[] _signals = ModeTwins.Noise(Objects * Layout.Nodes * Channels, 4);
    private readonly double[] _positions = [.. ModeTwins.Noise(2 * Objects, 5).Select(x => 256.0 * (1 + x))];
    private readonly double[] _power = new double[Layout.Nodes * Channels * Channels];

    [GlobalSetup]
    public void Fill() => _modes.CopyTo(Modes.Span);

    [Benchmark(Baseline = true), BenchmarkCategory("covariance")]
    public void CovarianceScalar() => ModeTwins.CrossPower(Layout, All, _modes, Channels, _power);

    [Benchmark, BenchmarkCategory("covariance")]
    public void Covariance256() => CrossPower.Sum<Lanes8>(Layout, Modes.Span, Channels, _power);

    [Benchmark, BenchmarkCategory("covariance")]
    public void Covariance512() => CrossPower.Sum<Lanes16>(Layout, Modes.Span, Channels, _power);

    [Benchmark(Baseline = true), BenchmarkCategory("likelihood sums")]
    public void FilterScalar() => ModeTwins.Filter(Layout, All, _modes, _filters, _filtered);

    [Benchmark, BenchmarkCategory("likelihood sums")]
    public void Filter256() => Filter<Lanes8>();

    [Benchmark, BenchmarkCategory("likelihood sums")]
    public void Filter512() => Filter<Lanes16>();

    [Benchmark(Baseline = true), BenchmarkCategory("subtraction")]
    public void SubtractScalar() => ModeTwins.Subtract(Layout, All, _positions, _signals, _modes);

    [Benchmark, BenchmarkCategory("subtraction")]
    public void Subtract256() => ModeSubtraction.Subtract<Lanes8>(Layout, _positions, _signals, Modes.Span);

    [Benchmark, BenchmarkCategory("subtraction")]
    public void Subtract512() => ModeSubtraction.Subtract<Lanes16>(Layout, _positions, _signals, Modes.Span);

    /// <summary>A thousand objects, in place of sixteen.</summary>
    [Benchmark, BenchmarkCategory("subtraction")]
    public void SubtractCrowd()
    {
        for (int i = 0; i < 1000; i++)
        {
            Grid.Add(i * 37.3 % 512, i * 0.511, default, _signals.AsSpan(0, 8));
        }

        Grid.MoveTo(Modes.Span, _filters[0], Transform);
    }

    private void Filter<T>()
        where T : struct, ILanes<T>
    {
        using var rows = new RadialRows(Layout, _signals.AsSpan(0, 2 * Layout.Nodes * Channels), Channels);
        for (int band = 0; band < Layout.Bands.Length; band++)
        {
            ModeFilter.Apply<T>(Layout, band, Modes.Span, rows, (0, 1), Lines.Span);
        }
    }
}
