using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace PwS.Foundation.Kernels;

/// <summary>One column of a table's rows, of big-endian numbers of four bytes, which is read where it lies.</summary>
internal readonly unsafe ref struct BigEndianWords
{
    private const int Lanes = 8;

    private readonly ReadOnlySpan<byte> _rows;
    private readonly int _rowBytes, _count;

    /// <param name="rows">From the first number. They need not be aligned.</param>
    public BigEndianWords(ReadOnlySpan<byte> rows, int rowBytes, int count)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(rowBytes, sizeof(int));
        ArgumentOutOfRangeException.ThrowIfLessThan(rows.Length, ((count - 1L) * rowBytes) + sizeof(int));
        _rows = rows;
        (_rowBytes, _count) = (rowBytes, count);
    }

    /// <summary>Copies them as floats. Zeros of either sign, and one other value, become +0.0.</summary>
    public void CopyTo(Span<float> values, float blank)
    {
        Vector256<int> minusZero = Vector256.Create(int.MinValue), other = Vector256.Create(blank).AsInt32();
        fixed (byte* first = _rows)
        fixed (int* to = MemoryMarshal.Cast<float, int>(values[.._count]))
        {
            nint i = 0, step = _rowBytes;
            for (; i + Lanes <= _count; i += Lanes)
            {
                Blanked(Eight(first + (i * step), step), minusZero, other).Store(to + i);
            }

            for (; i < _count; i++)
            {
                to[i] = Blanked(Eight(first + (i * step), 0), minusZero, other).ToScalar();
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector256<int> Blanked(Vector256<int> bits, Vector256<int> one, Vector256<int> other) =>
            Vector256.AndNot(bits, Vector256.Equals(bits, one) | Vector256.Equals(bits, other));
    }

    /// <summary>Whether all are from 1 to some largest, as integers.</summary>
    public bool ArePositive(int largest)
    {
        Vector256<uint> most = default;
        fixed (byte* first = _rows)
        {
            // Less one, any that is not positive is greater than all that are.
            nint i = 0, step = _rowBytes;
            for (; i + Lanes <= _count; i += Lanes)
            {
                most = Vector256.Max(most, Eight(first + (i * step), step).AsUInt32() - Vector256<uint>.One);
            }

            for (; i < _count; i++)
            {
                most = Vector256.Max(most, Eight(first + (i * step), 0).AsUInt32() - Vector256<uint>.One);
            }
        }

        return Vector256.LessThanAll(most, Vector256.Create((uint)largest));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<int> Eight(byte* row, nint step)
    {
        byte* far = row + (4 * step);
        Vector256<int> stored = step == sizeof(int) ? Vector256.Load((int*)row)
            : Avx2.IsSupported ? Avx2.Blend(Four(row, step), Four(far, step), 0xF0)
            : Vector256.Create(
                One(row), One(row + step), One(row + (2 * step)), One(row + (3 * step)),
                One(far), One(far + step), One(far + (2 * step)), One(far + (3 * step)));
        Vector256<byte> reversed = Vector256.Create(
            (byte)3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12,
            19, 18, 17, 16, 23, 22, 21, 20, 27, 26, 25, 24, 31, 30, 29, 28);
        return Vector256.Shuffle(stored.AsByte(), reversed).AsInt32();
    }

    /// <summary>The same four in each half.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<int> Four(byte* row, nint step) =>
        Avx2.Blend(Two(row, step), Two(row + (2 * step), step), 0xCC);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<int> Two(byte* row, nint step) => Avx2.Blend(
        Avx2.BroadcastScalarToVector256((int*)row), Avx2.BroadcastScalarToVector256((int*)(row + step)), 0xAA);

    private static int One(byte* row) => Unsafe.ReadUnaligned<int>(row);
}
