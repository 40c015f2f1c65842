namespace PwS.Foundation.Kernels;

/// <summary>The channels' modes round each ring, with their phases referred to one place.</summary>
internal static unsafe class RingSums
{
    /// <summary>
    /// Fills [ring][channel] with the sums over the half plane of the real part, and of the imaginary part times each
    /// wavenumber in cycles. A round object at the place has only the first, and one beside it the others too.
    /// </summary>
    public static void About(
        ModeLayout layout, ReadOnlySpan<float> modes, (double X, double Y) place,
        Span<(float Real, float X, float Y)> sums)
    {
        const int Block = ModeLayout.Block;
        int channels = sums.Length / (layout.Nodes - 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(modes.Length, 2 * layout.Count * channels);
        float turnsX = (float)(place.X / layout.Size), turnsY = (float)(place.Y / layout.Size);
        var totals = new RingTotals(layout, 3 * channels);
        fixed (float* data = modes, values = totals.Values)
        {
            foreach (var (band, (middle, reach)) in layout.Bands.Index())
            {
                // The modes at x and −x lie in the same rings.
                for (int x = 0; x <= reach; x++)
                {
                    Array.Clear(totals.Values);
                    for (int i = 0; i < (x > 0 ? 4 : 2); i++)
                    {
                        int lane = i % 2 * 8, m = middle + ((i < 2 ? x : -x) * Block) + lane;
                        Lanes8 kx = layout.CyclesX[m], ky = Lanes8.Load(layout.CyclesY.AsSpan(m));
                        LaneMath.Phase(Lanes8.MultiplyAdd(kx, turnsX, ky * turnsY), out Lanes8 cos, out Lanes8 sin);
                        float* p = data + ModeLayout.Offset(m, 0, channels), to = values + lane;
                        for (int c = 0; c < channels; c++, p += 2 * Block, to += 3 * Block)
                        {
                            Lanes8 real = Lanes8.Load(p), imaginary = Lanes8.Load(p + Block);
                            Lanes8 odd = Lanes8.MultiplyAdd(real, sin, imaginary * cos);
                            (Lanes8.MultiplyAdd(real, cos, Lanes8.Load(to)) - (imaginary * sin)).Store(to);
                            Lanes8.MultiplyAdd(odd, kx, Lanes8.Load(to + Block)).Store(to + Block);
                            Lanes8.MultiplyAdd(odd, ky, Lanes8.Load(to + (2 * Block))).Store(to + (2 * Block));
                        }
                    }

                    totals.Add(middle + (x * Block));
                }

                totals.EndBand(band);
            }
        }

        for (int i = 0; i < sums.Length; i++)
        {
            float Total(int part) => (float)totals.Plain(i / channels, (3 * (i % channels)) + part);
            sums[i] = (Total(0), Total(1), Total(2));
        }
    }
}
