namespace PwS.Foundation.Kernels;

/// <summary>Removes objects from the channels' modes: the paper's equation (14).</summary>
internal static unsafe class ModeSubtraction
{
    /// <summary>Objects that share one pass over the modes.</summary>
    public const int Batch = 16;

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
        const int Block = ModeLayout.Block;
        int objects = positions.Length / 2, each = signals.Length / objects, channels = each / layout.Nodes;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(objects, Batch);
        ArgumentOutOfRangeException.ThrowIfLessThan(modes.Length, 2 * layout.Count * channels);
        float* turns = stackalloc float[4 * Batch], unaligned = stackalloc float[(4 * Batch * Block) + Block];
        float* phases = Aligned.LineFrom(unaligned);
        for (int i = 0; i < positions.Length; i++)
        {
            turns[i] = (float)(-positions[i] / layout.Size);
            turns[i + (2 * Batch)] = lines.IsEmpty ? 0 : (float)(2 * Math.PI * lines[i] / layout.Size);
        }

        using var rows = new RadialRows(layout, signals, channels);
        fixed (float* data = modes, first = rows.Values)
        {
            foreach (var (band, (middle, reach)) in layout.Bands.Index())
            {
                Lookahead next = layout.Band(band + 1, data, channels, reach + 1);

                // The modes at x and −x have the same signals.
                for (int right = middle; right < middle + ((reach + 1) * Block); right += T.Count)
                {
                    int left = right - ((right - middle) / Block * 2 * Block);
                    next.Step();
                    var reader = new RadialReader<T>(layout, right);
                    T y = T.Load(layout.CyclesY.AsSpan(right));
                    Phases(layout.CyclesX[right], y, turns, objects, phases);
                    Phases(layout.CyclesX[left], y, turns, objects, phases + (2 * T.Count));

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
                            a = T.MultiplyAdd(signal, T.Load(phase), a);
                            b = T.MultiplyAdd(signal, T.Load(phase + T.Count), b);
                            d = T.MultiplyAdd(signal, T.Load(phase + (2 * T.Count)), d);
                            e = T.MultiplyAdd(signal, T.Load(phase + (3 * T.Count)), e);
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

    private static void Phases<T>(T cyclesX, T cyclesY, float* turns, int objects, float* phases)
        where T : struct, ILanes<T>
    {
        for (int i = 0; i < objects; i++, phases += 4 * T.Count)
        {
            LaneMath.Phase(T.MultiplyAdd(cyclesX, turns[2 * i], cyclesY * turns[(2 * i) + 1]), out T cos, out T sin);
            float* line = turns + (2 * (i + Batch));
            if (line[0] != 0 || line[1] != 0)
            {
                T along = T.MultiplyAdd(cyclesX, line[0], cyclesY * line[1]);
                T factor = LaneMath.Exp(along * along * -0.5f);
                (cos, sin) = (cos * factor, sin * factor);
            }

            cos.Store(phases);
            sin.Store(phases + T.Count);
        }
    }
}
