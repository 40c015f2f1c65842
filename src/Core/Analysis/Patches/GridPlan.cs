using PwS.Data.Instrument;
using PwS.Data.Sky;
using PwS.Foundation.Common;

namespace PwS.Analysis.Patches;

/// <summary>The patches' grid, which follows from the maps' pixels and beams.</summary>
/// <param name="Size">Cells along a side: a power of two.</param>
/// <param name="MaxEll">The highest multipole in use.</param>
internal sealed record GridPlan(int Size, double MaxEll)
{
    private const int SmallestSize = 128, LargestSize = 512;

    /// <summary>Where a Gaussian beam has fallen to 7%, little is left to learn.</summary>
    private const double MaxEllTimesBeamSigma = 2.3;

    /// <summary>Across a wider patch the projection's scale varies by more than a percent.</summary>
    private const double WidestPatchRadians = 30 * Angles.Degree;

    /// <summary>Wider fields are cut from the tiling of the whole sky.</summary>
    private const double WidestFieldRadians = 40 * Angles.Degree;

    /// <summary>The mean over a zone. It puts the highest multipole at 1/π of a cycle per cell.</summary>
    public double CellRadians => 2 / MaxEll;

    /// <summary>The fewest cells between a zone and its patch's edge.</summary>
    public int Margin => 24 + (Size * 3 / 64);

    /// <summary>Cells over which the patch's edge fades to zero.</summary>
    public int Taper => 12 + (Size / 64);

    /// <summary>The projection's mean stretch over a zone.</summary>
    public double MeanStretch => 1 + (Arithmetic.Square(((Size / 2) - Margin) * CellRadians) / 6);

    /// <summary>The highest wavenumber in use, in cycles across the grid.</summary>
    public double MaxCycles => Size / Math.PI;

    public static GridPlan For(Survey survey)
    {
        double maxEll = survey.Channels.Max(channel => Math.Min(
            Math.Min(SampledEll(channel.Map), channel.MaxEll ?? double.MaxValue),
            MaxEllTimesBeamSigma * Angles.FwhmPerSigma / (channel.Beam.FwhmArcmin * Angles.Arcmin)));
        var plan = new GridPlan(LargestSize, Math.Max(maxEll, 128));
        double extent = FieldOf(survey) is var (_, field)
            ? Math.Max(field.East - field.West, field.North - field.South)
            : double.PositiveInfinity;
        while (plan.Size > SmallestSize)
        {
            var half = plan with { Size = plan.Size / 2 };
            if (plan.Size * plan.CellRadians <= WidestPatchRadians
                && extent > 0.9 * (half.Size - (2 * half.Margin)) * half.CellRadians)
            {
                break;
            }

            plan = half;
        }

        return plan;
    }

    /// <summary>The multipole up to which a map's pixels hold the sky without aliasing.</summary>
    public static double SampledEll(SkyMap map) => (map is HealpixMap ? 2 : 2.5) / map.PixelRadians;

    public Patch[] Tile(Survey survey)
    {
        var tiling = new Tiling(1 / (CellRadians * MeanStretch), Size, Margin);
        return FieldOf(survey) is var (frame, field) ? tiling.Field(frame, field) : tiling.WholeSky();
    }

    /// <summary>
    /// The bounds of the flat channels, about the largest one's centre; null if there is none, or they are wide.
    /// </summary>
    private static (Rotation Frame, Zone Field)? FieldOf(Survey survey)
    {
        Direction[][] meshes =
        [
            .. survey.Channels.Select(channel => channel.Map).OfType<FlatMap>()
                .OrderByDescending(flat => flat.PixelRadians * flat.PixelRadians * flat.Width * flat.Height)
                .Select(MeshOver),
        ];
        if (meshes.Length == 0)
        {
            return null;
        }

        Direction[] points = [.. meshes.SelectMany(mesh => mesh)];
        Direction centre = meshes[0][meshes[0].Length / 2];
        if (!points.All(point => point.AngleTo(centre) < WidestFieldRadians))
        {
            return null;
        }

        var frame = Rotation.CentredOn(centre.LongitudeDegrees, centre.LatitudeDegrees);
        double[] east = [.. points.Select(frame.Apply).Select(point => Math.Atan2(point.Y, point.X))];
        double[] north = [.. points.Select(frame.Apply).Select(point => Math.Asin(point.Z))];
        return (frame, new(east.Min(), east.Max(), north.Min(), north.Max()));
    }

    private static Direction[] MeshOver(FlatMap map)
    {
        const int Steps = 16;
        var points = new Direction[(Steps + 1) * (Steps + 1)];
        double[] pairs =
        [
            .. Enumerable.Range(0, points.Length).SelectMany(i => new[]
            {
                ((double)map.Width * (i % (Steps + 1)) / Steps) - 0.5,
                ((double)map.Height * (i / (Steps + 1)) / Steps) - 0.5,
            }),
        ];
        map.Coordinates.ToSky(pairs, points);
        return points;
    }
}
