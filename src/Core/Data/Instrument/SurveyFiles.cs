using PwS.Data.Maps;
using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Foundation.Configuration;
using PwS.Foundation.Kernels;

namespace PwS.Data.Instrument;

/// <summary>The files of a run. Opening reads and checks the headers; <see cref="Load"/> reads the pixels.</summary>
internal sealed class SurveyFiles : IDisposable
{
    public const int MaxMasks = 64;

    private readonly ChannelFiles[] _channels;
    private readonly MapFile[] _masks;

    private SurveyFiles(ChannelFiles[] channels, MapFile[] masks)
    {
        (_channels, _masks) = (channels, masks);
        Survey = new(
            [.. channels.Zip(Survey.Distinguish(channels.Select(c => c.Label)), (c, label) => c.Reserve(label))],
            [.. masks.Select(mask => mask.Reserve(PixelType.Byte))])
        {
            MaskNames = [.. masks.Select(mask => mask.Path)],
            MaskWarnings = [.. masks.SelectMany(mask => mask.Warnings)],
        };
    }

    /// <summary>Every pixel is missing until <see cref="Load"/>. Disposing of either object frees the maps.</summary>
    public Survey Survey { get; }

    /// <summary>
    /// The maps, masks and noise maps that will be read. Beams and bandpasses have been read already.
    /// </summary>
    public IEnumerable<string> MapPaths =>
        _channels.SelectMany(channel => channel.Files).Concat(_masks).Select(file => file.Path).Distinct();

    /// <summary>The memory that the maps which can be read in strips would take if they were held whole.</summary>
    public long StripBytes =>
        StripChannels.Sum(each => each.Channel.Map.Pixels.Length * (each.Channel.Variance is null ? 4 : 5))
        + StripMasks.Sum(each => each.Mask.Pixels.Length);

    private IEnumerable<(ChannelFiles Files, Channel Channel)> StripChannels =>
        _channels.Zip(Survey.Channels).Where(each => each.First.ReadsInStrips);

    private IEnumerable<(MapFile File, SkyMap Mask)> StripMasks =>
        _masks.Zip(Survey.Masks).Where(each => IsStripMask(each.First));

    public static SurveyFiles Open(RunSettings settings)
    {
        if (settings.Channels.Count is 0 or > Survey.MaxChannels || settings.Masks.Count > MaxMasks)
        {
            throw new InputException($"A run takes 1 to {Survey.MaxChannels} [[channel]] tables and up to {MaxMasks} "
                + $"masks; this one has {settings.Channels.Count} and {settings.Masks.Count}.");
        }

        ChannelFiles[] channels =
            [.. settings.Channels.Select(c => new ChannelFiles(c)).OrderBy(c => c.Band.ReferenceGhz)];
        MapFile[] masks = [.. settings.Masks.Select(OpenMask)];
        RefuseRepeats(channels, (a, b) => channels[a].Map.IsSameAs(channels[b].Map), "is the same map as");
        RefuseUnstatedFrames([.. channels.SelectMany(channel => channel.Files).Concat(masks)]);
        return new(channels, masks);
    }

    /// <summary>What was understood of each file, for people to read.</summary>
    public IReadOnlyList<string> Describe() =>
    [
        .. _channels.SelectMany(channel => channel.Describe()),
        .. _masks.Select(mask => $"{mask.Path}: mask; {mask.Describe()}"),
    ];

    /// <summary>Reads the pixels. The values within the needed sky do not depend on what else is read.</summary>
    /// <param name="needed">The sky to read, or null for all of it. Sky that a mask removes may be left out.</param>
    /// <param name="threads">How many to use.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public void Load(IReadOnlyList<Cap>? needed, int threads, CancellationToken cancellation) =>
        Read(needed, strips: false, threads, cancellation);

    /// <summary>Loads only what cannot be read in strips, and returns the reader of the rest.</summary>
    public SurveyStrips LoadAllButStrips(IReadOnlyList<Cap>? needed, int threads, CancellationToken cancellation) =>
        new([.. StripChannels], [.. StripMasks], Read(needed, strips: true, threads, cancellation));

    public void Dispose() => Survey.Dispose();

    /// <summary>A HEALPix mask is read whole, since it tells which of the maps' pixels need not be read.</summary>
    private static bool IsStripMask(MapFile mask) => mask is ImageFile && mask.ReadsInStrips;

    /// <summary>Returns the sky that is worth reading.</summary>
    private SkyFilter Read(IReadOnlyList<Cap>? needed, bool strips, int threads, CancellationToken cancellation)
    {
        var samples = new MapSample[_channels.Length];
        WorkerPool.Share(samples.Length, threads, (i, token) => samples[i] = _channels[i].Sample(token), cancellation);
        RefuseRepeats(_channels, (a, b) => samples[a].Matches(samples[b]), "holds the same values as");

        var filter = new SkyFilter(needed);
        var masks = _masks.Zip(Survey.Masks).Where(each => !(strips && IsStripMask(each.First)))
            .Select(each => (File: each.First, Blocks: filter.Blocks(each.First), each.Second.Pixels)).ToArray();
        MapScan.RunAll([.. masks.Select(m => new MaskScan(m.File, m.Blocks, m.Pixels))], threads, cancellation);
        foreach (var (file, blocks, pixels) in masks)
        {
            filter.Exclude(file, blocks, pixels);
        }

        (ChannelFiles Files, Channel Channel)[] read =
            [.. _channels.Zip(Survey.Channels).Where(each => !(strips && each.First.ReadsInStrips))];
        MapScan.RunAll(
            [.. read.Select(each => each.Files.SignalScan(each.Channel, filter.Blocks(each.Files.Map)))],
            threads, cancellation);
        foreach (var (files, channel) in read)
        {
            files.ReadNoise(channel, filter.Blocks, threads, cancellation);
            channel.Screen(filter.Blocks(files.Map), threads, cancellation);
        }

        foreach (var (files, channel) in read.Where(each => each.Files.Facts.UnitAfterAreas is not null))
        {
            var image = (FlatMap)channel.Map;
            PixelAreas.Divide(image, files.Sample(cancellation).Offset, image.Pixels, threads, cancellation);
        }

        return filter;
    }

    /// <summary>A file of several masks has no default: each keeps a different part of the sky.</summary>
    private static MapFile OpenMask(MaskSettings settings)
    {
        var mask = MapFile.Open(settings.Map, MaskColumns.Names);
        return settings.Map.Column is null && MaskColumns.Alternatives(mask) is [_, _, ..] columns
            ? throw mask.Hdu.Header.Error("holds several masks. Give `mask` as { map = \"...\", column = \"NAME\" } "
                + $"with one of: {string.Join(", ", columns)}.")
            : mask;
    }

    private static void RefuseRepeats(ChannelFiles[] channels, Func<int, int, bool> same, string relation)
    {
        for (int second = 1; second < channels.Length; second++)
        {
            for (int first = 0; first < second; first++)
            {
                if (same(first, second))
                {
                    throw new InputException($"{channels[second].Map.Path}: {relation} {channels[first].Map.Path}: "
                        + "the same map is given twice. Give each channel its own `map`, `hdu` or `column`.");
                }
            }
        }
    }

    /// <summary>
    /// A HEALPix map that states no frame is Galactic by custom, but not beside one that is otherwise.
    /// </summary>
    private static void RefuseUnstatedFrames(MapFile[] files)
    {
        var maps = files.OfType<HealpixFile>().ToArray();
        if (maps.FirstOrDefault(map => map.StatedFrame is null) is { } silent
            && maps.FirstOrDefault(map => map.Frame != Frame.Galactic) is { } other)
        {
            throw new InputException($"{silent.Path}: has no COORDSYS, and {other.Path} is {other.Frame.Name()}. "
                + "Set `frame` to \"galactic\", \"equatorial\" or \"ecliptic\".");
        }
    }
}
