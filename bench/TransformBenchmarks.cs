using BenchmarkDotNet.Attributes;
using PwS.Foundation.Kernels;
using PwS.Interop;

namespace PwS.Bench;

/// <summary>
/// Sixteen complex lines of 512 cells, and two filtered maps from their modes. The values are all zero.
/// </summary>
public class TransformBenchmarks
{
    private const int Size = 512, Channels = 6, Floats = Size * LineTransform.Pitch;

    private static readonly Pinned<float> Source = new(Floats), Result = new(Floats);
    private static readonly ModeLayout Layout = new(Size, Size / Math.PI);
    private static readonly Pinned<float> Modes = new(2 * Layout.Count * Channels);
    private static readonly BackwardTransform Backward = new(Layout, 2);
    private static readonly PlaneStack Planes = new(Size, 2);
    private static readonly FftwPlan Plan =
        new(Size, LineTransform.Lines, Size, -1, Source.AddressOf(0), Result.AddressOf(0));

    private readonly LineTransform _lines = new(Size);
    private readonly BackwardTransform _backward = Backward;
    private readonly FftwPlan _plan = Plan;
    private readonly float[] _filters = new float[2 * Layout.Nodes * Channels];
    private Lookahead _nothing;

    [Benchmark(Baseline = true), BenchmarkCategory("lines")]
    public void Fftw() => _plan.Execute(Source.AddressOf(0), Result.AddressOf(0));

    [Benchmark, BenchmarkCategory("lines")]
    public void LineToALane() => _lines.Apply(Source.Span, back: false, ref _nothing);

    [Benchmark, BenchmarkCategory("transform")]
    public void TwoMaps() => _backward.Apply(Modes.Span, _filters, (map, strip) => strip.CopyTo(Planes[map]));
}
