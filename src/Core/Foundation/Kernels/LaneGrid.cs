using System.Runtime.Intrinsics.X86;
using PwS.Interop;

namespace PwS.Foundation.Kernels;

/// <summary>A square grid whose every cell is a short vector, with a spare border for the spreading kernel.</summary>
internal sealed unsafe class LaneGrid : IDisposable
{
    private readonly Pinned<float> _values;
    private readonly int _origin;

    public LaneGrid(int size, int lanes)
    {
        (Size, Lanes, Stride) = (size, lanes, size + (2 * Spreading.Border) + 2);
        _values = new(Stride * (size + (2 * Spreading.Border)) * lanes);
        _origin = Spreading.Border * (Stride + 1) * lanes;
    }

    public int Size { get; }

    /// <summary>A multiple of 8.</summary>
    public int Lanes { get; }

    /// <summary>Cells from one row to the next.</summary>
    public int Stride { get; }

    /// <summary>The address of cell (0, 0).</summary>
    public nint Origin => _values.AddressOf(_origin);

    public Span<float> Row(int y) => _values.Span.Slice(_origin + (y * Stride * Lanes), Size * Lanes);

    public Span<float> Cell(int x, int y) => _values.Span.Slice(_origin + (((y * Stride) + x) * Lanes), Lanes);

    /// <summary>Asks for sixteen columns, a row at each step.</summary>
    public Lookahead Strip(int x) =>
        new((float*)Origin + (x * Lanes), LineTransform.Lines * Lanes, Stride * Lanes, Size);

    /// <summary>
    /// Copies the first lanes of sixteen columns, times a weight for each cell, as sets of complex lines along y. Each
    /// set takes two lanes, and the lane after an odd number of them is zero.
    /// </summary>
    /// <param name="weights">[y][x].</param>
    public void WriteStrip(int x, ReadOnlySpan<float> weights, int channels, Span<float> strip)
    {
        const int Lines = LineTransform.Lines, Ahead = 16;
        nint between = ForwardTransform.Offset(Size, 1, 0), lanes = Lanes, size = Size, pitch = Stride * lanes;
        fixed (float* firstWeight = weights.Slice(x, ((Size - 1) * Size) + Lines))
        fixed (float* first = strip[..ForwardTransform.Offset(Size, Sums.Padded(channels) / 2, 0)])
        {
            float* cells = (float*)Origin + (x * lanes), weight = firstWeight, to = first;
            for (nint y = 0; y < size; y++, cells += pitch, weight += size, to += 2 * Lines)
            {
                // The processor does not follow so long a stride.
                Prefetch.One(weight + (Ahead * size));

                for (nint lane = 0; lane < channels; lane += 8)
                {
                    Transpose.Eight(cells + lane, lanes, to + (lane / 2 * between), Lines, between);
                    Transpose.Eight(cells + (8 * lanes) + lane, lanes, to + (lane / 2 * between) + 8, Lines, between);
                }

                float* pair = to;
                for (int c = 0; c < channels; c += 2, pair += between)
                {
                    for (int i = 0; i < Lines; i += 8)
                    {
                        Lanes8 own = Lanes8.Load(weight + i);
                        (Lanes8.Load(pair + i) * own).Store(pair + i);
                        (c + 1 < channels ? Lanes8.Load(pair + Lines + i) * own : 0f).Store(pair + Lines + i);
                    }
                }
            }
        }
    }

    /// <summary>Whether some lanes of a run of cells along a row are all within a distance of 1.</summary>
    /// <param name="lanes">A bit for each.</param>
    public bool AreNearOne(int x, int y, int count, ulong lanes, float distance)
    {
        const int Ahead = 1024;
        fixed (float* first = Row(y).Slice(x * Lanes, count * Lanes))
        {
            ulong far = 0;
            for (int lane = 0, step = Lanes; lane < step; lane += 8)
            {
                Lanes8 high = 1f, low = 1f;
                for (float* cell = first + lane, end = cell + (count * step); cell < end; cell += step)
                {
                    if (Sse.IsSupported)
                    {
                        Sse.Prefetch1(cell + Ahead);
                    }

                    high = Lanes8.Max(high, Lanes8.Load(cell));
                    low = Lanes8.Min(low, Lanes8.Load(cell));
                }

                far |= (ulong)Lanes8.Above(Lanes8.Max(high - 1, 1 - low), distance) << lane;
            }

            return (far & lanes) == 0;
        }
    }

    public void Clear() => _values.Span.Clear();

    public void Dispose() => _values.Dispose();
}
