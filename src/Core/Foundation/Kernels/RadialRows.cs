using System.Buffers;
using System.Runtime.CompilerServices;

namespace PwS.Foundation.Kernels;

/// <summary>Functions of wavenumber, each in a row of its own, for a <see cref="RadialReader{T}"/>.</summary>
internal readonly struct RadialRows : IDisposable
{
    /// <param name="tables">[table][node][channel]. The rows are [table][channel].</param>
    public RadialRows(ModeLayout layout, ReadOnlySpan<float> tables, int channels)
    {
        (Pitch, int nodes) = (layout.Nodes + ModeLayout.Block, layout.Nodes);
        Values = ArrayPool<float>.Shared.Rent(tables.Length / nodes * Pitch);
        for (int row = 0; row < tables.Length / nodes; row++)
        {
            ReadOnlySpan<float> column = tables[((row / channels * channels * nodes) + (row % channels))..];
            Span<float> own = Values.AsSpan(row * Pitch, nodes);
            for (int node = 0; node < own.Length; node++)
            {
                own[node] = column[node * channels];
            }
        }
    }

    /// <summary>What follows a row's last node is loaded, but never picked.</summary>
    public float[] Values { get; }

    public int Pitch { get; }

    public void Dispose() => ArrayPool<float>.Shared.Return(Values);
}

/// <summary>
/// Reads <see cref="RadialRows"/> at one vector of modes. They span fewer rings than the vector has lanes, so one load
/// holds all their nodes. Padding reads as zero.
/// </summary>
internal readonly unsafe struct RadialReader<T>
    where T : struct, ILanes<T>
{
    private readonly T _places, _low, _high;
    private readonly nint _first;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RadialReader(ModeLayout layout, int mode)
    {
        const int Ahead = 4 * ModeLayout.Block;
        _first = layout.FirstRings[mode >>> 3];
        float* places = (float*)Unsafe.AsPointer(ref layout.Places[mode]);
        Prefetch.One(places + Ahead);
        T place = T.Load(places), past = T.Max(place - (int)_first, 0f), whole = T.Round(past - 0.5f);
        _places = T.AsPlaces(whole);
        _high = past - whole;
        _low = T.Min(place + 1f, 1f) - _high;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T At(float* row) =>
        T.MultiplyAdd(_low, T.Pick(row + _first, _places), _high * T.Pick(row + _first + 1, _places));
}
