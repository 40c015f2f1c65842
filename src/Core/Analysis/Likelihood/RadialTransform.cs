using PwS.Foundation.Kernels;
using PwS.Interop;

namespace PwS.Analysis.Likelihood;

/// <summary>Takes circular patterns from the nodes of wavenumber to distance, as far as the nodes resolve it.</summary>
internal sealed class RadialTransform
{
    /// <summary>A table is a whole number of these entries.</summary>
    private const int Chunk = 64;

    /// <summary>[node][entry]; and the same in blocks of entries, so that each block's nodes lie together.</summary>
    private readonly float[] _bessel, _blocks;
    private readonly int _nodes;

    public RadialTransform(ModeLayout layout)
    {
        Entries = (RadialPainter.EntriesFor(layout.Size / 6.5) + Chunk - 1) / Chunk * Chunk;
        (_nodes, _bessel, _blocks) =
            (layout.Nodes, new float[layout.Nodes * Entries], new float[layout.Nodes * Entries]);
        for (int i = 0; i < _bessel.Length; i++)
        {
            var ((node, entry), rows) = (Math.DivRem(i, Entries), Products.Rows);
            double distance = (entry - 1.0) / RadialPainter.EntriesPerCell;
            _bessel[i] = (float)CMath.BesselJ0(layout.Wavenumber(node) * distance);
            _blocks[(((entry / rows * _nodes) + node) * rows) + (entry % rows)] = _bessel[i];
        }
    }

    /// <summary>Of a whole table, at <see cref="RadialPainter"/>'s spacing.</summary>
    public int Entries { get; }

    /// <summary>Σ shares[node] J₀(k d) for a run of entries.</summary>
    public void Apply(ReadOnlySpan<float> shares, int firstEntry, Span<float> entries) =>
        Sums.Mix(shares, _bessel.AsSpan(firstEntry), Entries, entries);

    /// <summary>
    /// The same for shares that are vectors, [node][lane]: <see cref="Products.Rows"/> entries of them, from a
    /// multiple of that.
    /// </summary>
    public void Apply(ReadOnlySpan<float> shares, int lanes, int firstEntry, Span<float> entries) =>
        Products.Transposed(_blocks.AsSpan(firstEntry * _nodes), Products.Rows, shares, lanes, entries);

    /// <summary>The same sum at one distance, in cells.</summary>
    public double At(ReadOnlySpan<float> shares, double distance)
    {
        Span<float> entries = stackalloc float[8], weights = stackalloc float[8];
        double place = Math.Min(distance * RadialPainter.EntriesPerCell, Entries - entries.Length);
        Apply(shares, (int)place, entries);
        Interpolation.Cubic((float)(place - (int)place), weights);
        return Sums.Dot(entries, weights);
    }
}
