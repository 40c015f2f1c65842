namespace PwS.Foundation.Kernels;

/// <summary>
/// From the channels' modes, through some filters, to real maps. Each band of modes is read once for all the filters.
/// Down the columns, two neighbouring strips go as the parts of one complex strip. All else is far larger than the
/// cache, so it is written past it, and read while the last lines are transformed.
/// </summary>
internal sealed unsafe class BackwardTransform : IDisposable
{
    private const int Block = ModeLayout.Block, Lines = LineTransform.Lines, Pitch = LineTransform.Pitch;

    private readonly ModeLayout _layout;
    private readonly LineTransform _lines;

    /// <summary>
    /// Two sets of lines; and the maps transformed along x alone, [map][two strips][y][strip][real, imaginary][x].
    /// </summary>
    private readonly Pinned<float> _sets, _halfway;

    /// <summary>The cells along a side, the floats of a set of lines, and those of two strips halfway.</summary>
    private readonly int _size, _set, _pair;

    /// <param name="maps">The most that will be made at once. Only those that are take memory.</param>
    public BackwardTransform(ModeLayout layout, int maps)
    {
        (_layout, _size, _lines) = (layout, layout.Size, new(layout.Size));
        (_set, _pair) = (ForwardTransform.Offset(_size, 1, 0), layout.Bands.Length * Block * 2 * Pitch);
        (_sets, _halfway) = (new(2 * _set), new(maps * _size / Pitch * _pair));
    }

    /// <summary>Makes a map through each filter.</summary>
    /// <param name="filters">[filter][node][channel].</param>
    public void Apply(ReadOnlySpan<float> modes, ReadOnlySpan<float> filters, StripWriter write)
    {
        int channels = modes.Length / (2 * _layout.Count), count = filters.Length / (channels * _layout.Nodes);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count * _size / Pitch * _pair, _halfway.Length);
        using var rows = new RadialRows(_layout, filters, channels);
        fixed (float* all = modes)
        {
            foreach (var (band, (_, reach)) in _layout.Bands.Index())
            {
                Lookahead next = _layout.Band(band + 1, all, channels, count * _lines.Steps);
                for (int map = 0; map < count; map++)
                {
                    if (map % 2 == 0)
                    {
                        ModeFilter.Apply(_layout, band, modes, rows, (map, Math.Min(map + 1, count - 1)), _sets.Span);
                    }

                    Span<float> lines = _sets.Span.Slice(map % 2 * _set, _set);
                    lines[((reach + 1) * Pitch)..((_size - reach) * Pitch)].Clear();
                    _lines.Apply(lines, back: true, ref next);
                    ToStrips(band, map);
                }
            }
        }

        for (int map = 0, at = 0; map < count; map++)
        {
            for (int x = 0; x < _size; x += Pitch, at += _pair)
            {
                Join((float*)_halfway.AddressOf(at));
                var next = Lookahead.Over(
                    (float*)_halfway.AddressOf(at + _pair), (_layout.MaxCycles + 1) * 2 * Pitch, _lines.Steps);
                _lines.Apply(_sets.Span, back: true, ref next);
                write(map, new(x, _sets.Span, _lines.Slots));
            }
        }
    }

    public void Dispose()
    {
        _sets.Dispose();
        _halfway.Dispose();
    }

    private void ToStrips(int band, int map)
    {
        float* lines = (float*)_sets.AddressOf(map % 2 * _set);
        float* first = (float*)_halfway.AddressOf((map * _size / Pitch * _pair) + (band * Block * 2 * Pitch));
        for (int x = 0, pitch = _lines.WavePitch; x < _size; x += Lines)
        {
            float* upper = lines + _lines.SlotOf(x), lower = lines + _lines.SlotOf(x + 8);
            float* to = first + (x / Pitch * _pair) + (x / Lines % 2 * Pitch);
            Transpose.SixteenPastCache(upper, lower, pitch, to, 2 * Pitch);
            Transpose.SixteenPastCache(upper + Lines, lower + Lines, pitch, to + Lines, 2 * Pitch);
        }
    }

    /// <summary>Makes the strip first + i·second, at each wavenumber along y and at the opposite.</summary>
    private void Join(float* both)
    {
        float* strip = (float*)_sets.AddressOf(0);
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

        _sets.Span[((_layout.MaxCycles + 1) * Pitch)..((_size - _layout.MaxCycles) * Pitch)].Clear();
    }
}
