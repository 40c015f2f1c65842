using System.Numerics;
using System.Runtime.CompilerServices;

namespace PwS.Analysis.Search;

/// <summary>
/// How far each of a list of objects may matter to a peak, as by its ringing, its remains or blending. Every peak asks
/// of them all, so each band of rows, and of columns, has a bit for each object that may reach into it.
/// </summary>
internal sealed class Influences
{
    /// <summary>The cells of a band; and the bands along an axis, of which the outermost have no end.</summary>
    private const int Band = 16, Bands = 32, Bits = 64;

    /// <summary>
    /// In cells: the bits allow for peaks this wide, as nearly all are. A wider one tries more bands.
    /// </summary>
    private const float UsualWidth = 6;

    private Influence[] _all = new Influence[4 * Bits];

    /// <summary>[word][axis][band].</summary>
    private ulong[] _bits = new ulong[4 * 2 * Bands];
    private float _greatestFactor;

    public void Clear()
    {
        Array.Clear(_bits);
        _greatestFactor = 0;
    }

    /// <param name="reach">In cells, for a peak of no width.</param>
    /// <param name="factor">The peak's width times this is added.</param>
    public void Set(int index, double x, double y, double reach, double factor)
    {
        if (index == _all.Length)
        {
            Array.Resize(ref _all, 2 * _all.Length);
            Array.Resize(ref _bits, 2 * _bits.Length);
        }

        Influence own = new((float)x, (float)y, (float)reach, (float)factor);
        Mark(index, _all[index], 0);
        Mark(index, _all[index] = own, 1);
        _greatestFactor = Math.Max(_greatestFactor, own.Factor);
    }

    /// <summary>Those of the first few that reach a peak of some width, in their order.</summary>
    public Walk Near(int count, float x, float y, float width) => new(this, count, x, y, width);

    private static int BandOf(float place) =>
        float.ConvertToIntegerNative<int>(float.ClampNative(place * (1f / Band), 0, Bands - 1)) & (Bands - 1);

    private void Mark(int index, in Influence own, ulong bit)
    {
        Span<ulong> bands = _bits.AsSpan(index / Bits * 2 * Bands, 2 * Bands);
        float reach = own.Reach + (own.Factor * UsualWidth);
        for (int axis = 0; axis < 2; axis++)
        {
            float place = axis == 0 ? own.X : own.Y;
            for (int band = BandOf(place - reach), last = BandOf(place + reach); band <= last; band++)
            {
                ref ulong word = ref bands[(axis * Bands) + band];
                word = (word & ~(1UL << index)) | (bit << index);
            }
        }
    }

    /// <summary>The objects of a word that reach into some bands, along both axes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Candidates(int word, in Square square)
    {
        ReadOnlySpan<ulong> bands = _bits.AsSpan(word * 2 * Bands, 2 * Bands);
        ulong across = bands[square.Left], down = bands[Bands + square.Top];
        for (int band = square.Left; band < square.Right; band++)
        {
            across |= bands[band + 1];
        }

        for (int band = square.Top; band < square.Bottom; band++)
        {
            down |= bands[Bands + band + 1];
        }

        return across & down;
    }

    /// <summary>Gives their indices, without allocating. Each may be set again on the way.</summary>
    public struct Walk(Influences influences, int count, float x, float y, float width)
    {
        private readonly Square _square = new(x, y, influences._greatestFactor * (width - UsualWidth));
        private int _word = -1;
        private ulong _left;

        public int Current { get; private set; }

        public readonly Walk GetEnumerator() => this;

        public bool MoveNext()
        {
            while (true)
            {
                while (_left == 0)
                {
                    if (++_word * Bits >= count)
                    {
                        return false;
                    }

                    _left = influences.Candidates(_word, _square);
                }

                (Current, _left) = ((_word * Bits) + BitOperations.TrailingZeroCount(_left), _left & (_left - 1));
                ref readonly Influence own = ref influences._all[Current];
                float dx = own.X - x, dy = own.Y - y, reach = own.Reach + (own.Factor * width);
                if ((dx * dx) + (dy * dy) < reach * reach && Current < count)
                {
                    return true;
                }
            }
        }
    }

    /// <summary>The bands within some cells of a place.</summary>
    private readonly struct Square(float x, float y, float slack)
    {
        public readonly int Left = BandOf(slack > 0 ? x - slack : x), Right = BandOf(slack > 0 ? x + slack : x);
        public readonly int Top = BandOf(slack > 0 ? y - slack : y), Bottom = BandOf(slack > 0 ? y + slack : y);
    }

    private readonly record struct Influence(float X, float Y, float Reach, float Factor);
}
