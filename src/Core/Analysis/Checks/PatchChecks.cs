using PwS.Analysis.Background;
using PwS.Analysis.Inference;
using PwS.Analysis.Likelihood;
using PwS.Analysis.Patches;
using PwS.Analysis.Search;
using PwS.Data.Instrument;
using PwS.Data.Maps.Flaws;
using PwS.Data.Sky;
using PwS.Foundation.Common;

namespace PwS.Analysis.Checks;

/// <summary>Flawed pixels of one kind in one channel.</summary>
internal readonly record struct ChannelFlaw(int Channel, FlawedRun Run);

/// <summary>
/// What one patch shows of whether the maps are as they are stated to be. The arrays are empty if it was not searched.
/// </summary>
internal sealed record PatchChecks(int Patch, SkipReason SkipReason, SkyAccount Sky, ChannelFlaw[] Flaws)
{
    /// <summary>A patch whose bright regions were turned down by more than this holds clouds.</summary>
    private const double QuietGain = 0.9;

    public static PatchChecks None { get; } = new(0, default, new([], []), []);

    /// <inheritdoc cref="TemplateBasis.Shortfall"/>
    public double BasisShortfall { get; init; }

    /// <summary>How many independent samples of the background the classes' sharpest filter has.</summary>
    public double BackgroundSamples { get; init; }

    public NegativeCensus Negatives { get; init; }

    /// <summary>[channel][node], as the maps were loaded, in Jy²/sr.</summary>
    public float[] Power { get; init; } = [];

    public HeldBand[] Bands { get; init; } = [];

    public BeamSample[] Beams { get; init; } = [];

    /// <summary>[ring][channel], or empty: the stacked window of the sources in <see cref="Beams"/>.</summary>
    public (float Sum, float Weight)[] Stack { get; init; } = [];

    public float[] CmbLevels { get; init; } = [];

    public float[] DustColours { get; init; } = [];

    public float[] LongWaves { get; init; } = [];

    /// <summary>Bright objects on quiet sky that no template fits at all.</summary>
    public Cap[] Unlisted { get; init; } = [];

    public MaskSample[] Masks { get; init; } = [];

    public EdgeSample[] Edges { get; init; } = [];

    /// <summary>Those that were searched. The arrays have a place for every channel of the patch's grid.</summary>
    public ChannelSet Channels { get; init; }

    public static PatchChecks OfSkipped(SearchPlan plan, Patch patch, SkipReason reason) =>
        new(patch.Index, reason, SkyAccount.Take(plan, patch, null), FlawsIn(plan, patch));

    /// <param name="sightings">The patch's rows, if it was searched for them.</param>
    public static PatchChecks Of(SearchPlan plan, Residual residual, IEnumerable<Sighting>? sightings = null)
    {
        var (patch, image, (spectrum, ranges)) = (residual.Patch, residual.Image, residual.Loaded);
        var (beams, stack) = BeamSampler.Take(residual, plan.Patches.Count);
        double areaSr = Math.Pow(image.Size * plan.Geometry.Plan.CellRadians, 2);
        var own = new PatchChecks(patch.Index, default, SkyAccount.Take(plan, patch, image), FlawsIn(plan, patch))
        {
            BasisShortfall = residual.Likelihood.Bank.Shortfall,
            BackgroundSamples = residual.Scanner.Samples,
            Negatives = NegativeCensus.Take(residual),
            Power = [.. ranges.SelectMany((_, c) => spectrum.AutoPower(c)).Select(power => (float)(power / areaSr))],
            Bands = Array.ConvertAll(ranges, range => range.Band),
            Beams = beams,
            Stack = stack,
            CmbLevels = Checks.CmbLevels.Measure(residual),
            DustColours = Checks.DustColours.Measure(residual),
            LongWaves = Array.ConvertAll(ranges, range => range.LongWaves),
            Unlisted =
            [
                .. residual.Unlisted.Select(disc =>
                    new Cap(patch.Projection.ToSky(disc.X, disc.Y), disc.Radius * plan.Geometry.Plan.CellRadians))
                    .Where(cap => patch.Depth(cap.Centre) >= 0 && image.MeanSquareGain() > QuietGain)
                    .Where(cap => !(sightings ?? []).Any(each =>
                        each.Snr > Extractor.SureSnr && each.Position.AngleTo(cap.Centre) < cap.RadiusRadians)),
            ],
            Masks = MaskCheck.SampleMasks(residual),
            Edges = MaskCheck.SampleEdges(image),
            Channels = plan.Channels,
        };
        return plan == plan.GridOf(patch) ? own : own.Widened(plan, plan.GridOf(patch).Channels);
    }

    public static PatchChecks Read(BinaryReader reader) => new(
        reader.ReadInt32(), reader.ReadValues<SkipReason>()[0],
        new(reader.ReadValues<double>(), reader.ReadValues<SkySample>()), reader.ReadValues<ChannelFlaw>())
    {
        BasisShortfall = reader.ReadDouble(),
        BackgroundSamples = reader.ReadDouble(),
        Negatives = reader.ReadValues<NegativeCensus>()[0],
        Power = reader.ReadValues<float>(),
        Bands = reader.ReadValues<HeldBand>(),
        Beams = reader.ReadValues<BeamSample>(),
        Stack = reader.ReadValues<(float, float)>(),
        CmbLevels = reader.ReadValues<float>(),
        DustColours = reader.ReadValues<float>(),
        LongWaves = reader.ReadValues<float>(),
        Unlisted = reader.ReadValues<Cap>(),
        Masks = reader.ReadValues<MaskSample>(),
        Edges = reader.ReadValues<EdgeSample>(),
        Channels = new(reader.ReadInt32()),
    };

    public void Write(BinaryWriter writer)
    {
        writer.Write(Patch);
        writer.WriteValues([SkipReason]);
        writer.WriteValues(Sky.AreasSr);
        writer.WriteValues(Sky.Samples);
        writer.WriteValues(Flaws);
        writer.Write(BasisShortfall);
        writer.Write(BackgroundSamples);
        writer.WriteValues([Negatives]);
        writer.WriteValues(Power);
        writer.WriteValues(Bands);
        writer.WriteValues(Beams);
        writer.WriteValues(Stack);
        writer.WriteValues(CmbLevels);
        writer.WriteValues(DustColours);
        writer.WriteValues(LongWaves);
        writer.WriteValues(Unlisted);
        writer.WriteValues(Masks);
        writer.WriteValues(Edges);
        writer.Write(Channels.Omitted);
    }

    /// <summary>For each channel and kind, the count in the zone and the place of the longest run.</summary>
    private static ChannelFlaw[] FlawsIn(SearchPlan plan, Patch patch)
    {
        Survey survey = plan.Whole.Geometry.Survey;
        double near = Math.Cos(patch.Footprint.RadiusRadians);
        return
        [
            .. from channel in survey.Channels.Index()
               from run in channel.Item.Flaws.Runs
               where run.Place.Dot(patch.Footprint.Centre) > near && patch.Depth(run.Place) >= 0
                   && survey.Keeps(run.Place) && !plan.IsForeign(patch, run.Place)
               group run by (channel.Index, run.Flaw) into runs
               orderby runs.Key
               select new ChannelFlaw(runs.Key.Index, runs.MaxBy(run => (run.Pixels, run.Place.Z, run.Place.Y)) with
               {
                   Pixels = runs.Sum(run => run.Pixels),
               }),
        ];
    }

    /// <summary>Numbers the channels as a larger set does, with nothing known of the others.</summary>
    private PatchChecks Widened(SearchPlan plan, ChannelSet all)
    {
        var (count, nodes) = (plan.Geometry.Channels, plan.Geometry.Layout.Nodes);
        int[] own =
            [.. all.Members(plan.Whole.Geometry.Channels).Select(c => Channels.Has(c) ? Channels.IndexOf(c) : -1)];
        T[] Spread<T>(T[] values, T none) =>
            values.Length == 0 ? [] : Array.ConvertAll(own, c => c < 0 ? none : values[c]);
        return this with
        {
            Power = [.. Spread([.. Power.Chunk(nodes)], [.. Enumerable.Repeat(float.NaN, nodes)]).SelectMany(p => p)],
            Bands = Spread(Bands, new(double.NaN, double.NaN)),
            Beams = Array.ConvertAll(Beams, sample => sample with { Channel = Array.IndexOf(own, sample.Channel) }),
            Stack = [.. Stack.Chunk(count).SelectMany(ring => Spread(ring, default))],
            CmbLevels = Spread(CmbLevels, float.NaN),
            DustColours = [.. Spread(DustColours, float.NaN).Select((c, i) => i > 0 && own[i - 1] < 0 ? float.NaN : c)],
            LongWaves = Spread(LongWaves, float.NaN),
            Edges = Spread(Edges, default),
        };
    }
}
