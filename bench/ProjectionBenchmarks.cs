using BenchmarkDotNet.Attributes;
using PwS.Analysis.Patches;
using PwS.Data.Instrument;
using PwS.Data.Sky;
using PwS.Tests.Twins;

namespace PwS.Bench;

/// <summary>Six NESTED maps of Nside 1024 on to one patch of 512² cells.</summary>
public class ProjectionBenchmarks
{
    private static readonly HealpixMap[] Maps =
        [.. Enumerable.Range(0, 6)
            .Select(_ => DirectProjection.Map(1024, nested: true, Frame.Galactic, place => 2 + place.X))];

    private static readonly PatchGeometry Geometry = new(
        new([.. Maps.Select((map, i) => new Channel($"{i}", Band.Monochromatic(100 + i), new GaussianBeam(5), map, 1))],
            []));

    private static readonly Projector Projector = new(Geometry);
    private static readonly Patch Patch = Geometry.Plan.Tile(Geometry.Survey)[30];

    private readonly long[] _pixels = DirectProjection.PixelsOf(Maps[0], Patch);
    private readonly Projector _projector = Projector;

    [Benchmark(Baseline = true), BenchmarkCategory("projection")]
    public double[] PixelByPixel() => DirectProjection.Spread(Maps, _pixels, Patch.Projection);

    [Benchmark, BenchmarkCategory("projection")]
    public double[]? Batched() => _projector.Project(Patch);
}
