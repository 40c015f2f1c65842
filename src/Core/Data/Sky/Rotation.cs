using System.Runtime.CompilerServices;
using PwS.Foundation.Common;

namespace PwS.Data.Sky;

/// <summary>A change of axes: the rows are the new axes in the old coordinates.</summary>
internal readonly record struct Rotation(Direction X, Direction Y, Direction Z)
{
    public static Rotation Identity { get; } = new(new(1, 0, 0), new(0, 1, 0), new(0, 0, 1));

    public Rotation Inverse => new(new(X.X, Y.X, Z.X), new(X.Y, Y.Y, Z.Y), new(X.Z, Y.Z, Z.Z));

    /// <summary>Axes whose X is the given point, Y is east there and Z is north there.</summary>
    public static Rotation CentredOn(double longitudeDegrees, double latitudeDegrees)
    {
        var (sinL, cosL) = Math.SinCos(longitudeDegrees * Angles.Degree);
        var (sinB, cosB) = Math.SinCos(latitudeDegrees * Angles.Degree);
        return new(new(cosB * cosL, cosB * sinL, sinB), new(-sinL, cosL, 0), new(-sinB * cosL, -sinB * sinL, cosB));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Direction Apply(Direction direction) => new(X.Dot(direction), Y.Dot(direction), Z.Dot(direction));

    /// <summary>Applies the <see cref="Inverse"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Direction Undo(Direction direction) => new(
        (X.X * direction.X) + (Y.X * direction.Y) + (Z.X * direction.Z),
        (X.Y * direction.X) + (Y.Y * direction.Y) + (Z.Y * direction.Z),
        (X.Z * direction.X) + (Y.Z * direction.Y) + (Z.Z * direction.Z));

    /// <summary>This change of axes, followed by another.</summary>
    public Rotation Then(Rotation next)
    {
        Rotation back = Inverse;
        return new(back.Apply(next.X), back.Apply(next.Y), back.Apply(next.Z));
    }
}
