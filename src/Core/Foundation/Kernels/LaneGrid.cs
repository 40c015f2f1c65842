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

    /// <summary>Serves a <see cref="StripWriter"/> with the first lanes, times a weight for each cell.</summary>
    /// <param name="weights">[y][x].</param>
    public void WriteStrip(int y, ReadOnlySpan<float> weights, int channels, Span<float> strip)
    {
        const int Lines = PairTransform.Lines;
        nint between = PairTransform.Offset(Size, 2, 0), lanes = Lanes, size = Size;
        fixed (float* weight = weights.Slice(y * Size, Lines * Size))
        fixed (float* first = strip[..PairTransform.Offset(Size, Sums.Padded(channels), 0)])
        {
            for (int block = 0; block < 2 * Sums.Padded(channels); block += 8)
            {
                int lane = block / Lines * 8, row = block % Lines;
                float* cells = (float*)Origin + ((y + row) * Stride * lanes) + lane;
                float* to = first + PairTransform.Offset(Size, lane, 0) + row;
                for (nint x = 0, pitch = Stride * lanes; x < size; x++, cells += lanes, to += 2 * Lines)
                {
                    Transpose.Eight(cells, pitch, to, Lines, between);
                }
            }

            for (int x = 0; x < Size; x += 8)
            {
                Weigh(weight + x, channels, first + PairTransform.Offset(Size, 0, x));
            }
        }
    }

    public void Clear() => _values.Span.Clear();

    public void Dispose() => _values.Dispose();

    /// <summary>Multiplies eight columns of a strip by their weights, and clears an odd channel's partner.</summary>
    private void Weigh(float* weights, int channels, float* strip)
    {
        const int Lines = PairTransform.Lines;
        float* columns = stackalloc float[8 * Lines];
        Transpose.Eight(weights, Size, columns, Lines);
        Transpose.Eight(weights + (8 * Size), Size, columns + 8, Lines);
        for (int c = 0; c < channels; c += 2)
        {
            Lanes8 partner = c + 1 < channels ? 1f : 0f;
            float* pair = strip + PairTransform.Offset(Size, c, 0);
            for (int i = 0; i < 8 * Lines; i += 8)
            {
                float* first = pair + i + (i & -Lines);
                Lanes8 weight = Lanes8.Load(columns + i);
                (Lanes8.Load(first) * weight).Store(first);
                (Lanes8.Load(first + Lines) * weight * partner).Store(first + Lines);
            }
        }
    }
}
