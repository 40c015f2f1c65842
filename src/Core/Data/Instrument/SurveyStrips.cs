using System.Collections.Concurrent;
using PwS.Data.Maps;
using PwS.Data.Maps.Flaws;
using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;

namespace PwS.Data.Instrument;

/// <summary>Reads a survey's large maps a strip of sky at a time, and lets go of finished sky.</summary>
internal sealed class SurveyStrips
{
    /// <summary>Threads that wait for the disk: one decodes while the other's request is met.</summary>
    private const int Waiters = 2;

    private readonly (ChannelFiles Files, Channel Channel, HeldPixels Held)[] _channels;
    private readonly (MapFile File, SkyMap Mask, HeldPixels Held)[] _masks;
    private readonly SkyFilter _worthwhile;

    /// <param name="worthwhile">The sky that may be read at all.</param>
    public SurveyStrips(
        IEnumerable<(ChannelFiles Files, Channel Channel)> channels, IEnumerable<(MapFile File, SkyMap Mask)> masks,
        SkyFilter worthwhile)
    {
        _channels =
            [.. channels.Select(each => (each.Files, each.Channel, new HeldPixels(each.Files.Map, each.Channel.Map)))];
        _masks = [.. masks.Select(each => (each.File, each.Mask, new HeldPixels(each.File, each.Mask)))];
        _worthwhile = worthwhile;
    }

    /// <summary>Divides patches into some strips: along the largest image, or else in their own order.</summary>
    public Patch[][] Divide(IReadOnlyList<Patch> patches, double strips)
    {
        var maps = _channels.Select(each => each.Channel.Map).Concat(_masks.Select(each => each.Mask));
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
    /// Does some jobs on the sky that is held, and then holds another strip, with the same values and flaws as if the
    /// maps were whole. A thread that finds no job left goes on to read that strip.
    /// </summary>
    /// <remarks>
    /// Filling the page cache can cost more than the reading itself, so what the disk gives while the jobs run is read
    /// past it. What has to be waited for is read through it, and a second run from a slow disk then waits less.
    /// </remarks>
    public void MoveAfter(
        Action<CancellationToken>[] jobs, SkyStrip next, int threads, StageClock clock, CancellationToken cancellation)
    {
        List<MapScan> scans = [];
        var moves = new (bool[] Unread, bool[] Unscreened)[_channels.Length];
        var parts = new Lazy<(ConcurrentQueue<ScanPart> Cached, ConcurrentQueue<ScanPart> OnDisk)>(Plan);
        try
        {
            Action<CancellationToken>[] all = [.. jobs, .. Enumerable.Repeat(Read, threads)];
            WorkerPool.Share(
                [token => WorkerPool.Share(all, threads, token), FetchNoise, .. Enumerable.Repeat(Bypass, Waiters)],
                2 + Waiters, cancellation);
        }
        finally
        {
            scans.ForEach(scan => scan.Dispose());
        }

        clock.Time(Stage.Reading, () => Finish(moves, threads, cancellation), threads);

        (ConcurrentQueue<ScanPart>, ConcurrentQueue<ScanPart>) Plan()
        {
            foreach (var (c, (files, channel, held)) in _channels.Index())
            {
                moves[c] = held.MoveTo(next, _worthwhile.Blocks(files.Map), BuffersOf(channel));
                scans.Add(files.SignalScan(channel, moves[c].Unread));
            }

            foreach (var (file, mask, held) in _masks)
            {
                bool[] unread = held.MoveTo(next, _worthwhile.Blocks(file), mask.Pixels).Unread;
                scans.Add(new MaskScan(file, unread, mask.Pixels));
            }

            var isOnDisk = scans.SelectMany(scan => scan.Parts()).ToLookup(ReadAhead.IsOnDisk);
            return (new(isOnDisk[false]), new(isOnDisk[true]));
        }

        void Read(CancellationToken token) => clock.Time(Stage.Reading, () =>
        {
            while (parts.Value.Cached.TryDequeue(out var part) || parts.Value.OnDisk.TryDequeue(out part))
            {
                part.Scan.Read(part, bypass: false, token);
            }
        });

        void Bypass(CancellationToken token)
        {
            while (parts.Value.OnDisk.TryDequeue(out var part))
            {
                part.Scan.Read(part, bypass: true, token);
            }
        }

        // Files of noise are read last, so the system is left to fetch them.
        void FetchNoise(CancellationToken token)
        {
            _ = parts.Value;
            foreach (var ((files, _, _), (unread, _)) in _channels.Zip(moves))
            {
                foreach (MapFile file in files.Files.DistinctBy(file => (file.Path, file.Hdu.Number)).Skip(1))
                {
                    ReadAhead.Fetch(file, unread, token);
                }
            }
        }
    }

    /// <summary>Lets go of all the sky.</summary>
    public void Release()
    {
        var masks = _masks.Select(each => each.Mask.Pixels);
        foreach (PixelBuffer pixels in _channels.SelectMany(each => BuffersOf(each.Channel)).Concat(masks))
        {
            pixels.Discard(0, pixels.Length);
        }
    }

    private static PixelBuffer[] BuffersOf(Channel channel) =>
        channel.Variance is { } variance ? [channel.Map.Pixels, variance.Pixels] : [channel.Map.Pixels];

    /// <summary>Reads the noise, which needs the maps; and marks flaws, which may lie in sky that was in use.</summary>
    private void Finish((bool[] Unread, bool[] Unscreened)[] moves, int threads, CancellationToken cancellation)
    {
        foreach (var ((files, channel, _), (unread, _)) in _channels.Zip(moves))
        {
            files.ReadNoise(channel, _ => unread, threads, cancellation);
        }

        WorkerPool.Share(_channels.Length, threads, (c, token) =>
        {
            Channel channel = _channels[c].Channel;
            new PixelScreen(channel.Map, channel.Flaws, threads / _channels.Length, token)
                .Add(moves[c].Unscreened, channel.Beam.FwhmArcmin * Angles.Arcmin, channel.Variance);
        }, cancellation);
    }
}
