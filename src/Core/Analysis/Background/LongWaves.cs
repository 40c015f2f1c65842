using PwS.Analysis.Patches;
using PwS.Data.Sky;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Background;

/// <summary>The waves that are long along an image's rows, which a filter along the scan removes.</summary>
internal static class LongWaves
{
    /// <summary>They lie below the first multipole along the rows, and above the second in all.</summary>
    public const double LongEll = 200, LeastEll = 2000;

    private const int LeastModes = 25;

    /// <summary>
    /// Their power over their rings', as loaded; NaN unless the channel is an image with enough of them.
    /// </summary>
    public static float Share(PatchImage image, double[] power, int channel, HeldBand band)
    {
        var (geometry, layout) = (image.Geometry, image.Geometry.Layout);
        if (geometry.Survey.Channels[channel].Map is not FlatMap map)
        {
            return float.NaN;
        }

        var row = PixelShapes.SidesAt(map, image.Projection, 1).First;
        float limit = (float)(LongEll * ModeLayout.NodeStep / geometry.Ell(0)) * float.Hypot(row.X, row.Y);
        ReadOnlySpan<float> modes = image.Modes;
        double sum = 0, count = 0;

        // Rows may curve across a patch, which turns the shortest waves out of line.
        int first = (int)(LeastEll / geometry.Ell(0)), end = Math.Min(3 * first, layout.Nodes - 1);
        end = Enumerable.Range(first, Math.Max(end - first, 0)).FirstOrDefault(ring => !(band.Inside(ring) >= 1), end);
        var (rings, across, down) = (layout.Rings, layout.CyclesX, layout.CyclesY);
        for (int run = 0; run < rings.Length; run += Lanes8.Count)
        {
            Lanes8 along = (Lanes8.Load(across.AsSpan(run)) * row.X) + (Lanes8.Load(down.AsSpan(run)) * row.Y);
            for (uint found = Lanes8.Above(limit, Lanes8.Max(along, -along)); found != 0; found &= found - 1)
            {
                int m = run + (int)uint.TrailingZeroCount(found), at = ModeLayout.Offset(m, channel, geometry.Channels);
                if (rings[m] >= first && rings[m] < end && layout.IsUsed(m))
                {
                    double real = modes[at], imag = modes[at + ModeLayout.Block];
                    (sum, count) = (sum + (((real * real) + (imag * imag)) / power[rings[m]]), count + image.Coverage);
                }
            }
        }

        return count > LeastModes ? (float)(sum / count) : float.NaN;
    }
}
