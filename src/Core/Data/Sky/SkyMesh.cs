namespace PwS.Data.Sky;

/// <summary>
/// Places at which several maps are sampled. Maps with the same pixels share the search for
/// them, and the values are then fetched together, so that the waits for memory overlap.
/// </summary>
internal sealed class SkyMesh(Direction[] places)
{
    private readonly List<(SkyMap Map, long[] Pixels)> _known = [];

    /// <summary>A square mesh over a patch, [y][x].</summary>
    /// <param name="first">The cell of the first place, along both axes.</param>
    /// <param name="step">The cells from one place to the next.</param>
    public SkyMesh(Stereographic projection, int side, double first, double step)
        : this(projection, first, step, new Direction[side * side])
    {
    }

    /// <summary>The same, in an array that it takes over.</summary>
    public SkyMesh(Stereographic projection, double first, double step, Direction[] square)
        : this(square)
    {
        Rotation back = projection.Axes.Inverse;
        for (int j = 0, side = (int)Math.Sqrt(square.Length); j < side; j++)
        {
            for (int i = 0; i < side; i++)
            {
                square[(j * side) + i] = back.Apply(projection.ToLocal(first + (i * step), first + (j * step)));
            }
        }
    }

    public Direction[] Places => places;

    /// <inheritdoc cref="SkyMap.PixelAt"/>
    public long[] PixelsOf(SkyMap map)
    {
        int index = _known.FindIndex(each => each.Map.HasPixelsOf(map));
        if (index < 0)
        {
            _known.Add((map, new long[Places.Length]));
            map.PixelsAt(Places, _known[index = _known.Count - 1].Pixels);
        }

        return _known[index].Pixels;
    }

    /// <summary>NaN where the map is missing or masked, and off it.</summary>
    public void Sample(SkyMap map, Span<double> values) => map.Pixels.Gather(PixelsOf(map), values);

    /// <summary>Puts NaN at the places that some mask removes.</summary>
    public void Mask(IEnumerable<SkyMap> masks, Span<double> values)
    {
        foreach (SkyMap mask in masks)
        {
            long[] pixels = PixelsOf(mask);
            for (int i = 0; i < pixels.Length; i++)
            {
                values[i] = pixels[i] < 0 || double.IsNaN(mask.Pixels[pixels[i]]) ? double.NaN : values[i];
            }
        }
    }
}
