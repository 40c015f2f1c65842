using PwS.Analysis.Likelihood;
using PwS.Analysis.Search;
using PwS.Foundation.Common;
using PwS.Model.Sources;

namespace PwS.Analysis.Inference;

/// <summary>Turns a fit and its posterior into a candidate: estimates, errors, goodness of fit and flags.</summary>
/// <param name="positions">Working space, if the caller keeps some.</param>
internal sealed class CandidateBuilder(Residual residual, double interval, PositionGrid? positions = null)
{
    /// <summary>The share of a template that neighbours explain, above which it is flagged.</summary>
    private const double Blended = 0.02;

    /// <summary>A gap is an edge, not a hole, if it takes this share of the sky within twelve widths.</summary>
    private const double EdgeShare = 0.22;

    /// <summary>
    /// Neighbours too faint to subtract pull a position further than Gaussian noise of their power would. Without this
    /// factor the 95% radius holds 94% of simulated objects: see validation/derive_position_error.py.
    /// </summary>
    private const double Confusion = 1.04;

    /// <summary>An error in ln evidence that is a factor of e: the nodes then miss most of the posterior.</summary>
    private const double GreatestLnError = 1;

    private readonly GoodnessOfFit _goodness = new(residual.Likelihood, residual.Scanner);
    private PositionGrid? _positions = positions;

    /// <param name="data">What was fitted.</param>
    /// <param name="found">The likelihood's peak.</param>
    /// <param name="posterior">Its posterior.</param>
    /// <param name="levels">The background's level there in each class's filter.</param>
    /// <param name="fluxes">Receives the flux in each channel.</param>
    public Candidate Describe(
        IsolatedPeak data, in LocalFit found, Posterior posterior, ReadOnlySpan<double> levels,
        Span<ChannelFlux> fluxes)
    {
        var (peak, problem, patch) = (found.Fit.Object, posterior.Problem, residual.Patch);
        _goodness.MeasureFluxes(problem.Cutout, peak, levels, problem.Gain, fluxes);
        FitQuality quality = Test(data, found, levels);
        double x = problem.Region.X + posterior.Position.Mean.X, y = problem.Region.Y + posterior.Position.Mean.Y;
        double cell = 1 / (patch.Projection.CellsPerRadian * patch.Projection.Stretch(x, y));
        var candidate = new Candidate
        {
            Position = patch.Projection.ToSky(x, y),
            Class = peak.Class,
            Snr = found.Snr,
            ChiSquare = quality.ChiSquare,
            Freedom = quality.Freedom,
            Background = found.Background.Variance / (problem.Gain * problem.Gain),
            PositionError = Math.Max(posterior.Position.Radius95, found.Leeway) * cell * Confusion,
            Flags = GapFlags(x, y, found.Fit.Width)
                | (IsBlend(found) ? RowFlags.Blend : 0)
                | (quality.IsPoor ? RowFlags.PoorFit : 0) | (quality.IsExtended ? RowFlags.Extended : 0),
        };
        Summarise(peak, posterior, ref candidate);
        if (data.Gathered is { } shape && !peak.Extent.IsPoint)
        {
            Spread(shape, found.Fit.Curvature, fluxes, ref candidate);
        }
        else if (data.Sizes[peak.Class] is { Missed: not 0 } size)
        {
            candidate.Amplitude = candidate.Amplitude.Scaled(1 + size.Missed).Widened(size.MissedError);
        }

        candidate.Amplitude = candidate.Amplitude.Widened(
            Allowed(problem.Filter.Model.Source.AmplitudeError, problem.Priors.Shapes.Amplitude, candidate.Amplitude));
        return candidate;
    }

    public static RowFlags FlagsOf(double lnEvidenceError) =>
        lnEvidenceError > GreatestLnError ? RowFlags.Unconverged : 0;

    public FitQuality Test(IsolatedPeak data, in LocalFit found, ReadOnlySpan<double> levels) =>
        _goodness.Test(data.Cutout, found, levels, data.Gathered);

    /// <summary>What a prior leaves of a further error, as a share: all of it, unless the prior is as narrow.</summary>
    private static double Allowed(double share, Prior prior, in Estimate estimate)
    {
        double mode = Math.Clamp(estimate.Mode, prior.Min, prior.Max);
        double LnAt(double value) =>
            value >= prior.Min && value <= prior.Max ? prior.LnDensity(value) : double.NegativeInfinity;
        double lnRatio = Math.Max(LnAt(mode * (1 - share)), LnAt(mode * (1 + share))) - LnAt(mode);

        // These are precisions of the amplitude's logarithm. The further error lowers the likelihood's, not the
        // prior's.
        double ofPrior = -2 * lnRatio / (share * share), before = Arithmetic.Square(estimate.Mean / estimate.Error);
        double after = ofPrior + (1 / ((1 / Math.Max(before - ofPrior, 0)) + (share * share)));
        return lnRatio < 0 ? Math.Sqrt(Math.Max((1 / after) - (1 / before), 0)) : share;
    }

    /// <summary>Whether the data, and not just the prior, hold a posterior against one of its bounds.</summary>
    private static bool Presses(in Estimate estimate, Axis axis)
    {
        double range = axis.Max - axis.Min, low = axis.Coordinate(estimate.Low), high = axis.Coordinate(estimate.High);
        return high - low < 0.05 * range && Math.Min(low - axis.Min, axis.Max - high) < 1e-6 * range;
    }

    private bool IsBlend(in LocalFit found) => found.Blending > Blended || found.Fit.Object.IsCovered
        || (found.Blending > 0 && residual.Fitter.Neighbours.IsNested(found.Fit));

    private void Summarise(in SourceParameters peak, Posterior posterior, ref Candidate candidate)
    {
        Problem problem = posterior.Problem;
        ShapeSpace space = problem.Priors.Shapes;
        Span<double> errors = stackalloc double[1 + space.Axes.Length];
        Hessian.Errors(problem, peak, errors);
        double amplitude = peak.Amplitude / problem.Gain;
        candidate.Amplitude =
            posterior.SummariseAmplitude(interval) with { Likeliest = amplitude, LikeliestError = errors[0] };
        bool presses = amplitude > space.Amplitude.Max || amplitude + (3 * errors[0]) < space.Amplitude.Min;
        for (int slot = 0; slot < Shape.Length; slot++)
        {
            candidate.Shape[slot] = Estimate.Fixed(space.Median[slot]);
        }

        for (int i = 0; i < space.Axes.Length; i++)
        {
            Axis axis = space.Axes[i];
            candidate.Shape[axis.Slot] = posterior.Summarise(axis, interval) with
            {
                Likeliest = peak.Shape[axis.Slot],
                LikeliestError = errors[1 + i],
            };
            presses |= Presses(candidate.Shape[axis.Slot], axis);
        }

        candidate.Flags |= presses ? RowFlags.PriorBound : 0;
        if (problem.Filter.Model.Source.IsCluster && candidate.Shape[Shape.Radius] is { Mean: > 0 } radius)
        {
            Shape means = default;
            for (int slot = 0; slot < Shape.Length; slot++)
            {
                means[slot] = candidate.Shape[slot].Mean;
            }

            candidate.Sizes = SizeLikelihood.Of(problem, means, radius.Error, _positions ??= new());
        }
    }

    /// <summary>Gives a gathered object its shape, and the errors that come with it.</summary>
    private void Spread(in EllipseFit shape, double curvature, Span<ChannelFlux> fluxes, ref Candidate candidate)
    {
        candidate.Outline = Outline.Of(shape, curvature, residual.Patch.Projection);
        candidate.Amplitude = candidate.Amplitude.Widened(shape.FluxError);
        candidate.PositionError *= Math.Sqrt(1 + (curvature * shape.Extent.Mean));
        candidate.Flags |= RowFlags.Extended;
        foreach (ref ChannelFlux flux in fluxes)
        {
            double error = double.Hypot(flux.Error / Math.Sqrt(shape.Dilution), shape.FluxError * flux.Value);
            flux = flux with { Error = (float)error };
        }
    }

    private RowFlags GapFlags(double x, double y, double width)
    {
        var image = residual.Image;
        if (image.GapsNear(x, y, 3 * width).Empty > 0)
        {
            return image.GapsNear(x, y, 12 * width).Empty > EdgeShare ? RowFlags.Edge : RowFlags.Hole;
        }

        return image.GapsNear(x, y, width).Partial > 0 ? RowFlags.Hole : RowFlags.None;
    }
}
