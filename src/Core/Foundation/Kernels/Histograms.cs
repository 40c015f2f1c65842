using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PwS.Foundation.Kernels;

/// <summary>Densities on the bins of a posterior, from their logarithms. Lengths are multiples of 8.</summary>
internal static unsafe class Histograms
{
    /// <summary>The bins of a <see cref="Gaussian"/>.</summary>
    public const int Bins = 48;

    /// <summary>Replaces logarithms by their values over the largest, and returns the sum of those.</summary>
    public static float Exponentiate(Span<float> logarithms)
    {
        Lanes8 sum = 0f, largest = float.MinValue;
        fixed (float* p = logarithms)
        {
            for (int i = 0; i + 8 <= logarithms.Length; i += 8)
            {
                largest = Lanes8.Max(largest, Lanes8.Load(p + i));
            }

            largest = largest.Largest();
            for (int i = 0; i + 8 <= logarithms.Length; i += 8)
            {
                Lanes8 value = LaneMath.Exp(Lanes8.Load(p + i) - largest);
                value.Store(p + i);
                sum += value;
            }
        }

        return sum.Sum();
    }

    /// <summary>How many of the first values of <see cref="Bins"/>, but for the last, are below a limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int CountBelow(ReadOnlySpan<float> values, float limit)
    {
        Vector512<float> bar = Vector512.Create(limit);
        ulong first = Vector512.LessThan(Vector512.Create(values[..Bins]), bar).ExtractMostSignificantBits();
        ulong second = Vector512.LessThan(Vector512.Create(values[16..Bins]), bar).ExtractMostSignificantBits();
        ulong third = Vector512.LessThan(Vector512.Create(values[32..Bins]), bar).ExtractMostSignificantBits();
        return BitOperations.PopCount(first | (second << 16) | ((third & 0x7FFF) << 32));
    }

    /// <summary>Fills in exp(lnPrior − ((value − centre) / width)² / 2) up to a factor, and returns its sum.</summary>
    public static float Gaussian(
        ReadOnlySpan<float> values, ReadOnlySpan<float> lnPrior, float centre, float width, Span<float> weights)
    {
        fixed (float* p = values[..Bins], prior = lnPrior[..Bins], to = weights[..Bins])
        {
            return Lanes16.IsAccelerated
                ? Gaussian<Lanes16>(p, prior, centre, 1 / width, to)
                : Gaussian<Lanes8>(p, prior, centre, 1 / width, to);
        }
    }

    /// <summary>
    /// Fills in, at even places, the parabola through the three nodes nearest each; and −10⁴ beyond the nodes.
    /// </summary>
    /// <param name="ln">At the nodes: at least three.</param>
    /// <param name="places">The first, and the step, in nodes from the first node.</param>
    /// <param name="slack">How far the end nodes reach.</param>
    [SkipLocalsInit]
    public static void Parabolas(
        ReadOnlySpan<float> ln, (float First, float Step) places, float slack, Span<float> values)
    {
        // Six parabolas have their nodes within one vector.
        const int Run = 6;
        Span<float> padded = stackalloc float[ln.Length + 8];
        ln.CopyTo(padded);
        Lanes8 last = ln.Length - 1;
        for (int first = 1; first < ln.Length - 1; first += Run)
        {
            Lanes8 nodes = Lanes8.Load(padded[(first - 1)..]);
            for (int i = 0; i + 8 <= values.Length; i += 8)
            {
                Lanes8 place = Lanes8.MultiplyAdd(Lanes8.Indices + i, places.Step, places.First);
                Lanes8 k = Lanes8.Clamp(Lanes8.Round(place), 1f, last - 1), t = place - k, own = k - (first - 1);
                Lanes8 before = nodes.Pick(own - 1), middle = nodes.Pick(own), after = nodes.Pick(own + 1);
                Lanes8 value = middle + (t * 0.5f * (after - before + (t * (after + before - middle - middle))));
                value = Lanes8.IfAbove(Lanes8.Max(-place, place - last), slack, -1e4f, value);
                (first == 1 ? value : Lanes8.IfAbove(own, 0f, value, Lanes8.Load(values[i..]))).CopyTo(values[i..]);
            }
        }
    }

    private static float Gaussian<T>(float* values, float* lnPrior, float centre, float scale, float* weights)
        where T : struct, ILanes<T>
    {
        T largest = float.MinValue, sum = 0f;
        for (int i = 0; i < Bins; i += T.Count)
        {
            T z = (T.Load(values + i) - centre) * scale, ln = T.MultiplyAdd(z * z, -0.5f, T.Load(lnPrior + i));
            largest = T.Max(largest, ln);
            ln.Store(weights + i);
        }

        largest = largest.Largest();
        for (int i = 0; i < Bins; i += T.Count)
        {
            T value = LaneMath.Exp(T.Load(weights + i) - largest);
            value.Store(weights + i);
            sum += value;
        }

        return sum.Sum();
    }
}
