using PwS.Analysis.Likelihood;
using PwS.Analysis.Search;
using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Foundation.Configuration;
using PwS.Model.Sources;

namespace PwS.Analysis.Inference;

/// <summary>Makes the stamps, posterior grids and samples of one patch's candidates.</summary>
internal sealed class DiagnosticsBuilder(Residual residual, SearchPlan plan, Integrators integrators, StageClock clock)
{
    private const int StampSize = 33, GridNodes = Integrators.FineNodes;

    /// <summary>
    /// The report shows a few objects a class. Stamps are made for those that the priors rank this high.
    /// </summary>
    private const double Shortlist = 100;

    /// <summary>Below this a candidate is accepted by no useful cut, and gets no samples or grid.</summary>
    private const double LeastLnOdds = -3;

    private readonly int[] _stamped = new int[plan.Models.Length];
    private NestedIntegrator? _sampler;

    /// <summary>Null if none is wanted of this candidate.</summary>
    /// <param name="weighed">Its class's case.</param>
    /// <param name="problem">The integral behind its estimates.</param>
    public ObjectDiagnostics? Draw(
        in Candidate candidate, in ClassCase weighed, in Problem problem, Detection? own, long key)
    {
        double lnOdds = weighed.Evidence.LnOdds;
        var (output, model) = (plan.Settings.Output, plan.Models[candidate.Class]);
        bool stamp = output.Report && lnOdds > 0 && IsShortlisted(candidate, model.Source);
        bool grid = output.Grids && lnOdds > LeastLnOdds && model.IsExtended;
        bool samples = output.Samples && lnOdds > LeastLnOdds;
        if (!(stamp || grid || samples))
        {
            return null;
        }

        clock.Lap(Stage.Evidence);
        var shown = new ObjectDiagnostics(candidate.Position, model.Source.Name)
        {
            Posterior = stamp || grid ? Grid(problem) : null,
            Samples = samples ? Sample(problem, key) : null,
        };
        shown = stamp ? shown.WithStamps(Filtered(candidate, weighed, own), plan.Geometry.Survey) : shown;
        clock.Lap(Stage.Diagnostics);
        return shown;
    }

    private static Quantity QuantityOf(Axis axis, SourceClass source) =>
        axis.Slot == Shape.Radius ? Quantities.Radius : source.Spectrum.Parameters[axis.Slot - Shape.FirstSpectral];

    private bool IsShortlisted(in Candidate candidate, SourceClass source)
    {
        double brighter = source.DensityPerSr * plan.AreaSr
            * (1 - source.Detection.Amplitude.Cumulative(candidate.Amplitude.Mean));
        bool few = plan.Patches.Count < Shortlist / 4;
        return residual.Patch.Depth(candidate.Position) >= 0 && (few || brighter < Shortlist)
            && _stamped[candidate.Class]++ <= 24 / plan.Patches.Count;
    }

    private Stamp Filtered(in Candidate candidate, in ClassCase weighed, Detection? own)
    {
        var (scanner, projection) = (residual.Scanner, residual.Image.Projection);
        ScanFilter filter =
            own is null ? scanner.Typical(candidate.Class) : scanner.Strongest(candidate.Class, own.Unit).Filter;
        double noise = Math.Sqrt(weighed.Variance);
        double pixel = weighed.Found.Fit.Width * plan.Geometry.Plan.CellRadians / 3 / Angles.Arcmin;
        return Stamp.Sample(candidate.Position, StampSize, pixel, direction =>
        {
            var (x, y) = projection.ToCell(direction);
            double itself = own is { Subtracted.Object.Amplitude: > 0 }
                ? own.Subtracted.Along(filter.Map.Filter.Unit, x, y)
                : 0;
            return (filter.Map.Values.Interpolate(x, y) + itself) / noise;
        });
    }

    /// <summary>The first free parameter against the amplitude, or null if either is fixed.</summary>
    private PosteriorGrid? Grid(in Problem problem)
    {
        if (problem.Priors.Shapes.Axes is not [var axis, ..] || problem.Priors.Amplitude.Prior.IsFixed)
        {
            return null;
        }

        Posterior posterior = integrators.Fine.Describe(problem, default);
        int each = Shapes.Count * posterior.Nodes.Length / GridNodes;
        double[] values =
        [
            .. Enumerable.Range(0, GridNodes)
                .Select(i => posterior.Nodes[i * each / Shapes.Count].Shapes[axis.Slot][i * each % Shapes.Count]),
        ];
        var (amplitudes, masses) = posterior.AmplitudeSlices(GridNodes);
        var density = new float[masses.Length];
        for (int i = 0; i < GridNodes; i++)
        {
            double step = axis.Value(axis.Coordinate(values[i]) + (1e-6 * (axis.Max - axis.Min))) - values[i];
            for (int bin = 0; bin < Marginal.Bins; bin++)
            {
                density[(bin * GridNodes) + i] = (float)(1e-6 * masses[(i * Marginal.Bins) + bin] / step);
            }
        }

        SourceClass source = problem.Filter.Model.Source;
        var (x, y) = (QuantityOf(axis, source), source.Spectrum.Amplitude);
        return new(new(x.Column, x.Unit, values), new(y.Column, y.Unit, amplitudes), density);
    }

    private PosteriorSamples Sample(in Problem problem, long key)
    {
        var (settings, source, region) = (plan.Settings.Inference, problem.Filter.Model.Source, problem.Region);
        Quantity[] quantities =
            [source.Spectrum.Amplitude, .. problem.Priors.Shapes.Axes.Select(axis => QuantityOf(axis, source))];
        PosteriorSamples samples = (_sampler ??= new(settings.LivePoints)).Samples(
            problem,
            [("GLON", "deg"), ("GLAT", "deg"), .. quantities.Select(quantity => (quantity.Column, quantity.Unit))],
            new(settings.Seed, key, -2), new(settings.Seed, key, -3));

        // Longitudes stay on the object's side of 0°, so that they can be averaged.
        double[] across = samples.Columns[0].Values, down = samples.Columns[1].Values;
        double centre = residual.Image.Projection.ToSky(region.X, region.Y).LongitudeDegrees;
        for (int i = 0; i < across.Length; i++)
        {
            Direction place = residual.Image.Projection.ToSky(region.X + across[i], region.Y + down[i]);
            (across[i], down[i]) =
                (centre + Math.IEEERemainder(place.LongitudeDegrees - centre, 360), place.LatitudeDegrees);
        }

        var priors = problem.Priors.Shapes.Axes.Select(axis => axis.Prior).Prepend(problem.Priors.Amplitude.Prior);
        return samples with { Ranges = [.. priors.Select(prior => new Bounds(prior.Min, prior.Max))] };
    }
}
