using System.Runtime.CompilerServices;

namespace PwS.Foundation.Kernels;

/// <summary>The likelihood's sum over channels: P(η) of the paper's equation (15), for two filters at once.</summary>
internal static unsafe class ModeFilter
{
    private const int Block = ModeLayout.Block, Pitch = LineTransform.Pitch;

    /// <summary>Applies two filters to one band of the channels' modes.</summary>
    /// <param name="filters">[filter][channel].</param>
    /// <param name="pair">Which two.</param>
    /// <param name="lines">
    /// Each half receives one filter's modes, as lines along x for a <see cref="LineTransform"/>. The places beyond the
    /// band's reach are left as they are.
    /// </param>
    public static void Apply(
        ModeLayout layout, int band, ReadOnlySpan<float> modes, in RadialRows filters, (int First, int Second) pair,
        Span<float> lines)
    {
        if (Lanes16.IsAccelerated)
        {
            Apply<Lanes16>(layout, band, modes, filters, pair, lines);
        }
        else
        {
            Apply<Lanes8>(layout, band, modes, filters, pair, lines);
        }
    }

    public static void Apply<T>(
        ModeLayout layout, int band, ReadOnlySpan<float> modes, in RadialRows filters, (int First, int Second) pair,
        Span<float> lines)
        where T : struct, ILanes<T>
    {
        int channels = modes.Length / (2 * layout.Count), size = layout.Size;
        var (middle, reach) = layout.Bands[band];
        nint pitch = filters.Pitch, each = channels * pitch, between = (pair.Second - pair.First) * each;
        nint second = lines.Length / 2;
        ArgumentOutOfRangeException.ThrowIfLessThan(second, size * Pitch);
        fixed (float* rows = filters.Values.AsSpan(pair.First * (int)each, (int)(between + each)))
        fixed (float* data = modes, result = lines)
        {
            // The modes at x and −x have the same weights.
            for (int x = 0; x <= reach; x++)
            {
                for (int lane = 0; lane < Block; lane += T.Count)
                {
                    var reader = new RadialReader<T>(layout, middle + (x * Block) + lane);
                    float* p = data + (2 * channels * (middle + (x * Block))) + lane;
                    float* q = data + (2 * channels * (middle - (x * Block))) + lane;
                    T a = 0f, b = 0f, c = 0f, d = 0f, e = 0f, f = 0f, g = 0f, h = 0f;
                    for (float* row = rows; row < rows + each; row += pitch, p += 2 * Block, q += 2 * Block)
                    {
                        T one = reader.At(row), other = reader.At(row + between);
                        T real = T.Load(p), imag = T.Load(p + Block);
                        T.AddProduct(ref a, one, real);
                        T.AddProduct(ref b, one, imag);
                        T.AddProduct(ref c, other, real);
                        T.AddProduct(ref d, other, imag);
                        real = T.Load(q);
                        imag = T.Load(q + Block);
                        T.AddProduct(ref e, one, real);
                        T.AddProduct(ref f, one, imag);
                        T.AddProduct(ref g, other, real);
                        T.AddProduct(ref h, other, imag);
                    }

                    Store(a, b, c, d, result + (x * Pitch) + lane, second);
                    Store(e, f, g, h, result + ((-x & (size - 1)) * Pitch) + lane, second);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<T>(T real, T imag, T otherReal, T otherImag, float* to, nint second)
        where T : struct, ILanes<T>
    {
        real.Store(to);
        imag.Store(to + Block);
        otherReal.Store(to + second);
        otherImag.Store(to + second + Block);
    }
}
