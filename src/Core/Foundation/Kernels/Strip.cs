using System.Runtime.CompilerServices;

namespace PwS.Foundation.Kernels;

/// <summary>Takes the next strip of one of several maps.</summary>
internal delegate void StripWriter(int map, Strip strip);

/// <summary>Some columns of a map, while they are in the cache. Its rows lie in any order.</summary>
/// <param name="x">The first column.</param>
/// <param name="starts">Where each row starts among the values.</param>
internal readonly unsafe ref struct Strip(int x, ReadOnlySpan<float> values, ReadOnlySpan<int> starts)
{
    public const int Width = LineTransform.Pitch;

    public int X => x;

    public ReadOnlySpan<float> Values { get; } = values[..(starts.Length * Width)];

    public ReadOnlySpan<int> Starts { get; } = starts;

    /// <summary>Writes one row past the cache, to the start of a line of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void CopyRow(float* row, float* to)
    {
        Transpose.CopyPastCache(row, to);
        Transpose.CopyPastCache(row + Prefetch.Line, to + Prefetch.Line);
    }

    public void CopyTo(PlaneMap map)
    {
        fixed (float* values = Values, first = PlaceIn(map))
        {
            nint at = 0, stride = map.Stride;
            foreach (int start in Starts)
            {
                CopyRow(values + start, first + at);
                at += stride;
            }
        }
    }

    /// <summary>A map's cells, from its first to its last.</summary>
    public Span<float> PlaceIn(PlaneMap map) => map.From(x, 0)[..(((Starts.Length - 1) * map.Stride) + Width)];
}
