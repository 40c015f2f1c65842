using System.Runtime.InteropServices;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Patches;

/// <summary>The cells of a patch that show its background: those with data, clear of the taper.</summary>
internal sealed class UsableCells(int size) : IDisposable
{
    private const int Tile = PeakScan.Tile;

    private readonly PlaneStack _weights = new(size, 1);
    private bool _hasNoGaps;
    private int _edge;

    /// <summary>1 or 0.</summary>
    public PlaneMap Weights => _weights[0];

    /// <summary>How many there are in each tile, [y][x].</summary>
    public float[] Counts { get; } = new float[size / Tile * (size / Tile)];

    public bool HasGaps => !_hasNoGaps;

    /// <summary>Whether all are, within some cells of one along each axis.</summary>
    public bool AreAllRound(int x, int y, int reach) =>
        _hasNoGaps && Math.Min(x, y) - reach >= _edge && Math.Max(x, y) + reach < size - _edge;

    /// <param name="states">[y][x].</param>
    /// <param name="edge">The width of the taper.</param>
    public void Mark(ReadOnlySpan<CellState> states, int edge)
    {
        bool hadNoGaps = _hasNoGaps && _edge == edge;
        (_hasNoGaps, _edge) = (!MemoryMarshal.AsBytes(states).Contains((byte)CellState.Empty), edge);
        if (hadNoGaps && _hasNoGaps)
        {
            return;
        }

        int tiles = size / Tile;
        Span<float> sums = stackalloc float[size];
        for (int y = 0; y < size; y++)
        {
            Span<float> row = Weights.Row(y);
            row.Clear();
            row[edge..^edge].Fill(y >= edge && y < size - edge ? 1 : 0);
            foreach (var (start, end) in new Gaps(states.Slice(y * size, size)))
            {
                row[start..end].Clear();
            }

            Sums.AddScaled(row, 1, sums);
            if (y % Tile == Tile - 1)
            {
                for (int i = 0; i < tiles; i++)
                {
                    Counts[(y / Tile * tiles) + i] = Sums.Dot(sums.Slice(i * Tile, Tile), [1, 1, 1, 1, 1, 1, 1, 1]);
                }

                sums.Clear();
            }
        }
    }

    public void Dispose() => _weights.Dispose();
}
