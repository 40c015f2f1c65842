using PwS.Foundation.Common;

namespace PwS.Data.Sky;

/// <summary>
/// Covers the sky once, with zones in bands of latitude. Zones are nearly square like their patches, so little of a
/// patch is margin.
/// </summary>
/// <param name="cellsPerRadian">The patches' scale at their centres.</param>
/// <param name="size">Cells along a patch's side.</param>
/// <param name="margin">The fewest cells between a zone and its patch's edge.</param>
internal sealed class Tiling(double cellsPerRadian, int size, int margin)
{
    /// <summary>Parallels curve in a patch, so a band is a little lower than a zone is wide.</summary>
    private const double BandShare = 0.95;

    /// <summary>The whole sky's parallels are chosen from this many to a zone's greatest height.</summary>
    private const int StepsInABand = 48;

    private double Reach => 2 * Math.Atan(((size / 2.0) - margin) / cellsPerRadian / 2);

    /// <summary>The whole sphere in Galactic coordinates, from south to north.</summary>
    public Patch[] WholeSky()
    {
        double[] edges = FewestBands((Math.PI / 2) - Reach);
        Zone[] zones =
        [
            new(-Math.PI, Math.PI, -Math.PI / 2, edges[0]),
            .. edges.Zip(edges[1..]).SelectMany(band => Split(new(-Math.PI, Math.PI, band.First, band.Second))),
            new(-Math.PI, Math.PI, edges[^1], Math.PI / 2),
        ];
        return Patches(Rotation.Identity, zones);
    }

    /// <summary>One field, given as a zone in the coordinates that <paramref name="frame"/> leads to.</summary>
    public Patch[] Field(Rotation frame, Zone field) => Patches(frame, Divide(field));

    private static Rotation AxesOf(Zone zone)
    {
        if (zone.East - zone.West >= 2 * Math.PI)
        {
            return Rotation.CentredOn(0, zone.North >= Math.PI / 2 ? 90 : -90);
        }

        // Both parallels bend toward the pole at their ends; the centre follows them half way.
        double latitude = (zone.South + zone.North) / 2, half = (zone.East - zone.West) / 2;
        latitude += half * half * Math.Sin(2 * latitude) / 8;
        return Rotation.CentredOn((zone.West + half) / Angles.Degree, latitude / Angles.Degree);
    }

    private Patch[] Patches(Rotation frame, IEnumerable<Zone> zones) =>
    [
        .. zones.Select((zone, i) =>
            new Patch(i, new(frame.Then(AxesOf(zone)), cellsPerRadian, size / 2), frame, zone)),
    ];

    private IEnumerable<Zone> Divide(Zone whole)
    {
        int bands = Math.Max(1, (int)Math.Ceiling((whole.North - whole.South) / (2 * Reach * BandShare)));
        return Enumerable.Range(0, bands).SelectMany(band => Split(new(
            whole.West, whole.East, double.Lerp(whole.South, whole.North, (double)band / bands),
            double.Lerp(whole.South, whole.North, (band + 1.0) / bands))));
    }

    /// <summary>The parallels, up to a latitude north and south, between which the fewest zones are needed.</summary>
    private double[] FewestBands(double latitude)
    {
        // [parallel]: the fewest zones south of it, and the parallel before it that gives them.
        int count = (int)Math.Ceiling(StepsInABand * latitude / Reach);
        var best = new (double Zones, int Before)[count + 1];
        double At(int parallel) => latitude * ((2.0 * parallel / count) - 1);
        for (int north = 1; north <= count; north++)
        {
            best[north].Zones = double.PositiveInfinity;
            for (int south = Math.Max(north - StepsInABand, 0); south < north - (StepsInABand / 4); south++)
            {
                double zones = best[south].Zones + (Parts(new(-Math.PI, Math.PI, At(south), At(north))) ?? 1e9);
                best[north] = zones < best[north].Zones ? (zones, south) : best[north];
            }
        }

        List<double> edges = [At(count)];
        for (int parallel = count; parallel > 0;)
        {
            edges.Insert(0, At(parallel = best[parallel].Before));
        }

        return [.. edges];
    }

    private IEnumerable<Zone> Split(Zone band) =>
        Parts(band) is { } parts
            ? Enumerable.Range(0, parts).Select(i => Part(band, i, parts))
            : throw new InvalidOperationException("A band is higher than a patch.");

    private static Zone Part(Zone band, int index, int count) => new(
        double.Lerp(band.West, band.East, (double)index / count),
        double.Lerp(band.West, band.East, (index + 1.0) / count), band.South, band.North);

    /// <summary>The fewest zones into which a band can be split; null if it is too high for any.</summary>
    private int? Parts(Zone band)
    {
        double width = band.East - band.West, widest = Math.Cos(Math.Clamp(0, band.South, band.North));
        int least = Math.Max(width > Math.PI ? 3 : 1, (int)(BandShare * width * widest / (2 * Reach)));
        for (int parts = least; parts < (2 * least) + 8; parts++)
        {
            if (Fits(Part(band, 0, parts)))
            {
                return parts;
            }
        }

        return null;
    }

    private bool Fits(Zone zone)
    {
        var projection = new Stereographic(AxesOf(zone), cellsPerRadian, 0);
        for (int i = 0; i < 9; i++)
        {
            var (x, y) = projection.ToCell(Direction.FromDegrees(
                double.Lerp(zone.West, zone.East, i % 3 / 2.0) / Angles.Degree,
                double.Lerp(zone.South, zone.North, i / 3 / 2.0) / Angles.Degree));
            if (Math.Max(Math.Abs(x), Math.Abs(y)) > (size / 2.0) - margin)
            {
                return false;
            }
        }

        return true;
    }
}
