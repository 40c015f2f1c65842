using MathNet.Numerics.Statistics;
using PwS.Analysis.Patches;
using PwS.Analysis.Search;
using PwS.Data.Instrument;
using PwS.Data.Sky;

namespace PwS.Analysis.Checks;

/// <summary>One mask in one patch, at the centres of the roughness map's blocks.</summary>
/// <param name="Kept">The blocks that it keeps.</param>
/// <param name="Graded">Those of them where it is below its greatest value.</param>
/// <param name="Square">Σ x², with x the logarithm of its value about their mean.</param>
/// <param name="Product">Σ x ln(roughness), for the channel where that is greatest.</param>
internal readonly record struct MaskSample(int Kept, int Graded, float Square, float Product);

/// <summary>One channel's blocks beside a gap, and those of them that are far quieter than the rest.</summary>
internal readonly record struct EdgeSample(int Blocks, int Faded);

/// <summary>Finds masks that are not binary, and maps that have been multiplied by a mask.</summary>
internal static class MaskCheck
{
    private const int Block = RoughnessMap.Block;

    /// <summary>Real maps get noisier toward their edges, never this much quieter.</summary>
    private const float Faded = 0.3f;

    private const int LeastBlocks = 6;

    /// <summary>One bright source may fill most of fewer blocks.</summary>
    private const int LeastInterior = 16;

    public static MaskSample[] SampleMasks(Residual residual) =>
        [.. residual.Image.Geometry.Survey.Masks.Select(mask => Sample(residual, mask))];

    public static EdgeSample[] SampleEdges(PatchImage image) =>
        [.. Enumerable.Range(0, image.IsNoiseless ? 0 : image.Geometry.Channels)
            .Select(c => SampleEdge(image.Roughness, c))];

    public static IEnumerable<string> Warnings(Survey survey, IReadOnlyList<PatchChecks> patches)
    {
        for (int m = 0; m < survey.Masks.Count; m++)
        {
            MaskSample[] samples = [.. patches.Where(patch => patch.Masks.Length > 0).Select(patch => patch.Masks[m])];
            int graded = samples.Sum(each => each.Graded);
            string name = survey.MaskNames.ElementAtOrDefault(m) ?? $"mask {m + 1}";
            string finding = $"{name}: the mask is not binary. {graded / (double)samples.Sum(each => each.Kept):0.#%} "
                + "of the sky that it keeps has a lower weight, which is taken as 1";
            if (graded > 0)
            {
                bool multiplied = graded >= LeastBlocks
                    && samples.Sum(each => each.Product) > 0.5 * samples.Sum(each => each.Square);
                yield return multiplied
                    ? $"{finding}, and a map has been multiplied by it: fluxes there are up to 50% too low. "
                        + "Give the maps as they were before masking."
                    : $"{finding}. That is right only if no map was multiplied by it. Give a mask of 0 and 1.";
            }
        }

        foreach (var (c, channel) in survey.Channels.Index())
        {
            EdgeSample[] edges = [.. patches.Where(patch => patch.Edges.Length > 0).Select(patch => patch.Edges[c])];
            int faded = edges.Sum(each => each.Faded), blocks = edges.Sum(each => each.Blocks);
            if (faded >= LeastBlocks && 2 * faded > blocks)
            {
                yield return $"channel {channel.Label}: the map fades away along {(double)faded / blocks:0%} of its "
                    + "edges, as if it had been multiplied by an apodised mask. Fluxes there are too low by its "
                    + "value. Give the map as it was before, or a `mask` that leaves out the taper.";
            }
        }
    }

    private static MaskSample Sample(Residual residual, SkyMap mask)
    {
        RoughnessMap roughness = residual.Image.Roughness;
        List<(int Block, double Ln)> kept = [];
        for (int i = 0; i < roughness.Side * roughness.Side; i++)
        {
            double x = ((i % roughness.Side) + 0.5) * Block, y = ((i / roughness.Side) + 0.5) * Block;
            if (roughness[0][i] > 0 && mask.ValueAt(residual.Patch.Projection.ToSky(x, y)) is > 0 and var value)
            {
                kept.Add((i, value == 1 ? 0 : Math.Log(value / byte.MaxValue)));
            }
        }

        if (kept.TrueForAll(each => each.Ln == kept[0].Ln))
        {
            return new(kept.Count, 0, 0, 0);
        }

        double mean = kept.Average(each => each.Ln), greatest = kept.Max(each => each.Ln);
        double product = Enumerable.Range(0, roughness.Channels)
            .Max(c => kept.Sum(each => (each.Ln - mean) * Math.Log(roughness[c][each.Block] + 1e-30)));
        return new(
            kept.Count, kept.Count(each => each.Ln < greatest), (float)kept.Sum(each => Math.Pow(each.Ln - mean, 2)),
            (float)product);
    }

    private static EdgeSample SampleEdge(RoughnessMap roughness, int channel)
    {
        if (!roughness[channel].Contains(float.NaN))
        {
            return default;
        }

        var (side, values) = (roughness.Side, roughness[channel].ToArray());
        bool IsShore(int i) =>
            (i % side > 0 && float.IsNaN(values[i - 1])) || (i >= side && float.IsNaN(values[i - side]))
            || (i % side < side - 1 && float.IsNaN(values[i + 1]))
            || (i < values.Length - side && float.IsNaN(values[i + side]));
        var blocks = Enumerable.Range(0, values.Length).Where(i => values[i] >= 0).ToLookup(IsShore, i => values[i]);
        float usual = blocks[false].Median();
        return blocks[false].Count() < LeastInterior
            ? default
            : new(blocks[true].Count(), blocks[true].Count(value => value < Faded * usual));
    }
}
