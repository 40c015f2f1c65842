using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace PwS.Foundation.Kernels;

/// <summary>Transposes of small blocks between strided buffers. Without AVX they move one float at a time.</summary>
internal static unsafe class Transpose
{
    /// <summary>The first columns of eight rows, a multiple of eight of them, to rows of eight.</summary>
    public static void EightRows(ReadOnlySpan<float> rows, int pitch, Span<float> columns)
    {
        fixed (float* from = rows[..((7 * pitch) + (columns.Length / 8))], to = columns)
        {
            for (int column = 0; 8 * (column + 8) <= columns.Length; column += 8)
            {
                Eight(from + column, pitch, to + (8 * column), 8);
            }
        }
    }

    /// <summary>The first three parts of eight vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Lanes8 X, Lanes8 Y, Lanes8 Z) Triples(ReadOnlySpan<Vector4> vectors)
    {
        Unsafe.SkipInit(out InlineArray4<Lanes8> parts);
        fixed (Vector4* from = vectors[..8])
        {
            for (int i = 0; !Avx.IsSupported && i < 32; i++)
            {
                ((float*)&parts)[i] = from[i % 8][i / 8];
            }

            if (Avx.IsSupported)
            {
                FourColumns((float*)from, 4, (float*)&parts, 8, 16);
            }
        }

        return (parts[0], parts[1], parts[2]);
    }

    /// <summary>8 × 8 floats.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Eight(float* from, nint fromPitch, float* to, nint toPitch) =>
        Eight(from, fromPitch, to, toPitch, 2 * toPitch);

    /// <summary>The same into rows that come in pairs, with one pitch within a pair and one between them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Eight(float* from, nint fromPitch, float* to, nint within, nint between)
    {
        if (!Avx.IsSupported)
        {
            for (int i = 0; i < 64; i++)
            {
                to[(i / 16 * between) + (i / 8 % 2 * within) + (i % 8)] = from[(i % 8 * fromPitch) + (i / 8)];
            }

            return;
        }

        FourColumns(from, fromPitch, to, within, between);
        FourColumns(from + 4, fromPitch, to + (2 * between), within, between);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Join(float* row, nint apart) =>
        Avx.InsertVector128(Vector128.Load(row).ToVector256Unsafe(), Vector128.Load(row + apart), 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FourColumns(float* from, nint pitch, float* to, nint within, nint between)
    {
        Vector256<float> a = Join(from, 4 * pitch), b = Join(from + pitch, 4 * pitch);
        Vector256<float> c = Join(from + (2 * pitch), 4 * pitch), d = Join(from + (3 * pitch), 4 * pitch);
        Vector256<float> lowFirst = Avx.UnpackLow(a, b), highFirst = Avx.UnpackHigh(a, b);
        Vector256<float> lowSecond = Avx.UnpackLow(c, d), highSecond = Avx.UnpackHigh(c, d);
        Avx.Shuffle(lowFirst, lowSecond, 0x44).Store(to);
        Avx.Shuffle(lowFirst, lowSecond, 0xEE).Store(to + within);
        Avx.Shuffle(highFirst, highSecond, 0x44).Store(to + between);
        Avx.Shuffle(highFirst, highSecond, 0xEE).Store(to + between + within);
    }
}
