using System.Numerics;
using PwS.Analysis.Patches;
using PwS.Data.Instrument;
using PwS.Data.Sky;
using PwS.Foundation.Kernels;
using PwS.Tests.Support;
using PwS.Tests.Twins;

namespace PwS.Tests.Analysis.Patches;

public class ProjectionTests
{
    private const int Nside = 128;

    private static Survey SurveyOf(params HealpixMap[] maps) => new(
        [.. maps.Select((map, i) => new Channel($"{i}", Band.Monochromatic(100 + i), new GaussianBeam(30), map, 1))],
        []);

    private static Patch PatchOn(PatchGeometry geometry, double longitude, double latitude) => new(
        0, new(Rotation.CentredOn(longitude, latitude), 1 / geometry.Plan.CellRadians, geometry.Plan.Size / 2),
        Rotation.Identity, new(-Math.PI, Math.PI, -Math.PI / 2, Math.PI / 2));

    private static double Ripples(Direction d) => 3 + Math.Sin(90 * d.X) + Math.Cos((70 * d.Y) + (110 * d.Z));

    /// <summary>RING pixels and their centres by equations (4) to (9) of Górski et al. (2005).</summary>
    [Theory]
    [InlineData(0, 45, 1 - (1.0 / (3 * Nside * Nside)))]
    [InlineData(11, 337.5, 1 - (4.0 / (3 * Nside * Nside)))]
    [InlineData((12 * Nside * Nside) - 1, 315, (1.0 / (3 * Nside * Nside)) - 1)]
    [InlineData((6 * Nside * Nside) - (2 * Nside), 45.0 / Nside, 0)]
    [InlineData((6 * Nside * Nside) + (2 * Nside) - 1, 360 - (45.0 / Nside), 0)]
    [InlineData((6 * Nside * Nside) + (2 * Nside), 0, -2.0 / (3 * Nside))]
    public void OneBrightPixelLandsAtItsKnownPlaceWithItsFlux(int pixel, double longitude, double z)
    {
        double latitude = Math.Asin(z) * 180 / Math.PI;
        using var survey = SurveyOf(DirectProjection.Map(Nside, nested: false, Frame.Galactic, _ => -0.0));
        survey.Channels[0].Map.Pixels.Slice<float>(pixel, 1)[0] = 1;
        var geometry = new PatchGeometry(survey);
        using var projector = new Projector(geometry);
        Patch patch = PatchOn(geometry, 0.3, Math.Round(latitude / 90) * 90);
        Assert.True(projector.Project(patch) is not null);

        int size = geometry.Plan.Size;
        double[] cells =
            [.. Enumerable.Range(0, size * size).Select(i => (double)projector.Grid.Cell(i % size, i / size)[0])];
        double flux = cells.Sum(), x = cells.Select((v, i) => v * (i % size)).Sum();
        double y = cells.Select((v, i) => v * (i / size)).Sum();
        double miss = patch.Projection.ToSky(x / flux, y / flux).AngleTo(Direction.FromDegrees(longitude, latitude));

        // The four pixels round a pole stand for a twelfth more sky than their area, and part of that is made up.
        bool polar = Math.Abs(z) > 0.9;
        Assert.InRange(miss / geometry.Plan.CellRadians, 0, polar ? 0.03 : 0.003);
        Assert.InRange(flux / (Math.PI / (3 * Nside * Nside)), 0.999, polar ? 13.0 / 12 : 1.001);
    }

    [Theory]
    [InlineData(true, Frame.Galactic, 0, 90)]
    [InlineData(false, Frame.Galactic, 359, -42)]
    [InlineData(false, Frame.Galactic, 0, 0)]
    [InlineData(true, Frame.Equatorial, 120, 30)]
    [InlineData(true, Frame.Galactic, 20, -84, 512)]
    [InlineData(true, Frame.Galactic, 88, 45, 512)]
    internal void TheGridMatchesItsTwin(bool nested, Frame frame, double longitude, double latitude, int nside = Nside)
    {
        var map = DirectProjection.Map(nside, nested, frame, Ripples);
        using var survey = SurveyOf(map);
        var geometry = new PatchGeometry(survey);
        using var projector = new Projector(geometry);
        Patch patch = PatchOn(geometry, longitude, latitude);
        var trends = new Trend[1];
        Assert.True(projector.Project(patch) is not null && Trend.TryFit(survey, patch, trends));

        int size = geometry.Plan.Size;
        double[] direct = DirectProjection.Spread([map], DirectProjection.PixelsOf(map, patch), patch.Projection);
        int[] even = [.. Enumerable.Range(0, size * size).Where(i => Math.Abs(direct[(2 * i) + 1] - 1) < 0.005)];
        Assert.True(even.Length > 0.98 * size * size);
        Close.All(even.Select(i => direct[(2 * i) + 1]),
            even.Select(i => (double)projector.Grid.Cell(i % size, i / size)[1]), 5e-4);
        Close.All(
            even.Select(i =>
                direct[2 * i] - (direct[(2 * i) + 1] * trends[0].At(patch.Projection, i % size, i / size))),
            even.Select(i => projector.Grid.Cell(i % size, i / size)[0] / Math.Pow(geometry.Plan.CellRadians, 2)),
            1e-3);
    }

    /// <summary>
    /// The second channel has half the resolution, and a mask in another frame at another resolution is applied.
    /// </summary>
    [Fact]
    public void APointSourceHasItsBeamsTransformInEveryChannel()
    {
        const double Sigma = 0.016;
        var place = Direction.FromDegrees(41.3, 22.4);
        double Source(Direction d) =>
            1e-9 + (Math.Exp(-Math.Pow(d.AngleTo(place) / Sigma, 2) / 2) / (2 * Math.PI * Sigma * Sigma));
        var mask = new HealpixMap(32, false, Frame.Ecliptic, PixelBuffer.Allocate(12 * 32 * 32, PixelType.Byte));
        mask.Pixels.Slice<byte>(0, 12 * 32 * 32).Fill(1);
        mask.Pixels.Slice<byte>(mask.PixelAt(Direction.FromDegrees(50, 10)), 1)[0] = 0;
        using var survey = SurveyOf(
            DirectProjection.Map(Nside, true, Frame.Galactic, Source),
            DirectProjection.Map(Nside / 2, false, Frame.Galactic, Source)) with
        { Masks = [mask] };
        var geometry = new PatchGeometry(survey);
        using var image = new PatchImage(geometry);
        Patch patch = PatchOn(geometry, 40, 20);
        Assert.True(image.Load(patch, equalise: false, new()));

        var (x, y) = patch.Projection.ToCell(place);
        var (maskedX, maskedY) = patch.Projection.ToCell(mask.CentreOf(mask.PixelAt(Direction.FromDegrees(50, 10))));
        Assert.Equal((CellState.Whole, CellState.Empty), (image.StateAt(x, y), image.StateAt(maskedX, maskedY)));
        foreach (var (mode, ring) in ModeTwins.Modes(geometry.Layout)
            .Where(m => geometry.Ell(m.Ring) is > 50 and < 120))
        {
            double ell = double.Lerp(geometry.Ell(ring), geometry.Ell(ring + 1), geometry.Layout.HighShare[mode]);
            for (int c = 0; c < 2; c++)
            {
                double split = geometry.Groups[1].SplitWindow(survey.Channels[c].Map, ell);
                Complex expected =
                    split * Math.Exp(-ell * ell * Sigma * Sigma / 2) * ModeTwins.Phase(geometry.Layout, mode, x, y);
                Assert.InRange((ModeTwins.Read(image.Modes, mode, c, 2) - expected).Magnitude, 0, 0.02);
            }
        }
    }
}
