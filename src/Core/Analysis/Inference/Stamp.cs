using PwS.Data.Sky;
using PwS.Foundation.Common;

namespace PwS.Analysis.Inference;

/// <summary>
/// A square picture centred on an object, stored as it is seen: rows from Galactic north to south, and longitude
/// increasing to the left. NaN is missing.
/// </summary>
internal sealed record Stamp(int Size, double PixelArcmin, float[] Values)
{
    /// <summary>The Galactic directions of a stamp's pixels, in the gnomonic projection.</summary>
    public static Direction[] Places(Direction centre, int size, double pixelArcmin)
    {
        var toSky = Rotation.CentredOn(centre.LongitudeDegrees, centre.LatitudeDegrees).Inverse;
        var places = new Direction[size * size];
        double middle = (size - 1) / 2.0;
        for (int i = 0; i < places.Length; i++)
        {
            var (east, north) = ((middle - (i % size)) * pixelArcmin, (middle - (i / size)) * pixelArcmin);
            places[i] = toSky.Apply(Direction.Normalised(1, east * Angles.Arcmin, north * Angles.Arcmin));
        }

        return places;
    }

    /// <summary>Fills a stamp from a function of the Galactic direction.</summary>
    public static Stamp Sample(Direction centre, int size, double pixelArcmin, Func<Direction, double> value) =>
        new(size, pixelArcmin, Array.ConvertAll(Places(centre, size, pixelArcmin), place => (float)value(place)));

    public static Stamp Read(BinaryReader reader) =>
        new(reader.ReadInt32(), reader.ReadDouble(), reader.ReadValues<float>());

    public void Write(BinaryWriter writer)
    {
        writer.Write(Size);
        writer.Write(PixelArcmin);
        writer.WriteValues(Values);
    }
}
