using PwS.Data.Maps;
using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;

namespace PwS.Data.Instrument;

/// <summary>Reads a survey's large maps a strip of sky at a time, and lets go of finished sky.</summary>
/// <param name="worthwhile">The sky that may be read at all.</param>
internal sealed class SurveyStrips(
    IReadOnlyList<(ChannelFiles Files, Channel Channel)> channels, IReadOnlyList<(MapFile File, SkyMap Mask)> masks,
    SkyFilter worthwhile)
{
    public IReadOnlyList<(ChannelFiles Files, Channel Channel)> Channels => channels;

    public SkyFilter Worthwhile => worthwhile;

    /// <summary>The channels, and then the masks.</summary>
    public IReadOnlyList<StripMap> Maps { get; } =
    [
        .. channels.Select(each => new StripMap(
            each.Files.Map, new(each.Files.Map, each.Channel.Map), BuffersOf(each.Channel),
            blocks => each.Files.SignalScan(each.Channel, blocks))),
        .. masks.Select(each => new StripMap(
            each.File, new(each.File, each.Mask), [each.Mask.Pixels],
            blocks => new MaskScan(each.File, blocks, each.Mask.Pixels))),
    ];

    /// <summary>Divides patches into some strips: along the largest image, or else in their own order.</summary>
    public Patch[][] Divide(IReadOnlyList<Patch> patches, double strips)
    {
        var maps = channels.Select(each => each.Channel.Map).Concat(masks.Select(each => each.Mask));
        if (maps.OfType<FlatMap>().MaxBy(map => map.Pixels.Length) is not { } largest)
        {
            return [.. patches.Chunk((int)Math.Ceiling(patches.Count / Math.Ceiling(strips)))];
        }

        double rows = Math.Max(1, largest.Height / strips);
        return
        [
            .. from patch in patches
            let row = double.MaxNumber(ImageRows.RowOf(largest, patch.Footprint.Centre), -rows)
            group patch by (int)Math.Floor(Math.Min(row, largest.Height + rows) / rows) into strip
            orderby strip.Key
            select strip.ToArray(),
        ];
    }

    /// <summary>
    /// Does a job for each patch while its sky is held, with the same values and flaws as if the maps were whole. The
    /// next strip is read between a strip's last jobs. All the sky is let go at the end.
    /// </summary>
    public void Search(
        Patch[][] strips, Func<Patch, Action<CancellationToken>> jobOf, int threads, StageClock clock,
        CancellationToken cancellation)
    {
        List<StripJobs> all = [];
        try
        {
            // An empty strip at the end takes the searches held back, and lets go of the last strip but one.
            foreach (Patch[] patches in strips.Append([]))
            {
                SkyStrip sky = new([.. patches.Select(patch => patch.Footprint)]);
                all.Add(new(this, sky, [.. patches.Select(jobOf)], all.LastOrDefault(), threads, clock));
            }

            const int Beside = StripJobs.Waiters + 1;
            WorkerPool.Share(1 + Beside, 1 + Beside, (crew, token) => WorkerPool.Share(
                [.. all.SelectMany(strip => crew < Beside ? strip.Background(crew) : strip.Foreground)],
                crew < Beside ? 1 : threads, token), cancellation);
        }
        finally
        {
            all.ForEach(strip => strip.Dispose());
        }

        PixelBuffer[] buffers = [.. Maps.SelectMany(map => map.Buffers)];
        WorkerPool.Share(buffers.Length, threads, (i, _) => buffers[i].Discard(0, buffers[i].Length), default);
    }

    private static PixelBuffer[] BuffersOf(Channel channel) =>
        channel.Variance is { } variance ? [channel.Map.Pixels, variance.Pixels] : [channel.Map.Pixels];
}
