using PwS.Analysis.Likelihood;
using PwS.Analysis.Patches;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;
using PwS.Model.Sources;

namespace PwS.Analysis.Search;

/// <summary>
/// Point sources of negative flux, as a map has where too much of a source was subtracted. Below 217 GHz they resemble
/// clusters, so they are a rival to every class.
/// </summary>
internal sealed class NegativeSources(PatchLikelihood likelihood)
{
    /// <summary>The local S/N from which a trough is fitted as one. Noise makes none on a whole sky.</summary>
    public const double SureSnr = 7;

    /// <summary>The S/N above which their density is counted. Their counts are taken to fall as its inverse.</summary>
    private const double CountedSnr = 4;

    /// <summary>
    /// To be taken for one, a peak must gain this χ² over every class (3.5σ), and this share of its own, which a
    /// cluster's template may well miss.
    /// </summary>
    private const double Margin = 12, MarginShare = 0.03;

    private const int Spectra = 11;

    private readonly float[] _units = new float[Spectra * TemplateBasis.MaxCount];
    private int _generation;

    private ClassFilter Filter => likelihood.Classes[likelihood.Negative];

    /// <summary>From steep synchrotron to dust, with as many parameters as the frequencies can tell.</summary>
    public static ClassModel Model(PatchGeometry geometry)
    {
        var channels = geometry.Survey.Channels;
        double middle = Math.Sqrt(channels[0].Band.ReferenceGhz * channels[^1].Band.ReferenceGhz);
        int frequencies = DefaultClasses.CountFrequencies(channels);
        Prior index = frequencies > 1 ? new UniformPrior(new(-1.5, 3.5)) : new DeltaPrior(0);
        Prior curvature = frequencies > 3 ? new UniformPrior(new(-0.4, 0.4)) : new DeltaPrior(0);
        var priors = new Priors(new UniformPrior(new(1e-9, 1e9)), new DeltaPrior(0), [index, curvature]);
        var source = new SourceClass("negative", new RadioSpectrum(middle), new PointProfile(), 1, priors);
        return new(source, geometry) { IsNegative = true };
    }

    /// <summary>Whether a negative source's S/N is decisively above that of a class.</summary>
    public static bool Beats(double snr, double rivalSnr, double variance) =>
        snr > 0 && (1 - MarginShare) * snr * snr > Arithmetic.Square(Math.Max(rivalSnr, 0)) + (Margin * variance);

    /// <summary>The template that responds most to some outputs.</summary>
    public (Shape Shape, double Snr) Best(ReadOnlySpan<float> outputs)
    {
        (int Index, double Snr) best = (0, double.MinValue);
        for (int i = 0; i < Spectra; i++)
        {
            best = Sums.Dot(Unit(i), outputs) is var snr && snr > best.Snr ? (i, snr) : best;
        }

        return (ShapeOf(best.Index), best.Snr);
    }

    /// <summary>
    /// The ln evidence, with positions in cells, that a class's peak is one of them. Times their number per cell, it is
    /// their odds.
    /// </summary>
    public double LnEvidence(ReadOnlySpan<float> outputs, in LocalFit peak)
    {
        double noise = Math.Sqrt(peak.ModelVariance), top = Best(outputs).Snr / noise, mean = 0;
        for (int i = 0; top > 2 && i < Spectra; i++)
        {
            double snr = Math.Max(Sums.Dot(Unit(i), outputs) / noise, 0);
            mean += Math.Exp(((snr * snr) - (top * top)) / 2) / Spectra;
        }

        double amplitudes = Math.Sqrt(2 * Math.PI) * CountedSnr / (top * top);
        return (top * top / 2) + Math.Log(mean * amplitudes * 4 * Math.PI / (peak.Fit.Curvature * top * top));
    }

    private Shape ShapeOf(int index)
    {
        Shape shape = Filter.Model.Detection.Median;
        if (Filter.Model.Detection.Axes is [var axis, ..])
        {
            shape[axis.Slot] = axis.Prior.Quantile(index / (Spectra - 1.0));
        }

        return shape;
    }

    private Span<float> Unit(int index)
    {
        int lanes = likelihood.Bank.Lanes;
        for (int i = 0; _generation != likelihood.Bank.Generation && i < Spectra; i++)
        {
            Filter.Unit(ShapeOf(i), _units.AsSpan(i * lanes, lanes));
        }

        _generation = likelihood.Bank.Generation;
        return _units.AsSpan(index * lanes, lanes);
    }
}
