namespace PwS.Foundation.Kernels;

/// <summary>Removes objects from the channels' modes: the paper's equation (14).</summary>
internal static unsafe class ModeSubtraction
{
    /// <summary>Objects that share one pass over the modes.</summary>
    public const int Batch = 16;

    private const int Block = ModeLayout.Block;

    /// <param name="layout">The modes' order.</param>
    /// <param name="positions">(x, y) in cells of each of up to <see cref="Batch"/> objects.</param>
    /// <param name="signals">[object][node][channel]: each one's transform about its own centre.</param>
    /// <param name="modes">The channels' modes.</param>
    /// <param name="lines">(x, y) in cells of the Gaussian line along which each is drawn out; empty for none.</param>
    public static void Subtract(
        ModeLayout layout, ReadOnlySpan<double> positions, ReadOnlySpan<float> signals, Span<float> modes,
        ReadOnlySpan<double> lines = default)
    {
        if (Lanes16.IsAccelerated)
        {
            Subtract<Lanes16>(layout, positions, signals, modes, lines);
        }
        else
        {
            Subtract<Lanes8>(layout, positions, signals, modes, lines);
        }
    }

    public static void Subtract<T>(
        ModeLayout layout, ReadOnlySpan<double> positions, ReadOnlySpan<float> signals, Span<float> modes,
        ReadOnlySpan<double> lines = default)
        where T : struct, ILanes<T>
    {
        int objects = positions.Length / 2, each = signals.Length / objects, channels = each / layout.Nodes;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(objects, Batch);
        ArgumentOutOfRangeException.ThrowIfLessThan(modes.Length, 2 * layout.Count * channels);
        int columns = (layout.MaxCycles / Block * Block) + Block;
        float* turns = stackalloc float[4 * Batch], unaligned = stackalloc float[(6 * Batch * Block) + Block];
        float* phases = Aligned.LineFrom(unaligned), down = phases + (4 * Batch * Block);
        float* across = stackalloc float[2 * objects * columns];
        for (int i = 0; i < positions.Length; i++)
        {
            turns[i] = (float)(-positions[i] / layout.Size);
            turns[i + (2 * Batch)] = lines.IsEmpty ? 0 : (float)(2 * Math.PI * lines[i] / layout.Size);
        }

        for (int x = 0; x < columns; x += Block)
        {
            Waves<T>(x, turns, objects, across + (2 * objects * x));
        }

        using var rows = new RadialRows(layout, signals, channels);
        fixed (float* data = modes, first = rows.Values)
        {
            foreach (var (band, (middle, reach)) in layout.Bands.Index())
            {
                Lookahead next = layout.Band(band + 1, data, channels, reach + 1);

                Waves<T>(band * Block, turns + 1, objects, down);

                // The modes at x and −x have the same signals.
                for (int right = middle; right < middle + ((reach + 1) * Block); right += T.Count)
                {
                    int x = (right - middle) / Block, left = right - (2 * Block * x);
                    next.Step();
                    var reader = new RadialReader<T>(layout, right);
                    T y = T.Load(layout.CyclesY.AsSpan(right));
                    float* along = across + (2 * objects * (x - (x % Block))) + (x % Block);
                    Phases(x, y, along, down + (right % Block), turns + (2 * Batch), objects, phases);

                    // But those on the negative x axis are padding, and those on the y axis are met only once.
                    T kept = left < right ? T.Min(y, 1f) : 0f;
                    float* p = data + ModeLayout.Offset(right, 0, channels);
                    float* q = data + ModeLayout.Offset(left, 0, channels);
                    for (int c = 0; c < channels; c++, p += 2 * Block, q += 2 * Block)
                    {
                        T a = 0f, b = 0f, d = 0f, e = 0f;
                        float* row = first + (c * rows.Pitch), phase = phases;
                        for (nint i = 0, step = channels * rows.Pitch; i < objects; i++, row += step)
                        {
                            T signal = reader.At(row);
                            T.AddProduct(ref a, signal, phase);
                            T.AddProduct(ref b, signal, phase + T.Count);
                            T.AddProduct(ref d, signal, phase + (2 * T.Count));
                            T.AddProduct(ref e, signal, phase + (3 * T.Count));
                            phase += 4 * T.Count;
                        }

                        (T.Load(p) - a).Store(p);
                        (T.Load(p + Block) - b).Store(p + Block);
                        (T.Load(q) - (d * kept)).Store(q);
                        (T.Load(q + Block) - (e * kept)).Store(q + Block);
                    }
                }
            }
        }
    }

    /// <summary>[object][cosine, sine][16]: the phases of sixteen wavenumbers along one axis.</summary>
    /// <param name="turns">Every other one is an object's, for one cycle.</param>
    private static void Waves<T>(int first, float* turns, int objects, float* waves)
        where T : struct, ILanes<T>
    {
        for (int i = 0; i < objects; i++, waves += 2 * Block)
        {
            for (int lane = 0; lane < Block; lane += T.Count)
            {
                LaneMath.Phase((T.Indices + (first + lane)) * turns[2 * i], out T cos, out T sin);
                cos.Store(waves + lane);
                sin.Store(waves + Block + lane);
            }
        }
    }

    /// <summary>Each object's phases at x and at −x, from those along each axis, times its line's transform.</summary>
    private static void Phases<T>(float x, T y, float* across, float* down, float* lines, int objects, float* phases)
        where T : struct, ILanes<T>
    {
        for (int i = 0; i < objects; i++, across += 2 * Block, down += 2 * Block, lines += 2, phases += 4 * T.Count)
        {
            T cos = T.Load(down), sin = T.Load(down + Block), real = cos * across[0], imag = sin * across[0];
            T turn = across[Block], right = 1f, left = 1f;
            if (lines[0] != 0 || lines[1] != 0)
            {
                T rise = T.MultiplyAdd(y, lines[1], x * lines[0]), fall = T.MultiplyAdd(y, lines[1], -x * lines[0]);
                right = LaneMath.Exp(rise * rise * -0.5f);
                left = LaneMath.Exp(fall * fall * -0.5f);
            }

            (T.MultiplyTake(sin, turn, real) * right).Store(phases);
            (T.MultiplyAdd(cos, turn, imag) * right).Store(phases + T.Count);
            (T.MultiplyAdd(sin, turn, real) * left).Store(phases + (2 * T.Count));
            (T.MultiplyTake(cos, turn, imag) * left).Store(phases + (3 * T.Count));
        }
    }
}
