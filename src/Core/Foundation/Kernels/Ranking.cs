using System.Numerics;

namespace PwS.Foundation.Kernels;

/// <summary>Order statistics of a few numbers, by counting, which has no branch to mispredict.</summary>
internal static class Ranking
{
    /// <summary>The value that sorting would leave at a rank. None may be NaN.</summary>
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
}
