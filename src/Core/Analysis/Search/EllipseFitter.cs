using PwS.Analysis.Likelihood;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Search;

/// <summary>A resolved object's place and extent.</summary>
/// <param name="Snr">Against the patch's covariance.</param>
/// <param name="Dilution">The square of its S/N over that of a point with the same flux.</param>
/// <param name="MeanError">Of the mean of its two variances, in cells².</param>
/// <param name="ShearError">Of half their difference.</param>
/// <param name="FluxError">The share of its flux by which those leave it in doubt.</param>
internal readonly record struct EllipseFit(
    double X, double Y, Extent Extent, double Snr, double Dilution, double MeanError, double ShearError,
    double FluxError)
{
    /// <summary>The S/N, against the patch's covariance, by which its top is flatter than the Gaussian's.</summary>
    public double Flatness { get; init; }

    /// <summary>
    /// Whether it is so near the limit on its size that its skirts were cut, and it may be much wider.
    /// </summary>
    public bool IsWidest => Extent.Mean > 0.6 * SizeScan.Widest || Extent.Major > 0.97 * EllipseFitter.WidestMajor;

    /// <summary>What is subtracted. Most faint objects show no shear, and a round one costs much less.</summary>
    public Extent Shown => Extent.Major - Extent.Minor > 4 * ShearError ? Extent : new(Extent.Mean, Extent.Mean, 0);
}

/// <summary>
/// Fits an elliptical Gaussian to a filtered peak, by Fisher scoring. With G its transform, the matched filter is G
/// times a point's: the image summed under the Gaussian, over the root of the mean of G² in the filter's power.
/// </summary>
internal sealed class EllipseFitter(ModeLayout layout, GaussianSums sums)
{
    /// <summary>In cells²: what the widest cutout holds out to three deviations.</summary>
    public const double WidestMajor = 25;

    /// <summary>
    /// The prior's deviation of each part of the shear: a share of the mean variance, for axis ratios up to about 2;
    /// and a share of a filtered point's, since Planck's beams have axis ratios of 1.04 to 1.4.
    /// </summary>
    private const double OwnShear = 0.45, BeamShear = 0.2;

    private const int MaxRounds = 20;

    /// <summary>[node]: the mean of G² round each, for the last fit.</summary>
    public float[] Powers { get; } = new float[layout.Nodes];

    /// <param name="start">The place in the image, and a first extent.</param>
    /// <param name="shares">Each node's share of the filter's power.</param>
    /// <param name="variance">The filter's local variance.</param>
    /// <param name="curvature">Its mean square wavenumber.</param>
    /// <param name="prior">The mean and deviation of the logarithm of the mean variance.</param>
    public EllipseFit Fit(
        (double X, double Y, Extent Extent) start, ReadOnlySpan<float> shares, double variance, double curvature,
        (double Mean, double Deviation) prior)
    {
        var (x, y, extent) = start;
        for (int round = 1; ; round++)
        {
            var data = sums.Ellipse(x, y, extent.Major, extent.Minor, extent.Angle);
            var (m, u, v, uu, vv, uv) = Moments(extent, shares, []);
            double height = Math.Max(data.Sum / m, 1e-6), weight = height * height / variance;
            double mean = extent.Mean, shear = (extent.Major - extent.Minor) / 2;

            // Slopes and information of ln L, with the height at its best for each shape.
            double byMajor = weight * ((data.Uu / height) + (u / 2)), byMinor = weight * ((data.Vv / height) + (v / 2));
            double onMean = 1 / Arithmetic.Square(prior.Deviation * mean);
            double onShear = 1 / (Arithmetic.Square(OwnShear * mean) + Arithmetic.Square(BeamShear / curvature));
            double aa = (weight * (uu + (2 * uv) + vv - ((u + v) * (u + v) / m)) / 4) + onMean;
            double ae = weight * (uu - vv - ((u + v) * (u - v) / m)) / 4;
            double ee = (weight * (uu - (2 * uv) + vv - ((u - v) * (u - v) / m)) / 4) + onShear;
            double a = byMajor + byMinor - (onMean * mean * (Math.Log(mean) - prior.Mean));
            double e = byMajor - byMinor - (onShear * shear), determinant = (aa * ee) - (ae * ae);
            double stepMean = ((ee * a) - (ae * e)) / determinant, stepShear = ((aa * e) - (ae * a)) / determinant;
            double turn = weight * data.Uv / height / ((weight * uv) + onShear);
            double stepU = data.U / (height * u), stepV = data.V / (height * v);
            double gain = (a * stepMean) + (e * stepShear)
                + (weight * ((uv * turn * turn) + (u * stepU * stepU) + (v * stepV * stepV)));
            if (!(gain > 0.02 + (1e-7 * weight)) || round == MaxRounds)
            {
                double meanError = double.Hypot(Math.Sqrt(ee / determinant), SizeScan.BeamTolerance / curvature);
                double snr = height * Math.Sqrt(m), fluxError = meanError * (u + v) / (2 * m);
                Moments(extent, shares, Powers);
                return new(x, y, extent, snr, m, meanError, Math.Sqrt(aa / determinant), fluxError)
                {
                    Flatness = Flatness(
                        (x, y, extent), shares, (data.Sum, -2 * (data.Uu + data.Vv)), (m, u + v, uu + (2 * uv) + vv)),
                };
            }

            // The information is that expected, so far from the peak a step may be too long.
            double scale = Math.Sqrt((1 / curvature) + mean);
            double size = Math.Max(double.Hypot(stepU, stepV) / scale, double.Hypot(stepShear, turn) / (scale * scale));
            double share = Math.Min(round < 6 ? 1 : 0.5, 0.5 / size);
            var (sin, cos) = Math.SinCos(extent.Angle);
            x = Math.Clamp(x + (share * ((cos * stepU) - (sin * stepV))), start.X - scale, start.X + scale);
            y = Math.Clamp(y + (share * ((sin * stepU) + (cos * stepV))), start.Y - scale, start.Y + scale);
            mean = Math.Clamp(mean + (share * stepMean), mean / 3, Math.Min(mean + (scale * scale), SizeScan.Widest));
            (shear, turn) = (shear + (share * stepShear), share * turn);
            double length =
                Math.Min(double.Hypot(shear, turn), Math.Min(mean - GaussianSums.LeastVariance, WidestMajor - mean));
            extent = new(mean + length, mean - length, extent.Angle + (Math.Atan2(turn, shear) / 2));
        }
    }

    /// <summary>What a point's filter lacks at the centre, beyond what the flux and the size could mend.</summary>
    /// <param name="data">The image's sums under G and k²G.</param>
    /// <param name="gram">The sums of the power under G², k²G² and k⁴G².</param>
    private double Flatness(
        (double X, double Y, Extent Extent) fit, ReadOnlySpan<float> shares, (double A, double B) data,
        (double Aa, double Ab, double Bb) gram)
    {
        var (a, u, v, _, _, _) = GaussianSums.Moments(
            fit.Extent.Major / 2, fit.Extent.Minor / 2, (float)layout.Wavenumber(0), shares[..layout.Nodes], []);
        double b = u + v, determinant = (gram.Aa * gram.Bb) - (gram.Ab * gram.Ab);
        double first = ((gram.Bb * a) - (gram.Ab * b)) / determinant;
        double second = ((gram.Aa * b) - (gram.Ab * a)) / determinant;

        // The floor is for the sums' own error, which is all that is left of a Gaussian as narrow as a point.
        return ((first * data.A) + (second * data.B) - sums.Round(fit.X, fit.Y, 0))
            / Math.Sqrt(Math.Max(1 - (first * a) - (second * b), 0.01));
    }

    private (double M, double U, double V, double Uu, double Vv, double Uv) Moments(
        in Extent extent, ReadOnlySpan<float> shares, Span<float> means) =>
        GaussianSums.Moments(extent.Major, extent.Minor, (float)layout.Wavenumber(0), shares[..layout.Nodes], means);
}
