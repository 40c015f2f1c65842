using System.Numerics;
using System.Runtime.CompilerServices;
using PwS.Interop;

namespace PwS.Foundation.Kernels;

/// <summary>How pixels are stored. The numbers are shared with the C layer.</summary>
internal enum PixelType
{
    Single = 0,
    Double = 1,

    /// <summary>A mask: zero is masked and anything else is kept.</summary>
    Byte = 2,

    /// <summary>A variance, as a <see cref="LogarithmicCode"/>.</summary>
    Logarithmic = 3,
}

/// <summary>
/// A map's pixels in native memory, owned or borrowed. A floating-point pixel is missing if it is NaN, beyond ±1e30
/// (as UNSEEN and the infinities are) or +0.0, so that pages never written hold no data; a measured zero is −0.0.
/// </summary>
internal sealed unsafe class PixelBuffer : IDisposable
{
    /// <summary>A page has 2 to this power of pixels, here and in the C layer. See <see cref="Pool"/>.</summary>
    public const int PageBits = 15, PagePixels = 1 << PageBits;

    private readonly PagesHandle? _pages;
    private PagePool? _pool;

    private PixelBuffer(nint address, long length, PixelType type, PagesHandle? pages) =>
        (Address, Length, Type, _pages) = (address, length, type, pages);

    public nint Address { get; }

    /// <summary><see cref="PagePool.Moves"/>; 0 if every pixel lies in its order from <see cref="Address"/>.</summary>
    public nint Moves { get; private set; }

    public long Length { get; }

    public PixelType Type { get; }

    /// <summary>The pixel's value, or NaN where it is missing or masked.</summary>
    public double this[long index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((ulong)index, (ulong)Length, nameof(index));
            byte* origin = OriginOf(index);
            double value = Type switch
            {
                PixelType.Single => ((float*)origin)[index],
                PixelType.Double => ((double*)origin)[index],
                PixelType.Logarithmic => LogarithmicCode.Decode(origin[index]),
                _ => origin[index],
            };
            return Math.Abs(value) < 1e30 && BitConverter.DoubleToInt64Bits(value) != 0 ? value : double.NaN;
        }
    }

    /// <summary>
    /// Pixels that all start missing. Say <paramref name="dense"/> if long runs of them will be written.
    /// </summary>
    public static PixelBuffer Allocate(long length, PixelType type, bool dense = true)
    {
        var pages = new PagesHandle(length * SizeOf(type), dense);
        return new(pages.Address, length, type, pages);
    }

    /// <summary>A view of the caller's memory, which must outlive it.</summary>
    public static PixelBuffer Borrow(nint address, long length, PixelType type) => new(address, length, type, null);

    /// <summary>A run of pixels, as their stored type. While any are pooled, it must lie in one page.</summary>
    public Span<T> Slice<T>(long start, int count)
        where T : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(sizeof(T), SizeOf(Type), nameof(T));
        ArgumentOutOfRangeException.ThrowIfNegative(start);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(start + count, Length, nameof(count));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Moves == 0 ? 0 : (start % PagePixels) + count, PagePixels);
        return count == 0 ? [] : new((T*)OriginOf(start) + start, count);
    }

    /// <summary>The values of consecutive pixels.</summary>
    public void Read(long first, Span<double> values)
    {
        int done = 0, lanes = Vector<float>.Count;
        ReadOnlySpan<float> singles = Type == PixelType.Single ? Slice<float>(first, values.Length) : [];
        for (; done + lanes <= singles.Length; done += lanes)
        {
            Vector<float> own = new(singles[done..]);
            var missing = Vector.Equals(Vector.AsVectorInt32(own), Vector<int>.Zero)
                | ~Vector.LessThan(Vector.Abs(own), new(1e30f));
            Vector.Widen(Vector.ConditionalSelect(missing, new(float.NaN), own), out var low, out var high);
            low.CopyTo(values[done..]);
            high.CopyTo(values[(done + (lanes / 2))..]);
        }

        for (; done < values.Length; done++)
        {
            values[done] = this[first + done];
        }
    }

    /// <summary>The values of some scattered pixels; NaN for a negative number.</summary>
    public void Gather(ReadOnlySpan<long> pixels, Span<double> values)
    {
        const int Ahead = 24;
        int size = SizeOf(Type);
        foreach (long pixel in pixels[..Math.Min(Ahead, pixels.Length)])
        {
            Expect(pixel, size);
        }

        for (int i = 0; i < pixels.Length; i++)
        {
            Expect(i + Ahead < pixels.Length ? pixels[i + Ahead] : 0, size);
            values[i] = pixels[i] < 0 ? double.NaN : this[pixels[i]];
        }
    }

    /// <summary>Frees the whole pages among some pixels of its own, which are missing afterwards.</summary>
    public void Discard(long first, long end)
    {
        long page = Environment.SystemPageSize, start = ((first * SizeOf(Type)) + page - 1) / page * page;
        long bytes = (Math.Min(end, Length) * SizeOf(Type) / page * page) - start;
        if (_pages is not null && bytes > 0)
        {
            Paging.Discard(Address + (nint)start, (nuint)bytes);
        }

        for (long at = (first + PagePixels - 1) >> PageBits; at < Math.Min(end, Length) >> PageBits; at++)
        {
            _pool?.TakeBack((int)at);
        }

        Moves = _pool is { IsIdle: false } ? Moves : 0;
    }

    /// <summary>Gives a page the memory of one that was discarded. It holds anything until it is written.</summary>
    public void Pool(int page)
    {
        _pool ??= new(Address, (int)((Length + PagePixels - 1) >> PageBits), PagePixels * SizeOf(Type));
        _pool.Lend(page);
        Moves = _pool.Moves;
    }

    public void Dispose()
    {
        _pool?.Dispose();
        _pages?.Dispose();
    }

    private static int SizeOf(PixelType type) => type switch
    {
        PixelType.Single => sizeof(float),
        PixelType.Double => sizeof(double),
        _ => sizeof(byte),
    };

    /// <summary>Where pixel 0 would lie, if all were laid out like those round some pixel.</summary>
    private byte* OriginOf(long pixel) =>
        (byte*)Address + (Moves is not 0 and var moves ? ((nint*)moves)[pixel >> PageBits] : 0);

    private void Expect(long pixel, int size)
    {
        if ((ulong)pixel < (ulong)Length)
        {
            Prefetch.One(OriginOf(pixel) + (pixel * size));
        }
    }
}
