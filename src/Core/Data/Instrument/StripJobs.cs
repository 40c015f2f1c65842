using System.Collections.Concurrent;
using PwS.Data.Maps;
using PwS.Data.Maps.Flaws;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;
using Job = System.Action<System.Threading.CancellationToken>;

namespace PwS.Data.Instrument;

/// <summary>A channel or a mask that is read in strips.</summary>
/// <param name="Buffers">Its pixels, and any that are read with them.</param>
/// <param name="Scan">The pass that reads some of its blocks.</param>
internal sealed record StripMap(MapFile File, HeldPixels Held, PixelBuffer[] Buffers, Func<bool[], MapScan> Scan);

/// <summary>
/// The work on one strip of sky: making room for it, reading it, screening it and searching it. Each job waits for
/// those that it needs, which come before it, here or in the last two strips.
/// </summary>
/// <remarks>
/// Filling the page cache can cost more than the reading itself, so what the disk gives during the last strip's search
/// is read past it. What has to be waited for is read through it, and a second run from a slow disk then waits less.
/// </remarks>
internal sealed class StripJobs : IDisposable
{
    /// <summary>Threads that wait for the disk: one decodes while the other's request is met.</summary>
    public const int Waiters = 2;

    private readonly SurveyStrips _survey;
    private readonly StripJobs? _last;
    private readonly StageClock _clock;
    private readonly int _threadsEach, _heldBack;
    private readonly JobGroup _plans, _reads, _bypasses, _noises, _screens, _searches;

    /// <summary>For each map, from when it is planned until the next strip is.</summary>
    private readonly Move?[] _moves;
    private SkyStrip? _sky;

    /// <param name="searches">They need the sky.</param>
    public StripJobs(SurveyStrips survey, SkyStrip sky, Job[] searches, StripJobs? last, int threads, StageClock clock)
    {
        int channels = survey.Channels.Count;
        (_survey, _sky, _last, _clock, _moves) = (survey, sky, last, clock, new Move[survey.Maps.Count]);
        (_threadsEach, _heldBack) = (threads / Math.Max(channels, 1), Math.Min(threads, searches.Length / 8));
        _plans = new(_moves.Length, Plan);
        (_reads, _bypasses) = (new(threads, Read), new(Waiters, Bypass));
        (_noises, _screens) = (new(channels, ReadNoise), new(channels, Screen));
        _searches = new(searches.Length, (i, token) =>
        {
            WaitUntilHeld(token);
            searches[i](token);
        });
    }

    /// <summary>
    /// For the threads that search, after the last strip's. A few searches are held back and put between the next
    /// strip's steps, so that no thread has to wait for a step's end.
    /// </summary>
    public IEnumerable<Job> Foreground =>
    [
        .. _reads.Jobs, .. _last?.HeldBack(1) ?? [], .. _noises.Jobs, .. _screens.Jobs, .. _last?.HeldBack(0) ?? [],
        .. _searches.Jobs[..^(2 * _heldBack)],
    ];

    /// <summary>For one of the threads that mostly wait, after the last strip's.</summary>
    /// <param name="thread">From 0 to <see cref="Waiters"/>.</param>
    public IEnumerable<Job> Background(int thread) =>
        thread < Waiters ? [_bypasses.Jobs[thread]] : [.. _plans.Jobs, FetchNoise];

    public void Dispose()
    {
        Forget();
        _plans.Dispose();
        _reads.Dispose();
        _bypasses.Dispose();
        _noises.Dispose();
        _screens.Dispose();
        _searches.Dispose();
    }

    /// <param name="lot">Counted from the end.</param>
    private Job[] HeldBack(int lot) => _searches.Jobs[^((lot + 1) * _heldBack)..^(lot * _heldBack)];

    /// <summary>The strip before the last gives up its memory to this one.</summary>
    private void Plan(int index, CancellationToken cancellation)
    {
        _last?.WaitUntilHeld(cancellation);
        _last?._last?._searches.Wait(cancellation);
        _last?.Forget();
        StripMap map = _survey.Maps[index];
        var (unread, unscreened) = map.Held.MoveTo(_sky!, _survey.Worthwhile.Blocks(map.File), map.Buffers);
        MapScan scan = map.Scan(unread);
        var isOnDisk = scan.Parts().ToLookup(ReadAhead.IsOnDisk);
        _moves[index] = new(scan, unscreened, new(isOnDisk[false]), new(isOnDisk[true]));
    }

    /// <summary>Files of noise are read last, so the system is left to fetch them.</summary>
    private void FetchNoise(CancellationToken cancellation)
    {
        foreach (var (c, (files, _)) in _survey.Channels.Index())
        {
            foreach (MapFile file in files.Files.DistinctBy(file => (file.Path, file.Hdu.Number)).Skip(1))
            {
                ReadAhead.Fetch(file, _moves[c]!.Scan.Blocks, cancellation);
            }
        }
    }

    /// <summary>What is in the cache comes first, which leaves the rest to the waiters for longest.</summary>
    private void Read(int thread, CancellationToken cancellation)
    {
        foreach (ScanPart part in Take(onDisk: false, cancellation).Concat(Take(onDisk: true, cancellation)))
        {
            _clock.Time(Stage.Reading, () => part.Scan.Read(part, bypass: false, cancellation));
        }
    }

    private void Bypass(int thread, CancellationToken cancellation)
    {
        foreach (ScanPart part in Take(onDisk: true, cancellation))
        {
            part.Scan.Read(part, bypass: true, cancellation);
        }
    }

    /// <summary>The parts that no other thread takes, map by map as each is planned.</summary>
    private IEnumerable<ScanPart> Take(bool onDisk, CancellationToken cancellation)
    {
        for (int index = 0; index < _moves.Length; index++)
        {
            _plans.Wait(index, cancellation);
            ConcurrentQueue<ScanPart> parts = onDisk ? _moves[index]!.OnDisk : _moves[index]!.Cached;
            while (parts.TryDequeue(out var part))
            {
                yield return part;
            }
        }
    }

    /// <summary>A channel's hits are laid over its map.</summary>
    private void ReadNoise(int c, CancellationToken cancellation)
    {
        var (files, channel) = _survey.Channels[c];
        WaitUntilRead(cancellation);
        _clock.Time(
            Stage.Reading, () => files.ReadNoise(channel, _ => _moves[c]!.Scan.Blocks, _threadsEach, cancellation));
    }

    /// <summary>Flaws may reach into the last strip's sky, so none is marked while that is searched.</summary>
    private void Screen(int c, CancellationToken cancellation)
    {
        var (channel, own) = (_survey.Channels[c].Channel, new StageClock());
        var screen = new PixelScreen(channel.Map, channel.Flaws, _threadsEach, cancellation)
        {
            BeforeMarking = () =>
            {
                own.Lap(Stage.Reading);
                _last?._searches.Finish(cancellation);
                own.Start();
            },
        };
        _noises.Wait(c, cancellation);
        own.Start();
        screen.Add(_moves[c]!.Unscreened, channel.Beam.FwhmArcmin * Angles.Arcmin, channel.Variance);
        own.Lap(Stage.Reading);
        _clock.Add(own);
    }

    private void WaitUntilRead(CancellationToken cancellation)
    {
        _reads.Wait(cancellation);
        _bypasses.Wait(cancellation);
    }

    private void WaitUntilHeld(CancellationToken cancellation)
    {
        WaitUntilRead(cancellation);
        _screens.Wait(cancellation);
    }

    /// <summary>Its lists of blocks are too long to keep for every strip.</summary>
    private void Forget()
    {
        Array.ForEach(_moves, move => move?.Scan.Dispose());
        Array.Clear(_moves);
        _sky = null;
    }

    private sealed record Move(
        MapScan Scan, bool[] Unscreened, ConcurrentQueue<ScanPart> Cached, ConcurrentQueue<ScanPart> OnDisk);
}
