namespace PwS.Foundation.Kernels;

/// <summary>The channels' cross-power, summed over the modes of each node.</summary>
internal static unsafe class CrossPower
{
    /// <summary>
    /// Fills the lower triangles of [node][channel][channel] with Σ share · Re(dₐ d*ᵦ) over the whole plane.
    /// </summary>
    public static void Sum(ModeLayout layout, ReadOnlySpan<float> modes, int channels, Span<double> power)
    {
        if (Lanes16.IsAccelerated)
        {
            Sum<Lanes16>(layout, modes, channels, power);
        }
        else
        {
            Sum<Lanes8>(layout, modes, channels, power);
        }
    }

    public static void Sum<T>(ModeLayout layout, ReadOnlySpan<float> modes, int channels, Span<double> power)
        where T : struct, ILanes<T>
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(modes.Length, 2 * layout.Count * channels);
        const int Block = ModeLayout.Block;
        using var totals = new RingTotals(layout, channels * (channels + 1) / 2, weighted: true);
        fixed (float* data = modes, products = totals.Values)
        {
            foreach (var (band, (middle, reach)) in layout.Bands.Index())
            {
                Lookahead next = layout.Band(band + 1, data, channels, reach + 1);

                // The modes at x and −x lie in the same rings.
                for (int x = 0; x <= reach; x++)
                {
                    float* right = data + (2 * channels * (middle + (x * Block)));
                    Multiply<T>(right, -4 * channels * x * Block, x > 0 ? 1 : 0, channels, products);
                    next.Step();
                    totals.Add(middle + (x * Block));
                }

                totals.EndBand(band);
            }
        }

        power.Clear();
        for (int ring = 0; ring < layout.Nodes - 1; ring++)
        {
            for (int a = 0, pair = 0; a < channels; a++)
            {
                for (int b = 0, place = ((ring * channels) + a) * channels; b <= a; b++, pair++, place++)
                {
                    power[place] += 2 * (totals.Plain(ring, pair) - totals.Upper(ring, pair));
                    power[place + (channels * channels)] += 2 * totals.Upper(ring, pair);
                }
            }
        }
    }

    /// <summary>Each pair of channels' products in one block, plus a share of those in another.</summary>
    /// <param name="other">The floats from the first block to that.</param>
    private static void Multiply<T>(float* block, nint other, float share, int channels, float* products)
        where T : struct, ILanes<T>
    {
        const int Block = ModeLayout.Block;
        for (int lane = 0; lane < Block; lane += T.Count)
        {
            float* to = products + lane, first = block + lane;
            for (float* p = first; p < first + (2 * Block * channels); p += 2 * Block)
            {
                T a = T.Load(p), b = T.Load(p + Block), c = T.Load(p + other) * share;
                T d = T.Load(p + other + Block) * share;
                for (float* q = first; q <= p; q += 2 * Block, to += Block)
                {
                    T own = T.MultiplyAdd(a, T.Load(q), b * T.Load(q + Block));
                    T.MultiplyAdd(c, T.Load(q + other), T.MultiplyAdd(d, T.Load(q + other + Block), own)).Store(to);
                }
            }
        }
    }
}
