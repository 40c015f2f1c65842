using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.InteropServices;
using PwS.Foundation.Kernels;

namespace PwS.Data.Fits;

/// <summary>
/// Reads runs of a binary table's columns, or of an image, for one thread. Runs go forward through the file, and
/// the columns of one run share one read.
/// </summary>
internal sealed class CellReader(Hdu hdu) : IDisposable
{
    /// <summary>The most numbers in one run.</summary>
    public const int MaxRun = 1 << 15;

    /// <summary>From rows wider than this, only the wanted cells are read.</summary>
    private const int WideRowBytes = 1 << 18;

    private readonly Dictionary<int, ByteWindow> _windows = [];
    private readonly byte[] _gathered = ArrayPool<byte>.Shared.Rent(MaxRun * sizeof(double));
    private CfitsioReader? _tiles;

    /// <inheritdoc cref="ByteWindow.BypassesCache"/>
    public bool BypassesCache { get; set; }

    /// <summary>A multiple of 1024 for which the rows of a run stay in the processor's cache.</summary>
    public static int RunLength(FitsColumn column) => IsWide(column)
        ? MaxRun
        : (int)Math.Clamp(WideRowBytes * column.Repeat / column.RowBytes / 1024 * 1024, 1024, MaxRun);

    /// <summary>The stored bytes of a run of numbers, side by side, valid until the next call.</summary>
    public ReadOnlySpan<byte> Read(FitsColumn column, long first, int count)
    {
        int size = column.Format.Bytes;
        var cells = _gathered.AsSpan(0, count * size);
        if (hdu.Tiles is { } tiles)
        {
            Decompress(tiles, (column.OffsetBytes / size) + first, MemoryMarshal.Cast<byte, double>(cells));
        }
        else if (column.Repeat * size == column.RowBytes)
        {
            return Window(0).Read(hdu.DataStart + (first * size), cells.Length);
        }
        else if (IsInNarrowRows(column))
        {
            GatherScalars(Rows(column, first, count), (int)column.RowBytes, size, cells);
        }
        else
        {
            GatherCells(column, first, cells);
        }

        return cells;
    }

    /// <summary>The same for numbers of four bytes, which need not be side by side.</summary>
    public BigEndianWords ReadWords(FitsColumn column, long first, int count) => IsInNarrowRows(column)
        ? new(Rows(column, first, count), (int)column.RowBytes, count)
        : new(Read(column, first, count), column.Format.Bytes, count);

    /// <summary>A run of physical values, with NaN for missing ones.</summary>
    public void Read(FitsColumn column, long first, Span<double> values) =>
        column.Format.Decode(Read(column, first, values.Length), values);

    /// <summary>Tests a gzipped file's checksum. Nothing can be read afterwards.</summary>
    public void Verify() => _windows.Values.FirstOrDefault()?.Verify();

    public void Dispose()
    {
        foreach (var window in _windows.Values)
        {
            window.Dispose();
        }

        _tiles?.Dispose();
        ArrayPool<byte>.Shared.Return(_gathered);
    }

    private static bool IsWide(FitsColumn column) =>
        column.RowBytes > WideRowBytes || column.RowBytes > 1024 * column.Repeat;

    private static void GatherScalars(ReadOnlySpan<byte> rows, int stride, int size, Span<byte> cells)
    {
        switch (size)
        {
            case 1:
                Strided.Gather(rows, stride, cells);
                break;
            case 2:
                Strided.Gather(rows, stride, MemoryMarshal.Cast<byte, short>(cells));
                break;
            case 4:
                Strided.Gather(rows, stride, MemoryMarshal.Cast<byte, int>(cells));
                break;
            default:
                Strided.Gather(rows, stride, MemoryMarshal.Cast<byte, long>(cells));
                break;
        }
    }

    private bool IsInNarrowRows(FitsColumn column) => hdu.Tiles is null && column.Repeat == 1 && !IsWide(column);

    /// <summary>Some whole rows, from a column's cell in the first.</summary>
    private ReadOnlySpan<byte> Rows(FitsColumn column, long first, int count) => Window(0)
        .Read(hdu.DataStart + (first * column.RowBytes), count * (int)column.RowBytes)[(int)column.OffsetBytes..];

    /// <summary>Leaves the values big-endian, as if they had been stored so.</summary>
    private void Decompress(TileCompression tiles, long first, Span<double> values)
    {
        tiles.CheckTiles();
        _tiles ??= new(hdu);
        _tiles.ReadPixels(first, values);
        if (tiles.IsQuantised)
        {
            TileCompression.BlankUnobserved(values);
        }

        var bits = MemoryMarshal.Cast<double, long>(values);
        BinaryPrimitives.ReverseEndianness(bits, bits);
    }

    private void GatherCells(FitsColumn column, long first, Span<byte> cells)
    {
        int size = column.Format.Bytes;
        var (row, skip) = Math.DivRem(first, column.Repeat);
        long rows = (skip + (cells.Length / size) + column.Repeat - 1) / column.Repeat;
        bool wide = IsWide(column);
        var window = Window(wide ? column.Number : 0);
        if (!wide)
        {
            window.Read(hdu.DataStart + (row * column.RowBytes), (int)(rows * column.RowBytes));
        }

        for (; !cells.IsEmpty; row++, skip = 0)
        {
            int bytes = (int)Math.Min(cells.Length, (column.Repeat - skip) * size);
            long start = hdu.DataStart + (row * column.RowBytes) + column.OffsetBytes + (skip * size);
            window.Read(start, bytes).CopyTo(cells);
            cells = cells[bytes..];
        }
    }

    /// <summary>Window 0 holds whole rows; the others each follow one column.</summary>
    private ByteWindow Window(int number)
    {
        if (!_windows.TryGetValue(number, out var window))
        {
            window = _windows[number] = hdu.File.OpenWindow();
            window.BypassesCache = BypassesCache;
        }

        return window;
    }
}
