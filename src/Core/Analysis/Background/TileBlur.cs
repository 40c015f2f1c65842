using PwS.Foundation.Kernels;

namespace PwS.Analysis.Background;

/// <summary>
/// Gaussian smoothing of a small square map, with a kernel that is 1 at its centre and zeros outside. Under a wide
/// kernel, neighbouring rows are added together first.
/// </summary>
internal sealed class TileBlur(int side)
{
    /// <summary>In deviations. The centre is then under half of it from its band's, and weighs over 0.94.</summary>
    private const double HighestBand = 0.7;

    /// <summary>The bands with zeros beside each, and the result along them with zeros above and below.</summary>
    private readonly Aligned _lines = new(((2 * side) + 1) * side), _rows = new(3 * side * side);

    public void Apply(ReadOnlySpan<float> source, double sigma, Span<float> destination)
    {
        int height = 1 << int.Log2(Math.Clamp((int)(HighestBand * sigma), 1, side / 4)), bands = side / height;
        int radius = Math.Min((int)(3 * sigma) + 1, side), reach = Math.Min((radius + height - 1) / height, bands);
        Span<float> kernel = stackalloc float[(2 * radius) + 1], ones = stackalloc float[height];
        ones.Fill(1);
        for (int band = 0; band < bands; band++)
        {
            Sums.Mix(ones, source[(band * height * side)..], side, _lines.AsSpan(side + (2 * band * side), side));
        }

        Sample(-radius / sigma, 1 / sigma, kernel);
        _rows.AsSpan((side + bands) * side, reach * side).Clear();
        for (int band = 0; band < bands; band++)
        {
            ReadOnlySpan<float> line = _lines.AsSpan(side + (2 * band * side) - radius);
            Sums.Mix(kernel, line, 1, _rows.AsSpan((side + band) * side, side));
        }

        kernel = kernel[..((2 * reach) + 1)];
        for (int row = 0; row < height; row++)
        {
            Sample((((height - 1) / 2.0) - row - (reach * height)) / sigma, height / sigma, kernel);
            for (int band = 0; band < bands; band++)
            {
                Span<float> own = destination.Slice(((band * height) + row) * side, side);
                Sums.Mix(kernel, _rows.AsSpan((side + band - reach) * side), side, own);
            }
        }
    }

    /// <summary>A unit Gaussian at even steps.</summary>
    private static void Sample(double first, double step, Span<float> kernel)
    {
        double value = Math.Exp(-0.5 * first * first), ratio = Math.Exp(-step * (first + (step / 2)));
        double fall = Math.Exp(-step * step);
        for (int i = 0; i < kernel.Length; i++, value *= ratio, ratio *= fall)
        {
            kernel[i] = (float)value;
        }
    }
}
