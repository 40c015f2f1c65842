using PwS.Analysis.Inference;
using PwS.Analysis.Patches;
using PwS.Data.Instrument;
using PwS.Data.Maps.Flaws;
using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Checks;

/// <summary>What became of a piece of the sky that was given. <see cref="Lacking"/> + c is channel c's gap.</summary>
internal enum SkyUse
{
    Searched,
    Masked,
    Flawed,

    /// <summary>Its pixels have too little weight, or too few of them have data.</summary>
    Sparse,
    Skipped,

    /// <summary>A channel has no data here, and those that have could not be searched without it.</summary>
    Lacking,
}

/// <summary>A place, for the picture of the sky searched.</summary>
internal readonly record struct SkySample(Direction Place, SkyUse Use);

/// <summary>The sky that was given, by what became of it.</summary>
/// <param name="AreasSr">By <see cref="SkyUse"/>.</param>
internal sealed record SkyAccount(double[] AreasSr, SkySample[] Samples)
{
    /// <summary>About this many places are measured in a run, and this many drawn.</summary>
    private const int Measured = 300_000, Drawn = 9000;

    public double GivenSr => AreasSr.Sum();

    public double this[SkyUse use] => AreasSr.ElementAtOrDefault((int)use);

    /// <summary>Samples a patch's zone on a mesh.</summary>
    /// <param name="image">Null if the patch was not searched.</param>
    public static SkyAccount Take(SearchPlan plan, Patch patch, PatchImage? image)
    {
        var (survey, size) = (plan.Whole.Geometry.Survey, plan.Geometry.Plan.Size);
        int side = Math.Clamp((int)Math.Sqrt(Measured / plan.Patches.Count), 29, size / 4);
        int stride = (int)Math.Ceiling(side / Math.Sqrt((double)Drawn / plan.Patches.Count));
        double step = (double)size / side, zone = 1e-30;
        var areas = new double[(int)SkyUse.Lacking + survey.Channels.Count];
        List<SkySample> samples = [];
        for (int i = 0; i < side * side; i++)
        {
            double x = (((i % side) + 0.5) * step) - 0.5, y = (((i / side) + 0.5) * step) - 0.5;
            Direction place = patch.Projection.ToSky(x, y);
            double weight = patch.Zone.Depth(patch.Frame.Apply(place)) >= 0
                ? 1 / Arithmetic.Square(patch.Projection.Stretch(x, y))
                : 0;
            zone += weight;
            if (weight > 0 && !(patch.Territory?.Depth(x, y) < 0) && !plan.IsForeign(patch, place)
                && UseOf(survey, image is null ? default : plan.Channels, place, image?.StateAt(x, y)) is { } found)
            {
                // A cell on the edge of the data is a gap, though most of its pixels were used.
                SkyUse use = found == SkyUse.Sparse && image!.GapsNear(x, y, 1).Empty < 1 ? SkyUse.Searched : found;
                areas[(int)use] += weight;
                if (i % side % stride == stride / 2 && i / side % stride == stride / 2)
                {
                    samples.Add(new(place, use));
                }
            }
        }

        return new(Array.ConvertAll(areas, weight => weight / zone * patch.Zone.AreaSr), [.. samples]);
    }

    public static SkyAccount Sum(IEnumerable<SkyAccount> patches) => new(
        [.. Enumerable.Range(0, patches.Select(each => each.AreasSr.Length).DefaultIfEmpty().Max())
            .Select(use => patches.Sum(each => each[(SkyUse)use]))],
        [.. patches.SelectMany(each => each.Samples)]);

    public static string Name(SkyUse use, Survey survey) => use switch
    {
        SkyUse.Searched => "searched",
        SkyUse.Masked => "masked",
        SkyUse.Flawed => "bad pixels",
        SkyUse.Sparse => "too noisy or sparse",
        SkyUse.Skipped => "skipped patches",
        _ => $"not in channel {survey.Channels[use - SkyUse.Lacking].Label}",
    };

    /// <summary>Null where no sky was given.</summary>
    private static SkyUse? UseOf(Survey survey, ChannelSet used, Direction place, CellState? state)
    {
        if (state is CellState.Whole or CellState.Partial)
        {
            return SkyUse.Searched;
        }

        // The pixels under a mask may not have been read.
        if (!survey.Keeps(place))
        {
            return survey.Channels.Any(channel => channel.Map.PixelAt(place) >= 0) ? SkyUse.Masked : null;
        }

        (int lacking, bool given, bool flawed) = (-1, false, false);
        for (int c = survey.Channels.Count - 1; c >= 0; c--)
        {
            long pixel = survey.Channels[c].Map.PixelAt(place);
            bool has = pixel >= 0 && !double.IsNaN(survey.Channels[c].Map.Pixels[pixel]);
            (lacking, given) = (has || !used.Has(c) ? lacking : c, given || has);
            flawed |= has && survey.Channels[c].Flaws[pixel] != Flaw.None;
        }

        return !given ? null
            : flawed ? SkyUse.Flawed
            : lacking >= 0 ? SkyUse.Lacking + lacking
            : state is null ? SkyUse.Skipped : SkyUse.Sparse;
    }
}
