using System.Buffers;
using System.Runtime.InteropServices;
using PwS.Data.Fits;
using PwS.Foundation.Kernels;

namespace PwS.Data.Maps;

/// <summary>One thread's place in a map's file: a run of consecutive values, and the space to work on them.</summary>
internal sealed class ValueRun(MapFile file) : IDisposable
{
    private readonly double[] _values = ArrayPool<double>.Shared.Rent(CellReader.MaxRun);
    private readonly long[]? _pixels = file.Index is null ? null : ArrayPool<long>.Shared.Rent(CellReader.MaxRun);
    private readonly byte[] _staged = ArrayPool<byte>.Shared.Rent(CellReader.MaxRun * sizeof(float));

    public CellReader Reader { get; } = new(file.Hdu);

    /// <summary>The place in the file's column, which is the pixel's number unless <see cref="IsIndexed"/>.</summary>
    public long First { get; private set; }

    public int Count { get; private set; }

    public bool IsIndexed => _pixels is not null;

    /// <summary>Each value's pixel if <see cref="IsIndexed"/>, or −1 where it is not wanted.</summary>
    public Span<long> Pixels => _pixels.AsSpan(0, Count);

    public void MoveTo(long first, int count) => (First, Count) = (first, count);

    /// <summary>A column's stored bytes, valid until the next read.</summary>
    public ReadOnlySpan<byte> Cells(FitsColumn column) => Reader.Read(column, First, Count);

    /// <summary>Those of a column whose numbers take four bytes.</summary>
    public BigEndianWords Words(FitsColumn column) => Reader.ReadWords(column, First, Count);

    /// <summary>A quick test of hit counts. True only if all values are positive; false settles nothing.</summary>
    public bool ArePositive(FitsColumn column) =>
        column.Format.GreatestPositiveWord() is { } greatest && Words(column).ArePositive(greatest);

    /// <summary>A column's values, NaN where missing, valid until the next read.</summary>
    public Span<double> Values(FitsColumn column)
    {
        var values = _values.AsSpan(0, Count);
        Reader.Read(column, First, values);
        return values;
    }

    /// <summary>
    /// A column's values as floats, valid until the next read. Missing ones are not between 0 and 1e30.
    /// </summary>
    public Span<float> Singles(FitsColumn column)
    {
        var singles = MemoryMarshal.Cast<double, float>(_values.AsSpan())[..Count];
        if (column.Format.IsPlainSingle)
        {
            column.Format.DecodeSingles(Words(column), singles);
            return singles;
        }

        // Narrowed in place: each float lands on a double that has been read.
        var values = Values(column);
        for (int i = 0; i < singles.Length; i++)
        {
            singles[i] = (float)values[i];
        }

        return singles;
    }

    /// <summary>Where to put the run's pixels, before <see cref="Commit"/>.</summary>
    public Span<T> Destination<T>(PixelBuffer map)
        where T : unmanaged =>
        IsIndexed ? Staged<T>() : map.Slice<T>(First, Count);

    /// <summary>Scatters the run's pixels into the map, if they are not there already.</summary>
    public void Commit<T>(PixelBuffer map)
        where T : unmanaged
    {
        var staged = Staged<T>();
        for (int i = 0; _pixels is not null && i < Count; i++)
        {
            if (_pixels[i] >= 0)
            {
                map.Slice<T>(_pixels[i], 1)[0] = staged[i];
            }
        }
    }

    public void Dispose()
    {
        Reader.Dispose();
        ArrayPool<double>.Shared.Return(_values);
        ArrayPool<byte>.Shared.Return(_staged);
        if (_pixels is not null)
        {
            ArrayPool<long>.Shared.Return(_pixels);
        }
    }

    private Span<T> Staged<T>()
        where T : unmanaged =>
        MemoryMarshal.Cast<byte, T>(_staged.AsSpan())[..Count];
}
