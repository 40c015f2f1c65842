using PwS.Data.Fits;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;
using PwS.Interop;

namespace PwS.Data.Maps;

/// <summary>What one thread takes of a <see cref="MapScan"/> at a time.</summary>
/// <param name="First">In the file's values.</param>
internal sealed record ScanPart(MapScan Scan, long First, long End);

/// <summary>
/// One pass through a map's file, in parts that threads can share. Subclasses say what becomes of the values.
/// </summary>
/// <param name="file">The map.</param>
/// <param name="blocks">Which blocks of <see cref="SkyFilter.BlockPixels"/> pixels are wanted.</param>
internal abstract class MapScan(MapFile file, bool[] blocks) : IDisposable
{
    private const int Block = SkyFilter.BlockPixels, PartValues = 1 << 21, HugePageBytes = 1 << 21;

    /// <summary>No run passes from one page to the next, which may lie elsewhere.</summary>
    private const int Page = PixelBuffer.PagePixels;

    private readonly PixelIndex? _index = file.Index is null ? null : new(file);

    public MapFile File { get; } = file;

    public bool[] Blocks => blocks;

    /// <summary>Runs the scans, and disposes of them.</summary>
    public static void RunAll(IReadOnlyList<MapScan> scans, int threads, CancellationToken cancellation)
    {
        try
        {
            var parts = scans.OrderByDescending(scan => scan.File.IsSequential).SelectMany(scan => scan.Parts())
                .ToArray();
            WorkerPool.Share(
                parts.Length, threads, (i, token) => parts[i].Scan.Read(parts[i], bypass: false, token), cancellation);
        }
        finally
        {
            foreach (var scan in scans)
            {
                scan.Dispose();
            }
        }
    }

    public IEnumerable<ScanPart> Parts()
    {
        long step = File.IsSequential ? File.ValueCount : PartValues;
        for (long start = 0; start < File.ValueCount; start += step)
        {
            long first = start, end = Math.Min(start + step, File.ValueCount);
            if (_index is not null || File.IsSequential
                || blocks.AsSpan((int)(first / Block), (int)((end - first + Block - 1) / Block)).Contains(true))
            {
                yield return new(this, first, end);
            }
        }
    }

    /// <param name="bypass">Whether to read past the page cache.</param>
    public void Read(ScanPart part, bool bypass, CancellationToken cancellation)
    {
        var (_, first, end) = part;
        using var run = new ValueRun(File);
        run.Reader.BypassesCache = bypass;
        int longest = CellReader.RunLength(File.Values);
        while (first < end)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = (int)Math.Min(Math.Min(longest, Page - (first % Page)), end - first);
            bool wanted = _index is not null || blocks[first / Block];
            if (_index is null && blocks.AsSpan((int)(first / Block), (count + Block - 1) / Block).IndexOf(!wanted)
                is > 0 and int change)
            {
                count = change * Block;
            }

            if (wanted)
            {
                run.MoveTo(first, count);
                _index?.Locate(run, blocks);
                Take(run);
            }

            first += count;
        }

        run.Reader.Verify();
    }

    public void Dispose() => _index?.Dispose();

    /// <summary>Takes a run of the file's values. Called from several threads.</summary>
    protected abstract void Take(ValueRun run);

    /// <summary>Huge pages fill several times faster, so they are used wherever most of one will be written.</summary>
    protected void ChoosePages(PixelBuffer? pixels, int bytesPerPixel)
    {
        if (pixels is not { Moves: 0 })
        {
            return;
        }

        long bytes = pixels.Length * bytesPerPixel, blockBytes = Block * bytesPerPixel;
        long start = -pixels.Address & (HugePageBytes - 1);
        for (; _index is null && start + HugePageBytes <= bytes; start += HugePageBytes)
        {
            var covered = blocks.AsSpan((int)(start / blockBytes), (int)(HugePageBytes / blockBytes));
            Paging.Advise(pixels.Address + (nint)start, HugePageBytes, covered.Count(true) > 0.75 * covered.Length);
        }
    }
}
