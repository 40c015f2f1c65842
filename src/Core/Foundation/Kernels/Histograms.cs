using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace PwS.Foundation.Kernels;

/// <summary>Densities on the bins of a posterior, from their logarithms. Lengths are multiples of 8.</summary>
internal static unsafe class Histograms
{
    /// <summary>The bins of a <see cref="Gaussian"/>.</summary>
    public const int Bins = 48;

    public const int Limits = 32;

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

    /// <summary>Fills in the mass below each edge of some bins.</summary>
    public static void Accumulate(ReadOnlySpan<float> masses, Span<float> below)
    {
        float total = below[0] = 0;
        for (int i = 0; i < masses.Length; i++)
        {
            below[i + 1] = total += masses[i];
        }
    }

    /// <summary>Fills in each of the <see cref="Bins"/>' edges as a share of the way across them all.</summary>
    public static void Across(ReadOnlySpan<double> edges, Span<float> shares)
    {
        Vector256<double> first = Vector256.Create(edges[0]);
        double per = 1 / (edges[Bins] - edges[0]);
        shares[0] = 0;
        for (int i = 1; i < Bins; i += 8)
        {
            Vector256<double> low = Vector256.Create(edges[i..]), high = Vector256.Create(edges[(i + 4)..]);
            Vector256.Narrow((low - first) * per, (high - first) * per).CopyTo(shares[i..]);
        }
    }

    /// <summary>The index of the first of the greatest values; 0 if none is a number.</summary>
    public static int Highest(ReadOnlySpan<float> values)
    {
        Lanes8 most = float.MinValue;
        for (int i = 0; i < values.Length; i += 8)
        {
            most = Lanes8.IfAbove(Lanes8.Load(values[i..]), most, Lanes8.Load(values[i..]), most);
        }

        Vector256<float> top = Vector256.Create(most.Largest());
        ulong equal = 0;
        for (int i = 0; i < values.Length; i += 8)
        {
            equal |= (ulong)Vector256.Equals(Vector256.Create(values[i..]), top).ExtractMostSignificantBits() << i;
        }

        return BitOperations.TrailingZeroCount(equal) % 64;
    }

    /// <summary>Replaces each of <see cref="Limits"/> masses by the place that has so much below it.</summary>
    /// <param name="below">The mass below each edge.</param>
    /// <param name="masses">Those of the bins.</param>
    [SkipLocalsInit]
    public static void Quantiles(
        ReadOnlySpan<float> below, ReadOnlySpan<float> masses, ReadOnlySpan<float> edges, Span<float> wanted)
    {
        int* bins = stackalloc int[Limits];
        CountBelow(below[1..Bins], wanted, new(bins, Limits));
        fixed (float* before = below[..Bins], own = masses[..Bins], starts = edges[..(Bins + 1)])
        {
            for (int i = 0; i < Limits; i += 8)
            {
                Lanes8 start = Take(starts, bins + i), rest = Lanes8.Load(wanted[i..]) - Take(before, bins + i);
                Lanes8 past = Lanes8.Min(rest / (Take(own, bins + i) + 1e-30f), 1f);
                Lanes8.MultiplyAdd(Take(starts + 1, bins + i) - start, past, start).CopyTo(wanted[i..]);
            }
        }
    }

    /// <summary>Eight of the first <see cref="Bins"/> values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes8 Take(float* values, int* at)
    {
        if (!Avx512F.IsSupported)
        {
            return new(Vector256.Create(
                values[at[0]], values[at[1]], values[at[2]], values[at[3]], values[at[4]], values[at[5]],
                values[at[6]], values[at[7]]));
        }

        Vector512<int> places = Vector256.Load(at).ToVector512Unsafe();
        return new(Vector256.ConditionalSelect(
            Vector256.LessThan(places.GetLower(), Vector256.Create(32)).AsSingle(),
            Avx512F.PermuteVar16x32x2(Vector512.Load(values), places, Vector512.Load(values + 16)).GetLower(),
            Avx512F.PermuteVar16x32(Vector512.Load(values + 32), places).GetLower()));
    }

    /// <summary>Counts the values below each of <see cref="Limits"/> limits.</summary>
    public static void CountBelow(ReadOnlySpan<float> values, ReadOnlySpan<float> limits, Span<int> counts)
    {
        Vector256<float> a = Vector256.Create(limits), b = Vector256.Create(limits[8..]);
        Vector256<float> c = Vector256.Create(limits[16..]), d = Vector256.Create(limits[24..]);
        Vector256<int> first = default, second = default, third = default, fourth = default;
        foreach (float value in values)
        {
            Vector256<float> own = Vector256.Create(value);
            first -= Vector256.LessThan(own, a).AsInt32();
            second -= Vector256.LessThan(own, b).AsInt32();
            third -= Vector256.LessThan(own, c).AsInt32();
            fourth -= Vector256.LessThan(own, d).AsInt32();
        }

        first.CopyTo(counts);
        second.CopyTo(counts[8..]);
        third.CopyTo(counts[16..]);
        fourth.CopyTo(counts[24..]);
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
