using System.Runtime.CompilerServices;
using PwS.Foundation.Kernels;
using PwS.Interop;

namespace PwS.Analysis.Likelihood;

/// <summary>Takes circular patterns from the nodes of wavenumber to distance, as far as the nodes resolve it.</summary>
internal sealed class RadialTransform
{
    /// <summary>A table is a whole number of these entries.</summary>
    private const int Chunk = 64;

    /// <summary>[entry][node], with the nodes padded; and [block of entries][node][entry].</summary>
    private readonly Aligned _bessel, _blocks;
    private readonly int _nodes;

    public RadialTransform(ModeLayout layout)
    {
        Entries = (RadialPainter.EntriesFor(layout.Size / 6.5) + Chunk - 1) / Chunk * Chunk;
        _nodes = layout.Nodes;
        (_bessel, _blocks) = (new(Entries * Sums.Padded(_nodes)), new(Entries * _nodes));
        for (int i = 0; i < _blocks.Length; i++)
        {
            var ((node, entry), rows) = (Math.DivRem(i, Entries), Products.Rows);
            double distance = (entry - 1.0) / RadialPainter.EntriesPerCell;
            float value = (float)CMath.BesselJ0(layout.Wavenumber(node) * distance);
            _bessel[(entry * Sums.Padded(_nodes)) + node] = value;
            _blocks[(((entry / rows * _nodes) + node) * rows) + (entry % rows)] = value;
        }
    }

    /// <summary>Of a whole table, at <see cref="RadialPainter"/>'s spacing.</summary>
    public int Entries { get; }

    /// <summary>Σ shares[node] J₀(k d) for the first entries, a multiple of <see cref="Products.Rows"/>.</summary>
    public void Apply(ReadOnlySpan<float> shares, Span<float> entries)
    {
        for (int first = 0; first < entries.Length; first += Products.Rows)
        {
            Sums.Mix(shares, _blocks.AsSpan(first * _nodes), Products.Rows, entries.Slice(first, Products.Rows));
        }
    }

    /// <summary>
    /// The same for shares that are vectors, [node][lane]: <see cref="Products.Rows"/> entries of them, from a
    /// multiple of that.
    /// </summary>
    public void Apply(ReadOnlySpan<float> shares, int lanes, int firstEntry, Span<float> entries) =>
        Products.Transposed(_blocks.AsSpan(firstEntry * _nodes), Products.Rows, shares, lanes, entries);

    /// <summary>The same sum at one distance, in cells.</summary>
    [SkipLocalsInit]
    public double At(ReadOnlySpan<float> shares, double distance)
    {
        Span<float> values = stackalloc float[Sums.Padded(_nodes)], weights = stackalloc float[4];
        double place = Math.Min(distance * RadialPainter.EntriesPerCell, Entries - weights.Length);
        Interpolation.Cubic((float)(place - (int)place), weights);
        Sums.Mix(weights, _bessel.AsSpan((int)place * values.Length), values.Length, values);
        double sum = Sums.Dot(shares, values);
        for (int node = shares.Length / Lanes8.Count * Lanes8.Count; node < shares.Length; node++)
        {
            sum += shares[node] * values[node];
        }

        return sum;
    }
}
