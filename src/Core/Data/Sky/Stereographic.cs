using System.Runtime.CompilerServices;

namespace PwS.Data.Sky;

/// <summary>
/// The map between the sphere and a patch's cells. It is conformal, so beams stay round. x grows along the axes' Y
/// and y along their Z, and the axes' X falls on the cell (Centre, Centre).
/// </summary>
internal readonly record struct Stereographic(Rotation Axes, double CellsPerRadian, double Centre)
{
    public (double X, double Y) ToCell(Direction direction)
    {
        Direction local = Axes.Apply(direction);
        double scale = 2 * CellsPerRadian / (1 + local.X);
        return (Centre + (scale * local.Y), Centre + (scale * local.Z));
    }

    public Direction ToSky(double x, double y) => Axes.Undo(ToLocal(x, y));

    /// <summary>In its own axes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Direction ToLocal(double x, double y)
    {
        double east = (x - Centre) / CellsPerRadian, north = (y - Centre) / CellsPerRadian, stretch = Stretch(x, y);
        return new((2 - stretch) / stretch, east / stretch, north / stretch);
    }

    /// <summary>How much larger things appear at a cell than at the centre.</summary>
    public double Stretch(double x, double y) =>
        1 + ((((x - Centre) * (x - Centre)) + ((y - Centre) * (y - Centre))) / (4 * CellsPerRadian * CellsPerRadian));
}
