using System.Numerics;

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
        var step = Complex.FromPolarCoordinates(1, 2 * Math.PI * place.X / layout.Size);
        float turnsY = (float)(place.Y / layout.Size);
        using var totals = new RingTotals(layout, 3 * channels, weighted: false);
        fixed (float* data = modes, values = totals.Values)
        {
            foreach (var (band, (middle, reach)) in layout.Bands.Index())
            {
                Lookahead next = layout.Band(band + 1, data, channels, reach + 1);
                Lanes16 y = Lanes16.Load(layout.CyclesY.AsSpan(middle));
                LaneMath.Phase(y * turnsY, out Lanes16 cos, out Lanes16 sin);

                // The modes at x and −x lie in the same rings. Their phases along x are applied first.
                Complex turn = 1;
                for (int x = 0; x <= reach; x++, turn *= step)
                {
                    float* p = data + (2 * channels * (middle + (x * Block))), q = p - (4 * channels * x * Block);
                    Lanes16 even = (float)turn.Real * (x > 0 ? 1 : 0.5f), odd = (float)turn.Imaginary;
                    for (int c = 0; c < channels; c++, p += 2 * Block, q += 2 * Block)
                    {
                        Lanes16 sumReal = Lanes16.Load(p) + Lanes16.Load(q);
                        Lanes16 lessReal = Lanes16.Load(p) - Lanes16.Load(q);
                        Lanes16 sumImag = Lanes16.Load(p + Block) + Lanes16.Load(q + Block);
                        Lanes16 lessImag = Lanes16.Load(p + Block) - Lanes16.Load(q + Block);
                        Lanes16 real = (sumReal * even) - (lessImag * odd), imag = (sumImag * even) + (lessReal * odd);
                        Lanes16 across = (((lessReal * even) - (sumImag * odd)) * sin)
                            + (((lessImag * even) + (sumReal * odd)) * cos);
                        float* to = values + (3 * Block * c);
                        ((real * cos) - (imag * sin)).Store(to);
                        (across * x).Store(to + Block);
                        (((real * sin) + (imag * cos)) * y).Store(to + (2 * Block));
                    }

                    next.Step();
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
