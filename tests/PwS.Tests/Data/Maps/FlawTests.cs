using MathNet.Numerics.Distributions;
using PwS.Analysis.Checks;
using PwS.Data.Maps;
using PwS.Data.Maps.Flaws;
using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;
using PwS.Tests.Support;

namespace PwS.Tests.Data.Maps;

/// <summary>On maps of unit noise, as images and as HEALPix in both orderings, in floats and doubles.</summary>
public class FlawTests
{
    private const int Nside = 128, Width = 512, Pixels = 12 * Nside * Nside;

    private static readonly Direction Centre = Direction.FromDegrees(25, 12);

    public static TheoryData<string> Forms => ["image", "nested", "ring", "double"];

    [Theory]
    [MemberData(nameof(Forms))]
    public void GlitchesOfAnySizeAndSignAreFoundAndNothingElse(string form)
    {
        using SkyMap map = Map(form, (_, noise) => noise);
        var lattice = new PixelLattice(map);
        Dictionary<long, double> bad = [];
        foreach (var (i, height) in new[] { 16, -16, 1e3, 1e25, -999, 3e4 }.Index())
        {
            // Single pixels, then a pair, a square of four and a streak.
            long pixel = map.PixelAt(Direction.FromDegrees(15 + (4 * i), 12));
            int count = i < 3 ? 1 : 2 * (i - 2);
            for (int k = 0; k < count; k++)
            {
                long next = i == 4 ? lattice.Step(lattice.Step(pixel, 0, k % 2), 1, k / 2) : lattice.Step(pixel, 0, k);
                bad[next] = height * (1 + (0.01 * k));
            }
        }

        Set(map, bad);
        Assert.Equal(bad.Keys.Order(), Screen(map, Flaw.Glitch));
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void ALineIsItsStepsAsFarAsTheEdge(string form)
    {
        using SkyMap map = Map(form, (_, noise) => noise);
        var (lattice, line, random) = (new PixelLattice(map), new long[13], new Random(1));
        foreach (long pixel in Enumerable.Range(0, 300).Select(_ => random.NextInt64(map.Pixels.Length)).Append(0))
        {
            lattice.Line(pixel, (int)(pixel % 2), line);
            Assert.Equal(Enumerable.Range(-6, 13).Select(steps => lattice.Step(pixel, (int)(pixel % 2), steps)), line);
        }

        Assert.Contains(-1, line);
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void NoSourceIsTakenForAGlitchHoweverBrightOrCoarselySampled(string form)
    {
        var random = new Random(2);
        foreach (double pixelsPerBeam in new[] { 1.2, 2, 3 })
        {
            (Direction Place, double Height)[] sources = [.. Enumerable.Range(0, 24).Select(i => (
                Direction.FromDegrees((i % 6 * 9) + random.NextDouble(), (i / 6 * 8) + random.NextDouble()),
                Math.Pow(10, 1 + (i / 4.0)) * (i % 5 == 0 ? -1 : 1)))];

            // A fifth narrower than is stated.
            double sigma = 0.8 * pixelsPerBeam * Math.Sqrt(Math.PI / 3) / Nside / Angles.FwhmPerSigma;
            using SkyMap map = Map(form, (place, noise) => noise + sources.Where(each => each.Place.Dot(place) > 0.998)
                .Sum(each => each.Height * Math.Exp(-Math.Pow(each.Place.AngleTo(place) / sigma, 2) / 2)));
            Assert.Empty(Screen(map, Flaw.Glitch, pixelsPerBeam));
        }
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void RegionsOfOneValueAreFound(string form)
    {
        var small = Direction.FromDegrees(50, 5);
        using SkyMap map = Map(form, (place, noise) =>
            place.AngleTo(Centre) < 0.2 ? 0.25 : place.AngleTo(small) < 0.016 ? -2 : noise);
        long[] filled = [.. All(map).Where(pixel => map.Pixels[pixel] is 0.25 or -2)], found = Screen(map, Flaw.Fill);
        Assert.Empty(found.Except(filled));
        Assert.InRange(filled.Length - found.Length, 0, 0.005 * filled.Length);
        Assert.Contains(map.PixelAt(small), found);
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void AScatteredFillIsFoundWhereverItsPixelsLie(string form)
    {
        var random = new Random(3);
        using SkyMap map = Map(form, (_, noise) => random.NextDouble() < 0.05 ? -999 : noise);
        Assert.Equal(All(map).Where(pixel => map.Pixels[pixel] == -999), Screen(map, Flaw.Fill));
    }

    [Fact]
    public void ALoneFillIsFoundThoughTheSkyClimbsAwayFromIt()
    {
        using FlatMap map = Image(200, 100, 0.1, PixelType.Single);
        long[] fill = [.. All(map).Where(pixel => pixel / 200 is >= 48 and < 54 && pixel % 200 is >= 80 and < 120)];
        Set(map, All(map).ToDictionary(
            pixel => pixel,
            pixel => fill.Contains(pixel) ? -999 : 1 + double.Hypot((pixel % 200) - 100.3, (pixel / 200) - 50.2)));
        Assert.Equal(fill, Screen(map, Flaw.Fill));
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void DitheredZerosAreFound(string form)
    {
        var random = new Random(3);
        using SkyMap map = Map(form, (place, noise) =>
            place.AngleTo(Centre) > 0.9 ? (random.NextDouble() - 0.5) / 4 : noise);
        var lattice = new PixelLattice(map);
        long[] zeros = [.. All(map).Where(pixel => lattice.CentreOf(pixel).AngleTo(Centre) > 0.9)];
        long[] found = Screen(map, Flaw.Dither);
        Assert.InRange(zeros.Except(found).Count(), 0, 0.005 * zeros.Length);
        Assert.InRange(found.Except(zeros).Count(), 0, 0.005 * zeros.Length);
    }

    [Theory]
    [InlineData("deep field")]
    [InlineData("smooth")]
    [InlineData("whole numbers")]
    [InlineData("no noise")]
    public void HonestMapsHaveNoFlaws(string kind)
    {
        using SkyMap map = Map("image", (place, noise) => kind switch
        {
            "deep field" => place.AngleTo(Centre) < 0.7 ? noise / 15 : noise,
            "smooth" => (30 * Math.Sin(9 * place.X) * Math.Pow(Math.Sin(5 * place.Y), 3)) + (0.02 * noise),
            "whole numbers" => Math.Round(2 * noise) + 100,
            _ => 5 + (100 * Math.Exp(-Math.Pow(place.AngleTo(Centre) / 0.02, 2))),
        });
        Assert.Empty(Screen(map, null));
    }

    [Theory]
    [InlineData(720, 0)]
    [InlineData(721, 1)]
    [InlineData(725, 5)]
    public void ColumnsBeyondAWholeTurnAreFound(int width, int repeated)
    {
        using FlatMap map = Image(width, 40, 0.5, PixelType.Single);
        var random = new Random(1);
        Set(map, All(map).ToDictionary(pixel => pixel, _ => Normal.Sample(random, 0, 1)));
        Assert.Equal(All(map).Where(pixel => pixel % width >= width - repeated), Screen(map, Flaw.Seam));
    }

    [Theory]
    [InlineData(1e25f)]
    [InlineData(-999f)]
    public void ASearchLosesNothingToBadPixelsAndSaysSo(float bad)
    {
        using var grid = new SourceGrid();
        double before = grid.AssertFound(grid.Search().Rows);
        grid.Edit((_, x, y, value) => (x, y) is (130, 140) or (76, 70) || x + y < 90 ? bad : value);
        var (found, checks) = grid.Search();
        Assert.Equal(1, grid.AssertFound(found) / before, 0.02);
        Assert.Equal(
            2, checks.Warnings.Count(warning => warning.Contains("taken as missing", StringComparison.Ordinal)));
        double share =
            checks.Areas.Single(each => each.Use == SkyUse.Flawed).AreaSr / checks.Areas.Sum(each => each.AreaSr);
        Assert.Equal(90 * 90 / 2.0 / (SourceGrid.Side * SourceGrid.Side), share, 0.003);
    }

    private static IEnumerable<long> All(SkyMap map) =>
        Enumerable.Range(0, (int)map.Pixels.Length).Select(i => (long)i);

    private static long[] Screen(SkyMap map, Flaw? expected, double pixelsPerBeam = 3)
    {
        using var flaws = new PixelFlaws();
        new PixelScreen(map, flaws, 2, default).Run(null, pixelsPerBeam * map.PixelRadians, null);
        Assert.All(flaws.Runs, run => Assert.Equal(expected, run.Flaw));
        return [.. All(map).Where(pixel => flaws[pixel] != Flaw.None)];
    }

    private static FlatMap Image(int width, int height, double degrees, PixelType type)
    {
        string header = FormattableString.Invariant($"""
            CTYPE1  = 'GLON-CAR'
            CTYPE2  = 'GLAT-CAR'
            CRPIX1  = {(width + 1) / 2.0}
            CRPIX2  = {(height + 1) / 2.0}
            CDELT1  = {-degrees}
            CDELT2  = {degrees}
            """);
        return new(
            width, height, ImageCoordinates.FromHeader(header, width, height),
                PixelBuffer.Allocate(width * height, type));
    }

    private static SkyMap Map(string form, Func<Direction, double, double> value)
    {
        SkyMap map = form is "image" or "double"
            ? Image(Width, 200, Math.Sqrt(Math.PI / 3) / Nside / Angles.Degree,
                form == "image" ? PixelType.Single : PixelType.Double)
            : new HealpixMap(Nside, form == "nested", Frame.Galactic, PixelBuffer.Allocate(Pixels, PixelType.Single));
        var (lattice, random) = (new PixelLattice(map), new Random(1));
        Set(map, All(map).ToDictionary(
            pixel => pixel, pixel => value(lattice.CentreOf(pixel), Normal.Sample(random, 0, 1))));
        return map;
    }

    private static void Set(SkyMap map, Dictionary<long, double> values)
    {
        foreach (var (pixel, value) in values)
        {
            if (map.Pixels.Type == PixelType.Single)
            {
                map.Pixels.Slice<float>(pixel, 1)[0] = (float)value;
            }
            else
            {
                map.Pixels.Slice<double>(pixel, 1)[0] = value;
            }
        }
    }
}
