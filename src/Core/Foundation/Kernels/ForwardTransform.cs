using System.Runtime.CompilerServices;

namespace PwS.Foundation.Kernels;

/// <summary>
/// Fills in one band of every channel, as lines along x that are transformed along y already, at
/// <see cref="ForwardTransform.Offset"/>.
/// </summary>
internal delegate void BandWriter(int band, Span<float> lines);

/// <summary>
/// From the channels' real maps to their modes. Down the columns they go two at a time, as the parts of one complex
/// map, in strips that stay in the cache. Along the rows, only the bands of wavenumbers in use are transformed.
/// </summary>
internal sealed unsafe class ForwardTransform : IDisposable
{
    private const int Block = ModeLayout.Block, Lines = LineTransform.Lines, Pitch = LineTransform.Pitch;

    private readonly ModeLayout _layout;
    private readonly LineTransform _lines;

    /// <summary>A strip of all the maps; and the maps transformed along y alone, [band][channel][x].</summary>
    private readonly Pinned<float> _strip, _halfway;

    /// <summary>The cells along a side, and the floats of sixteen complex lines.</summary>
    private readonly int _size, _set;

    /// <param name="channels">The most that it will be given.</param>
    public ForwardTransform(ModeLayout layout, int channels)
    {
        (_layout, _size, _lines, _set) = (layout, layout.Size, new(layout.Size), Offset(layout.Size, 1, 0));
        (_strip, _halfway) = (new(Sums.Padded(channels) / 2 * _set), new(channels * layout.Bands.Length * _set));
    }

    /// <summary>Where sets of sixteen complex lines hold one place. A spare place follows each set.</summary>
    public static int Offset(int size, int set, int place) => ((set * (size + 1)) + place) * Pitch;

    /// <summary>Transforms the first lanes of a grid, and scales each mode.</summary>
    /// <param name="weights">[y][x]: each cell's factor.</param>
    /// <param name="scales">One for each mode; zero on padding.</param>
    public void Apply(LaneGrid grid, ReadOnlySpan<float> weights, ReadOnlySpan<float> scales, Span<float> modes)
    {
        int channels = ChannelsOf(modes);
        for (int x = 0; x < _size; x += Lines)
        {
            grid.WriteStrip(x, weights, channels, _strip.Span);
            Lookahead next = x + Lines < _size ? grid.Strip(x + Lines) : default;
            for (int c = 0; c < channels; c += 2)
            {
                _lines.Apply(_strip.Span[(c / 2 * _set)..], back: false, ref next);
                float* first = (float*)_halfway.AddressOf((c * _set) + (x * Pitch));
                Separate((float*)_strip.AddressOf(c / 2 * _set), Math.Min(channels - c, 2), first, channels * _set);
            }
        }

        for (int band = 0, set = 0; band < _layout.Bands.Length; band++)
        {
            for (int c = 0; c < channels; c++, set++)
            {
                var next = Lookahead.Over((float*)_halfway.AddressOf((set + 1) * _set), _set, _lines.Steps);
                _lines.Apply(_halfway.Span[(set * _set)..], back: false, ref next);
            }

            Deposit((float*)_halfway.AddressOf(band * channels * _set), band, scales, default, modes);
        }
    }

    /// <summary>Finishes the transforms of some maps, and adds them to the modes through a window for each.</summary>
    /// <param name="scales">One for each mode.</param>
    /// <param name="windows">[node][channel].</param>
    public void Add(BandWriter write, ReadOnlySpan<float> scales, ReadOnlySpan<float> windows, Span<float> modes)
    {
        int channels = ChannelsOf(modes);
        using var rows = new RadialRows(_layout, windows, channels);
        fixed (float* all = modes)
        {
            for (int band = 0; band < _layout.Bands.Length; band++)
            {
                write(band, _halfway.Span[..(channels * _set)]);
                Lookahead next = _layout.Band(band, all, channels, channels * _lines.Steps);
                for (int c = 0; c < channels; c++)
                {
                    _lines.Apply(_halfway.Span[(c * _set)..], back: false, ref next);
                }

                Deposit((float*)_halfway.AddressOf(0), band, scales, rows, modes);
            }
        }
    }

    public void Dispose()
    {
        _strip.Dispose();
        _halfway.Dispose();
    }

    private int ChannelsOf(Span<float> modes)
    {
        int channels = modes.Length / (2 * _layout.Count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(channels * _layout.Bands.Length * _set, _halfway.Length);
        return channels;
    }

    /// <summary>A strip's two maps are its parts that are even and odd under conjugation.</summary>
    [SkipLocalsInit]
    private void Separate(float* strip, int maps, float* to, nint bandPitch)
    {
        float* unaligned = stackalloc float[(Block * 2 * Pitch) + Lines];
        float* parts = Aligned.LineFrom(unaligned);
        for (int band = 0; band < _layout.Bands.Length; band++, to += bandPitch)
        {
            for (int i = 0, y = band * Block; i < Block; i++, y++)
            {
                float* z = strip + _lines.SlotOf(y), opposite = strip + _lines.SlotOf(-y);
                float* own = parts + (i * 2 * Pitch);
                for (float* end = own + Lines; own < end; own += 8, z += 8, opposite += 8)
                {
                    Lanes8 a = Lanes8.Load(z) * 0.5f, b = Lanes8.Load(z + Lines) * 0.5f;
                    Lanes8 c = Lanes8.Load(opposite) * 0.5f, d = Lanes8.Load(opposite + Lines) * 0.5f;
                    (a + c).Store(own);
                    (b - d).Store(own + Lines);
                    (b + d).Store(own + Pitch);
                    (c - a).Store(own + Pitch + Lines);
                }
            }

            for (int part = 0; part < 2 * maps; part++)
            {
                float* from = parts + (part * Lines), lines = to + (part / 2 * _set) + (part % 2 * Lines);
                Transpose.SixteenPastCache(from, from + (8 * 2 * Pitch), 2 * Pitch, lines, Pitch);
            }
        }
    }

    /// <summary>Puts a transformed band among the modes; or adds it, if there are windows.</summary>
    private void Deposit(float* lines, int band, ReadOnlySpan<float> scales, in RadialRows windows, Span<float> modes)
    {
        if (Lanes16.IsAccelerated)
        {
            Deposit<Lanes16>(lines, band, scales, windows, modes);
        }
        else
        {
            Deposit<Lanes8>(lines, band, scales, windows, modes);
        }
    }

    private void Deposit<T>(
        float* lines, int band, ReadOnlySpan<float> scales, in RadialRows windows, Span<float> modes)
        where T : struct, ILanes<T>
    {
        var (middle, reach) = _layout.Bands[band];
        var (channels, set, pitch) = (ChannelsOf(modes), (nint)_set, windows.Pitch);
        fixed (float* scale = scales[.._layout.Count], rows = windows.Values)
        fixed (float* result = modes[..(2 * channels * _layout.Count)])
        {
            for (int x = -reach; x <= reach; x++)
            {
                for (int lane = 0, mode = middle + (x * Block); lane < Block; lane += T.Count)
                {
                    float* from = lines + _lines.SlotOf(x) + lane, to = result + (2 * channels * mode) + lane;
                    RadialReader<T> reader = rows == null ? default : new(_layout, mode + lane);
                    T own = T.Load(scale + mode + lane);
                    Prefetch.One(scale + mode + (4 * Block));
                    for (int c = 0; c < channels; c++, from += set, to += 2 * Block)
                    {
                        T factor = own, real = 0f, imag = 0f;
                        if (rows != null)
                        {
                            factor *= reader.At(rows + (c * pitch));
                            real = T.Load(to);
                            imag = T.Load(to + Block);
                        }

                        T.MultiplyAdd(factor, T.Load(from), real).Store(to);
                        T.MultiplyAdd(factor, T.Load(from + Lines), imag).Store(to + Block);
                    }
                }
            }
        }
    }
}
