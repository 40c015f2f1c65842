using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PwS.Foundation.Kernels;

/// <summary>Products of matrices whose rows are short vectors, of a multiple of 8 lanes.</summary>
internal static unsafe class Products
{
    /// <summary>The rows that <see cref="Transposed"/> makes.</summary>
    public const int Rows = 8;

    /// <summary>Row j of the result is Σ weights[i · pitch + j] · (row i), over all the rows given.</summary>
    public static void Transposed(
        ReadOnlySpan<float> weights, int pitch, ReadOnlySpan<float> rows, int lanes, Span<float> result)
    {
        int count = rows.Length / lanes;
        fixed (float* weight = weights[..(((count - 1) * pitch) + Rows)], row = rows, to = result[..(Rows * lanes)])
        {
            int lane = 0;
            for (; Lanes16.IsAccelerated && lane + Lanes16.Count <= lanes; lane += Lanes16.Count)
            {
                Transposed<Lanes16>(weight, pitch, row + lane, count, lanes, to + lane);
            }

            for (; lane < lanes; lane += Lanes8.Count)
            {
                Transposed<Lanes8>(weight, pitch, row + lane, count, lanes, to + lane);
            }
        }
    }

    /// <summary>The product of a vector with the first lanes of each of at least eight rows.</summary>
    public static void Dots(ReadOnlySpan<float> rows, ReadOnlySpan<float> vector, Span<float> results)
    {
        nint lanes = rows.Length / results.Length;
        ArgumentOutOfRangeException.ThrowIfLessThan(lanes, vector.Length);
        fixed (float* first = rows, weights = vector, to = &results[Rows - 1])
        {
            // The last eight step back to stay within the rows.
            for (nint next = 0; next < results.Length; next += Rows)
            {
                nint i = Math.Min(next, results.Length - Rows);
                Lanes8 sums = 0f;
                for (nint lane = 0; lane + Lanes8.Count <= vector.Length; lane += Lanes8.Count)
                {
                    float* row = first + (i * lanes) + lane;
                    Lanes8 own = Lanes8.Load(weights + lane);
                    sums += Lanes8.SumsOfHalves(Four(row, lanes, own), Four(row + (4 * lanes), lanes, own));
                }

                sums.Store(to + i - (Rows - 1));
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Lanes8 Four(float* row, nint lanes, Lanes8 own) => Lanes8.SumsOfPairs(
            Lanes8.SumsOfPairs(own * Lanes8.Load(row), own * Lanes8.Load(row + lanes)),
            Lanes8.SumsOfPairs(own * Lanes8.Load(row + (2 * lanes)), own * Lanes8.Load(row + (3 * lanes))));
    }

    /// <summary>Multiplies each row by its own factor.</summary>
    public static void ScaleRows(ReadOnlySpan<float> factors, Span<float> rows)
    {
        fixed (float* first = rows)
        {
            float* row = first;
            nint lanes = rows.Length / factors.Length / Lanes8.Count * Lanes8.Count;
            foreach (float factor in factors)
            {
                for (float* end = row + lanes; row < end; row += Lanes8.Count)
                {
                    (Lanes8.Load(row) * factor).Store(row);
                }
            }
        }
    }

    /// <summary>Σ weights · (1, x, x²), after which each weight is multiplied by its factor.</summary>
    public static (double Sum, double First, double Second) MomentsThenScale(
        ReadOnlySpan<double> xs, ReadOnlySpan<double> factors, Span<double> weights)
    {
        Vector256<double> sum = default, first = default, second = default;
        for (int i = 0; i < weights.Length; i += Vector256<double>.Count)
        {
            Vector256<double> weight = Vector256.Create<double>(weights[i..]), x = Vector256.Create(xs[i..]);
            (sum, first, second) = (sum + weight, first + (weight * x), second + (weight * x * x));
            (weight * Vector256.Create(factors[i..])).CopyTo(weights[i..]);
        }

        return (Vector256.Sum(sum), Vector256.Sum(first), Vector256.Sum(second));
    }

    private static void Transposed<T>(float* weights, nint pitch, float* rows, int count, nint lanes, float* to)
        where T : struct, ILanes<T>
    {
        T a = 0f, b = 0f, c = 0f, d = 0f, e = 0f, f = 0f, g = 0f, h = 0f;
        for (int i = 0; i < count; i++, weights += pitch, rows += lanes)
        {
            T row = T.Load(rows);
            T.AddProduct(ref a, row, weights[0]);
            T.AddProduct(ref b, row, weights[1]);
            T.AddProduct(ref c, row, weights[2]);
            T.AddProduct(ref d, row, weights[3]);
            T.AddProduct(ref e, row, weights[4]);
            T.AddProduct(ref f, row, weights[5]);
            T.AddProduct(ref g, row, weights[6]);
            T.AddProduct(ref h, row, weights[7]);
        }

        a.Store(to);
        b.Store(to + lanes);
        c.Store(to + (2 * lanes));
        d.Store(to + (3 * lanes));
        e.Store(to + (4 * lanes));
        f.Store(to + (5 * lanes));
        g.Store(to + (6 * lanes));
        h.Store(to + (7 * lanes));
    }
}
