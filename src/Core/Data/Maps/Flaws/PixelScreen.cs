using System.Numerics;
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
    private bool _hasMarked;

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
        var dithers = new DitheredZeros(_lattice);
        (long, int)[] sample = [.. blocks.Where((_, i) => i % (1 + (blocks.Count / BlocksSampled)) == 0)];
        if (DitheredZeros.TypicalBound(Collect<(long, int), double>(sample, dithers.Bounds)) is > 0 and var bound)
        {
            Mark(Collect<(long, int), Plateau>(blocks, (each, found) => dithers.Find(each, bound, found)), Flaw.Dither);
        }

        var suspects = Collect<(long, int), Suspicion>(
            blocks, map.Pixels.Type == PixelType.Single ? Sift<float> : Sift<double>);
        var plateaus = new Plateaus(_lattice);
        var level = Collect<Suspicion, Plateau>(
            suspects.FindAll(each => each.IsLevel), (each, found) => plateaus.Find(each.First, each.Count, found));
        if (!plateaus.AreBlankSky(level, blocks.Sum(each => (long)each.Count)))
        {
            Mark(level, Flaw.Fill);
            plateaus.Extend(level, flaws);
        }

        var glitches = new Glitches(_lattice, flaws, beamRadians, variance);
        var spikes = Collect<Suspicion, long>(suspects.FindAll(each => !each.IsLevel), (each, found) =>
        {
            List<long> own = [];
            glitches.Find(each.First, each.Count, own);
            found.AddRange(own);
        });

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
        if (!_hasMarked)
        {
            BeforeMarking?.Invoke();
            _hasMarked = true;
        }

        flaws.Mark(_lattice, first, count, flaw);
    }

    /// <summary>The results of all the items, in their order.</summary>
    private List<TResult> Collect<TItem, TResult>(IReadOnlyList<TItem> items, Action<TItem, List<TResult>> find)
    {
        var parts = new List<TResult>[(items.Count + BlocksInAJob - 1) / BlocksInAJob];
        WorkerPool.Share(parts.Length, threads, (job, _) =>
        {
            parts[job] = [];
            for (int i = job * BlocksInAJob; i < Math.Min(items.Count, (job + 1) * BlocksInAJob); i++)
            {
                find(items[i], parts[job]);
            }
        }, cancellation);
        return [.. parts.SelectMany(part => part)];
    }

    /// <summary>The one quick pass over all the pixels.</summary>
    private void Sift<T>((long First, int Count) block, List<Suspicion> found)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ReadOnlySpan<T> pixels = map.Pixels.Slice<T>(block.First, block.Count);
        int level = 0;
        for (int start = 0; start < pixels.Length; start += Chunk)
        {
            ReadOnlySpan<T> chunk = pixels.Slice(start, Math.Min(Chunk + 1, pixels.Length - start));
            var steps = StepScan.Of(chunk);
            level += steps.Level;
            if (steps.Greatest * steps.Count > Glitches.Suspect * steps.Sum)
            {
                found.Add(new(block.First + start, chunk.Length, IsLevel: false));
            }
        }

        if (level > 1)
        {
            found.Add(new(block.First, block.Count, IsLevel: true));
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

    /// <summary>Pixels among which some are equal, or else one stands out.</summary>
    private readonly record struct Suspicion(long First, int Count, bool IsLevel);
}
