using PwS.Analysis.Likelihood;
using PwS.Foundation.Kernels;
using PwS.Model.Sources;

namespace PwS.Analysis.Search;

/// <summary>
/// Finds the sizes of compact objects. A resolved one is then gathered: in its cutout it is replaced by a point with
/// the same flux in each channel, and the noise is raised to keep its S/N. All later steps treat it as a point.
/// </summary>
internal sealed class Resolver(PatchLikelihood likelihood, Scene scene, Scanner scanner)
{
    /// <summary>Below this S/N no size shows, and only a class that is always resolved is given one.</summary>
    private const double LeastSnr = 7;

    /// <summary>Unless both a peak and the excess of its flanks have this S/N.</summary>
    private const double WideSnr = 3.5;

    /// <summary>
    /// Such a class is tried where it has the first share of the density of a peak's own class, and its filter keeps
    /// the second share of the peak's S/N.
    /// </summary>
    private const double LeastDensity = 0.02, LeastOverlap = 0.8;

    /// <summary>Chance pairs are rarer than drawn-out objects, so two points must gain this χ².</summary>
    private const double PairMargin = 6;

    /// <summary>In cells: the first cutout's reach.</summary>
    private const int NarrowReach = 4;

    private readonly SizeScan _scan = new(likelihood);
    private readonly GaussianSums _sums = new();
    private readonly Response _response = new(likelihood);
    private readonly float[] _shares = new float[Sums.Padded(likelihood.Geometry.Layout.Nodes)];

    /// <summary>[class]: the last peak's flux as a point.</summary>
    private readonly double[] _fluxes = new double[likelihood.Negative];

    /// <summary>[channel][lane]: the response to a point in each.</summary>
    private readonly float[] _points = new float[likelihood.Geometry.Channels * TemplateBasis.MaxCount];
    private EllipseFitter? _ellipses;
    private int _generation;

    private EllipseFitter Ellipses => _ellipses ??= new(likelihood.Geometry.Layout, _sums);

    /// <summary>Whether a fit's size could matter.</summary>
    public bool Suits(IsolatedPeak data, in LocalFit found)
    {
        SourceParameters peak = found.Fit.Object;
        if (likelihood.Classes[peak.Class].Model is not { IsPlainPoint: true, IsNegative: false })
        {
            return false;
        }

        Span<float> unit = stackalloc float[likelihood.Bank.Lanes];
        likelihood.Classes[peak.Class].Unit(peak.Shape, unit);
        double least = LeastDensity * likelihood.DensityAt(peak.Class, peak.X, peak.Y);
        bool suits = !peak.Extent.IsPoint, plain = found.Snr > LeastSnr || HidesMore(data, found);
        for (int index = 0; !suits && index < likelihood.Negative; index++)
        {
            suits = likelihood.Models[index].Source.Size is { } sizes && (plain
                || (sizes.Share == 1 && likelihood.DensityAt(index, peak.X, peak.Y) > least
                    && scanner.Strongest(index, unit).Response > LeastOverlap));
        }

        return suits;
    }

    /// <summary>
    /// Whether a low peak may be the core of a far brighter, wider object. Such an object is its own clutter, or its
    /// flanks stand high.
    /// </summary>
    public bool HidesMore(IsolatedPeak data, in LocalFit found)
    {
        SourceParameters peak = found.Fit.Object;
        if (found.Background.Smothers(found.Fit.Snr))
        {
            return true;
        }

        if (found.Snr < WideSnr
            || likelihood.Classes[peak.Class].Model is not { IsPlainPoint: true, IsNegative: false })
        {
            return false;
        }

        Span<float> unit = stackalloc float[likelihood.Bank.Lanes];
        likelihood.Classes[peak.Class].Unit(peak.Shape, unit);
        return Flanks.Of(likelihood, data.Cutout, found, unit) is var flanks
            && flanks.Excess > WideSnr * flanks.Deviation;
    }

    /// <summary>
    /// Scans a fit's sizes and notes each class's odds in its data. The result holds the wider cutout that
    /// <see cref="Gather"/> needs.
    /// </summary>
    public IsolatedPeak Scan(IsolatedPeak data, in LocalFit found)
    {
        for (int reach = ReachFor(found.Fit.Object.Extent.Major); ; reach = Math.Min(2 * reach, Cutout.WidestReach))
        {
            IsolatedPeak around = Scan(data.Own, found, reach);
            double widest = 0;
            for (int index = 0; index < likelihood.Negative; index++)
            {
                data.Sizes[index] = _scan.For(index, _fluxes[index]);
                widest = Math.Max(widest, data.Sizes[index].IsResolved ? data.Sizes[index].Variance : 0);
            }

            if (ReachFor(widest) <= reach)
            {
                return around;
            }

            around.Dispose();
        }
    }

    /// <summary>Fits the shape of a peak that was just scanned, and gathers it in its data.</summary>
    /// <returns>False if it is better left as a point.</returns>
    public bool Gather(IsolatedPeak data, IsolatedPeak around, in LocalFit found)
    {
        SourceParameters peak = found.Fit.Object;
        if (data.Sizes[peak.Class] is not { IsResolved: true, Variance: var typical })
        {
            return false;
        }

        SizeDistribution sizes = likelihood.Models[peak.Class].Source.Size!;
        double median = likelihood.Models[peak.Class].VarianceOf(sizes.MedianArcmin);
        var (left, top, _) = around.Cutout.Square;
        EllipseFit fit = Ellipses.Fit(
            (peak.X - left, peak.Y - top, peak.Extent.IsPoint ? new(typical, typical, 0) : peak.Extent), _shares,
            found.ModelVariance, found.Fit.Curvature, (Math.Log(median), 2 * sizes.Scatter));
        if (PairGain(fit, found.Fit.Curvature) > PairMargin * found.Variance)
        {
            return false;
        }

        fit = fit with { X = fit.X + left, Y = fit.Y + top };
        Span<float> fluxes = stackalloc float[Sums.Padded(likelihood.Geometry.Channels)];
        MeasureFluxes(around.Cutout, peak, fluxes);
        foreach (bool spread in (ReadOnlySpan<bool>)[true, false])
        {
            _response.Reset(peak with { X = fit.X, Y = fit.Y, Extent = spread ? fit.Shown : default }, fluxes);
            data.Cutout.Add(_response, spread ? -1 : 1);
        }

        data.Gathered = fit;
        for (int index = 0; index < likelihood.Negative; index++)
        {
            // The gathered likelihood already has the gain of its own size.
            double gained = likelihood.Models[index].IsPlainPoint
                ? _scan.LnGain(index, _fluxes[index], fit.Extent.Mean)
                : 0;
            data.Sizes[index] = data.Sizes[index] with { LnFactor = data.Sizes[index].LnFactor - gained };
        }

        return true;
    }

    /// <summary>The χ² by which two points along an ellipse's major axis fit better than it does.</summary>
    private double PairGain(in EllipseFit fit, double curvature)
    {
        var (dx, dy) = fit.Extent.Line;
        double length = Math.Sqrt((dx * dx) + (dy * dy)), best = 0;
        if (!(length * length * curvature > 1))
        {
            return double.NegativeInfinity;
        }

        // An ellipse over two like points is a little longer than they are; a fainter one lies further out.
        const int Places = 5;
        const double Step = 0.3;
        Span<double> ahead = stackalloc double[Places], behind = stackalloc double[Places];
        for (int i = 0; i < Places; i++)
        {
            double along = Step * (i + 1);
            ahead[i] = _sums.Round(fit.X + (along * dx), fit.Y + (along * dy), 0);
            behind[i] = _sums.Round(fit.X - (along * dx), fit.Y - (along * dy), 0);
        }

        for (int apart = 0; apart < (2 * Places) - 1; apart++)
        {
            double overlap =
                likelihood.Radial.At(_shares.AsSpan(0, likelihood.Geometry.Layout.Nodes), Step * (apart + 2) * length);
            for (int i = Math.Max(apart - Places + 1, 0); i <= Math.Min(apart, Places - 1); i++)
            {
                double rest = behind[apart - i] - (overlap * ahead[i]);
                best = Math.Max(best, (ahead[i] * ahead[i]) + (rest * rest / (1 - (overlap * overlap))));
            }
        }

        return best - (fit.Snr * fit.Snr);
    }

    /// <summary>The cutout that holds a Gaussian of some variance out to three deviations.</summary>
    private static int ReachFor(double variance) =>
        Math.Clamp((int)(3.1 * Math.Sqrt(variance + GaussianSums.Sharpening)), NarrowReach, Cutout.WidestReach);

    private IsolatedPeak Scan(Detection? own, in LocalFit found, int reach)
    {
        SourceParameters peak = found.Fit.Object;

        // The first filters span every point source, and the rest only serve clusters.
        IsolatedPeak around = scene.Isolate(peak.X, peak.Y, reach, own, likelihood.Geometry.Channels);
        Span<float> unit = stackalloc float[likelihood.Bank.Lanes];
        likelihood.Classes[peak.Class].Unit(peak.Shape, unit);
        likelihood.Bank.PowerSpectrum(unit, _shares.AsSpan(0, likelihood.Geometry.Layout.Nodes));
        Sums.Scale(_shares, 1 / Sums.Total(_shares), _shares);
        var (left, top, side) = around.Cutout.Square;
        _sums.Load(around.Cutout.Values, side, unit[..Sums.Padded(likelihood.Geometry.Channels)]);
        _scan.Scan(_sums, (peak.X - left, peak.Y - top), _shares, found.Variance);
        around.Cutout.Read(peak.X, peak.Y, unit);
        for (int index = 0; index < _fluxes.Length; index++)
        {
            var (filter, response) = scanner.Strongest(index, unit);
            _fluxes[index] = response * filter.AmplitudeError / likelihood.Image.GainAt(peak.X, peak.Y);
        }

        return around;
    }

    /// <summary>The flux in each channel that best fits the last ellipse, with all the others free.</summary>
    private void MeasureFluxes(Cutout cutout, in SourceParameters peak, Span<float> fluxes)
    {
        var (lanes, channels) = (likelihood.Bank.Lanes, likelihood.Geometry.Channels);
        Span<float> outputs = stackalloc float[fluxes.Length];
        Span<float> spread = stackalloc float[channels * lanes], points = _points;
        _sums.Lanes(cutout.Values, outputs);
        likelihood.Bank.RespondByChannel(Ellipses.Powers, spread);
        if (_generation != likelihood.Bank.Generation)
        {
            _generation = likelihood.Bank.Generation;
            likelihood.Bank.RespondByChannel(likelihood.Classes[likelihood.Negative].Model.Profiles[0], points);
        }

        Span<double> normal = stackalloc double[channels * channels], solution = stackalloc double[channels];
        for (int c = 0; c < channels; c++)
        {
            Span<float> point = points.Slice(c * lanes, outputs.Length);
            point[channels..].Clear();
            solution[c] = Sums.Dot(point, outputs);
            for (int d = 0; d < channels; d++)
            {
                normal[(c * channels) + d] = Sums.Dot(point, spread.Slice(d * lanes, outputs.Length));
            }

            // The ridge leaves no flux in a channel that has no weight.
            normal[c * (channels + 1)] = (normal[c * (channels + 1)] * (1 + 1e-6)) + 1e-30;
        }

        likelihood.Classes[peak.Class].Model.Fluxes(peak.Shape, fluxes);
        Sums.Scale(fluxes, (float)peak.Amplitude, fluxes);
        if (Cholesky.Factor(normal, channels))
        {
            Cholesky.Solve(normal, solution);
            Cholesky.SolveTransposed(normal, solution);
            for (int c = 0; c < channels; c++)
            {
                fluxes[c] = (float)solution[c];
            }
        }
    }
}
