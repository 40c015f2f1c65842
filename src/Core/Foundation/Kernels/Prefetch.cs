using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace PwS.Foundation.Kernels;

/// <summary>Asks for memory ahead of its use, where the processor could not foresee it.</summary>
internal static unsafe class Prefetch
{
    /// <summary>The floats in a line of the cache.</summary>
    public const int Line = 16;

    /// <summary>One line, which need not be there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void One(void* place)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(place);
        }
    }

    /// <summary>The line in which a value starts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void At<T>(in T value) => One(Unsafe.AsPointer(in value));

    /// <summary>Some values that lie together.</summary>
    public static void All<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        ReadOnlySpan<float> floats = MemoryMarshal.Cast<T, float>(values);
        Rows(floats, 0, floats.Length, 1);
    }

    /// <summary>A rectangle from the first of some values, whose rows are a whole number of lines apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Rows(ReadOnlySpan<float> values, nint stride, int width, int rows)
    {
        fixed (float* first = values)
        {
            float* column = (float*)((nuint)first & ~(nuint)((Line * sizeof(float)) - 1));
            for (; Sse.IsSupported && column < first + width; column += Line)
            {
                for (nint row = 0; row < rows; row++)
                {
                    Sse.Prefetch1(column + (row * stride));
                }
            }
        }
    }
}
