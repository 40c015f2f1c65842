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

    /// <summary>Four rows, whose length is a multiple of eight, to rows of four.</summary>
    public static void Interleave(
        ReadOnlySpan<float> a, ReadOnlySpan<float> b, ReadOnlySpan<float> c, ReadOnlySpan<float> d, Span<float> fours)
    {
        for (int i = 0; !Avx.IsSupported && i < a.Length; i++)
        {
            (fours[4 * i], fours[(4 * i) + 1], fours[(4 * i) + 2], fours[(4 * i) + 3]) = (a[i], b[i], c[i], d[i]);
        }

        for (int i = 0; Avx.IsSupported && i < a.Length; i += 8)
        {
            Vector256<float> p = Vector256.Create(a[i..]), q = Vector256.Create(b[i..]);
            Vector256<float> r = Vector256.Create(c[i..]), s = Vector256.Create(d[i..]);
            Vector256<float> lowFirst = Avx.UnpackLow(p, q), highFirst = Avx.UnpackHigh(p, q);
            Vector256<float> lowSecond = Avx.UnpackLow(r, s), highSecond = Avx.UnpackHigh(r, s);
            (p, q) = (Avx.Shuffle(lowFirst, lowSecond, 0x44), Avx.Shuffle(lowFirst, lowSecond, 0xEE));
            (r, s) = (Avx.Shuffle(highFirst, highSecond, 0x44), Avx.Shuffle(highFirst, highSecond, 0xEE));
            Span<float> to = fours.Slice(4 * i, 32);
            Avx.Permute2x128(p, q, 0x20).CopyTo(to);
            Avx.Permute2x128(r, s, 0x20).CopyTo(to[8..]);
            Avx.Permute2x128(p, q, 0x31).CopyTo(to[16..]);
            Avx.Permute2x128(r, s, 0x31).CopyTo(to[24..]);
        }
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

    /// <summary>16 × 16 floats, from two runs of eight rows, to rows that are written past the cache.</summary>
    /// <param name="to">Each of its rows starts a line of the cache.</param>
    [SkipLocalsInit]
    public static void SixteenPastCache(float* upper, float* lower, nint fromPitch, float* to, nint toPitch)
    {
        if (Avx512F.IsSupported && Avx512DQ.IsSupported)
        {
            EightColumnsPastCache(upper, lower, fromPitch, to, toPitch);
            EightColumnsPastCache(upper + 8, lower + 8, fromPitch, to + (8 * toPitch), toPitch);
            return;
        }

        float* turned = stackalloc float[16 * 16];
        for (int column = 0; column < 16; column += 8)
        {
            Eight(upper + column, fromPitch, turned + (16 * column), 16);
            Eight(lower + column, fromPitch, turned + (16 * column) + 8, 16);
        }

        for (int row = 0; row < 16; row++)
        {
            CopyPastCache(turned + (16 * row), to + (row * toPitch));
        }
    }

    /// <summary>Sixteen floats, to the start of a line of the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void CopyPastCache(float* from, float* to)
    {
        if (Avx512F.IsSupported)
        {
            Avx512F.StoreAlignedNonTemporal(to, Vector512.Load(from));
            return;
        }

        Vector256.Load(from).StoreAlignedNonTemporal(to);
        Vector256.Load(from + 8).StoreAlignedNonTemporal(to + 8);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void EightColumnsPastCache(float* upper, float* lower, nint pitch, float* to, nint toPitch)
    {
        Quads(upper, lower, pitch, out var a, out var b, out var c, out var d);
        Quads(upper + (4 * pitch), lower + (4 * pitch), pitch, out var e, out var f, out var g, out var h);
        Vector512<int> low = Vector512.Create(0, 1, 2, 3, 16, 17, 18, 19, 8, 9, 10, 11, 24, 25, 26, 27);
        Vector512<int> high = low + Vector512.Create(4);
        float* far = to + (4 * toPitch);
        Avx512F.StoreAlignedNonTemporal(to, Avx512F.PermuteVar16x32x2(a, low, e));
        Avx512F.StoreAlignedNonTemporal(to + toPitch, Avx512F.PermuteVar16x32x2(b, low, f));
        Avx512F.StoreAlignedNonTemporal(to + (2 * toPitch), Avx512F.PermuteVar16x32x2(c, low, g));
        Avx512F.StoreAlignedNonTemporal(to + (3 * toPitch), Avx512F.PermuteVar16x32x2(d, low, h));
        Avx512F.StoreAlignedNonTemporal(far, Avx512F.PermuteVar16x32x2(a, high, e));
        Avx512F.StoreAlignedNonTemporal(far + toPitch, Avx512F.PermuteVar16x32x2(b, high, f));
        Avx512F.StoreAlignedNonTemporal(far + (2 * toPitch), Avx512F.PermuteVar16x32x2(c, high, g));
        Avx512F.StoreAlignedNonTemporal(far + (3 * toPitch), Avx512F.PermuteVar16x32x2(d, high, h));
    }

    /// <summary>Four rows of eight from each run, side by side, with each square of four transposed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Quads(
        float* upper, float* lower, nint pitch, out Vector512<float> first, out Vector512<float> second,
        out Vector512<float> third, out Vector512<float> fourth)
    {
        Vector512<float> a = Beside(upper, lower), b = Beside(upper + pitch, lower + pitch);
        Vector512<float> c = Beside(upper + (2 * pitch), lower + (2 * pitch));
        Vector512<float> d = Beside(upper + (3 * pitch), lower + (3 * pitch));
        Vector512<float> lowFirst = Avx512F.UnpackLow(a, b), highFirst = Avx512F.UnpackHigh(a, b);
        Vector512<float> lowSecond = Avx512F.UnpackLow(c, d), highSecond = Avx512F.UnpackHigh(c, d);
        first = Avx512F.Shuffle(lowFirst, lowSecond, 0x44);
        second = Avx512F.Shuffle(lowFirst, lowSecond, 0xEE);
        third = Avx512F.Shuffle(highFirst, highSecond, 0x44);
        fourth = Avx512F.Shuffle(highFirst, highSecond, 0xEE);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Beside(float* left, float* right) =>
        Avx512DQ.InsertVector256(Vector256.Load(left).ToVector512Unsafe(), Vector256.Load(right), 1);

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
