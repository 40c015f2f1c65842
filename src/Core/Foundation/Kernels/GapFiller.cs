using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PwS.Foundation.Kernels;

/// <summary>
/// Fills a grid's gaps smoothly from their edges, by relaxing Laplace's equation on ever finer grids. Every lane is
/// filled by the same linear rule, so whatever cancels between channels still cancels. Far from any data, beyond
/// a few of the coarsest cells, the filling falls to zero.
/// </summary>
internal sealed unsafe class GapFiller : IDisposable
{
    private const int Levels = 4, Sweeps = 3;

    private readonly LaneGrid[] _grids;
    private readonly CellState[][] _states;
    private readonly List<(int X, int Y)> _shore = [];

    /// <summary>
    /// [y][x]: for each of the coarsest cells, whether it or one next to it has a gap. No other is read.
    /// </summary>
    private readonly bool[] _near;

    public GapFiller(int size, int lanes)
    {
        _grids = [.. Enumerable.Range(1, Levels).Select(level => new LaneGrid(size >> level, lanes))];
        _states = Array.ConvertAll(_grids, grid => new CellState[grid.Size * grid.Size]);
        _near = new bool[_states[^1].Length];
    }

    public void Fill(ReadOnlySpan<CellState> states, LaneGrid grid)
    {
        int side = grid.Size >> Levels;
        Array.Clear(_near);
        for (int at = 0; MemoryMarshal.AsBytes(states[at..]).IndexOf((byte)CellState.Empty) is >= 0 and var skipped;)
        {
            var (y, x) = Math.DivRem(at + skipped, grid.Size);
            int left = Math.Max((x >> Levels) - 1, 0), right = Math.Min((x >> Levels) + 2, side);
            for (int row = Math.Max((y >> Levels) - 1, 0); row < Math.Min((y >> Levels) + 2, side); row++)
            {
                _near.AsSpan((row * side) + left, right - left).Fill(true);
            }

            at = ((at + skipped) | ((1 << Levels) - 1)) + 1;
        }

        Fill(states, grid, 0);
    }

    public void Dispose() => Array.ForEach(_grids, grid => grid.Dispose());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float* At(LaneGrid grid, int x, int y) =>
        (float*)grid.Origin + (((y * grid.Stride) + x) * grid.Lanes);

    private void Coarsen(ReadOnlySpan<CellState> states, LaneGrid fine, Span<CellState> merged, LaneGrid coarse)
    {
        int side = _grids[^1].Size, shift = int.Log2(coarse.Size / side);
        merged.Clear();
        for (int y = 0; y < coarse.Size; y++)
        {
            var top = states.Slice(2 * y * fine.Size, fine.Size);
            var bottom = states.Slice(((2 * y) + 1) * fine.Size, fine.Size);
            for (int x = 0; x < coarse.Size; x++)
            {
                if (!_near[((y >> shift) * side) + (x >> shift)])
                {
                    x += (1 << shift) - 1;
                    continue;
                }

                float a = Known(top[2 * x]), b = Known(top[(2 * x) + 1]);
                float c = Known(bottom[2 * x]), d = Known(bottom[(2 * x) + 1]), known = a + b + c + d;
                merged[(y * coarse.Size) + x] = known > 0 ? CellState.Whole : CellState.Empty;
                float* p = At(fine, 2 * x, 2 * y), q = At(fine, 2 * x, (2 * y) + 1), to = At(coarse, x, y);
                for (int lane = 0; lane < fine.Lanes; lane += 8)
                {
                    Lanes8 sum = (Lanes8.Load(p + lane) * a) + (Lanes8.Load(p + fine.Lanes + lane) * b)
                        + (Lanes8.Load(q + lane) * c) + (Lanes8.Load(q + fine.Lanes + lane) * d);
                    (sum * (known > 0 ? 1 / known : 0)).Store(to + lane);
                }
            }
        }

        static float Known(CellState state) => state == CellState.Empty ? 0 : 1;
    }

    /// <summary>A bilinear mix of four cells, <paramref name="far"/> of the way from the first to the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Mix(float* a, float* b, float* c, float* d, float far, Span<float> cell)
    {
        fixed (float* to = cell)
        {
            for (int lane = 0; lane < cell.Length; lane += 8)
            {
                Lanes8 sum = (Lanes8.Load(a + lane) * ((1 - far) * (1 - far))) + (Lanes8.Load(d + lane) * (far * far))
                    + ((Lanes8.Load(b + lane) + Lanes8.Load(c + lane)) * (far * (1 - far)));
                sum.Store(to + lane);
            }
        }
    }

    /// <summary>
    /// Sets the empty cells from the coarser grid, and lists those near enough to data to need relaxing.
    /// </summary>
    private void Refine(ReadOnlySpan<CellState> states, LaneGrid grid, int level)
    {
        var (coarse, known, last) = (_grids[level], _states[level], _grids[level].Size - 1);
        for (int y = 0; y < grid.Size; y++)
        {
            var row = states.Slice(y * grid.Size, grid.Size);
            int nearY = y / 2, farY = Math.Clamp(nearY + (2 * (y & 1)) - 1, 0, last);
            var above = known.AsSpan(Math.Max(nearY - 1, 0) * coarse.Size);
            var below = known.AsSpan(Math.Min(nearY + 1, last) * coarse.Size);
            float* near = At(coarse, 0, nearY), far = At(coarse, 0, farY), to = At(grid, 0, y);
            foreach (var (start, end) in new Gaps(row))
            {
                for (int x = start, lanes = grid.Lanes; x < end; x++)
                {
                    int nearX = x >> 1, left = Math.Max(nearX - 1, 0), right = Math.Min(nearX + 1, last);
                    int first = nearX * lanes, second = ((x & 1) == 0 ? left : right) * lanes;
                    Mix(near + first, near + second, far + first, far + second, 0.25f, new(to + (x * lanes), lanes));
                    if (level > 0 || (above[left] & above[right] & below[left] & below[right]
                        & known[(nearY * coarse.Size) + nearX]) != CellState.Empty)
                    {
                        _shore.Add((x, y));
                    }
                }
            }
        }
    }

    private void Fill(ReadOnlySpan<CellState> states, LaneGrid grid, int level)
    {
        if (!MemoryMarshal.AsBytes(states).Contains((byte)CellState.Empty))
        {
            return;
        }

        if (level < Levels)
        {
            Coarsen(states, grid, _states[level], _grids[level]);
            Fill(_states[level], _grids[level], level + 1);
            Refine(states, grid, level);
        }

        for (int i = 0; level == Levels && i < states.Length; i++)
        {
            if (states[i] == CellState.Empty)
            {
                _shore.Add((i % grid.Size, i / grid.Size));
            }
        }

        for (int sweep = 0, last = grid.Size - 1; sweep < Sweeps; sweep++)
        {
            foreach (var (x, y) in _shore)
            {
                Mix(At(grid, Math.Max(x - 1, 0), y), At(grid, Math.Min(x + 1, last), y),
                    At(grid, x, Math.Max(y - 1, 0)),
                    At(grid, x, Math.Min(y + 1, last)), 0.5f, new(At(grid, x, y), grid.Lanes));
            }
        }

        _shore.Clear();
    }
}
