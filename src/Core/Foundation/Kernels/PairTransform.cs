using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace PwS.Foundation.Kernels;

/// <summary>Fills in sixteen columns of some maps from the one given, at <see cref="PairTransform.Offset"/>.</summary>
internal delegate void StripWriter(int x, Span<float> strip);

/// <summary>Is shown sixteen columns of two maps from the one given, as [y][map][x].</summary>
internal delegate void StripReader(int x, ReadOnlySpan<float> strip);

/// <summary>
/// Fourier transforms of real maps. Down the columns they go two at a time, as the parts of one complex map, in strips
/// that stay in the cache. Along the rows, only the bands of wavenumbers in use are transformed.
/// </summary>
internal sealed unsafe class PairTransform : IDisposable
{
    public const int Lines = LineTransform.Lines;

    private const int Block = ModeLayout.Block, Pitch = LineTransform.Pitch;

    private readonly ModeLayout _layout;
    private readonly LineTransform _lines;

    /// <summary>What is being transformed; and the maps when they are transformed along one axis alone.</summary>
    private readonly Pinned<float> _strip, _halfway;

    /// <summary>The cells along a side, the floats of sixteen lines, and the wavenumbers along y, padded.</summary>
    private readonly int _size, _set, _waves;

    /// <param name="channels">The most that <see cref="Forward"/> will be given.</param>
    public PairTransform(ModeLayout layout, int channels)
    {
        (_layout, _size, _lines, _set) = (layout, layout.Size, new(layout.Size), Offset(layout.Size, 2, 0));
        (_waves, _strip) = (Sums.Padded(layout.MaxCycles + 1), new(Sums.Padded(channels) / 2 * _set));
        _halfway = new(Math.Max(channels, 2) * layout.Bands.Length * _set);
    }

    /// <summary>Where a strip holds the sixteen columns of one channel at one row. Channels are padded to 8.</summary>
    public static int Offset(int size, int channel, int y) =>
        (((channel / 2 * (size + 1)) + y) * Pitch) + (channel % 2 * Lines);

    /// <summary>Transforms some channels' maps, and scales each mode.</summary>
    /// <param name="write">Gives the maps. The channel after an odd number of them is to be zero.</param>
    /// <param name="scales">One for each mode; zero on padding.</param>
    /// <param name="modes">All the channels' modes.</param>
    /// <param name="windows">[node][channel]. If given, the results are added to the modes through them.</param>
    public void Forward(
        StripWriter write, ReadOnlySpan<float> scales, Span<float> modes, ReadOnlySpan<float> windows = default)
    {
        int channels = modes.Length / (2 * _layout.Count), bands = _layout.Bands.Length;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(channels * bands * _set, _halfway.Length);
        for (int x = 0; x < _size; x += Lines)
        {
            write(x, _strip.Span[..(Sums.Padded(channels) / 2 * _set)]);
            for (int c = 0; c < channels; c += 2)
            {
                _lines.Apply(_strip.Span[(c / 2 * _set)..], back: false);
                float* first = (float*)_halfway.AddressOf((c * bands * _set) + (x * Pitch));
                Separate((float*)_strip.AddressOf(c / 2 * _set), Math.Min(channels - c, 2), first);
            }
        }

        using var rows = new RadialRows(_layout, windows, channels);
        for (int i = 0; i < bands * channels; i++)
        {
            var (band, c) = Math.DivRem(i, channels);
            Span<float> lines = _strip.Span[.._set];
            _halfway.Span.Slice(((c * bands) + band) * _set, _set).CopyTo(lines);
            _lines.Apply(lines, back: false);
            Deposit(lines, band, c, scales, windows.IsEmpty ? [] : rows.Values.AsSpan(c * rows.Pitch), modes);
        }
    }

    /// <summary>Makes two maps, each from the channels' modes through a filter.</summary>
    /// <param name="filters">[filter][node][channel].</param>
    /// <param name="written">Is shown each strip, since the maps themselves are not kept in the cache.</param>
    public void Backward(
        ReadOnlySpan<float> modes, ReadOnlySpan<float> filters, PlaneMap first, PlaneMap second,
        StripReader? written = null)
    {
        using var rows = new RadialRows(_layout, filters, modes.Length / (2 * _layout.Count));
        Span<float> strip = _strip.Span[..(2 * _set)];
        foreach (var (band, (_, reach)) in _layout.Bands.Index())
        {
            ModeFilter.Apply(_layout, band, modes, rows, strip);
            for (int map = 0; map < 2; map++)
            {
                Span<float> lines = strip.Slice(map * _set, _set);
                lines[((reach + 1) * Pitch)..((_size - reach) * Pitch)].Clear();
                _lines.Apply(lines, back: true);
                ToStrips(band, map);
            }
        }

        for (int x = 0; x < _size; x += Lines)
        {
            Join((float*)_halfway.AddressOf(x / Lines * _waves * 2 * Pitch));
            _lines.Apply(strip, back: true);
            ToMaps(first, second, x);
            written?.Invoke(x, strip[_set..]);
        }
    }

    public void Dispose()
    {
        _strip.Dispose();
        _halfway.Dispose();
    }

    /// <summary>Copies sixteen floats, in halves, since without AVX-512 a whole one is an ordinary store.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StorePastCache(float* from, float* to)
    {
        Vector256.Load(from).StoreAlignedNonTemporal(to);
        Vector256.Load(from + 8).StoreAlignedNonTemporal(to + 8);
    }

    /// <summary>
    /// Twice the transforms of a strip's two maps, which are its parts that are even and odd under conjugation, as
    /// [map][band][x][real, imaginary][y].
    /// </summary>
    [SkipLocalsInit]
    private void Separate(float* strip, int maps, float* to)
    {
        float* parts = stackalloc float[Block * 2 * Pitch], turned = stackalloc float[Lines * Pitch];
        for (int band = 0, bands = _layout.Bands.Length; band < bands; band++)
        {
            for (int i = 0, y = band * Block; i < Block; i++, y++)
            {
                float* z = strip + _lines.SlotOf(y), opposite = strip + _lines.SlotOf(-y);
                float* own = parts + (i * 2 * Pitch);
                for (float* end = own + Lines; own < end; own += 8, z += 8, opposite += 8)
                {
                    Lanes8 a = Lanes8.Load(z), b = Lanes8.Load(z + Lines);
                    Lanes8 c = Lanes8.Load(opposite), d = Lanes8.Load(opposite + Lines);
                    (a + c).Store(own);
                    (b - d).Store(own + Lines);
                    (b + d).Store(own + Pitch);
                    (c - a).Store(own + Pitch + Lines);
                }
            }

            for (int map = 0; map < maps; map++)
            {
                for (int part = 0; part < Pitch; part += 8)
                {
                    float* from = parts + (map * Pitch) + part, own = turned + (part % Lines * Pitch) + (part & Lines);
                    Transpose.Eight(from, 2 * Pitch, own, Pitch);
                    Transpose.Eight(from + (8 * 2 * Pitch), 2 * Pitch, own + 8, Pitch);
                }

                float* lines = to + (((map * bands) + band) * _set);
                for (int i = 0; i < Lines * Pitch; i += Lines)
                {
                    StorePastCache(turned + i, lines + i);
                }
            }
        }
    }

    /// <summary>Puts a transformed band of one channel among the modes; or adds it, if there is a window.</summary>
    private void Deposit(
        ReadOnlySpan<float> lines, int band, int channel, ReadOnlySpan<float> scales, ReadOnlySpan<float> window,
        Span<float> modes)
    {
        var ((middle, reach), channels) = (_layout.Bands[band], modes.Length / (2 * _layout.Count));
        fixed (float* all = lines, scale = scales[.._layout.Count], row = window, result = modes)
        {
            for (int x = -reach; x <= reach; x++)
            {
                int mode = middle + (x * Block);
                float* from = all + _lines.SlotOf(x), to = result + ModeLayout.Offset(mode, channel, channels);
                if (Sse.IsSupported)
                {
                    float* ahead = to + (2 * Block * (channel + 1 < channels ? 1 : channels * 2 * reach));
                    Sse.Prefetch1(ahead);
                    Sse.Prefetch1(ahead + Block);
                }

                for (int lane = 0; lane < Block; lane += 8, from += 8, to += 8)
                {
                    Lanes8 factor = Lanes8.Load(scale + mode + lane) * 0.5f, real = 0f, imag = 0f;
                    if (row != null)
                    {
                        factor *= new RadialReader<Lanes8>(_layout, mode + lane).At(row);
                        (real, imag) = (Lanes8.Load(to), Lanes8.Load(to + Block));
                    }

                    Lanes8.MultiplyAdd(factor, Lanes8.Load(from), real).Store(to);
                    Lanes8.MultiplyAdd(factor, Lanes8.Load(from + Lines), imag).Store(to + Block);
                }
            }
        }
    }

    /// <summary>
    /// Turns a band of one map, which is transformed along x, into [strip][y][map][real, imaginary][x].
    /// </summary>
    private void ToStrips(int band, int map)
    {
        float* lines = (float*)_strip.AddressOf(map * _set);
        float* first = (float*)_halfway.AddressOf((band * Block * 2 * Pitch) + (map * Pitch));
        nint pitch = _lines.WavePitch, step = band * Block + 8 < _waves ? 8 : Lines;
        for (int x = 0; x < _size; x += 8)
        {
            float* from = lines + _lines.SlotOf(x), to = first + (x / Lines * _waves * 2 * Pitch) + (x % Lines);
            for (nint part = 0; part < Pitch; part += step)
            {
                Transpose.Eight(from + part, pitch, to + (part % Lines * 2 * Pitch) + (part & Lines), 2 * Pitch);
            }
        }
    }

    /// <summary>Makes the strip first + i·second, at each wavenumber along y and at the opposite.</summary>
    private void Join(float* both)
    {
        float* strip = (float*)_strip.AddressOf(0);
        for (int y = 0, last = _layout.MaxCycles; y <= last; y++, both += 2 * Pitch)
        {
            float* z = strip + (y * Pitch), opposite = strip + ((_size - y) * Pitch);
            for (int lane = 0; lane < Lines; lane += 8)
            {
                Lanes8 a = Lanes8.Load(both + lane), b = Lanes8.Load(both + Lines + lane);
                Lanes8 c = Lanes8.Load(both + Pitch + lane), d = Lanes8.Load(both + Pitch + Lines + lane);

                // Zero is its own opposite, whose place is a spare one after the line.
                (y > 0 ? a - d : a + a).Store(z + lane);
                (y > 0 ? b + c : c + c).Store(z + Lines + lane);
                (a + d).Store(opposite + lane);
                (c - b).Store(opposite + Lines + lane);
            }
        }

        _strip.Span[((_layout.MaxCycles + 1) * Pitch)..((_size - _layout.MaxCycles) * Pitch)].Clear();
    }

    /// <summary>A patch's maps are far larger than the cache, so they are written past it.</summary>
    private void ToMaps(PlaneMap first, PlaneMap second, int x)
    {
        float* strip = (float*)_strip.AddressOf(0), copy = strip + _set;
        fixed (float* real = first.From(x, 0), imag = second.From(x, 0))
        {
            for (nint y = 0, at = 0, stride = first.Stride; y < _size; y++, at += stride, copy += Pitch)
            {
                float* from = strip + _lines.SlotOf((int)y);
                StorePastCache(from, real + at);
                StorePastCache(from + Lines, imag + at);
                Unsafe.CopyBlockUnaligned(copy, from, Pitch * sizeof(float));
            }
        }
    }
}
