using System.Runtime.InteropServices;

namespace PwS.Foundation.Kernels;

/// <summary>What a cell of a patch's grid was made from.</summary>
internal enum CellState : byte
{
    Whole,

    /// <summary>Some pixels are missing, and their neighbours stand in for them.</summary>
    Partial,

    /// <summary>No data: the cell is filled from the edge of its gap.</summary>
    Empty,
}

/// <summary>Walks the runs of empty cells in a row.</summary>
internal ref struct Gaps(ReadOnlySpan<CellState> row)
{
    private readonly ReadOnlySpan<byte> _row = MemoryMarshal.AsBytes(row);

    public (int Start, int End) Current { get; private set; }

    public readonly Gaps GetEnumerator() => this;

    public bool MoveNext()
    {
        int skipped = _row[Current.End..].IndexOf((byte)CellState.Empty), start = Current.End + Math.Max(skipped, 0);
        int length = skipped < 0 ? 0 : _row[start..].IndexOfAnyExcept((byte)CellState.Empty);
        Current = (start, length < 0 ? _row.Length : start + length);
        return skipped >= 0;
    }
}
