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

    /// <summary>The floats of one angle's <see cref="_roots"/>.</summary>
    private const int RootPitch = 2 * Radix;

    /// <summary>[i][k][cosine, sine], of the angle −2π i k / length.</summary>
    private readonly float[] _roots;
    private readonly int[] _slots;

    /// <param name="length">A power of two, from 8.</param>
    public LineTransform(int length)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(BitOperations.IsPow2(length) && length >= Radix, true);
        Length = length;
        _roots =
        [
            .. Enumerable.Range(0, length / 2 * Radix)
                .Select(i => double.SinCosPi(-2.0 * (i / Radix) * (i % Radix) / length))
                .SelectMany(root => new[] { (float)root.CosPi, (float)root.SinPi }),
        ];
        _slots = [.. Enumerable.Range(0, length).Select(wave => Pitch * Reversed(wave, length))];
    }

    public int Length { get; }

    /// <summary>About how many times a transform steps its <see cref="Lookahead"/>.</summary>
    public int Steps => Length / Radix * (int.Log2(Length) / int.Log2(Radix));

    /// <summary>The floats between the results for neighbouring waves, within a run of eight.</summary>
    public int WavePitch => Length / Radix * Pitch;

    /// <summary>Each wave's <see cref="SlotOf"/>.</summary>
    public ReadOnlySpan<int> Slots => _slots;

    /// <summary>The float at which a transform leaves its result for a wave, which wraps round.</summary>
    public int SlotOf(int wave) => _slots[wave & (Length - 1)];

    /// <summary>Σ value · exp(∓2πi · wave · place / length), with the lower sign if <paramref name="back"/>.</summary>
    public void Apply(Span<float> lines, bool back, ref Lookahead next)
    {
        if (Lanes16.IsAccelerated)
        {
            Apply<Lanes16>(lines, back, ref next);
        }
        else
        {
            Apply<Lanes8>(lines, back, ref next);
        }
    }

    public void Apply<T>(Span<float> lines, bool back, ref Lookahead next)
        where T : struct, ILanes<T>
    {
        fixed (float* first = lines[..(Length * Pitch)], roots = _roots)
        {
            // Exchanging the real and imaginary parts reverses the sign.
            Divide<T>(first + (back ? Lines : 0), first + (back ? 0 : Lines), Length, roots, RootPitch, ref next);
        }
    }

    private static int Reversed(int wave, int length)
    {
        int radix = length < Radix ? 2 : Radix;
        return length == 1 ? 0 : (wave % radix * (length / radix)) + Reversed(wave / radix, length / radix);
    }

    /// <summary>Decimation in frequency, depth first so that each part is finished within the nearest cache.</summary>
    /// <param name="step">The floats between the roots of this length.</param>
    private static void Divide<T>(float* real, float* imag, nint length, float* roots, nint step, ref Lookahead next)
        where T : struct, ILanes<T>
    {
        nint radix = length < Radix ? 2 : Radix, part = length / radix, apart = part * Pitch;
        if (radix == 2)
        {
            Halve<T>(real, imag, part, roots, step);
        }
        else if (part == Radix * Radix)
        {
            Butterflies<T, Turned, Far>(real, imag, apart, (part, Pitch), roots, step, ref next);
        }
        else if (part == Radix)
        {
            Butterflies<T, Turned, Near>(real, imag, apart, (part, Pitch), roots, step, ref next);
        }
        else
        {
            Butterflies<T, Turned, Any>(real, imag, apart, (part, Pitch), roots, step, ref next);
        }

        if (part == Radix)
        {
            Butterflies<T, Plain, Adjacent>(real, imag, Pitch, (radix, apart), roots, 0, ref next);
            return;
        }

        for (nint i = 0; part > 1 && i < radix; i++)
        {
            Divide<T>(real + (i * apart), imag + (i * apart), part, roots, step * radix, ref next);
        }
    }

    private static void Halve<T>(float* real, float* imag, nint part, float* roots, nint step)
        where T : struct, ILanes<T>
    {
        for (nint i = 0, apart = part * Pitch; i < part; i++, real += Pitch, imag += Pitch)
        {
            for (float* r = real, m = imag; r < real + Lines; r += T.Count, m += T.Count)
            {
                T ar = T.Load(r), ai = T.Load(m), br = T.Load(r + apart), bi = T.Load(m + apart);
                Store<T, Plain>(ar + br, ai + bi, r, m, roots);
                Store<T, Turned>(ar - br, ai - bi, r + apart, m + apart, roots + (i * step) + 2);
            }
        }
    }

    /// <summary>Some transforms of eight values that lie <paramref name="apart"/>.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Butterflies<T, TKind, TApart>(
        float* real, float* imag, nint apart, (nint Count, nint Pitch) run, float* roots, nint step, ref Lookahead next)
        where T : struct, ILanes<T>
        where TKind : struct
        where TApart : struct
    {
        // Constant distances leave the processor no addresses to work out.
        apart = typeof(TApart) == typeof(Adjacent) ? Pitch
            : typeof(TApart) == typeof(Near) ? Radix * Pitch
            : typeof(TApart) == typeof(Far) ? Radix * Radix * Pitch : apart;
        Lookahead own = next;
        for (var (left, pitch) = run; left > 0; left--, roots += step, real += pitch, imag += pitch)
        {
            own.Step();
            nint lane = 0;
            do
            {
                Butterfly<T, TKind>(real + lane, imag + lane, apart, roots);
            }
            while (T.Count < Lines && (lane += T.Count) < Lines);
        }

        next = own;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Butterfly<T, TKind>(float* real, float* imag, nint apart, float* roots)
        where T : struct, ILanes<T>
        where TKind : struct
    {
        nint two = 2 * apart, four = 4 * apart;
        Quarter(real, two, out T a0, out T a1, out T a2, out T a3);
        Quarter(imag, two, out T b0, out T b1, out T b2, out T b3);
        Quarter(real + apart, two, out T c0, out T c1, out T c2, out T c3);
        Quarter(imag + apart, two, out T d0, out T d1, out T d2, out T d3);
        Store<T, Plain>(a0 + c0, b0 + d0, real, imag, roots);
        Store<T, TKind>(a0 - c0, b0 - d0, real + four, imag + four, roots + 8);
        Store<T, TKind>(a1 + d1, b1 - c1, real + two, imag + two, roots + 4);
        Store<T, TKind>(a1 - d1, b1 + c1, real + two + four, imag + two + four, roots + 12);

        // The odd waves take the odd places' results turned by one eighth, and by three.
        T half = 0.70710678f, evenReal = a2 + b3, evenImag = b2 - a3, oddReal = c2 + d3, oddImag = d2 - c3;
        T p = oddReal + oddImag, q = oddImag - oddReal;
        float* r = real + apart, m = imag + apart;
        Store<T, TKind>(T.MultiplyAdd(p, half, evenReal), T.MultiplyAdd(q, half, evenImag), r, m, roots + 2);
        Store<T, TKind>(
            T.MultiplyTake(p, half, evenReal), T.MultiplyTake(q, half, evenImag), r + four, m + four, roots + 10);
        (evenReal, evenImag, oddReal, oddImag) = (a2 - b3, b2 + a3, c2 - d3, d2 + c3);
        (p, q) = (oddImag - oddReal, oddReal + oddImag);
        Store<T, TKind>(
            T.MultiplyAdd(p, half, evenReal), T.MultiplyTake(q, half, evenImag), r + two, m + two, roots + 6);
        Store<T, TKind>(
            T.MultiplyTake(p, half, evenReal), T.MultiplyAdd(q, half, evenImag), r + two + four, m + two + four,
            roots + 14);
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

        T cos = root[0], sin = root[1];
        T.MultiplyTake(y, sin, x * cos).Store(real);
        T.MultiplyAdd(y, cos, x * sin).Store(imag);
    }

    /// <summary>Marks results that are stored as they are.</summary>
    private struct Plain;

    /// <summary>Marks results that are first multiplied by their roots of unity.</summary>
    private struct Turned;

    /// <summary>These mark a butterfly whose values are 1, 8, 64 or any number of places apart.</summary>
    private struct Adjacent;

    private struct Near;

    private struct Far;

    private struct Any;
}
