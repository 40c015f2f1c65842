using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PwS.Foundation.Kernels;

/// <summary>Sums several quantities round each ring, from their values at one block of modes after another.</summary>
/// <param name="weighted">Whether the <see cref="Upper"/> sums are wanted too.</param>
internal readonly unsafe struct RingTotals(ModeLayout layout, int quantities, bool weighted) : IDisposable
{
    private const int Block = ModeLayout.Block;

    /// <summary>[ring][plain, times the upper node's share][quantity], of one band and of all that are done.</summary>
    private readonly float[] _band = Zeros<float>(layout.Nodes * 2 * Sums.Padded(quantities));
    private readonly double[] _all = Zeros<double>(layout.Nodes * 2 * Sums.Padded(quantities));

    /// <summary>[quantity][mode]: the next block's.</summary>
    public float[] Values { get; } = new float[Sums.Padded(quantities) * Block];

    public double Plain(int ring, int quantity) => _all[(2 * ring * Sums.Padded(quantities)) + quantity];

    /// <summary>With each mode weighted by its share in the ring's upper node.</summary>
    public double Upper(int ring, int quantity) => _all[(((2 * ring) + 1) * Sums.Padded(quantities)) + quantity];

    /// <summary>Adds the <see cref="Values"/>, as those of the block that starts at a mode.</summary>
    [SkipLocalsInit]
    public void Add(int mode)
    {
        (nint count, bool both) = (Sums.Padded(quantities), weighted);
        float* turned = stackalloc float[8 * Block];
        fixed (float* values = Values, sums = _band, shares = layout.HighShare.AsSpan(mode, Block))
        fixed (int* rings = layout.Rings.AsSpan(mode, Block))
        {
            Prefetch.One(rings + (3 * Block));
            Prefetch.One(shares + (3 * Block));
            for (nint first = 0; first < count; first += 8)
            {
                Transpose.Eight(values + (first * Block), Block, turned, 8);
                Transpose.Eight(values + (first * Block) + 8, Block, turned + 64, 8);

                // Neighbouring modes share a ring, and would wait for each other.
                for (nint turn = 0, i = 0; turn < Block; turn++, i = (i + 7) & (Block - 1))
                {
                    float* own = sums + (2 * count * rings[i]) + first;
                    Lanes8 value = Lanes8.Load(turned + (8 * i));
                    (Lanes8.Load(own) + value).Store(own);
                    if (both)
                    {
                        Lanes8.MultiplyAdd(value, shares[i], Lanes8.Load(own + count)).Store(own + count);
                    }
                }
            }
        }
    }

    /// <summary>Moves a band's sums to double precision, before they grow long.</summary>
    public void EndBand(int band)
    {
        int pitch = 2 * Sums.Padded(quantities), first = pitch * layout.Rings[layout.Bands[band].Middle];
        for (int i = first; i < pitch * layout.Nodes; i += 8)
        {
            var (low, high) = Vector256.Widen(Vector256.Create(_band, i));
            (Vector256.Create(_all, i) + low).CopyTo(_all, i);
            (Vector256.Create(_all, i + 4) + high).CopyTo(_all, i + 4);
        }

        _band.AsSpan(first..(pitch * layout.Nodes)).Clear();
    }

    public void Dispose()
    {
        ArrayPool<float>.Shared.Return(_band);
        ArrayPool<double>.Shared.Return(_all);
    }

    private static T[] Zeros<T>(int length)
    {
        T[] rented = ArrayPool<T>.Shared.Rent(length);
        Array.Clear(rented, 0, length);
        return rented;
    }
}
