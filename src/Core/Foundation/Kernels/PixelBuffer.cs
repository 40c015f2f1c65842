using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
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
    private readonly PagesHandle? _pages;

    private PixelBuffer(nint address, long length, PixelType type, PagesHandle? pages) =>
        (Address, Length, Type, _pages) = (address, length, type, pages);

    public nint Address { get; }

    public long Length { get; }

    public PixelType Type { get; }

    /// <summary>The pixel's value, or NaN where it is missing or masked.</summary>
    public double this[long index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((ulong)index, (ulong)Length, nameof(index));
            double value = Type switch
            {
                PixelType.Single => ((float*)Address)[index],
                PixelType.Double => ((double*)Address)[index],
                PixelType.Logarithmic => LogarithmicCode.Decode(((byte*)Address)[index]),
                _ => ((byte*)Address)[index],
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

    /// <summary>A run of pixels, as the type that they are stored in.</summary>
    public Span<T> Slice<T>(long start, int count)
        where T : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(sizeof(T), SizeOf(Type), nameof(T));
        ArgumentOutOfRangeException.ThrowIfNegative(start);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(start + count, Length, nameof(count));
        return new((T*)Address + start, count);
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
    }

    /// <summary>
    /// Gives the memory of some pixels to others, if the system can. Both lots hold anything afterwards.
    /// </summary>
    public void Recycle(long from, long to, int count)
    {
        int size = SizeOf(Type);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Math.Max(from, to) + count, Length, nameof(count));
        if (_pages is not null && ((from | to | (uint)count) * size) % Environment.SystemPageSize == 0)
        {
            Paging.Move(Address + (nint)(from * size), Address + (nint)(to * size), (nuint)(count * size));
        }
    }

    /// <summary>Asks for the memory of some pixels at once, which costs less than a fault for each page.</summary>
    public void Provide(long first, int count)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(first + count, Length, nameof(count));
        if (_pages is not null)
        {
            Paging.Provide(Address + (nint)(first * SizeOf(Type)), (nuint)(count * SizeOf(Type)));
        }
    }

    public void Dispose() => _pages?.Dispose();

    private static int SizeOf(PixelType type) => type switch
    {
        PixelType.Single => sizeof(float),
        PixelType.Double => sizeof(double),
        _ => sizeof(byte),
    };

    private void Expect(long pixel, int size)
    {
        if (Sse.IsSupported && pixel > 0)
        {
            Sse.Prefetch0((byte*)Address + (pixel * size));
        }
    }
}
