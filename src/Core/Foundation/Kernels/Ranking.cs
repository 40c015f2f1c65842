using System.Numerics;
using System.Runtime.InteropServices;

namespace PwS.Foundation.Kernels;

/// <summary>Order statistics by counting, which has no branch to mispredict.</summary>
internal static class Ranking
{
    /// <summary>The value that sorting a few would leave at a rank. None may be NaN.</summary>
    public static T Select<T>(ReadOnlySpan<T> values, int rank)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // It is the greatest value with no more than that many below it.
        Span<T> padded = stackalloc T[values.Length + Vector<T>.Count];
        values.CopyTo(padded);
        padded[values.Length..].Fill(values[0]);
        Vector<T> best = new(T.NegativeInfinity), most = new(T.CreateTruncating(rank));
        for (int first = 0; first < values.Length; first += Vector<T>.Count)
        {
            Vector<T> own = new(padded[first..]), below = default;
            foreach (T other in values)
            {
                below += Vector.LessThan(new(other), own) & Vector<T>.One;
            }

            best = Vector.ConditionalSelect(Vector.LessThanOrEqual(below, most), Vector.MaxNative(best, own), best);
        }

        T greatest = best[0];
        for (int lane = 1; lane < Vector<T>.Count; lane++)
        {
            greatest = T.MaxNative(greatest, best[lane]);
        }

        return greatest;
    }

    /// <summary>
    /// Of any number of values, the positive one that has a share of the positive ones below it, rounded down. NaN if
    /// there are none.
    /// </summary>
    public static float QuantileOfPositive(ReadOnlySpan<float> values, float share)
    {
        int all = CountFrom(values, float.Epsilon);
        return FromTop(values, all - (int)(share * all));
    }

    /// <summary>Of an even number, it is halfway between the middle two. NaN if there are none.</summary>
    public static float MedianOfPositive(ReadOnlySpan<float> values)
    {
        int all = CountFrom(values, float.Epsilon);
        float upper = FromTop(values, (all + 1) / 2);
        return CountFrom(values, upper) > all / 2 ? upper : (upper + FromTop(values, (all / 2) + 1)) / 2;
    }

    /// <summary>The nth greatest of the positive values; NaN for the 0th.</summary>
    private static float FromTop(ReadOnlySpan<float> values, int nth)
    {
        // Positive floats are in the order of their bits, which are found from the highest.
        int bits = 0;
        for (int bit = 1 << 30; bit > 0; bit >>= 1)
        {
            bits |= CountFrom(values, BitConverter.Int32BitsToSingle(bits | bit)) >= nth ? bit : 0;
        }

        return nth > 0 ? BitConverter.Int32BitsToSingle(bits) : float.NaN;
    }

    private static int CountFrom(ReadOnlySpan<float> values, float least)
    {
        ReadOnlySpan<Vector<float>> whole = MemoryMarshal.Cast<float, Vector<float>>(values);
        Vector<int> counts = default;
        foreach (Vector<float> each in whole)
        {
            counts -= Vector.GreaterThanOrEqual(each, new(least));
        }

        int count = Vector.Sum(counts);
        foreach (float each in values[(whole.Length * Vector<float>.Count)..])
        {
            count += each >= least ? 1 : 0;
        }

        return count;
    }
}
