using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;

namespace PwS.Data.Maps.Flaws;

/// <summary>
/// Finds a map's flawed pixels. Each block is judged by its own pixels and their near neighbours, so the result does
/// not depend on the threads, nor on how much of the sky was read.
/// </summary>
internal sealed class PixelScreen(SkyMap map, PixelFlaws flaws, int threads, CancellationToken cancellation)
{
    private const int Block = SkyFilter.BlockPixels, Chunk = 128, BlocksInAJob = 128, BlocksSampled = 1024;

    /// <summary>So many glitches of exactly one value in a block are no chance.</summary>
    private const int LeastAlike = 6;

    private readonly PixelLattice _lattice = new(map);
    private int _marks;

    /// <summary>Called before the first flaw is marked, to wait for those who are still using the map.</summary>
    public Action? BeforeMarking { get; init; }

    /// <param name="read">Whether each block of pixels is in memory; null if all are.</param>
    /// <param name="beamRadians">The beam's full width at half maximum.</param>
    /// <param name="variance">The map's noise, if it is known.</param>
    public void Run(bool[]? read, double beamRadians, SkyMap? variance)
    {
        flaws.Dispose();
        Add(read, beamRadians, variance);
    }

    /// <summary>The same for some more blocks. The flaws of the others stay.</summary>
    public void Add(bool[]? read, double beamRadians, SkyMap? variance)
    {
        List<(long First, int Count)> blocks = [];
        for (long first = 0; first < map.Pixels.Length; first += Block)
        {
            if (read is null || read[first / Block])
            {
                blocks.Add((first, (int)Math.Min(Block, map.Pixels.Length - first)));
            }
        }

        if (blocks.Count == 0)
        {
            return;
        }

        MarkSeam();
        var (dithers, glitches) = (new DitheredZeros(_lattice), new Glitches(_lattice, flaws, beamRadians, variance));
        int sampled = 1 + (blocks.Count / BlocksSampled), marksBefore = _marks;
        var looks = Collect(blocks.Count, () => new Look(), (i, look) =>
        {
            if (i % sampled == 0)
            {
                dithers.Bounds(blocks[i], look.Bounds);
            }

            Sift(blocks[i], glitches, look);
        });
        if (DitheredZeros.TypicalBound([.. looks.SelectMany(look => look.Bounds)]) is > 0 and var bound)
        {
            Mark(Collect<Plateau>(blocks, (each, found) => dithers.Find(each, bound, found)), Flaw.Dither);
        }

        var plateaus = new Plateaus(_lattice);
        var level = Collect<Plateau>(
            [.. looks.SelectMany(look => look.Level)], (each, found) => plateaus.Find(each.First, each.Count, found));
        if (!plateaus.AreBlankSky(level, blocks.Sum(each => (long)each.Count)))
        {
            Mark(level, Flaw.Fill);
            plateaus.Extend(level, flaws);
        }

        // What has been marked since changes the neighbours by which a glitch is judged.
        var spikes = _marks == marksBefore
            ? [.. looks.SelectMany(look => look.Spikes)]
            : Collect<long>([.. looks.SelectMany(look => look.Steep)], glitches.Find);

        // Glitches of one value are a scattered fill, whose other pixels may lie too close together to stand out.
        var fills = spikes.Distinct().CountBy(pixel => (First: pixel / Block * Block, Value: _lattice.ValueAt(pixel)))
            .Where(each => each.Value >= LeastAlike);
        Mark([.. fills.SelectMany(each => Holding(each.Key.First, each.Key.Value))], Flaw.Fill);
        Mark([.. spikes.Select(pixel => new Plateau(pixel, 1))], Flaw.Glitch);
    }

    /// <summary>The pixels of a block that have some value.</summary>
    private IEnumerable<Plateau> Holding(long first, double value) =>
        Enumerable.Range(0, (int)Math.Min(Block, map.Pixels.Length - first))
            .Where(i => _lattice.ValueAt(first + i) == value).Select(i => new Plateau(first + i, 1));

    private void Mark(List<Plateau> runs, Flaw flaw) => runs.ForEach(run => Mark(run.First, run.Count, flaw));

    private void Mark(long first, int count, Flaw flaw)
    {
        if (_marks++ == 0)
        {
            BeforeMarking?.Invoke();
        }

        flaws.Mark(_lattice, first, count, flaw);
    }

    /// <summary>The results of some runs of pixels, in their order.</summary>
    private List<TResult> Collect<TResult>(
        List<(long First, int Count)> items, Action<(long First, int Count), List<TResult>> find) =>
    [
        .. Collect(items.Count, () => new List<TResult>(), (i, found) => find(items[i], found))
            .SelectMany(part => part),
    ];

    /// <summary>Shares some items among jobs, each of which adds to a part of its own.</summary>
    private TPart[] Collect<TPart>(int count, Func<TPart> start, Action<int, TPart> find)
    {
        var parts = new TPart[(count + BlocksInAJob - 1) / BlocksInAJob];
        WorkerPool.Share(parts.Length, threads, (job, _) =>
        {
            parts[job] = start();
            for (int i = job * BlocksInAJob; i < Math.Min(count, (job + 1) * BlocksInAJob); i++)
            {
                find(i, parts[job]);
            }
        }, cancellation);
        return parts;
    }

    /// <summary>
    /// The one quick pass over all the pixels. Most maps have no other flaws, so glitches are sought at once, while the
    /// block is in the cache.
    /// </summary>
    private void Sift((long First, int Count) block, Glitches glitches, Look look)
    {
        int level = 0, before = look.Steep.Count;
        for (int start = 0; start < block.Count; start += Chunk)
        {
            var (first, count) = (block.First + start, Math.Min(Chunk + 1, block.Count - start));
            var steps = map.Pixels.Type == PixelType.Single
                ? StepScan.Of<float>(map.Pixels.Slice<float>(first, count))
                : StepScan.Of<double>(map.Pixels.Slice<double>(first, count));
            level += steps.Level;
            if (steps.Greatest * steps.Count > Glitches.Suspect * steps.Sum)
            {
                look.Steep.Add((first, count));
            }
        }

        if (level > 1)
        {
            look.Level.Add(block);
        }

        for (int i = before; i < look.Steep.Count; i++)
        {
            glitches.Find(look.Steep[i], look.Spikes);
        }
    }

    /// <summary>Marks the columns of a cylindrical image that lie on its first ones.</summary>
    private void MarkSeam()
    {
        if (map is not FlatMap flat)
        {
            return;
        }

        bool Repeats(int x, int row) => _lattice.CentreOf((long)row * flat.Width) is var first
            && _lattice.CentreOf(((long)row * flat.Width) + x).AngleTo(first)
                < 0.5 * first.AngleTo(_lattice.CentreOf(((long)row * flat.Width) + 1));
        int period = Enumerable.Range(flat.Width / 2, flat.Width - (flat.Width / 2))
            .FirstOrDefault(x => x > 1 && Repeats(x, flat.Height / 2) && Repeats(x, flat.Height / 4), flat.Width);
        for (long row = 0; period < flat.Width && row < flat.Height; row++)
        {
            Mark((row * flat.Width) + period, flat.Width - period, Flaw.Seam);
        }
    }

    /// <summary>What one pass shows of some blocks.</summary>
    private sealed class Look
    {
        /// <summary>See <see cref="DitheredZeros.Bounds"/>.</summary>
        public List<double> Bounds { get; } = [];

        /// <summary>Pixels among which some are equal.</summary>
        public List<(long First, int Count)> Level { get; } = [];

        /// <summary>Pixels among which one stands out.</summary>
        public List<(long First, int Count)> Steep { get; } = [];

        /// <summary>The glitches there, if no other flaw is marked first.</summary>
        public List<long> Spikes { get; } = [];
    }
}
