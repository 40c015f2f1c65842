using PwS.Data.Instrument;
using PwS.Data.Sky;
using PwS.Foundation.Kernels;
using PwS.Interop;

namespace PwS.Analysis.Patches;

/// <summary>
/// For each square of a patch, the variance above which a pixel has less weight, in proportion. Its neighbours make up
/// for it, and a cell that lacks most of its weight is a gap. The limit follows the noise through regions
/// three squares wide, which are searched at their own depth, but not into a rim, a hole or a single light pixel.
/// </summary>
internal static class VarianceLimits
{
    /// <summary>Cells along a square's side.</summary>
    public const int Square = Spreading.Block;

    /// <summary>
    /// The limit over the typical variance, and the most that it rises from one square to the next. Within this range
    /// even weights cost under 12% of the S/N that inverse variances would give.
    /// </summary>
    private const float Latitude = 4;

    /// <summary>The squares' centres.</summary>
    public static SkyMesh MeshOf(Stereographic projection) =>
        new(projection, (int)(2 * projection.Centre) / Square, Square / 2.0, Square);

    /// <param name="limits">[y][x].</param>
    public static void Find(Survey survey, Channel channel, SkyMesh mesh, Span<float> limits)
    {
        int side = (int)Math.Sqrt(limits.Length);
        Span<double> variances = stackalloc double[limits.Length];
        Span<float> own = stackalloc float[limits.Length], opened = stackalloc float[limits.Length];
        mesh.Sample(channel.Variance!, variances);
        mesh.Mask(survey.Masks, variances);
        for (int i = 0; i < own.Length; i++)
        {
            own[i] = (float)variances[i];
        }

        float median = Ranking.MedianOfPositive(own) is > 0 and var known ? known : 1e30f;

        // The greatest of the least: what is left when a square of nine is rolled beneath the variances.
        for (int i = 0; i < own.Length; i++)
        {
            own[i] = variances[i] > 0 ? (float)variances[i] : float.MaxValue;
        }

        Least(own, side, opened);
        for (int i = 0; i < own.Length; i++)
        {
            own[i] = variances[i] > 0 ? -opened[i] : float.MaxValue;
        }

        Least(own, side, opened);
        for (int i = 0; i < own.Length; i++)
        {
            limits[i] = Latitude * float.MaxNative(-opened[i], median);
        }

        Sweep(limits, side);
        limits.Reverse();
        Sweep(limits, side);
        limits.Reverse();
    }

    /// <summary>Holds each limit's rise from those before it, in its row and in its column.</summary>
    private static void Sweep(Span<float> limits, int side)
    {
        for (int y = 0, i = 0; y < side; y++)
        {
            for (int x = 0; x < side; x++, i++)
            {
                float before = float.MinNative(limits[x > 0 ? i - 1 : i], limits[y > 0 ? i - side : i]);
                limits[i] = float.MinNative(limits[i], Latitude * before);
            }
        }
    }

    /// <summary>For each square, the least of the nine round it.</summary>
    private static void Least(ReadOnlySpan<float> values, int side, Span<float> least)
    {
        Span<float> column = stackalloc float[side];
        for (int y = 0; y < side; y++)
        {
            for (int x = 0, above = Math.Max(y - 1, 0) * side, below = Math.Min(y + 1, side - 1) * side; x < side; x++)
            {
                column[x] = Least(values[above + x], values[(y * side) + x], values[below + x]);
            }

            for (int x = 0; x < side; x++)
            {
                least[(y * side) + x] = Least(column[Math.Max(x - 1, 0)], column[x], column[Math.Min(x + 1, side - 1)]);
            }
        }
    }

    private static float Least(float a, float b, float c) => float.MinNative(a, float.MinNative(b, c));
}
