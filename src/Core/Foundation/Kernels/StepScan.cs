using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PwS.Foundation.Kernels;

/// <summary>The steps between consecutive pixels, where neither is missing.</summary>
internal static class StepScan
{
    /// <summary>How many steps there are, their sum, the greatest, and how many of them are zero.</summary>
    public static (int Count, double Sum, double Greatest, int Level) Of<T>(ReadOnlySpan<T> pixels)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        (typeof(T) == typeof(float) ? OfPlain(MemoryMarshal.Cast<T, float>(pixels)) : null) ?? OfAny(pixels);

    /// <summary>The mean of the steps below a limit, where missing pixels are NaN; NaN if there are none.</summary>
    public static double MeanBelow(ReadOnlySpan<double> pixels, double limit)
    {
        Vector<double> sums = default, counts = default;
        int i = 0;
        for (; i + Vector<double>.Count < pixels.Length; i += Vector<double>.Count)
        {
            Vector<double> steps = Vector.Abs(new Vector<double>(pixels[(i + 1)..]) - new Vector<double>(pixels[i..]));
            Vector<double> below = Vector.LessThan<double>(steps, new(limit));
            (sums, counts) = (sums + (steps & below), counts + (Vector<double>.One & below));
        }

        double sum = Vector.Sum(sums), count = Vector.Sum(counts);
        for (; i + 1 < pixels.Length; i++)
        {
            double step = Math.Abs(pixels[i + 1] - pixels[i]);
            (sum, count) = step < limit ? (sum + step, count + 1) : (sum, count);
        }

        return sum / count;
    }

    /// <summary>The first pixel, from some on, whose step to the next is above a limit; −1 if there is none.</summary>
    public static int NextAbove(ReadOnlySpan<double> pixels, int first, double limit)
    {
        int i = first;
        while (i + Vector<double>.Count < pixels.Length && !Vector.GreaterThanAny(
            Vector.Abs(new Vector<double>(pixels[(i + 1)..]) - new Vector<double>(pixels[i..])), new(limit)))
        {
            i += Vector<double>.Count;
        }

        while (i + 1 < pixels.Length && !(Math.Abs(pixels[i + 1] - pixels[i]) > limit))
        {
            i++;
        }

        return i + 1 < pixels.Length ? i : -1;
    }

    /// <summary>The usual case. Null if a pixel is zero or missing, two are equal, or there are few.</summary>
    private static unsafe (int, double, double, int)? OfPlain(ReadOnlySpan<float> pixels)
    {
        const int Lanes = 8, Ahead = 1024;
        int steps = pixels.Length - 1;
        if (steps < Lanes)
        {
            return null;
        }

        fixed (float* first = pixels)
        {
            // A NaN shows in the sum, and each pixel but the last is looked at in the loop.
            Lanes8 sum = 0f, greatest = 0f, highest = MathF.Abs(pixels[^1]), least = highest;
            for (int i = 0; i < steps; i += Lanes)
            {
                Prefetch.One(first + i + Ahead);

                // The last vector steps back to stay within the pixels, and leaves out of the sum what it repeats.
                int at = i + Lanes <= steps ? i : steps - Lanes;
                Vector256<float> here = Vector256.Load(first + at);
                Lanes8 size = new(Vector256.Abs(here));
                Lanes8 step = new(Vector256.Abs(Vector256.Load(first + at + 1) - here));
                (greatest, highest) = (Lanes8.Max(greatest, step), Lanes8.Max(highest, size));
                least = Lanes8.Min(least, Lanes8.Min(step, size));
                sum += at == i ? step : Lanes8.IfAbove(Lanes8.Indices, i - at - 1, step, 0f);
            }

            float total = sum.Sum();
            return (Lanes8.Above(least, 0f) & Lanes8.Above(1e30f, highest)) == 0xFF && float.IsFinite(total)
                ? (steps, total, greatest.Largest(), 0)
                : null;
        }
    }

    private static (int, double, double, int) OfAny<T>(ReadOnlySpan<T> pixels)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Vector<T> count = default, sum = default, greatest = default, level = default;
        var largest = new Vector<T>(T.CreateTruncating(1e30));
        int lanes = Vector<T>.Count;
        for (int i = 0; pixels.Length > lanes && i < pixels.Length - 1; i += lanes)
        {
            // The last vector steps back to stay within the pixels, and leaves out what it repeats.
            int at = Math.Min(i, pixels.Length - 1 - lanes);
            Vector<T> here = new(pixels[at..]), next = new(pixels[(at + 1)..]);
            Vector<T> both = HasData(here) & HasData(next);
            both = at == i
                ? both
                : both & Vector.GreaterThanOrEqual(Vector<T>.Indices, new(T.CreateTruncating(i - at)));
            Vector<T> step = Vector.Abs(next - here) & both, one = Vector<T>.One & both;
            (count, sum, greatest) = (count + one, sum + step, Vector.MaxNative(greatest, step));
            level += Vector.Equals(here, next) & one;
        }

        T most = T.Zero;
        for (int lane = 0; lane < lanes; lane++)
        {
            most = T.MaxNative(most, greatest[lane]);
        }

        return (
            int.CreateTruncating(Vector.Sum(count)), double.CreateTruncating(Vector.Sum(sum)),
            double.CreateTruncating(most), int.CreateTruncating(Vector.Sum(level)));

        Vector<T> HasData(Vector<T> values) =>
            Vector.LessThan(Vector.Abs(values), largest) & (~Vector.IsZero(values) | Vector.IsNegative(values));
    }
}
