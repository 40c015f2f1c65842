using System.Numerics;
using System.Runtime.CompilerServices;

namespace PwS.Foundation.Kernels;

/// <summary>
/// Variances in one byte each: four steps to a factor of 2, from 2⁻³² to 2³² of a reference. Each is rounded up or down
/// at random, by its pixel's number, so a mean over pixels has no bias. Zero stands for a variance that is not known.
/// </summary>
internal static unsafe class LogarithmicCode
{
    private const int Shift = 21, Offset = (127 - 32) * 4, Period = 1024;

    /// <summary>Multiples of the golden ratio, of which any run fills the unit interval evenly.</summary>
    private static readonly int[] Dither =
        [.. Enumerable.Range(0, 2 * Period).Select(i => (int)((i % Period) * 0.6180339887 % 1 * (1 << Shift)))];

    public static float Decode(byte code) => code == 0 ? 0 : BitConverter.Int32BitsToSingle((code + Offset) << Shift);

    /// <param name="value">A variance, or if <paramref name="reciprocal"/> its inverse. Known if in (0, 1e30).</param>
    /// <param name="reference">A typical value.</param>
    public static byte Encode(float value, long pixel, float reference, bool reciprocal)
    {
        int bits = BitConverter.SingleToInt32Bits(reciprocal ? reference / value : value * (1 / reference));
        int code = Math.Clamp(((bits + Dither[pixel % Period]) >> Shift) - Offset, 1, byte.MaxValue);
        return value is > 0 and < 1e30f ? (byte)code : (byte)0;
    }

    /// <summary>The same for consecutive pixels.</summary>
    public static void Encode(
        ReadOnlySpan<float> values, long first, float reference, bool reciprocal, Span<byte> codes)
    {
        int lanes = Vector<float>.Count, done = 0;
        Vector<float> factor = new(reciprocal ? reference : 1 / reference);
        fixed (float* from = values)
        fixed (int* dithers = Dither)
        {
            for (; done + (4 * lanes) <= values.Length; done += 4 * lanes)
            {
                float* part = from + done;
                int* dither = dithers + ((first + done) & (Period - 1));
                Vector<ushort> low = Vector.Narrow(Codes(part, dither, 0), Codes(part, dither, lanes));
                Vector<ushort> high = Vector.Narrow(Codes(part, dither, 2 * lanes), Codes(part, dither, 3 * lanes));
                Vector.Narrow(low, high).CopyTo(codes[done..]);
            }
        }

        for (; done < values.Length; done++)
        {
            codes[done] = Encode(values[done], first + done, reference, reciprocal);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        Vector<uint> Codes(float* part, int* dither, int at)
        {
            var value = Vector.Load(part + at);
            var bits = Vector.AsVectorInt32(reciprocal ? factor / value : value * factor);
            var code = ((bits + Vector.Load(dither + at)) >> Shift) - new Vector<int>(Offset);
            var known = Vector.GreaterThan(value, Vector<float>.Zero) & Vector.LessThan(value, new(1e30f));
            return Vector.AsVectorUInt32(Vector.ClampNative(code, Vector<int>.One, new(byte.MaxValue)) & known);
        }
    }
}
