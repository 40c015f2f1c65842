namespace PwS.Foundation.Kernels;

/// <summary>Sums of a filtered map's squares over the cells that count.</summary>
internal static unsafe class WindowedPower
{
    /// <summary>A window's width is a multiple of this.</summary>
    public const int Block = 8;

    /// <summary>
    /// Over a window, the weighted sum of (map − peak × shape)², and that of 1 − shape², which is its expectation.
    /// The map and its weights start at the window's corner. The kernel is [row][window, shape][width].
    /// </summary>
    /// <param name="weights">Empty if they are all 1. The expectation is then not summed.</param>
    public static (float Power, float Expected) Without(
        ReadOnlySpan<float> map, ReadOnlySpan<float> weights, int stride, ReadOnlySpan<float> kernel, int width,
        float peak) => Lanes16.IsAccelerated && width % Lanes16.Count == 0
        ? Without<Lanes16>(map, weights, stride, kernel, width, peak)
        : Without<Lanes8>(map, weights, stride, kernel, width, peak);

    public static (float Power, float Expected) Without<T>(
        ReadOnlySpan<float> map, ReadOnlySpan<float> weights, int stride, ReadOnlySpan<float> kernel, int width,
        float peak)
        where T : struct, ILanes<T>
    {
        int rows = kernel.Length / (2 * width), extent = ((rows - 1) * stride) + width;
        T power = 0f, expected = 0f, lessPeak = -peak;
        fixed (float* values = map[..extent], weight = weights.IsEmpty ? null : weights[..extent], first = kernel)
        {
            float* window = first;
            for (nint at = 0; at < extent; at += stride - width, window += width)
            {
                T row = 0f;
                for (float* end = window + width; window < end; window += T.Count, at += T.Count)
                {
                    T w = T.Load(window), shape = T.Load(window + width);
                    T rest = T.MultiplyAdd(shape, lessPeak, T.Load(values + at));
                    if (weight != null)
                    {
                        w *= T.Load(weight + at);
                        T.AddProduct(ref expected, w, 1f - (shape * shape));
                    }

                    T.AddProduct(ref row, w * rest, rest);
                }

                power += row;
            }
        }

        return (power.Sum(), expected.Sum());
    }
}
