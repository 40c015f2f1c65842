using PwS.Foundation.Kernels;

namespace PwS.Analysis.Background;

/// <summary>
/// Gaussian smoothing of a small square map, with a kernel that is 1 at its centre and zeros outside.
/// </summary>
internal sealed class TileBlur(int side)
{
    /// <summary>
    /// The source with zeros beside each row, and the result along the rows with zeros above and below.
    /// </summary>
    private readonly Aligned _lines = new(((2 * side) + 1) * side), _rows = new(3 * side * side);

    public void Apply(ReadOnlySpan<float> source, double sigma, Span<float> destination)
    {
        int radius = Math.Min((int)(3 * sigma) + 1, side);
        Span<float> kernel = stackalloc float[(2 * radius) + 1];
        for (int i = 0; i < kernel.Length; i++)
        {
            kernel[i] = (float)Math.Exp(-0.5 * (i - radius) * (i - radius) / (sigma * sigma));
        }

        for (int y = 0; y < side; y++)
        {
            source.Slice(y * side, side).CopyTo(_lines.AsSpan(side + (2 * y * side)));
        }

        for (int y = 0; y < side; y++)
        {
            Sums.Mix(kernel, _lines.AsSpan(side + (2 * y * side) - radius), 1, _rows.AsSpan((side + y) * side, side));
        }

        Sums.Mix(kernel, _rows.AsSpan((side - radius) * side), side, destination);
    }
}
