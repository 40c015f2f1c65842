using System.Runtime.CompilerServices;

namespace PwS.Foundation.Kernels;

/// <summary>
/// For eight shapes, the amplitude integral's logarithm near its largest value, in t = ν − ν_max ≤ 0: a cubic down to
/// <paramref name="Floor"/>, and its tangent beyond.
/// </summary>
internal readonly record struct LnCubic(Lanes8 Slope, Lanes8 Square, Lanes8 Cube, Lanes8 Floor);

/// <summary>
/// The innermost loop of the evidence: the sum over a grid of positions, for eight shapes at once. Values lie as
/// [shape][position], and the positions are a multiple of 16.
/// </summary>
internal static unsafe class PositionSum
{
    private const int Shapes = 8;

    /// <summary>Each shape's largest value.</summary>
    public static Lanes8 Largest(ReadOnlySpan<float> values) =>
        Lanes16.IsAccelerated ? Largest<Lanes16>(values) : Largest<Lanes8>(values);

    /// <summary>
    /// Replaces each position's ν by its weight, exp(cubic + lnPrior), and returns the weights' sum with their first
    /// two moments in t (not normalised; t stops at the cubic's floor).
    /// </summary>
    public static (Lanes8 Sum, Lanes8 First, Lanes8 Second) Weigh(
        ReadOnlySpan<float> lnPrior, Lanes8 largest, in LnCubic cubic, Span<float> values) =>
        Lanes16.IsAccelerated
            ? Weigh<Lanes16>(lnPrior, largest, cubic, values)
            : Weigh<Lanes8>(lnPrior, largest, cubic, values);

    [SkipLocalsInit]
    public static (Lanes8 Sum, Lanes8 First, Lanes8 Second) Weigh<T>(
        ReadOnlySpan<float> lnPrior, Lanes8 largest, in LnCubic cubic, Span<float> values)
        where T : struct, ILanes<T>
    {
        nint length = values.Length / Shapes;
        float* terms = stackalloc float[6 * Shapes], sums = stackalloc float[3 * Shapes * Shapes];
        largest.Store(terms);
        cubic.Floor.Store(terms + Shapes);
        cubic.Cube.Store(terms + (2 * Shapes));
        cubic.Square.Store(terms + (3 * Shapes));
        cubic.Slope.Store(terms + (4 * Shapes));
        (cubic.Slope + (cubic.Floor * ((2 * cubic.Square) + (3 * cubic.Cube * cubic.Floor))))
            .Store(terms + (5 * Shapes));
        fixed (float* all = values, prior = lnPrior[..(int)length])
        {
            float* p = all;
            for (nint shape = 0; shape < Shapes; shape++, p += length)
            {
                float* own = terms + shape;
                T top = own[0], floor = own[Shapes], cube = own[2 * Shapes], square = own[3 * Shapes];
                T slope = own[4 * Shapes], tangent = own[5 * Shapes], sum = 0f, first = 0f, second = 0f;
                for (nint i = 0; i < length; i += T.Count)
                {
                    T offset = T.Load(p + i) - top, t = T.Max(offset, floor);
                    T ln = T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(cube, t, square), t, slope), t, T.Load(prior + i));
                    T weight = LaneMath.Exp(T.MultiplyAdd(offset - t, tangent, ln)), moment = weight * t;
                    weight.Store(p + i);
                    (sum, first) = (sum + weight, first + moment);
                    T.AddProduct(ref second, moment, t);
                }

                sum.FoldSum().Store(sums + (shape * Shapes));
                first.FoldSum().Store(sums + ((Shapes + shape) * Shapes));
                second.FoldSum().Store(sums + (((2 * Shapes) + shape) * Shapes));
            }
        }

        return (SumRows(sums), SumRows(sums + (Shapes * Shapes)), SumRows(sums + (2 * Shapes * Shapes)));
    }

    [SkipLocalsInit]
    public static Lanes8 Largest<T>(ReadOnlySpan<float> values)
        where T : struct, ILanes<T>
    {
        float* rows = stackalloc float[Shapes * Shapes], columns = stackalloc float[Shapes * Shapes];
        fixed (float* all = values)
        {
            float* p = all;
            for (nint shape = 0, length = values.Length / Shapes; shape < Shapes; shape++)
            {
                T own = float.MinValue;
                for (float* end = p + length; p < end; p += T.Count)
                {
                    own = T.Max(own, T.Load(p));
                }

                own.FoldLargest().Store(rows + (shape * Shapes));
            }
        }

        Transpose.Eight(rows, Shapes, columns, Shapes);
        return Lanes8.Max(
            Lanes8.Max(Pair(columns), Pair(columns + 16)), Lanes8.Max(Pair(columns + 32), Pair(columns + 48)));

        static Lanes8 Pair(float* rows) => Lanes8.Max(Lanes8.Load(rows), Lanes8.Load(rows + Shapes));
    }

    /// <summary>The sum of each row of a square of eight.</summary>
    [SkipLocalsInit]
    private static Lanes8 SumRows(float* rows)
    {
        float* columns = stackalloc float[Shapes * Shapes];
        Transpose.Eight(rows, Shapes, columns, Shapes);
        return Pair(columns) + Pair(columns + 16) + (Pair(columns + 32) + Pair(columns + 48));

        static Lanes8 Pair(float* rows) => Lanes8.Load(rows) + Lanes8.Load(rows + Shapes);
    }
}
