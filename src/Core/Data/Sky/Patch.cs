namespace PwS.Data.Sky;

/// <summary>The sky between two meridians and two parallels, in radians. A polar cap spans a whole turn.</summary>
internal readonly record struct Zone(double West, double East, double South, double North)
{
    private readonly (double Sin, double Cos) _west = Math.SinCos(West), _east = Math.SinCos(East);
    private readonly (double Sin, double Cos) _south = Math.SinCos(South), _north = Math.SinCos(North);

    public double AreaSr => (East - West) * (Math.Sin(North) - Math.Sin(South));

    /// <summary>Roughly how far inside a direction is, in radians; negative outside.</summary>
    public double Depth(Direction direction)
    {
        // Each of these is the sine of the angle from one side. No zone but a cap is wider than half a turn.
        var (x, y, z) = direction;
        double across = Math.Sqrt((x * x) + (y * y));
        double depth = Math.Min(
            South > -Math.PI / 2 ? (z * _south.Cos) - (across * _south.Sin) : 1,
            North < Math.PI / 2 ? (across * _north.Sin) - (z * _north.Cos) : 1);
        return East - West >= 2 * Math.PI
            ? depth
            : Math.Min(depth, Math.Min((y * _west.Cos) - (x * _west.Sin), (x * _east.Sin) - (y * _east.Cos)));
    }
}

/// <summary>A square of sky that is analysed as one flat image. It owns one zone, and the rest is margin.</summary>
/// <param name="Index">Its place in the tiling.</param>
/// <param name="Projection">Its cells.</param>
/// <param name="Frame">From Galactic coordinates to those of the zone.</param>
/// <param name="Zone">The sky whose objects it reports.</param>
internal sealed record Patch(int Index, Stereographic Projection, Rotation Frame, Zone Zone)
{
    /// <summary>All the sky that the patch reads.</summary>
    public Cap Footprint => new(Projection.Axes.X, 1.42 * (Projection.Centre + 4) / Projection.CellsPerRadian);

    /// <summary>The part of the zone that is reported on; null for all of it.</summary>
    public Territory? Territory { get; init; }

    /// <summary>How far a Galactic direction is inside the zone and territory, in radians; negative outside.</summary>
    public double Depth(Direction direction)
    {
        double depth = Zone.Depth(Frame.Apply(direction));
        return Territory is not null && Projection.ToCell(direction) is var (x, y)
            ? Math.Min(depth, Territory.Depth(x, y) / Projection.CellsPerRadian)
            : depth;
    }
}
