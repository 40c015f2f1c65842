using System.Runtime.Intrinsics.X86;

namespace PwS.Foundation.Kernels;

/// <summary>Fills in sixteen rows of some maps from the one given, at <see cref="PairTransform.Offset"/>.</summary>
internal delegate void StripWriter(int y, Span<float> strip);

/// <summary>
/// Fourier transforms of real maps, two at a time as the parts of one complex map. Rows are transformed in strips that
/// stay in the cache, and only the columns of wavenumbers in use are transformed at all.
/// </summary>
internal sealed unsafe class PairTransform : IDisposable
{
    public const int Lines = LineTransform.Lines;

    private const int Block = ModeLayout.Block, Pitch = LineTransform.Pitch;

    private readonly ModeLayout _layout;
    private readonly LineTransform _lines;
    private readonly Pinned<float> _strip, _columns, _packed;

    /// <summary>The columns in use start at this wavenumber, and fill this many groups of sixteen.</summary>
    private readonly int _firstWave, _groups;
    private readonly int _size, _set;

    /// <summary>For each group, where its modes lie in it before and after its transform, and when packed.</summary>
    private readonly (ushort Place, ushort Slot, int Packed)[][] _routes;

    /// <param name="channels">The most that <see cref="Forward"/> will be given.</param>
    public PairTransform(ModeLayout layout, int channels)
    {
        (_layout, _size, _lines, _set) = (layout, layout.Size, new(layout.Size), Offset(layout.Size, 2, 0));
        _firstWave = -Sums.Padded(layout.MaxCycles);
        _groups = (layout.MaxCycles - _firstWave + Lines) / Lines;
        _routes = FindRoutes();
        (_strip, _packed) = (new(Sums.Padded(channels) / 2 * _set), new(4 * layout.Count));
        _columns = new((channels + 1) / 2 * _groups * _set);
    }

    /// <summary>The complex map's modes, laid out as two planes: its value at each mode, and at the opposite.</summary>
    public Span<float> Packed => _packed.Span;

    /// <summary>Where a strip holds the sixteen rows of one channel at one column. Channels are padded to 8.</summary>
    public static int Offset(int size, int channel, int x) =>
        (((channel / 2 * (size + 1)) + x) * Pitch) + (channel % 2 * Lines);

    /// <summary>Transforms some channels' maps, and scales each mode.</summary>
    /// <param name="write">Gives the maps. The channel after an odd number of them is to be zero.</param>
    /// <param name="scales">One for each mode; zero on padding.</param>
    /// <param name="modes">All the channels' modes.</param>
    /// <param name="windows">[node][channel]. If given, the results are added to the modes through them.</param>
    public void Forward(
        StripWriter write, ReadOnlySpan<float> scales, Span<float> modes, ReadOnlySpan<float> windows = default)
    {
        int channels = modes.Length / (2 * _layout.Count), pairs = (channels + 1) / 2;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(pairs * _groups * _set, _columns.Length);
        for (int y = 0; y < _size; y += Lines)
        {
            write(y, _strip.Span[..(Sums.Padded(channels) / 2 * _set)]);
            for (int pair = 0; pair < pairs; pair++)
            {
                _lines.Apply(_strip.Span[(pair * _set)..], back: false);
                ToColumns((float*)_strip.AddressOf(pair * _set), Group(pair * _groups) + (y * Pitch));
            }
        }

        float* packed = (float*)_packed.AddressOf(0);
        for (int pair = 0; pair < pairs; pair++)
        {
            for (int group = 0; group < _groups; group++)
            {
                float* columns = Group((pair * _groups) + group);
                _lines.Apply(new(columns, _set), back: false);
                foreach (var (_, slot, place) in _routes[group])
                {
                    (packed[place], packed[place + Block]) = (columns[slot], columns[slot + Lines]);
                }
            }

            ModeSeparation.Apply(_layout, Packed, scales, windows, 2 * pair, modes);
        }
    }

    /// <summary>Turns <see cref="Packed"/> into two maps.</summary>
    /// <param name="written">Told of each strip's first row, while the strip is in the cache.</param>
    public void Backward(PlaneMap first, PlaneMap second, Action<int>? written = null)
    {
        float* packed = (float*)_packed.AddressOf(0), strip = (float*)_strip.AddressOf(0);
        for (int group = 0; group < _groups; group++)
        {
            float* columns = Group(group);
            new Span<float>(columns, _set).Clear();
            foreach (var (line, _, place) in _routes[group])
            {
                (columns[line], columns[line + Lines]) = (packed[place], packed[place + Block]);
            }

            _lines.Apply(new(columns, _set), back: true);
        }

        for (int y = 0; y < _size; y += Lines)
        {
            _strip.Span[((_firstWave + (_groups * Lines)) * Pitch)..((_size + _firstWave) * Pitch)].Clear();
            FromColumns(y, strip);
            _lines.Apply(_strip.Span, back: true);
            ToRows(strip, first, y);
            ToRows(strip + Lines, second, y);
            written?.Invoke(y);
        }
    }

    public void Dispose()
    {
        _strip.Dispose();
        _columns.Dispose();
        _packed.Dispose();
    }

    /// <summary>Sixteen columns, as lines.</summary>
    private float* Group(int index) => (float*)_columns.AddressOf(index * _set);

    private void ToColumns(float* strip, float* groups)
    {
        for (int wave = 0, pitch = _lines.WavePitch; wave < _groups * Lines; wave += 8)
        {
            float* from = strip + _lines.SlotOf(_firstWave + wave);
            float* to = groups + (wave / Lines * _set) + (wave % Lines);
            for (int part = 0; part < Pitch; part += 8)
            {
                Transpose.Eight(from + part, pitch, to + (part % Lines * Pitch) + (part & Lines), Pitch);
            }
        }
    }

    private void FromColumns(int y, float* strip)
    {
        float* groups = Group(0);
        int pitch = _lines.WavePitch, upper = _lines.SlotOf(y), lower = _lines.SlotOf(y + 8);
        for (int wave = 0; wave < _groups * Lines; wave += 8)
        {
            float* from = groups + (wave / Lines * _set) + (wave % Lines);
            float* to = strip + (((_firstWave + wave) & (_size - 1)) * Pitch);
            for (int part = 0; part < Pitch; part += 8)
            {
                Transpose.Eight(from + (part % Lines == 0 ? upper : lower) + (part & Lines), pitch, to + part, Pitch);
            }
        }
    }

    private void ToRows(float* strip, PlaneMap map, int y)
    {
        nint pitch = _lines.WavePitch, stride = map.Stride;
        fixed (float* rows = map.From(0, y))
        {
            for (int x = 0; x < _size; x += 8)
            {
                // The next strip's rows are fetched now, since sixteen at once are more than the processor follows.
                for (nint i = 0; Sse.IsSupported && i < 8; i++)
                {
                    Sse.Prefetch1(rows + ((Lines + (x & 8) + i) * stride) + (x & ~8));
                }

                float* from = strip + _lines.SlotOf(x);
                Transpose.Eight(from, pitch, rows + x, stride);
                Transpose.Eight(from + 8, pitch, rows + (8 * stride) + x, stride);
            }
        }
    }

    private (ushort, ushort, int)[][] FindRoutes()
    {
        List<(ushort, ushort, int)>[] routes =
            [.. Enumerable.Range(0, _groups).Select(_ => new List<(ushort, ushort, int)>())];
        for (int m = 0; m < _layout.Count; m++)
        {
            for (int plane = 0; plane < 2 && (_layout.CyclesX[m], _layout.CyclesY[m]) != (0, 0); plane++)
            {
                int sign = 1 - (2 * plane), y = (sign * (int)_layout.CyclesY[m]) & (_size - 1);
                var (group, lane) = Math.DivRem((sign * (int)_layout.CyclesX[m]) - _firstWave, Lines);
                routes[group].Add((
                    checked((ushort)((y * Pitch) + lane)), (ushort)(_lines.SlotOf(y) + lane),
                    ModeLayout.Offset(m, plane, 2)));
            }
        }

        return Array.ConvertAll(routes, route => route.ToArray());
    }
}
