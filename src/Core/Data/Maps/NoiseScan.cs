using PwS.Foundation.Kernels;

namespace PwS.Data.Maps;

/// <summary>Reads variances or hits that are not in their map's table. The map must have been read already.</summary>
internal sealed class NoiseScan(MapFile file, bool[] blocks, VarianceStore? store) : MapScan(file, blocks)
{
    /// <summary>
    /// The map whose pixels are missing where there are no hits, and its number for each of this file's.
    /// </summary>
    public (PixelBuffer Pixels, Func<long, long> Number)? Observed { get; init; }

    protected override void Take(ValueRun run)
    {
        store?.Add(run, File.Values);
        if (Observed is not var (pixels, number) || run.ArePositive(File.Values))
        {
            return;
        }

        var hits = run.Singles(File.Values);
        for (int i = 0; i < hits.Length; i++)
        {
            long pixel = run.IsIndexed ? run.Pixels[i] : run.First + i;

            // Writing to a pixel that is missing already would bring an unread page into memory.
            if (hits[i] is not (> 0 and < 1e30f) && pixel >= 0 && !double.IsNaN(pixels[number(pixel)]))
            {
                pixels.Slice<float>(number(pixel), 1)[0] = 0;
            }
        }
    }
}
