using PwS.Data.Fits;
using PwS.Foundation.Common;
using PwS.Interop;

namespace PwS.Data.Maps;

/// <summary>Has the system fetch part of a map's file from disk, so that reading it later need not wait.</summary>
internal static class ReadAhead
{
    /// <summary>It can be cancelled after this many.</summary>
    private const int RequestBytes = 8 << 20;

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
        long Place(long value) => (value / column.Repeat * column.RowBytes) + column.OffsetBytes
            + (value % column.Repeat * column.Format.Bytes);

        for (int end = 0; end < blocks.Length && Array.IndexOf(blocks, true, end) is >= 0 and var first;)
        {
            end = Array.IndexOf(blocks, false, first) is >= 0 and var next ? next : blocks.Length;
            long last = Math.Min((long)end * SkyFilter.BlockPixels, column.Length) - 1;
            yield return (Place((long)first * SkyFilter.BlockPixels), Place(last) + column.Format.Bytes);
        }
    }
}
