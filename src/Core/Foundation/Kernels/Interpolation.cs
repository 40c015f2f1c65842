using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace PwS.Foundation.Kernels;

/// <summary>Weights for reading tables between their entries.</summary>
internal static unsafe class Interpolation
{
    /// <summary>A filtered map is read from the cells 3 before to 4 after the one below the position.</summary>
    public const int Taps = 8, TapsBefore = 3;

    private const int Terms = 7;

    private static readonly float[] Polynomials = FitTaps();

    /// <summary>
    /// The weights that best interpolate a filtered map at an offset in [0, 1): to about 10⁻³ of a peak.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void BandLimited(float offset, Span<float> weights)
    {
        fixed (float* terms = Polynomials, to = weights[..Taps])
        {
            // The even terms and the odd ones do not wait for each other.
            Lanes8 t = offset - 0.5f, square = t * t;
            Lanes8 even = Lanes8.MultiplyAdd(Lanes8.Load(terms + (6 * Taps)), square, Lanes8.Load(terms + (4 * Taps)));
            Lanes8 odd = Lanes8.MultiplyAdd(Lanes8.Load(terms + (5 * Taps)), square, Lanes8.Load(terms + (3 * Taps)));
            even = Lanes8.MultiplyAdd(even, square, Lanes8.Load(terms + (2 * Taps)));
            odd = Lanes8.MultiplyAdd(odd, square, Lanes8.Load(terms + Taps));
            Lanes8.MultiplyAdd(odd, t, Lanes8.MultiplyAdd(even, square, Lanes8.Load(terms))).Store(to);
        }
    }

    /// <summary>The same weights, and then their first and second derivatives by the offset.</summary>
    public static void WithSlopes(float offset, Span<float> weights)
    {
        fixed (float* terms = Polynomials, to = weights[..(3 * Taps)])
        {
            Lanes8 t = offset - 0.5f, sum = Lanes8.Load(terms + ((Terms - 1) * Taps)), slope = 0f, bend = 0f;
            for (int term = Terms - 2; term >= 0; term--)
            {
                bend = Lanes8.MultiplyAdd(bend, t, slope);
                slope = Lanes8.MultiplyAdd(slope, t, sum);
                sum = Lanes8.MultiplyAdd(sum, t, Lanes8.Load(terms + (term * Taps)));
            }

            sum.Store(to);
            slope.Store(to + Taps);
            (bend + bend).Store(to + (2 * Taps));
        }
    }

    /// <summary>Between the first two vectors of four floats, and the two in the next row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector4 Bilinear(ReadOnlySpan<float> table, int pitch, float across, float down)
    {
        Vector256<float> both = ((Lanes8.Load(table) * (1 - down)) + (Lanes8.Load(table[pitch..]) * down)).Vector;
        return ((both.GetLower() * (1 - across)) + (both.GetUpper() * across)).AsVector4();
    }

    /// <summary>
    /// The cubic that has given values at 0 and 1, and given slopes there, and how far its slope at a place exceeds the
    /// straight line between those.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Lanes8 Value, Lanes8 Bulge) Hermite(
        Lanes8 t, Lanes8 first, Lanes8 second, Lanes8 firstSlope, Lanes8 secondSlope)
    {
        Lanes8 rise = second - first, both = t * (1f - t), early = firstSlope - rise, late = rise - secondSlope;
        return (first + (t * rise) + (both * (early + (t * (late - early)))), 3f * both * (late - early));
    }

    /// <summary>The Lagrange weights of entries −1, 0, 1 and 2 at an offset from entry 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Cubic(float t, Span<float> weights)
    {
        float inner = t * (t - 1) * (1f / 6), outer = (t + 1) * (t - 2) * 0.5f;
        weights[3] = inner * (t + 1);
        weights[2] = -outer * t;
        weights[1] = outer * (t - 1);
        weights[0] = inner * (2 - t);
    }

    /// <summary>
    /// Least squares over waves up to a third of a cycle per cell, the grid's limit, weighted like the spectrum of a
    /// filtered point source. Each tap is then a polynomial in the offset, stored as [term][tap].
    /// </summary>
    private static float[] FitTaps()
    {
        const int Offsets = 13, Waves = 40;
        double[] offsets = Generate.LinearSpaced(Offsets, -0.5, 0.5), cycles = Generate.LinearSpaced(Waves, 0, 0.32);
        double Correlation(double lag) =>
            cycles.Sum(f => Math.Exp(-Math.Pow(f / 0.15, 2)) * Math.Cos(2 * Math.PI * f * lag));
        var normal = Matrix<double>.Build.Dense(Taps, Taps, (i, j) => Correlation(i - j));
        var taps = normal.Solve(
            Matrix<double>.Build.Dense(Taps, Offsets, (i, j) => Correlation(i - TapsBefore - 0.5 - offsets[j])));
        var fits = taps.EnumerateRows().Select(tap => Fit.Polynomial(offsets, [.. tap], Terms - 1)).ToArray();
        return [.. Enumerable.Range(0, Terms * Taps).Select(i => (float)fits[i % Taps][i / Taps])];
    }
}
