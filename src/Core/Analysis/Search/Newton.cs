using System.Runtime.CompilerServices;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Search;

/// <summary>A function that knows its first two derivatives.</summary>
internal interface ISmoothObjective
{
    /// <param name="slopes">Receives the gradient, and then the Hessian row by row.</param>
    double At(scoped ReadOnlySpan<double> point, scoped Span<double> slopes);
}

/// <summary>
/// Newton's method within a box, with steps held inside a region in which they have proved good. It allocates nothing.
/// </summary>
internal static class Newton
{
    private const int MaxSteps = 40;

    /// <summary>Against the first stride: what four failed steps in a row leave.</summary>
    private const double LeastReach = 1 / 80.0;

    /// <summary>Moves the point to a maximum, until less than the tolerance is to be gained.</summary>
    /// <param name="limit">Each coordinate stays between this and its negative.</param>
    /// <param name="stride">The longest first step.</param>
    /// <returns>False if it gave up, or its steps kept failing: the derivatives then mislead it.</returns>
    [SkipLocalsInit]
    public static bool Maximise<T>(
        ref T function, scoped Span<double> point, double limit, double stride, double tolerance)
        where T : ISmoothObjective, allows ref struct
    {
        int n = point.Length;
        Span<double> slopes = stackalloc double[n * (n + 1)], tried = stackalloc double[n * (n + 1)];
        Span<double> trial = stackalloc double[n];
        foreach (ref double coordinate in point)
        {
            coordinate = Within(coordinate, limit);
        }

        double value = function.At(point, slopes), reach = stride;
        for (int step = 0; step < MaxSteps; step++)
        {
            var (gain, length, stopped) = Step(point, slopes, limit, reach, trial);
            if (!(gain > tolerance / 2) && !stopped)
            {
                var way = WayOut(point, slopes, limit, reach);
                if (!(way.Gain > tolerance / 2))
                {
                    // So near the top, the parabola is as good as a further look.
                    (gain > 0 && length < stride / 4 ? trial : point).CopyTo(point);
                    return reach > LeastReach * stride;
                }

                point.CopyTo(trial);
                (gain, length, trial[way.Axis]) = (way.Gain, Math.Abs(way.End - point[way.Axis]), way.End);
            }

            double next = function.At(trial, tried);
            reach = next - value > gain / 4 ? Math.Min(Math.Max(reach, 2 * length), 2 * stride) : length / 3;
            if (next > value)
            {
                value = next;
                trial.CopyTo(point);
                tried.CopyTo(slopes);
            }
        }

        return false;
    }

    /// <summary>
    /// The best step along an axis that bends upwards. A level place may be a trough, as a radius of 0 often is.
    /// </summary>
    private static (double Gain, int Axis, double End) WayOut(
        ReadOnlySpan<double> point, ReadOnlySpan<double> slopes, double limit, double reach)
    {
        (double Gain, int Axis, double End) best = default;
        for (int i = 0, n = point.Length; i < n; i++)
        {
            for (int side = -1; side <= 1 && slopes[((i + 1) * n) + i] > 0; side += 2)
            {
                double end = Within(point[i] + (side * reach), limit), move = end - point[i];
                double gain = move * (slopes[i] + (slopes[((i + 1) * n) + i] * move / 2));
                best = gain > best.Gain ? (gain, i, end) : best;
            }
        }

        return best;
    }

    /// <summary>The next place to try, what it should gain, how far it is, and whether a wall stopped it.</summary>
    [SkipLocalsInit]
    private static (double Gain, double Length, bool Stopped) Step(
        ReadOnlySpan<double> point, ReadOnlySpan<double> slopes, double limit, double reach, Span<double> trial)
    {
        int n = point.Length, held = 0;
        Span<double> move = stackalloc double[n];
        slopes[..n].CopyTo(move);
        for (int round = 0; ; round++)
        {
            // A coordinate on a wall stays there if the slope, or the step that the others take, leads through it.
            int before = held;
            for (int i = 0; i < n; i++)
            {
                held |= Math.Abs(point[i]) >= limit && move[i] * point[i] > 0 ? 1 << i : 0;
            }

            if (round > 0 && held == before)
            {
                break;
            }

            Solve(slopes, held, reach, move);
        }

        double share = 1, gain = 0, square = 0;
        for (int i = 0; i < n; i++)
        {
            share = Math.Abs(point[i] + (share * move[i])) > limit
                ? (Math.CopySign(limit, move[i]) - point[i]) / move[i]
                : share;
        }

        for (int i = 0; i < n; i++)
        {
            double own = share * move[i], bend = 0;
            trial[i] = Within(point[i] + own, limit);
            for (int j = 0; j < n; j++)
            {
                bend += slopes[((i + 1) * n) + j] * share * move[j];
            }

            (gain, square) = (gain + (own * (slopes[i] + (bend / 2))), square + (own * own));
        }

        return (gain, Math.Sqrt(square), share < 1);
    }

    /// <summary>
    /// Newton's step in the coordinates that are not held, damped until it climbs and is within reach.
    /// </summary>
    [SkipLocalsInit]
    private static void Solve(ReadOnlySpan<double> slopes, int held, double reach, Span<double> move)
    {
        int n = move.Length;
        Span<double> matrix = stackalloc double[n * n];
        for (double damping = 0, steep = 0; ; damping = damping > 0 ? 3 * damping : Math.Sqrt(steep) / reach)
        {
            steep = 0;
            for (int i = 0; i < n; i++)
            {
                move[i] = (held >> i & 1) == 0 ? slopes[i] : 0;
                steep += move[i] * move[i];
                for (int j = 0; j <= i; j++)
                {
                    bool free = (held & ((1 << i) | (1 << j))) == 0;
                    matrix[(i * n) + j] = (free ? -slopes[((i + 1) * n) + j] : 0) + (i != j ? 0 : free ? damping : 1);
                }
            }

            if (!(steep > 0 && damping < 1e300))
            {
                move.Clear();
                return;
            }

            if (Cholesky.TrySolve(matrix, move) && Square(move) <= reach * reach)
            {
                return;
            }
        }
    }

    /// <summary>A coordinate that is on a wall but for rounding is put on it.</summary>
    private static double Within(double coordinate, double limit) =>
        Math.Abs(coordinate) > limit * (1 - 1e-9) ? Math.CopySign(limit, coordinate) : coordinate;

    private static double Square(ReadOnlySpan<double> vector)
    {
        double sum = 0;
        foreach (double part in vector)
        {
            sum += part * part;
        }

        return sum;
    }
}
