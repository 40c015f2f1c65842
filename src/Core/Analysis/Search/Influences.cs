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

    /// <summary>[axis][band][word].</summary>
    private ulong[] _bits = new ulong[4 * 2 * Bands];
    private int _words = 4;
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
            Grow();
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
        float reach = own.Reach + (own.Factor * UsualWidth);
        for (int axis = 0; axis < 2; axis++)
        {
            float place = axis == 0 ? own.X : own.Y;
            for (int band = BandOf(place - reach), last = BandOf(place + reach); band <= last; band++)
            {
                ref ulong word = ref _bits[(((axis * Bands) + band) * _words) + (index / Bits)];
                word = (word & ~(1UL << index)) | (bit << index);
            }
        }
    }

    private void Grow()
    {
        Array.Resize(ref _all, 2 * _all.Length);
        var bits = new ulong[2 * _bits.Length];
        for (int band = 0; band < 2 * Bands; band++)
        {
            Array.Copy(_bits, band * _words, bits, 2 * band * _words, _words);
        }

        (_bits, _words) = (bits, 2 * _words);
    }

    /// <summary>The objects of a word that reach into some bands, along both axes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Candidates(int word, in Square square)
    {
        var (bits, words) = (_bits, _words);
        ulong across = bits[(square.Left * words) + word], down = bits[((Bands + square.Top) * words) + word];
        for (int band = square.Left; band < square.Right; band++)
        {
            across |= bits[((band + 1) * words) + word];
        }

        for (int band = square.Top; band < square.Bottom; band++)
        {
            down |= bits[((Bands + band + 1) * words) + word];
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
            var (left, word) = (_left, _word);
            while (true)
            {
                while (left == 0)
                {
                    if (++word * Bits >= count)
                    {
                        return false;
                    }

                    left = influences.Candidates(word, _square);
                }

                int index = (word * Bits) + BitOperations.TrailingZeroCount(left);
                ref readonly Influence own = ref influences._all[index];
                float dx = own.X - x, dy = own.Y - y, reach = own.Reach + (own.Factor * width);
                left &= left - 1;
                if ((dx * dx) + (dy * dy) < reach * reach && index < count)
                {
                    (Current, _left, _word) = (index, left, word);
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
