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
                        plain = Lanes8.MultiplyAdd(own, down[row], plain);
                        slope = Lanes8.MultiplyAdd(own, down[Taps + row], slope);
                        bend = Lanes8.MultiplyAdd(own, down[(2 * Taps) + row], bend);
                    }

                    Lanes8 tap = across[column], tapSlope = across[Taps + column];
                    (value, x) = (Lanes8.MultiplyAdd(plain, tap, value), Lanes8.MultiplyAdd(plain, tapSlope, x));
                    (y, xy) = (Lanes8.MultiplyAdd(slope, tap, y), Lanes8.MultiplyAdd(slope, tapSlope, xy));
                    (yy, xx) =
                        (Lanes8.MultiplyAdd(bend, tap, yy), Lanes8.MultiplyAdd(plain, across[(2 * Taps) + column], xx));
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
            T near = T.MultiplyAdd(b, T.Load(cell + pitch), a * T.Load(cell));
            near = T.MultiplyAdd(d, T.Load(cell + (3 * pitch)), T.MultiplyAdd(c, T.Load(cell + (2 * pitch)), near));
            near = T.MultiplyAdd(f, T.Load(far + pitch), T.MultiplyAdd(e, T.Load(far), near));
            near = T.MultiplyAdd(h, T.Load(far + (3 * pitch)), T.MultiplyAdd(g, T.Load(far + (2 * pitch)), near));
            sum = T.MultiplyAdd(near, down[row], sum);
        }

        return sum;
    }
}
