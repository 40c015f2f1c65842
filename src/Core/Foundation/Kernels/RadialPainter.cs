using System.Runtime.CompilerServices;

namespace PwS.Foundation.Kernels;

/// <summary>Adds a circular pattern of vectors, about several centres, to a small square of cells.</summary>
internal static unsafe class RadialPainter
{
    /// <summary>A table's entry i is at a distance of (i − 1) / this, in cells.</summary>
    public const int EntriesPerCell = 3;

    /// <summary>The rows that <see cref="Weigh"/> fills: four weights, and where their entries start.</summary>
    private const int Rows = 5;

    /// <summary>How many entries are read for distances up to the one given.</summary>
    public static int EntriesFor(double distance) => (int)(distance * EntriesPerCell) + 5;

    /// <param name="table">[entry][lane].</param>
    /// <param name="tableLanes">At least the square's, which takes the first of them.</param>
    /// <param name="origin">That of the centres, in cells from the square's first.</param>
    /// <param name="sign">The pattern's factor.</param>
    /// <param name="side">Cells along the square's side.</param>
    /// <param name="square">[y][x][lane].</param>
    public static void Add(
        ReadOnlySpan<float> table, int tableLanes, Centres centres, (float X, float Y) origin, float sign, int side,
        Span<float> square)
    {
        int lanes = square.Length / (side * side), last = (table.Length / tableLanes) - 4;
        fixed (float* entries = table, cells = square)
        {
            for (int lane = 0; lane < lanes; lane += 16)
            {
                var stamp = new Stamp(entries + lane, tableLanes, last, cells + lane, lanes, side);
                bool isWide = lane + 16 <= lanes;
                switch (Lanes16.IsAccelerated, isWide)
                {
                    case (true, true):
                        Add<Lanes16, Lanes16>(stamp, centres, origin, sign);
                        break;
                    case (true, false):
                        Add<Lanes16, Lanes8>(stamp, centres, origin, sign);
                        break;
                    case (false, true):
                        Add<Lanes8, LanePair>(stamp, centres, origin, sign);
                        break;
                    default:
                        Add<Lanes8, Lanes8>(stamp, centres, origin, sign);
                        break;
                }
            }
        }
    }

    /// <summary>The same for one place, with all the table's lanes.</summary>
    /// <param name="place">From the centres' origin.</param>
    [SkipLocalsInit]
    public static void AddAt(
        ReadOnlySpan<float> table, Centres centres, (float X, float Y) place, float sign, Span<float> cell)
    {
        float* weights = stackalloc float[Rows * 8];
        nint lanes = cell.Length;
        fixed (float* entries = table, vector = cell)
        {
            for (int first = 0; first < centres.Count; first += 8)
            {
                Weigh<Lanes8>(
                    Lanes8.Load(centres.X.AsSpan(first)) - place.X, Lanes8.Load(centres.Y.AsSpan(first)) - place.Y,
                    Lanes8.Load(centres.Weights.AsSpan(first)) * sign, (table.Length / cell.Length) - 4, lanes,
                    weights);
                for (nint lane = 0, count = Math.Min(centres.Count - first, 8); lane < lanes; lane += 8)
                {
                    Lanes8 own = Lanes8.Load(vector + lane);
                    for (nint i = 0; i < count; i++)
                    {
                        own += Cubic<Lanes8, Lanes8>(entries + lane, lanes, weights + i, 0f);
                    }

                    own.Store(vector + lane);
                }
            }
        }
    }

    /// <summary>Cells are weighed a vector at a time, and then each takes its lanes from the table.</summary>
    [SkipLocalsInit]
    private static void Add<TCells, TLanes>(in Stamp stamp, Centres centres, (float X, float Y) origin, float sign)
        where TCells : struct, ILanes<TCells>
        where TLanes : struct, ISums<TLanes>
    {
        // A few vectors of cells at once, so that no weight is read just after it was stored.
        const int Vectors = 8;
        float* spare = stackalloc float[(Vectors * (Rows + 2) * TCells.Count) + Prefetch.Line], table = stamp.Table;
        float* weights = Aligned.LineFrom(spare), places = weights + (Vectors * Rows * TCells.Count);
        nint pitch = stamp.TableLanes, lanes = stamp.Lanes, all = stamp.Side * stamp.Side;
        for (nint first = 0; first < all; first += Vectors * TCells.Count)
        {
            nint count = Math.Min(all - first, Vectors * TCells.Count);
            for (nint i = 0; i < count; i += TCells.Count)
            {
                TCells index = TCells.Indices + (first + i);
                TCells row = TCells.Round(TCells.MultiplyAdd(index + 0.5f, 1f / stamp.Side, -0.5f));
                (index - (row * stamp.Side)).Store(places + (2 * i));
                row.Store(places + (2 * i) + TCells.Count);
            }

            for (int p = 0; p < centres.Count; p++)
            {
                TCells x = origin.X + centres.X[p], y = origin.Y + centres.Y[p], factor = sign * centres.Weights[p];
                TCells last = stamp.Last, floats = pitch;
                for (nint i = 0; i < count; i += TCells.Count)
                {
                    float* place = places + (2 * i);
                    Weigh(
                        TCells.Load(place) - x, TCells.Load(place + TCells.Count) - y, factor, last, floats,
                        weights + (Rows * i));
                }

                float* cell = stamp.Cells + (first * lanes);
                for (nint i = 0; i < count; i += TCells.Count)
                {
                    float* own = weights + (Rows * i);
                    for (float* end = own + Math.Min(count - i, TCells.Count); own < end; own++, cell += lanes)
                    {
                        Cubic<TCells, TLanes>(table, pitch, own, TLanes.Load(cell)).Store(cell);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Cubic<TCells, TLanes>(float* table, nint pitch, float* weights, TLanes sum)
        where TCells : struct, ILanes<TCells>
        where TLanes : struct, ISums<TLanes>
    {
        float* near = table + ((uint*)weights)[4 * TCells.Count], far = near + (2 * pitch);
        TLanes.AddProduct(ref sum, weights[0], near);
        TLanes.AddProduct(ref sum, weights[TCells.Count], near + pitch);
        TLanes.AddProduct(ref sum, weights[2 * TCells.Count], far);
        TLanes.AddProduct(ref sum, weights[3 * TCells.Count], far + pitch);
        return sum;
    }

    /// <summary>Each offset's <see cref="Interpolation.Cubic"/> weights, 0 beyond the table, and first float.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Weigh<T>(T dx, T dy, T factor, T last, T pitch, float* weights)
        where T : struct, ILanes<T>
    {
        T place = T.Sqrt(T.MultiplyAdd(dx, dx, dy * dy)) * EntriesPerCell, whole = T.Round(place - 0.5f);
        T entry = T.Max(T.Min(whole, last), 0f), t = T.Min(place - entry, 1f);
        factor *= T.Max(T.Min(entry - whole + 1f, 1f), 0f);
        T inner = factor * t * (t - 1f) * (1f / 6), outer = factor * (t + 1f) * (t - 2f) * 0.5f;
        (inner * (2f - t)).Store(weights);
        (outer * (t - 1f)).Store(weights + T.Count);
        (outer * (0f - t)).Store(weights + (2 * T.Count));
        (inner * (t + 1f)).Store(weights + (3 * T.Count));
        (entry * pitch).StoreWhole((int*)weights + (4 * T.Count));
    }

    private readonly struct Stamp(float* table, int tableLanes, int last, float* cells, int lanes, int side)
    {
        public readonly float* Table = table, Cells = cells;
        public readonly int TableLanes = tableLanes, Last = last, Lanes = lanes, Side = side;
    }
}
