using System.Numerics;
using System.Runtime.CompilerServices;

namespace PwS.Foundation.Kernels;

/// <summary>
/// Fourier transforms of sixteen complex lines at once, one to each lane, so that no butterfly shuffles. The lines lie
/// as [place][real, imaginary][lane], and are transformed where they lie. The benchmarks time it against FFTW.
/// </summary>
internal sealed unsafe class LineTransform
{
    /// <summary>The lines, and the floats from one place to the next.</summary>
    public const int Lines = 16, Pitch = 2 * Lines;

    private const int Radix = 8;

    /// <summary>For each angle −2π i / length: its cosine, its sine, and minus its sine.</summary>
    private readonly float[] _roots;
    private readonly int[] _slots;

    /// <param name="length">A power of two, from 8.</param>
    public LineTransform(int length)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(BitOperations.IsPow2(length) && length >= Radix, true);
        Length = length;
        _roots =
        [
            .. Enumerable.Range(0, length).Select(i => double.SinCosPi(-2.0 * i / length))
                .SelectMany(root => new[] { (float)root.CosPi, (float)root.SinPi, (float)-root.SinPi }),
        ];
        _slots = [.. Enumerable.Range(0, length).Select(wave => Pitch * Reversed(wave, length))];
    }

    public int Length { get; }

    /// <summary>The floats between the results for neighbouring waves, within a run of eight.</summary>
    public int WavePitch => Length / Radix * Pitch;

    /// <summary>The float at which a transform leaves its result for a wave, which wraps round.</summary>
    public int SlotOf(int wave) => _slots[wave & (Length - 1)];

    /// <summary>Σ value · exp(∓2πi · wave · place / length), with the lower sign if <paramref name="back"/>.</summary>
    public void Apply(Span<float> lines, bool back)
    {
        if (Lanes16.IsAccelerated)
        {
            Apply<Lanes16>(lines, back);
        }
        else
        {
            Apply<Lanes8>(lines, back);
        }
    }

    public void Apply<T>(Span<float> lines, bool back)
        where T : struct, ILanes<T>
    {
        fixed (float* first = lines[..(Length * Pitch)], roots = _roots)
        {
            // Exchanging the real and imaginary parts reverses the sign.
            for (int lane = 0; lane < Lines; lane += T.Count)
            {
                Divide<T>(first + lane + (back ? Lines : 0), first + lane + (back ? 0 : Lines), Length, roots, 3);
            }
        }
    }

    private static int Reversed(int wave, int length)
    {
        int radix = length < Radix ? 2 : Radix;
        return length == 1 ? 0 : (wave % radix * (length / radix)) + Reversed(wave / radix, length / radix);
    }

    /// <summary>Decimation in frequency, depth first so that each part is finished within the nearest cache.</summary>
    /// <param name="step">The floats between the roots of this length.</param>
    private static void Divide<T>(float* real, float* imag, nint length, float* roots, nint step)
        where T : struct, ILanes<T>
    {
        nint radix = length < Radix ? 2 : Radix, part = length / radix, apart = part * Pitch;
        if (radix == 2)
        {
            Halve<T>(real, imag, part, roots, step);
        }
        else
        {
            Butterflies<T, Turned>(real, imag, apart, (part, Pitch), roots, step);
        }

        if (part == Radix)
        {
            Butterflies<T, Plain>(real, imag, Pitch, (radix, apart), roots, 0);
            return;
        }

        for (nint i = 0; part > 1 && i < radix; i++)
        {
            Divide<T>(real + (i * apart), imag + (i * apart), part, roots, step * radix);
        }
    }

    private static void Halve<T>(float* real, float* imag, nint part, float* roots, nint step)
        where T : struct, ILanes<T>
    {
        for (nint i = 0, apart = part * Pitch; i < part; i++, real += Pitch, imag += Pitch)
        {
            T ar = T.Load(real), ai = T.Load(imag), br = T.Load(real + apart), bi = T.Load(imag + apart);
            Store<T, Plain>(ar + br, ai + bi, real, imag, roots);
            Store<T, Turned>(ar - br, ai - bi, real + apart, imag + apart, roots + (i * step));
        }
    }

    /// <summary>Some transforms of eight values that lie <paramref name="apart"/>.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Butterflies<T, TKind>(
        float* real, float* imag, nint apart, (nint Count, nint Pitch) run, float* roots, nint step)
        where T : struct, ILanes<T>
        where TKind : struct
    {
        T half = 0.70710678f;
        for (nint i = 0, turn = 0; i < run.Count; i++, turn += step, real += run.Pitch, imag += run.Pitch)
        {
            nint two = 2 * apart, four = 4 * apart;
            Quarter(real, two, out T a0, out T a1, out T a2, out T a3);
            Quarter(imag, two, out T b0, out T b1, out T b2, out T b3);
            Quarter(real + apart, two, out T c0, out T c1, out T c2, out T c3);
            Quarter(imag + apart, two, out T d0, out T d1, out T d2, out T d3);
            Store<T, Plain>(a0 + c0, b0 + d0, real, imag, roots);
            Store<T, TKind>(a0 - c0, b0 - d0, real + four, imag + four, roots + (4 * turn));
            Store<T, TKind>(a1 + d1, b1 - c1, real + two, imag + two, roots + (2 * turn));
            Store<T, TKind>(a1 - d1, b1 + c1, real + two + four, imag + two + four, roots + (6 * turn));

            // The odd waves take the odd places' results turned by one eighth, and by three.
            T evenReal = a2 + b3, evenImag = b2 - a3, oddReal = c2 + d3, oddImag = d2 - c3;
            T p = (oddReal + oddImag) * half, q = (oddImag - oddReal) * half;
            float* r = real + apart, m = imag + apart;
            Store<T, TKind>(evenReal + p, evenImag + q, r, m, roots + turn);
            Store<T, TKind>(evenReal - p, evenImag - q, r + four, m + four, roots + (5 * turn));
            (evenReal, evenImag, oddReal, oddImag) = (a2 - b3, b2 + a3, c2 - d3, d2 + c3);
            (p, q) = ((oddImag - oddReal) * half, (oddReal + oddImag) * half);
            Store<T, TKind>(evenReal + p, evenImag - q, r + two, m + two, roots + (3 * turn));
            Store<T, TKind>(evenReal - p, evenImag + q, r + two + four, m + two + four, roots + (7 * turn));
        }
    }

    /// <summary>Of four values: their sum, their alternating sum, and the two differences across.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Quarter<T>(float* first, nint apart, out T sum, out T alternating, out T even, out T odd)
        where T : struct, ILanes<T>
    {
        T a = T.Load(first), b = T.Load(first + apart);
        T c = T.Load(first + (2 * apart)), d = T.Load(first + (3 * apart));
        T outer = a + c, inner = b + d;
        sum = outer + inner;
        alternating = outer - inner;
        even = a - c;
        odd = b - d;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<T, TKind>(T x, T y, float* real, float* imag, float* root)
        where T : struct, ILanes<T>
        where TKind : struct
    {
        if (typeof(TKind) == typeof(Plain))
        {
            x.Store(real);
            y.Store(imag);
            return;
        }

        T cos = root[0];
        T.MultiplyAdd(x, cos, y * root[2]).Store(real);
        T.MultiplyAdd(y, cos, x * root[1]).Store(imag);
    }

    /// <summary>Marks results that are stored as they are.</summary>
    private struct Plain;

    /// <summary>Marks results that are first multiplied by their roots of unity.</summary>
    private struct Turned;
}
