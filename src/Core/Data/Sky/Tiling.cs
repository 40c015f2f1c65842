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

    private double Reach => 2 * Math.Atan(((size / 2.0) - margin) / cellsPerRadian / 2);

    /// <summary>The whole sphere in Galactic coordinates, from south to north.</summary>
    public Patch[] WholeSky()
    {
        double edge = (Math.PI / 2) - Reach;
        Zone[] zones =
        [
            new(-Math.PI, Math.PI, -Math.PI / 2, -edge),
            .. Divide(new(-Math.PI, Math.PI, -edge, edge)),
            new(-Math.PI, Math.PI, edge, Math.PI / 2),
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
        for (int band = 0; band < bands; band++)
        {
            double south = double.Lerp(whole.South, whole.North, (double)band / bands);
            double north = double.Lerp(whole.South, whole.North, (band + 1.0) / bands);
            Zone Part(int i, int count) => new(
                double.Lerp(whole.West, whole.East, (double)i / count),
                double.Lerp(whole.West, whole.East, (i + 1.0) / count), south, north);

            int parts = whole.East - whole.West > Math.PI ? 3 : 1;
            while (!Fits(Part(0, parts)))
            {
                parts++;
            }

            for (int i = 0; i < parts; i++)
            {
                yield return Part(i, parts);
            }
        }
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
