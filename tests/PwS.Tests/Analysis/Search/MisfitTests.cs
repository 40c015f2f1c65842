using PwS.Analysis.Calibration;
using PwS.Analysis.Checks;
using PwS.Analysis.Inference;
using PwS.Analysis.Search;
using PwS.Foundation.Common;
using PwS.Model.Painting;
using PwS.Tests.Support;
using PwS.Tests.Twins;
using PwS.Workflows.Simulate;

namespace PwS.Tests.Analysis.Search;

public class MisfitTests
{
    [Theory]
    [InlineData("clipped", 1)]
    [InlineData("blanked", 1)]
    [InlineData("edge-on", 1)]
    [InlineData("clipped", 6)]
    public void OneBadObjectIsFlaggedAndCostsItsNeighboursNothing(string fault, int channels)
    {
        using var grid = channels == 1 ? new SourceGrid() : new SourceGrid(SkyKind.Gaussian, 0..6);
        double before = grid.AssertFound(grid.Search().Rows);
        SkyObject bad = grid.Source(130.2, 135.4, 50);
        grid.Sky.Add(fault == "edge-on"
            ? [.. Enumerable.Range(-4, 9).Select(i => grid.Source(130.2 + (0.7 * i), 135.4 + (0.3 * i), 5))]
            : [bad]);

        // Only the 217 GHz channel saturates.
        int spoilt = channels == 1 ? 0 : 2;
        float top = grid.Pixels(spoilt).ToArray().Max() / 2;
        grid.Edit((c, _, _, value) => c != spoilt || value < top || fault == "edge-on" ? value
            : fault == "clipped" ? top : float.NaN);
        Found found = grid.Search().Rows;
        int[] near = found.Near(bad.Position, 30);
        Assert.InRange(near.Length, 1, fault == "edge-on" ? 3 : 1);
        Assert.All(near, row => Assert.True(found.Has(row, RowFlags.PoorFit)));
        Assert.Equal(1, grid.AssertFound(found, others: near.Length) / before, 0.04);
    }

    /// <summary>
    /// They hold nearly all of each channel's power, and the beams may be narrower than stated, most of all at the
    /// highest frequency. Templates that miss them by so little null them.
    /// </summary>
    [Theory]
    [InlineData(4, 6000, 0, 1)]
    [InlineData(1.8, 6000, 0.09, 1)]
    [InlineData(1.8, 6000, 0.09, 3)]
    [InlineData(1.8, 20_000, 0.09, 3)]
    [InlineData(0, 2000, 0.09, 3)]
    public void VeryBrightObjectsAreNotTakenForBackground(double index, double fluxJy, double narrowing, int count)
    {
        using var grid = new SourceGrid(SkyKind.Gaussian, 0..6);
        (double X, double Y)[] places = [.. new[] { (130.2, 135.4), (251.7, 129.1), (127.9, 264.6) }.Take(count)];
        double[] shares = [0, 0.1, 0.3, 0, 0.35, 1];
        grid.Edit((c, x, y, value) =>
        {
            var channel = grid.Survey.Channels[c];
            double sigma = channel.Beam.FwhmArcmin * Angles.Arcmin / Angles.FwhmPerSigma;
            sigma *= 1 - (narrowing * shares[c]);
            double distance = places.Min(at => double.Hypot(x - at.X, y - at.Y)) * channel.Map.PixelRadians / sigma;
            return distance > 9 ? value : value + (float)(fluxJy * Math.Pow(channel.Band.ReferenceGhz / 857, index)
                * Math.Exp(-distance * distance / 2) / (2 * Math.PI * sigma * sigma * channel.JyPerSrPerUnit));
        });
        Found found = grid.Search().Rows;
        double[] fluxes = found.Table.Numbers("FLUX_857");
        Assert.Equal(count, fluxes.Count(flux => Math.Abs((flux / fluxJy) - 1) < 0.35));
    }

    [Fact]
    public void ABlankedBackgroundThatIsKeptUpToDateIsThatWhichIsMadeAfresh()
    {
        using var grid = new SourceGrid(fluxJy: 5);
        grid.Sky.Add(grid.Source(130.2, 135.4, 50));
        float top = grid.Pixels(0).ToArray().Max() / 2;
        grid.Edit((_, _, _, value) => Math.Min(value, top));
        using var field = new LoadedField(grid.Sky);
        var (patch, likelihood, scene, scanner, _) = field.Residual;

        // The search has blanked the clipped source on the grid.
        likelihood.Image.Load(patch, equalise: true, new());
        using Misfits kept = new(likelihood, scene, scanner), fresh = new(likelihood, scene, scanner);
        Assert.True(kept.Find([], subtracted: true) && fresh.Find([], subtracted: true));

        double[] before = kept.Subtract().AutoPower(0);
        Array.ForEach(field.Detections[..3], each => each.GiveUp());
        double[] after = kept.Subtract().AutoPower(0);
        Assert.InRange(after.Sum() / before.Sum(), 1.2, 100);
        Close.All(fresh.Subtract().AutoPower(0), after, 1e-3);
    }

    [Fact]
    public void AGrossChiSquareIsFlaggedHoweverSmallAShareOfTheObjectItIs()
    {
        using var grid = new SourceGrid(beamFactor: 1.04);
        SkyObject bright = grid.Source(130, 135, 100);
        grid.Sky.Add(bright);
        Found found = grid.Search().Rows;
        Assert.True(found["CHI2", found.RowOf(bright)] > 1000);
        Assert.True(found.Has(found.RowOf(bright), RowFlags.PoorFit));
    }

    [Theory]
    [InlineData(0.2)]
    [InlineData(20)]
    public void NegativeSourcesMakeNoRowsAndRealClustersStay(double fluxJy)
    {
        using var grid = new SourceGrid(SkyKind.Gaussian, 0..6, fluxJy: -fluxJy);
        SkyObject cluster =
            Found.AtSnr(grid.Sky, grid.Sky.Object("sz", 121.5, 46.5, 1) with { RadiusArcmin = 1.5 }, 10);
        grid.Sky.Add(cluster);
        var (found, checks) = grid.Search();
        Assert.Equal([found.RowOf(cluster)], found.Likely.Where(row => found["SNR", row] > 5.5));
        Assert.Contains("negative point sources", Assert.Single(checks.Warnings));
    }

    [Fact]
    public void NegativeSourcesThatTwoBandsCannotTellFromClustersAreKnownByTheirNumber()
    {
        using var sky = new SimulatedSky(GroundSky.Blank with { Channels = [.. ChannelRecipe.Ground.Take(2)] });
        sky.Add([.. Enumerable.Range(0, 16).Select(i =>
            sky.At("radio", 60 + (i % 4 * 80), 38 + (i / 4 * 60), -0.012) with { Spectral = [-0.7, 0] })]);
        var (found, checks) = sky.Search();
        Assert.DoesNotContain(found.Likely, row => found["SNR", row] > 6);
        Assert.Contains("negative point sources", Assert.Single(checks.Warnings));
    }

    [Fact]
    public void SourcesEquallyFarFromAVeryBrightOneAreNotItsRing()
    {
        using var grid = new SourceGrid();
        double before = grid.AssertFound(grid.Search().Rows);
        grid.Sky.Add(grid.Source(132.3, 132.6, 2000));
        Assert.Equal(1, grid.AssertFound(grid.Search().Rows, others: 1) / before, 0.1);
    }

    [Fact]
    public void ALongBrightGalaxyIsNotItsOwnBackground()
    {
        using var grid = new SourceGrid();
        double before = grid.AssertFound(grid.Search().Rows);
        SkyObject galaxy = grid.Source(130.2, 135.4, 150);
        grid.Sky.AddResolved(galaxy, new(19, 0.95, 90));
        Found found = grid.Search().Rows;
        Assert.Contains(found.Near(galaxy.Position, 10), row => found.Has(row, RowFlags.Extended));
        Assert.Equal(1, grid.Sources.Average(each => found["SNR", found.RowOf(each)]) / before, 0.1);
    }

    [Fact]
    public void OneSmoothDiscIsNoBandLimitAndIsNotPassedOverInSilence()
    {
        using var grid = new SourceGrid();
        double before = grid.AssertFound(grid.Search().Rows), height = 300 * grid.Noise;
        grid.Edit((_, x, y, value) => (float)(value + (height * MathNet.Numerics.SpecialFunctions.Erfc(
            (double.Hypot(x - 130, y - 135) - 9) / 2))));
        var (found, checks) = grid.Search();
        Assert.All(grid.Sources, each => Assert.Equal(1, found["FLUX", found.RowOf(each)], 0.1));
        Assert.Equal(1, grid.Sources.Max(each => found["SNR", found.RowOf(each)]) / before, 0.1);
        Assert.DoesNotContain(checks.Warnings, each => each.Contains("falls away", StringComparison.Ordinal));
        Assert.True(checks.Warnings.Any(each => each.Contains("have no row", StringComparison.Ordinal))
            || found.Near(grid.Source(130, 135, 1).Position, 20).Any(row => found.Table.Integers("FLAGS")[row] > 0));
    }

    [Theory]
    [InlineData(11, 0, 0)]
    [InlineData(4, 0, 1)]
    [InlineData(11, 9, 1)]
    public void ABlankedPlaceIsUnlistedUnlessItHasASureRow(double snr, double cellsAway, int unlisted)
    {
        using var field = new LoadedField(new(Found.Blank));
        var residual = field.Residual with { Unlisted = [new(250, 260, 7)] };
        Sighting row = new(residual.Patch.Projection.ToSky(250 + cellsAway, 260), 0, snr, 0, 0);
        Assert.Equal(unlisted, PatchChecks.Of(field.Plan, residual, [row]).Unlisted.Length);
    }

    [Fact]
    public void AFewDeepTroughsDoNotMakeATail()
    {
        // Rice's law, z exp(−z²/2), above the least height.
        static double Tail(double snr) => snr * Math.Exp(-snr * snr / 2);
        Trough[] gaussian =
        [
            .. Enumerable.Range(0, 300).Select(i => MathNet.Numerics.FindRoots.OfFunction(
                snr => (Tail(snr) / Tail(BackgroundTail.LeastSnr)) - ((i + 0.5) / 300), 3, 9))
                .Select(snr => new Trough(0, (float)snr, 0)),
        ];
        Assert.Equal(default, BackgroundTail.Fit([.. gaussian, new(0, 8, 0), new(0, 15, 0), new(0, 60, 0)]));
        var heavy = gaussian.Select(each => each with { Snr = 3.3f + (2.2f * (each.Snr - 3.3f)) });
        Assert.True(BackgroundTail.Fit(heavy).Even > 0.01);
    }
}
