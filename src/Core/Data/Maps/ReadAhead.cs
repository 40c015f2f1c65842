using PwS.Data.Fits;
using PwS.Foundation.Common;
using PwS.Interop;

namespace PwS.Data.Maps;

/// <summary>Asks what the system holds of a map's file, and has it fetch more ahead of the reading.</summary>
internal static class ReadAhead
{
    /// <summary>One request fetches no more than Linux's read-ahead window, which may be this small.</summary>
    private const int RequestBytes = 128 << 10;

    /// <summary>
    /// Whether a part seems not to be in the page cache. The place that is tried is random, since trying fetches it and
    /// the next run would find it there.
    /// </summary>
    public static bool IsOnDisk(ScanPart part)
    {
        var (file, block) = (part.Scan.File, SkyFilter.BlockPixels);
        int[] wanted =
        [
            .. Enumerable.Range((int)(part.First / block), (int)((part.End - part.First + block - 1) / block))
                .Where(each => part.Scan.Blocks[each]),
        ];
        using FileStream stream = InputFile.Open(file.Path);
        long value = (long)wanted[Random.Shared.Next(wanted.Length)] * block;
        return Paging.IsAbsent(stream.SafeFileHandle, file.Hdu.DataStart + Place(file.Values, value));
    }

    /// <param name="blocks">Which blocks of <see cref="SkyFilter.BlockPixels"/> pixels will be read.</param>
    public static void Fetch(MapFile file, bool[] blocks, CancellationToken cancellation)
    {
        try
        {
            using FileStream stream = InputFile.Open(file.Path);
            foreach (var (first, end) in ByteRanges(file.Values, blocks))
            {
                for (long start = first; start < end && !cancellation.IsCancellationRequested; start += RequestBytes)
                {
                    long bytes = Math.Min(RequestBytes, end - start);
                    Paging.Fetch(stream.SafeFileHandle, file.Hdu.DataStart + start, bytes);
                }
            }
        }
        catch (InputException)
        {
            // The reading itself will say what is wrong.
        }
    }

    /// <summary>Where each run of blocks lies in the data of a column's HDU.</summary>
    public static IEnumerable<(long First, long End)> ByteRanges(FitsColumn column, bool[] blocks)
    {
        for (int end = 0; end < blocks.Length && Array.IndexOf(blocks, true, end) is >= 0 and var first;)
        {
            end = Array.IndexOf(blocks, false, first) is >= 0 and var next ? next : blocks.Length;
            long last = Math.Min((long)end * SkyFilter.BlockPixels, column.Length) - 1;
            yield return
                (Place(column, (long)first * SkyFilter.BlockPixels), Place(column, last) + column.Format.Bytes);
        }
    }

    private static long Place(FitsColumn column, long value) =>
        (value / column.Repeat * column.RowBytes) + column.OffsetBytes + (value % column.Repeat * column.Format.Bytes);
}
