using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PwS.Foundation.Kernels;

/// <summary>Products of short vectors, whose lengths are multiples of 8.</summary>
internal static unsafe class Sums
{
    public static int Padded(int length) => (length + 7) / 8 * 8;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Dot(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        Lanes8 sum = 0f;
        ref float p = ref MemoryMarshal.GetReference(a), q = ref MemoryMarshal.GetReference(b[..a.Length]);
        for (nuint i = 0; i + 8 <= (uint)a.Length; i += 8)
        {
            Lanes8.AddProduct(ref sum, new(Vector256.LoadUnsafe(ref p, i)), new Lanes8(Vector256.LoadUnsafe(ref q, i)));
        }

        return sum.Sum();
    }

    /// <summary>The same in double precision.</summary>
    public static double WideDot(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        Vector256<double> sum = default;
        for (int i = 0; i + 8 <= a.Length; i += 8)
        {
            var first = Vector256.Widen(Vector256.Create(a[i..]));
            var second = Vector256.Widen(Vector256.Create(b[i..]));
            sum += (first.Lower * second.Lower) + (first.Upper * second.Upper);
        }

        return Vector256.Sum(sum);
    }

    public static float Total(ReadOnlySpan<float> values)
    {
        Lanes8 sum = 0f;
        for (int i = 0; i + 8 <= values.Length; i += 8)
        {
            sum += Lanes8.Load(values[i..]);
        }

        return sum.Sum();
    }

    /// <summary>destination = Σ weights[i] · (row i), for rows that start <paramref name="pitch"/> apart.</summary>
    public static void Mix(ReadOnlySpan<float> weights, ReadOnlySpan<float> rows, int pitch, Span<float> destination)
    {
        int length = destination.Length, count = weights.Length;
        fixed (float* weight = weights, first = rows[..(((count - 1) * pitch) + length)], to = destination)
        {
            int done = Lanes16.IsAccelerated
                ? Mix<Lanes16>(weight, count, first, pitch, to, length)
                : Mix<LanePair>(weight, count, first, pitch, to, length);
            if (done < length)
            {
                Mix<Lanes8>(weight, count, first + done, pitch, to + done, length - done);
            }
        }
    }

    /// <summary>destination = factor · source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(ReadOnlySpan<float> source, float factor, Span<float> destination)
    {
        ref float from = ref MemoryMarshal.GetReference(source[..destination.Length]);
        ref float to = ref MemoryMarshal.GetReference(destination);
        for (nuint i = 0; i + 8 <= (uint)destination.Length; i += 8)
        {
            (Vector256.LoadUnsafe(ref from, i) * factor).StoreUnsafe(ref to, i);
        }
    }

    /// <summary>destination += factor · source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(ReadOnlySpan<float> source, float factor, Span<float> destination)
    {
        ref float from = ref MemoryMarshal.GetReference(source[..destination.Length]);
        ref float to = ref MemoryMarshal.GetReference(destination);
        Vector256<float> each = Vector256.Create(factor);
        for (nuint i = 0; i + 8 <= (uint)destination.Length; i += 8)
        {
            Vector256.MultiplyAddEstimate(Vector256.LoadUnsafe(ref from, i), each, Vector256.LoadUnsafe(ref to, i))
                .StoreUnsafe(ref to, i);
        }
    }

    /// <summary>destination *= factors, element by element.</summary>
    public static void Multiply(ReadOnlySpan<float> factors, Span<float> destination)
    {
        fixed (float* from = factors[..destination.Length], to = destination)
        {
            for (int i = 0; i + 8 <= destination.Length; i += 8)
            {
                (Lanes8.Load(from + i) * Lanes8.Load(to + i)).Store(to + i);
            }
        }
    }

    /// <summary>Scales a vector to unit length, and returns the length that it had.</summary>
    public static float Normalise(Span<float> vector)
    {
        float length = MathF.Sqrt(Dot(vector, vector));
        Scale(vector, length > 0 ? 1 / length : 0, vector);
        return length;
    }

    /// <summary>
    /// Does the whole vectors of <see cref="Mix"/>, four at a time while it can, and says how far it got.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Mix<T>(float* weights, int count, float* rows, nint pitch, float* to, int length)
        where T : struct, ISums<T>
    {
        int k = 0;
        for (; k + (4 * T.Count) <= length; k += 4 * T.Count)
        {
            T a = 0f, b = 0f, c = 0f, d = 0f;
            float* row = rows + k;
            for (int i = 0; i < count; i++, row += pitch)
            {
                T weight = weights[i];
                T.AddProduct(ref a, weight, row);
                T.AddProduct(ref b, weight, row + T.Count);
                T.AddProduct(ref c, weight, row + (2 * T.Count));
                T.AddProduct(ref d, weight, row + (3 * T.Count));
            }

            a.Store(to + k);
            b.Store(to + k + T.Count);
            c.Store(to + k + (2 * T.Count));
            d.Store(to + k + (3 * T.Count));
        }

        for (; k + T.Count <= length; k += T.Count)
        {
            // Four sums, so that each product need not wait for the last.
            T a = 0f, b = 0f, c = 0f, d = 0f;
            float* row = rows + k, weight = weights, end = weights + count;
            for (; weight + 4 <= end; weight += 4, row += 4 * pitch)
            {
                float* far = row + (2 * pitch);
                T.AddProduct(ref a, weight[0], row);
                T.AddProduct(ref b, weight[1], row + pitch);
                T.AddProduct(ref c, weight[2], far);
                T.AddProduct(ref d, weight[3], far + pitch);
            }

            for (; weight < end; weight++, row += pitch)
            {
                T.AddProduct(ref a, *weight, row);
            }

            (a + b + (c + d)).Store(to + k);
        }

        return k;
    }
}
