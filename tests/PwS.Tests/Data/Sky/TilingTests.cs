using CsCheck;
using PwS.Data.Sky;
using PwS.Tests.Support;

namespace PwS.Tests.Data.Sky;

public class TilingTests
{
    private static readonly Gen<Direction> Anywhere = Gen.Select(
        Gen.Double[0, 360], Gen.Double[-90, 90], (longitude, latitude) =>
            Direction.FromDegrees(longitude + 1e-7, latitude * 0.9999999));

    [Theory]
    [InlineData(2000, 512, 48)]
    [InlineData(130, 128, 30)]
    public void EachPlaceHasOneOwnerWhichHoldsItInsideItsMargin(double cellsPerRadian, int size, int margin)
    {
        Patch[] patches = new Tiling(cellsPerRadian, size, margin).WholeSky();
        Assert.Equal(4 * Math.PI, patches.Sum(patch => patch.Zone.AreaSr), 1e-9);
        Anywhere.Where(place => Math.Abs(place.Z) > 1e-9).Check(2000, place =>
        {
            var (x, y) = Assert.Single(patches, patch => patch.Depth(place) > 0).Projection.ToCell(place);
            Assert.InRange(x, margin - 0.5, size - margin + 0.5);
            Assert.InRange(y, margin - 0.5, size - margin + 0.5);
        });
    }

    [Fact]
    public void ADepthIsTheAngleToTheNearestSide() =>
        Gen.Select(Gen.Double[15, 35], Gen.Double[35, 55]).Check(500, (longitude, latitude) =>
        {
            const double Degree = Math.PI / 180;
            double across = (5 - Math.Abs(longitude - 25)) * Math.Cos(latitude * Degree);
            double expected = Math.Min(5 - Math.Abs(latitude - 45), across);
            var zone = new Zone(20 * Degree, 30 * Degree, 40 * Degree, 50 * Degree);
            Assert.Equal(expected, zone.Depth(Direction.FromDegrees(longitude, latitude)) / Degree, 0.01);
        });

    [Fact]
    public void ACellGoesToTheSphereAndBack() =>
        Gen.Select(Anywhere, Gen.Double[0, 512], Gen.Double[0, 512]).Check(1000, drawn =>
    {
        var (centre, x, y) = drawn;
        var projection =
            new Stereographic(Rotation.CentredOn(centre.LongitudeDegrees, centre.LatitudeDegrees), 2000, 256);
        var back = projection.ToCell(projection.ToSky(x, y));
        Assert.Equal(0, double.Hypot(back.X - x, back.Y - y), 1e-9);
        Assert.Equal(1 / projection.Stretch(x, y), 2e6 * projection.ToSky(x, y).AngleTo(projection.ToSky(x + 1e-3, y)),
            1e-6);
    });
}
