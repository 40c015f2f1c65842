using PwS.Analysis.Inference;
using PwS.Analysis.Patches;
using PwS.Data.Instrument;
using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;
using PwS.Model.Painting;
using PwS.Tests.Support;
using PwS.Workflows.Simulate;

namespace PwS.Tests.Workflows.Detect;

public sealed class MapFilterTests
{
    private static readonly Dictionary<string, (MapFilter Stated, Func<double, double, double> Window)> Filters = new()
    {
        ["rows"] = (new() { Highpass = new(null, 300, 6) }, (x, _) => Math.Exp(-Math.Pow(300 / x, 6))),
        ["round"] =
            (new() { Highpass = new(500, null, 4) }, (x, y) => Math.Exp(-Math.Pow(500 / double.Hypot(x, y), 4))),
        ["transfer"] = (new() { Transfer = Ramp }, (x, y) => Ramp(double.Hypot(x, y))),
    };

    [Theory]
    [InlineData("rows")]
    [InlineData("round")]
    [InlineData("transfer")]
    public void AStatedFilterGivesTrueFluxesNoAlarmAndTheModelThatWasFiltered(string name)
    {
        var (stated, window) = Filters[name];
        using var grid = new SourceGrid(fluxJy: 3);
        grid.Filter(0, (x, y) => window(x, y));
        grid.Survey = grid.Survey with { Channels = [grid.Survey.Channels[0] with { Filter = stated }] };
        var (found, checks) = grid.Search();
        grid.AssertFound(found, tolerance: 0.015);
        Assert.Empty(checks.Warnings);

        using var bare = new SourceGrid(SkyKind.Empty, fluxJy: 3);
        bare.Filter(0, (x, y) => window(x, y));
        float peak = bare.Pixels(0).ToArray().Max();
        new Painter([bare.Survey.Channels[0] with { Filter = stated }]).Remove(bare.Sources);
        Assert.InRange(bare.Pixels(0).ToArray().Max(Math.Abs) / peak, 0, 0.005);
    }

    [Fact]
    public void ABrightSourcesCurvedWingsMakeNoRowsAndAClusterKeepsItsY()
    {
        using var sky = new SimulatedSky(GroundSky.Blank with { Ground = new() { Filtered = true } });
        SkyObject source = sky.At("radio", 150, 60.3, 4);
        SkyObject cluster = sky.At("sz", 130, 190, 4e-3) with { RadiusArcmin = 3 };
        sky.Add(source, cluster);
        var (found, _) = sky.Search();
        Assert.Equal(
            [found.RowOf(source), found.RowOf(cluster)],
            found.Likely.Where(row => found["SNR", row] > 6).OrderByDescending(row => found["SNR", row]));
        Assert.All(Enumerable.Range(0, 40), i => Assert.All(
            found.Near(sky.At("radio", 10 * i, 60.3, 1).Position, 3), row => Assert.Equal(found.RowOf(source), row)));
        Assert.Equal(4, found["FLUX", found.RowOf(source)], 0.04);

        var plan = new SearchPlan(sky.Survey, sky.Classes, sky.Settings, ["sz"]);
        Table measured = plan.Measure([new("", cluster.Position) { RadiusArcmin = 3 }], 1);
        Assert.Equal(1, measured.Numbers("Y5R500_ML")[0] / cluster.Amplitude, 0.06);
    }

    /// <summary>At this declination a pixel is 0.64 times as wide as it is high.</summary>
    [Fact]
    public void PixelsAverageTheSkyOverTheirTrueShapeAndTheModesAreMadeRound()
    {
        const int Parts = 12;
        using var sky = new SimulatedSky(
            GroundSky.Blank with { Kind = SkyKind.Empty, Channels = [new(220, 1, 0) { KneeEll = 1 }] });
        SkyObject source = sky.At("point", 200.3, 127.8, 1);
        sky.Add(source);
        var (channel, image) = (sky.Survey.Channels[0], sky.Image());
        double sigma = Angles.Arcmin / Angles.FwhmPerSigma, peak = 1 / (2 * Math.PI * sigma * sigma);
        var places = new Direction[Parts * Parts];
        foreach (var (x, y) in ((int, int)[])[(200, 128), (202, 128), (200, 129), (198, 127)])
        {
            image.Coordinates.ToSky(
                [.. Enumerable.Range(0, places.Length).SelectMany(i =>
                    new[] { x - 0.5 + (((i % Parts) + 0.5) / Parts), y - 0.5 + (((i / Parts) + 0.5) / Parts) })],
                places);
            double mean = places.Average(place => Math.Exp(-0.5 * Math.Pow(place.AngleTo(source.Position) / sigma, 2)));
            Assert.Equal(mean, image.Pixels[(y * image.Width) + x] * channel.JyPerSrPerUnit / peak, 0.002);
        }

        var geometry = new PatchGeometry(sky.Survey);
        using var patch = new PatchImage(geometry);
        Patch holder = geometry.Plan.Tile(sky.Survey).MaxBy(each => each.Depth(source.Position))!;
        Assert.True(patch.Load(holder, equalise: false, new()));
        ModeLayout layout = geometry.Layout;
        int ring = layout.Nodes / 2;
        foreach (int m in Enumerable.Range(0, layout.Count).Where(m => layout.IsUsed(m) && layout.Rings[m] == ring))
        {
            int at = ModeLayout.Offset(m, 0, 1);
            double round = double.Lerp(geometry.Windows[ring], geometry.Windows[ring + 1], layout.HighShare[m]);
            Assert.Equal(1, double.Hypot(patch.Modes[at], patch.Modes[at + ModeLayout.Block]) / round, 0.008);
        }
    }

    [Fact]
    public void AMapIsAddedToOneChannelTimesItsSignal()
    {
        var (layout, random) = (new ModeLayout(32, 10), new Random(1));
        float[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextSingle())];
        float[] map = Draw(2 * layout.Count), signal = Draw(3 * layout.Nodes), modes = Draw(6 * layout.Count);
        float[] expected = [.. modes];
        for (int i = 0; i < 2 * layout.Count; i++)
        {
            int m = i / 2, part = i % 2 * ModeLayout.Block, ring = layout.Rings[m];
            expected[ModeLayout.Offset(m, 1, 3) + part] += map[ModeLayout.Offset(m, 0, 1) + part]
                * ((layout.LowShare[m] * signal[(3 * ring) + 1]) + (layout.HighShare[m] * signal[(3 * ring) + 4]));
        }

        ModeScaling.Add(layout, map, signal, 1, modes);
        Assert.All(expected.Zip(modes), pair => Assert.Equal(pair.First, pair.Second, 1e-5));
    }

    private static double Ramp(double ell) => 1 - (0.6 * Math.Exp(-Math.Pow(ell / 700, 2)));
}
