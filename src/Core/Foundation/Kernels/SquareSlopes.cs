using System.Runtime.CompilerServices;

namespace PwS.Foundation.Kernels;

/// <summary>A filtered map between its cells, with its first two derivatives.</summary>
internal static unsafe class SquareSlopes
{
    private const int Taps = Interpolation.Taps;

    /// <summary>The first lanes' values alone.</summary>
    /// <inheritdoc cref="At"/>
    [SkipLocalsInit]
    public static void Values(
        ReadOnlySpan<float> cells, (int Cell, int Row) pitch, (float X, float Y) offset, Span<float> values)
    {
        float* across = stackalloc float[Taps], down = stackalloc float[Taps];
        Interpolation.BandLimited(offset.X, new(across, Taps));
        Interpolation.BandLimited(offset.Y, new(down, Taps));
        int lanes = values.Length, lane = 0;
        fixed (float* first = cells[..(((Taps - 1) * (pitch.Cell + pitch.Row)) + lanes)], to = values)
        {
            for (; Lanes16.IsAccelerated && lane + Lanes16.Count <= lanes; lane += Lanes16.Count)
            {
                Value<Lanes16>(first + lane, pitch.Cell, pitch.Row, across, down).Store(to + lane);
            }

            for (; lane < lanes; lane += Lanes8.Count)
            {
                Value<Lanes8>(first + lane, pitch.Cell, pitch.Row, across, down).Store(to + lane);
            }
        }
    }

    /// <param name="cells">[y][x][lane], from the first cell that the interpolation reads.</param>
    /// <param name="pitch">The floats from one cell to the next, and from one row to the next.</param>
    /// <param name="unit">The map is its product with the first lanes.</param>
    /// <param name="offset">As for <see cref="Interpolation.BandLimited"/>.</param>
    /// <param name="slopes">Receives those by x and y, and then by xx, xy, yx and yy.</param>
    [SkipLocalsInit]
    public static float At(
        ReadOnlySpan<float> cells, (int Cell, int Row) pitch, ReadOnlySpan<float> unit, (float X, float Y) offset,
        Span<double> slopes)
    {
        float* across = stackalloc float[3 * Taps], down = stackalloc float[3 * Taps];
        Interpolation.WithSlopes(offset.X, new(across, 3 * Taps));
        Interpolation.WithSlopes(offset.Y, new(down, 3 * Taps));
        Lanes8 value = 0f, x = 0f, y = 0f, xx = 0f, xy = 0f, yy = 0f;
        fixed (float* first = cells[..(((Taps - 1) * (pitch.Cell + pitch.Row)) + unit.Length)], weights = unit)
        {
            for (nint lane = 0, rowPitch = pitch.Row; lane + 8 <= unit.Length; lane += 8)
            {
                for (nint column = 0; column < Taps; column++)
                {
                    Lanes8 plain = 0f, slope = 0f, bend = 0f, weight = Lanes8.Load(weights + lane);
                    float* cell = first + (column * pitch.Cell) + lane;
                    for (nint row = 0; row < Taps; row++, cell += rowPitch)
                    {
                        Lanes8 own = Lanes8.Load(cell) * weight;
                        Lanes8.AddProduct(ref plain, own, down[row]);
                        Lanes8.AddProduct(ref slope, own, down[Taps + row]);
                        Lanes8.AddProduct(ref bend, own, down[(2 * Taps) + row]);
                    }

                    Lanes8 tap = across[column], tapSlope = across[Taps + column];
                    Lanes8.AddProduct(ref value, plain, tap);
                    Lanes8.AddProduct(ref x, plain, tapSlope);
                    Lanes8.AddProduct(ref y, slope, tap);
                    Lanes8.AddProduct(ref xy, slope, tapSlope);
                    Lanes8.AddProduct(ref yy, bend, tap);
                    Lanes8.AddProduct(ref xx, plain, across[(2 * Taps) + column]);
                }
            }
        }

        (slopes[0], slopes[1], slopes[2], slopes[5]) = (x.Sum(), y.Sum(), xx.Sum(), yy.Sum());
        slopes[3] = slopes[4] = xy.Sum();
        return value.Sum();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Value<T>(float* cell, nint pitch, nint rowPitch, float* across, float* down)
        where T : struct, ILanes<T>
    {
        T sum = 0f, a = across[0], b = across[1], c = across[2], d = across[3];
        T e = across[4], f = across[5], g = across[6], h = across[7];
        for (nint row = 0; row < Taps; row++, cell += rowPitch)
        {
            float* far = cell + (4 * pitch);
            T near = a * T.Load(cell);
            T.AddProduct(ref near, b, cell + pitch);
            T.AddProduct(ref near, c, cell + (2 * pitch));
            T.AddProduct(ref near, d, cell + (3 * pitch));
            T.AddProduct(ref near, e, far);
            T.AddProduct(ref near, f, far + pitch);
            T.AddProduct(ref near, g, far + (2 * pitch));
            T.AddProduct(ref near, h, far + (3 * pitch));
            T.AddProduct(ref sum, near, down[row]);
        }

        return sum;
    }
}
