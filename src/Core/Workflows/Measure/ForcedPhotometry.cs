using PwS.Analysis.Calibration;
using PwS.Analysis.Inference;
using PwS.Analysis.Likelihood;
using PwS.Analysis.Search;
using PwS.Foundation.Common;
using PwS.Foundation.Configuration;
using PwS.Foundation.Kernels;
using PwS.Model.Sources;
using PwS.Output.Catalogues;

namespace PwS.Workflows.Measure;

/// <summary>
/// Measures at given places in one patch, with whatever else it holds removed.
/// </summary>
internal sealed class ForcedPhotometry(Residual residual, SearchPlan plan)
{
    /// <summary>A Gaussian prior is followed out to this many deviations.</summary>
    private const double PriorReach = 3.5;

    /// <summary>Above this S/N the likelihood's own peak holds the whole posterior of the position.</summary>
    private const double Peaked = 5;

    private readonly CandidateBuilder _builder = new(residual, plan.Settings.Inference.Interval);
    private readonly EvidenceEvaluator _evaluator = new(residual, plan, []);
    private readonly IIntegrator _integrator = IIntegrator.For(plan.Settings.Inference);
    public static PatchResult OffMap(SearchPlan plan, Target target)
    {
        const double None = double.NaN;
        var candidate = new Candidate
        {
            Position = target.Direction,
            Flags = RowFlags.OffMap,
            Amplitude = Estimate.None,
        };
        (candidate.Snr, candidate.ChiSquare) = (None, None);
        (candidate.Background, candidate.PositionError) = (None, None);
        var evidence = new ClassEvidence(None, None, None, 0, None) { Candidate = 0 };
        return new(
            -1, [new(target.Direction, 0, None, 0, 0)], [.. plan.Models.Select(_ => evidence)], [candidate],
            [.. Enumerable.Repeat(new ChannelFlux(float.NaN, float.NaN), plan.Geometry.Channels)]);
    }

    /// <summary>
    /// A result of one row. Each class that is reported has even prior odds against there being nothing.
    /// </summary>
    public PatchResult Measure(Target target, long key)
    {
        var (x, y) = residual.Patch.Projection.ToCell(target.Direction);
        if (!residual.IsClear(x, y))
        {
            return OffMap(plan, target);
        }

        double[] levels = [.. plan.Models.Select((_, index) => residual.VarianceAt(index, x, y))];
        var found = new PatchCandidates(plan.Families);
        found.Sightings.Add(new(target.Direction, 0, double.NaN, 0, 0));
        for (int index = 0; index < levels.Length; index++)
        {
            ClassEvidence evidence = plan.Reported[index]
                ? MeasureAs(index, target, key, levels, found)
                : new(double.NegativeInfinity, double.NegativeInfinity, 0, 0, 0);
            found.Cases.Add(evidence with { Noise = residual.NoiseAt(index, x, y) });
        }

        return new(residual.Patch.Index, found);
    }

    /// <summary>Adds the target's description as one class, and returns that class's case.</summary>
    private ClassEvidence MeasureAs(int index, Target target, long key, double[] levels, PatchCandidates into)
    {
        var projection = residual.Patch.Projection;
        var (x, y) = projection.ToCell(target.Direction);
        double sigma = (target.PositionSigmaArcmin ?? 0) * Angles.Arcmin * projection.CellsPerRadian
            * projection.Stretch(x, y);
        using var data = residual.Scene.Isolate(x, y, Cutout.MaxReach, residual.Scene.At(index, x, y, Reach(sigma)));
        Size(data, new(index, x, y, 0, plan.Models[index].Detection.Median), into);

        // A resolved object is measured whole, about its own centre.
        (x, y, sigma) = data.Gathered is { } shape ? (shape.X, shape.Y, 0) : (x, y, sigma);
        var (found, problem, forced) = Pose(data, index, PriorsOf(index, target), (x, y, sigma));
        var random = new SplitMix(plan.Settings.Inference.Seed, key, index);
        Evidence evidence = _integrator.Integrate(problem, random);
        Span<ChannelFlux> fluxes = stackalloc ChannelFlux[plan.Geometry.Channels];
        Candidate candidate = _builder.Describe(data, found, _integrator.Describe(problem, random), levels, fluxes);
        double amplitude = forced.Fit.Object.Amplitude / problem.Gain;
        double error = double.Hypot(ErrorOf(forced, problem), amplitude * (data.Gathered?.FluxError ?? 0));
        candidate.Amplitude = candidate.Amplitude with { Likeliest = amplitude, LikeliestError = error };
        candidate.Snr = forced.Snr;
        candidate.Flags |= CandidateBuilder.FlagsOf(evidence.Error);
        candidate.Flags &= forced.Snr > Peaked ? ~RowFlags.None : ~RowFlags.PriorBound;
        into.Candidates.Add(candidate);
        into.Fluxes.AddRange(fluxes);
        return new(evidence.Ln, evidence.Ln, forced.Snr, forced.Background.Uncertainty, 0)
        {
            Error = evidence.Error,
            Candidate = into.Candidates.Count - 1,
        };
    }

    /// <summary>Gathers a target that proves resolved, and notes if it is wider than any template.</summary>
    private void Size(IsolatedPeak data, in SourceParameters target, PatchCandidates into)
    {
        CandidateFitter fitter = residual.Fitter;
        if (plan.Models[target.Class] is not { IsPlainPoint: true, Source.Size: not null })
        {
            return;
        }

        // A target that is not plain to see stays a point, so that its amplitude is linear and can be stacked.
        LocalFit first = data.Own is { } own ? fitter.Localise(data, own.Fit) : fitter.Fit(data, target);
        if ((data.Own is not null || fitter.HidesMore(data, first))
            && Sprawl.ReachOf(residual, data, fitter.Sized(data, first)) is > 0 and var cells)
        {
            into.Sightings[0] = into.Sightings[0] with { Sprawl = cells * plan.Geometry.Plan.CellRadians };
        }
    }

    private static double Reach(double sigma) => Math.Min(PriorReach * sigma, Cutout.MaxReach - 2);

    private static double ErrorOf(in LocalFit forced, in Problem problem)
    {
        Span<float> unit = stackalloc float[problem.Filter.Bank.Lanes];
        return Math.Sqrt(forced.ModelVariance) / (problem.Filter.Unit(forced.Fit.Object.Shape, unit) * problem.Gain);
    }

    /// <summary>
    /// One class's best fit, its integral, and its fit with nothing free but the amplitude.
    /// </summary>
    private (LocalFit Found, Problem Problem, LocalFit Forced) Pose(
        IsolatedPeak data, int index, PriorSet priors, (double X, double Y, double Sigma) place)
    {
        var (x, y, reach) = (place.X, place.Y, Reach(place.Sigma));
        ClassFilter filter = residual.Likelihood.Classes[index];
        Span<float> unit = stackalloc float[filter.Bank.Lanes], outputs = stackalloc float[filter.Bank.Lanes];
        var (shape, gain) = (priors.Shapes.Median, residual.Image.GainAt(x, y));
        var target = new SourceParameters(index, x, y, 0, shape);
        if (data.Own is not { Fit.Object.IsCovered: false }
            && residual.Fitter.Neighbours.Covered.HostOf(target) is { } host)
        {
            (_, x, y, _, shape) = CoveredClusters.Under(host, target);
            (reach, place) = (0, (x, y, 0));
        }

        double norm = filter.Unit(shape, unit);
        data.Cutout.Read(x, y, outputs);
        if (priors.Shapes.IsTied && Sums.Dot(unit, outputs) > Peaked)
        {
            // A fainter target keeps the typical temperature, so that its amplitude is linear and can be stacked.
            filter.Tie(priors.Shapes, ref shape, outputs, gain);
            norm = filter.Unit(shape, unit);
        }

        double snr = Sums.Dot(unit, outputs);
        var start = new SourceParameters(index, x, y, snr / norm, shape);
        LocalFit forced = residual.Fitter.Localise(data, new(start, snr, filter.Curvature(shape, unit)));

        LocalFit found = residual.Fitter.Fit(data, start, new(reach, priors.Shapes));
        Region peak = _evaluator.Pose(data.Cutout, found).Region, whole = new(x, y, reach, Region.MaxNodes);
        bool inside = Math.Max(Math.Abs(peak.X - x), Math.Abs(peak.Y - y)) < 0.99 * reach;
        Region region = found.Snr > Peaked && inside && peak.HalfWidth < reach / 2
            ? peak with { Nodes = Region.MaxNodes }
            : whole;
        Problem problem = new(filter, priors, data.Cutout, region with { Prior = place }, found.ModelVariance, gain);
        return (found, problem with { Damping = found.Fit.Object.Shape[Shape.Damping] }, forced);
    }

    /// <summary>
    /// A target's radius is held within the range of its class's priors, over which templates are tabulated.
    /// </summary>
    private PriorSet PriorsOf(int index, Target target)
    {
        var (model, priors) = (plan.Models[index], plan.Priors[index].Estimation);
        if (target.RadiusArcmin is not { } given || model.MinRadiusArcmin == model.MaxRadiusArcmin)
        {
            return priors;
        }

        double radius = Math.Clamp(given, model.MinRadiusArcmin, model.MaxRadiusArcmin);
        double sigma = target.RadiusSigmaArcmin ?? 0;
        var mode = new GaussianMode(radius, sigma);
        var range = new Bounds(
            Math.Max(model.MinRadiusArcmin, radius - (PriorReach * sigma)),
            Math.Min(model.MaxRadiusArcmin, radius + (PriorReach * sigma)));
        Prior prior = sigma > 1e-4 * radius ? new ShapedPrior(range, mode.LnShape, []) : new DeltaPrior(radius);
        Priors all = (model.Source.Estimation ?? model.Source.Detection) with { RadiusArcmin = prior };
        return priors with { Shapes = new(model.Source.Spectrum, all, model.RadiusKneeArcmin) };
    }
}
