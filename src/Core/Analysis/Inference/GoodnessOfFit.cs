using PwS.Analysis.Likelihood;
using PwS.Analysis.Search;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Inference;

/// <summary>How well a template fits.</summary>
/// <param name="ChiSquare">Of the filters' outputs at the peak, and of the peak's width.</param>
/// <param name="Freedom">Its degrees of freedom.</param>
/// <param name="IsPoor">The misfit is both significant and a real share of the object.</param>
/// <param name="IsExtended">The peak is both significantly and appreciably wider than the template's.</param>
internal readonly record struct FitQuality(double ChiSquare, int Freedom, bool IsPoor, bool IsExtended);

/// <summary>A flux density in one channel, in Jy.</summary>
internal readonly record struct ChannelFlux(float Value, float Error);

/// <summary>
/// Tests a fit against its cutout, and measures its flux channel by channel.
/// </summary>
internal sealed class GoodnessOfFit(PatchLikelihood likelihood, Scanner scanner)
{
    /// <summary>In standard deviations, and as a share of the object's S/N.</summary>
    private const double Significant = 4, Appreciable = 0.03;

    /// <summary>A χ² of this many times its degrees of freedom is a poor fit, however bright the object.</summary>
    private const double Gross = 20;

    private readonly float[] _directions = new float[likelihood.Classes.Length * TemplateBasis.MaxCount];
    private readonly ChannelTemplates _channels = new(likelihood);
    private int _generation;

    private int Lanes => likelihood.Bank.Lanes;

    /// <param name="levels">The local variance of each class's filter.</param>
    /// <param name="gathered">The resolved object that the cutout shows as a point, if any.</param>
    public FitQuality Test(Cutout cutout, in LocalFit found, ReadOnlySpan<double> levels, EllipseFit? gathered = null)
    {
        var (peak, snr) = (found.Fit.Object, found.Fit.Snr);
        ClassFilter filter = likelihood.Classes[peak.Class];
        Span<float> unit = stackalloc float[Lanes], misfit = stackalloc float[Lanes];
        cutout.Read(peak.X, peak.Y, misfit);
        filter.Damp(peak.Shape, misfit);
        foreach (ref float output in misfit[..likelihood.Geometry.Channels])
        {
            output *= (float)Math.Sqrt(gathered?.Dilution ?? 1);
        }

        filter.Plain.Template(peak.Shape, unit);
        Sums.Normalise(unit);
        Sums.AddScaled(unit, -Sums.Dot(unit, misfit), misfit);
        filter.Unit(peak.Shape, unit);
        var (excess, deviation) = peak.IsCovered ? new(0, 1)
            : gathered is { } shape ? new(shape.Flatness, Math.Sqrt(found.Variance * shape.Dilution))
            : Flanks.Of(likelihood, cutout, found, unit);

        double chiSquare = Covariance(levels).Quadratic(misfit, inverse: true)
            + (excess * excess / (deviation * deviation));
        int freedom = Math.Max(1, likelihood.Bank.Count - filter.Model.Detection.Axes.Length);
        double spread = 2.0 / (9 * freedom), sigmas = (Math.Cbrt(chiSquare / freedom) - 1 + spread) / Math.Sqrt(spread);
        bool poor = chiSquare > Gross * freedom
            || (sigmas > Significant
                && Sums.Dot(misfit, misfit) + (excess * excess) > Arithmetic.Square(Rivals.PoorShare * snr));
        return new(chiSquare, freedom, poor, excess > Significant * deviation && excess > Appreciable * snr);
    }

    /// <summary>The fluxes of the fitted profile with no spectrum assumed, each with all the others free.</summary>
    public void MeasureFluxes(
        Cutout cutout, in SourceParameters peak, ReadOnlySpan<double> levels, double gain, Span<ChannelFlux> fluxes)
    {
        Span<float> outputs = stackalloc float[Lanes], space = stackalloc float[fluxes.Length * Lanes];
        cutout.Read(peak.X, peak.Y, outputs);
        ReadOnlySpan<float> estimators = _channels.Estimators(peak.Class, peak.Shape[Shape.Radius], space);
        LocalCovariance covariance = Covariance(levels);
        for (int c = 0; c < fluxes.Length; c++)
        {
            ReadOnlySpan<float> estimator = estimators.Slice(c * Lanes, Lanes);
            fluxes[c] = new(
                (float)(Sums.Dot(estimator, outputs) / gain),
                (float)(Math.Sqrt(covariance.Quadratic(estimator, inverse: false)) / gain));
        }
    }

    private Span<float> Direction(int index) => _directions.AsSpan(index * Lanes, Lanes);

    private LocalCovariance Covariance(ReadOnlySpan<double> levels)
    {
        for (int i = 0; _generation != likelihood.Bank.Generation && i < levels.Length; i++)
        {
            scanner.Typical(i).Unit.CopyTo(Direction(i));
            for (int j = 0; j < i; j++)
            {
                Sums.AddScaled(Direction(j), -Sums.Dot(Direction(j), Direction(i)), Direction(i));
            }

            if (Sums.Normalise(Direction(i)) < 0.1f)
            {
                Direction(i).Clear();
            }
        }

        _generation = likelihood.Bank.Generation;
        return new(_directions, levels);
    }
}
