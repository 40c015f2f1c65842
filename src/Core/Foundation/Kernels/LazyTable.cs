using System.Numerics;
using System.Runtime.CompilerServices;

namespace PwS.Foundation.Kernels;

/// <summary>A table of vectors that is read between its rows, with rows made when first needed. Thread-safe.</summary>
/// <param name="fill">Fills in a row. Two threads may both ask for one.</param>
internal sealed unsafe class LazyTable(int rows, int columns, Action<int, Span<Vector4>> fill)
{
    /// <summary>Each row's address. An array's own length would be one more line to wait for.</summary>
    private readonly nint[] _rows = new nint[rows];

    /// <summary>Keeps the rows from being collected.</summary>
    private readonly List<Vector4[]> _made = [];

    /// <summary>A column's vector and the next's, at some share of the way from a row to the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes8 At(int column, int row, float down)
    {
        nint[] all = _rows;
        nint low = all[row], high = all[row + 1];
        if (low == 0 || high == 0 || (uint)column >= (uint)(columns - 1))
        {
            (low, high) = Make(column, row);
        }

        Lanes8 pair = Lanes8.Load((float*)((Vector4*)low + column));
        Lanes8.AddProduct(ref pair, Lanes8.Load((float*)((Vector4*)high + column)) - pair, down);
        return pair;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private (nint Low, nint High) Make(int column, int first)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)column, (uint)(columns - 1), nameof(column));
        for (int row = first; row <= first + 1; row++)
        {
            if (_rows[row] == 0)
            {
                Vector4[] entries = GC.AllocateArray<Vector4>(columns, pinned: true);
                fill(row, entries);
                lock (_made)
                {
                    _made.Add(entries);
                }

                Volatile.Write(ref _rows[row], (nint)Unsafe.AsPointer(ref entries[0]));
            }
        }

        return (_rows[first], _rows[first + 1]);
    }
}
