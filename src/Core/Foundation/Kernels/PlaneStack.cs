using System.Runtime.Intrinsics.X86;

namespace PwS.Foundation.Kernels;

/// <summary>
/// Square maps of a power-of-two side, each with a border of zeros so that a window near its edge needs no clipping.
/// Only the maps that are written take memory.
/// </summary>
internal sealed unsafe class PlaneStack : IDisposable
{
    public const int Border = 48;

    /// <summary>Rows are fetched this many before they are needed, since a peak's place is random.</summary>
    private const int Ahead = 4;

    private readonly Pinned<float> _values;
    private readonly int _origin;

    public PlaneStack(int size, int planes)
    {
        // Neighbouring rows and planes share their borders, and are kept off powers of two and so off one cache set.
        (Size, Stride) = (size, size + Border);
        (Pitch, _origin) = (((size + Border) * Stride) + 80, (Border * Stride) + Border);
        _values = new((planes * Pitch) + _origin);
    }

    public int Size { get; }

    public int Stride { get; }

    public int Pitch { get; }

    public PlaneMap this[int plane] => new(this, plane);

    /// <summary>Everything from a cell on; the cell may be in the border.</summary>
    public Span<float> From(int plane, int x, int y) => _values.Span[(_origin + (plane * Pitch) + (y * Stride) + x)..];

    /// <summary>
    /// Fills a square, [y][x][lane], with the sum over the first few planes of each one's value times its row of
    /// <paramref name="mixing"/>, [plane][lane], or with the first lanes of that. It wraps round at the edges. The side
    /// is at least 6.
    /// </summary>
    public void Gather(
        ReadOnlySpan<float> mixing, int mixingLanes, (int Left, int Top) corner, int side, Span<float> square)
    {
        int lanes = square.Length / (side * side), planes = mixing.Length / mixingLanes, wrap = Size - 1;
        bool wraps = corner.Left < 0 || corner.Left + side > Size;
        float* first = (float*)_values.AddressOf(_origin), copy = stackalloc float[wraps ? planes * side : 0];
        fixed (float* cells = square, rows = mixing)
        {
            for (int y = -Ahead; y < side; y++)
            {
                float* next = first + (((corner.Top + y + Ahead) & wrap) * Stride) + corner.Left;
                for (int p = 0; Sse.IsSupported && y + Ahead < side && p < planes; p++, next += Pitch)
                {
                    Sse.Prefetch0(next);
                    Sse.Prefetch0(next + side - 1);
                }

                float* row = first + (((corner.Top + y) & wrap) * Stride);
                if (y < 0)
                {
                    continue;
                }

                // A square over the edge is rare, and its rows are copied first.
                for (int i = 0; wraps && i < planes * side; i++)
                {
                    copy[i] = row[(i / side * Pitch) + ((corner.Left + (i % side)) & wrap)];
                }

                float* from = wraps ? copy : row + corner.Left, to = cells + (y * side * lanes);
                int lane = 0, pitch = wraps ? side : Pitch;
                for (; lane + Lanes16.Count <= lanes; lane += Lanes16.Count)
                {
                    if (Lanes16.IsAccelerated)
                    {
                        MixRow<Lanes16>(from, (pitch, planes), rows + lane, mixingLanes, to + lane, (lanes, side));
                    }
                    else
                    {
                        MixRow<LanePair>(from, (pitch, planes), rows + lane, mixingLanes, to + lane, (lanes, side));
                    }
                }

                for (; lane < lanes; lane += Lanes8.Count)
                {
                    MixRow<Lanes8>(from, (pitch, planes), rows + lane, mixingLanes, to + lane, (lanes, side));
                }
            }
        }
    }

    public void Dispose() => _values.Dispose();

    /// <summary>Six cells at a time. The last six step back to stay within the row.</summary>
    private static void MixRow<T>(
        float* row, (nint Pitch, nint Count) planes, float* mixing, nint mixingLanes, float* to,
        (nint Lanes, nint Count) cells)
        where T : struct, ISums<T>
    {
        for (nint next = 0, lanes = cells.Lanes; next < cells.Count; next += 6)
        {
            nint x = Math.Min(next, cells.Count - 6);
            T a = 0f, b = 0f, c = 0f, d = 0f, e = 0f, f = 0f;
            float* values = row + x, weights = mixing, cell = to + (x * lanes);
            for (nint p = planes.Count; p > 0; p--, values += planes.Pitch, weights += mixingLanes)
            {
                T own = T.Load(weights);
                T.AddProduct(ref a, own, values[0]);
                T.AddProduct(ref b, own, values[1]);
                T.AddProduct(ref c, own, values[2]);
                T.AddProduct(ref d, own, values[3]);
                T.AddProduct(ref e, own, values[4]);
                T.AddProduct(ref f, own, values[5]);
            }

            a.Store(cell);
            b.Store(cell + lanes);
            c.Store(cell + (2 * lanes));
            d.Store(cell + (3 * lanes));
            e.Store(cell + (4 * lanes));
            f.Store(cell + (5 * lanes));
        }
    }
}

/// <summary>One map of a stack.</summary>
internal readonly struct PlaneMap(PlaneStack stack, int index)
{
    public int Stride => stack.Stride;

    public int Size => stack.Size;

    public float this[int x, int y] => From(x, y)[0];

    /// <inheritdoc cref="PlaneStack.From"/>
    public Span<float> From(int x, int y) => stack.From(index, x, y);

    public Span<float> Row(int y) => From(0, y)[..Size];

    /// <summary>
    /// The value between cells, as <see cref="Interpolation.BandLimited"/> reads it; 0 far off the map.
    /// </summary>
    public float Interpolate(double x, double y)
    {
        const int Taps = Interpolation.Taps, Before = Interpolation.TapsBefore;
        if (!(Math.Min(x, y) > -Taps && Math.Max(x, y) < Size + Taps))
        {
            return 0;
        }

        Span<float> across = stackalloc float[Taps], down = stackalloc float[Taps], row = stackalloc float[Taps];
        int column = (int)Math.Floor(x), line = (int)Math.Floor(y);
        Interpolation.BandLimited((float)(x - column), across);
        Interpolation.BandLimited((float)(y - line), down);
        Sums.Mix(down, From(column - Before, line - Before), Stride, row);
        return Sums.Dot(row, across);
    }
}
