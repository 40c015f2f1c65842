using PwS.Analysis.Background;
using PwS.Analysis.Likelihood;
using PwS.Analysis.Patches;
using PwS.Analysis.Search;
using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;
using PwS.Interop;

namespace PwS.Analysis.Checks;

/// <summary>Measures each channel's beam and pointing on a patch's brightest point sources.</summary>
internal sealed class BeamSampler
{
    /// <summary>Of a source in all the channels, and of one channel's view of it.</summary>
    private const double LeastSnr = 12, LeastChannelSnr = 7;

    /// <summary>About this many sources are used in a run, and at most the second figure in a patch.</summary>
    private const int Sources = 1000, MostInAPatch = 32;

    /// <summary>A brighter source has no more weight in the stack, or one resolved galaxy would be all of it.</summary>
    private const double GreatestWeightSnr = 30;

    /// <summary>Within this latitude, dusty sources and those in clouds may be Galactic, and so resolved.</summary>
    private const double DiscDegrees = 20;

    /// <summary>Sizes go as the root of the flux, and the sources used have four times the typical flux.</summary>
    private const double BrightSize = 2;

    private readonly Residual _residual;
    private readonly int _channels, _rings;
    private readonly double[] _modes, _wavenumbers, _windows, _weights;

    private BeamSampler(Residual residual)
    {
        PatchGeometry geometry = residual.Image.Geometry;
        ModeLayout layout = geometry.Layout;
        Covariance covariance = residual.Likelihood.Bank.Whitener.Covariance;
        (_residual, _channels, _rings) = (residual, geometry.Channels, layout.Nodes - 1);
        _modes = [.. Enumerable.Range(0, _rings).Select(layout.ModesInRing)];
        _wavenumbers = [.. _modes.Select((_, ring) => (layout.Wavenumber(ring) + layout.Wavenumber(ring + 1)) / 2)];
        (_windows, _weights) = (new double[_rings * _channels], new double[_rings * _channels]);
        for (int i = 0; i < _windows.Length; i++)
        {
            int ring = i / _channels, c = i % _channels;
            _windows[i] = (geometry.Windows[i] + geometry.Windows[i + _channels]) / 2;
            _weights[i] = 4 * _modes[ring] / (covariance.Power(ring, c) + covariance.Power(ring + 1, c));
        }

        Stack = new (float, float)[_windows.Length];
    }

    private List<BeamSample> Samples { get; } = [];

    private (float Sum, float Weight)[] Stack { get; }

    /// <summary>The samples, and [ring][channel] the weighted sum of the sources' windows.</summary>
    public static (BeamSample[] Samples, (float Sum, float Weight)[] Stack) Take(Residual residual, int patches)
    {
        var sources = residual.Scene.Detections.ToArray().Where(each => each.IsLive && each.Fit.Snr > LeastSnr)
            .OrderByDescending(each => each.Fit.Snr).Where(each => IsFit(residual, each))
            .Take(Math.Clamp(Sources / patches, 2, MostInAPatch));
        BeamSampler? sampler = null;
        foreach (var (index, source) in sources.Index())
        {
            (sampler ??= new(residual)).Measure(source, index);
        }

        return sampler is null ? ([], []) : ([.. sampler.Samples], sampler.Stack);
    }

    /// <summary>A subtracted point, with no gap and no rival near it, that is unlikely to be Galactic.</summary>
    private static bool IsFit(Residual residual, Detection detection)
    {
        var (source, fit) = (detection.Subtracted.Object, detection.Fit);
        foreach (Detection other in residual.Scene.Near(fit))
        {
            if (other != detection && other.Fit.Snr > 0.3 * fit.Snr
                && other.Fit.Object.DistanceTo(source.X, source.Y) < 2.5 * fit.Width)
            {
                return false;
            }
        }

        ClassModel model = residual.Likelihood.Classes[source.Class].Model;
        if (!(source.Amplitude > 0) || model.MaxRadiusArcmin > 0 || model.IsNegative)
        {
            return false;
        }

        Direction place = residual.Patch.Projection.ToSky(source.X, source.Y);
        Level level = residual.Scanner.LevelAt(residual.Scanner.Typical(source.Class), source.X, source.Y);
        bool galactic = Math.Abs(place.LatitudeDegrees) < DiscDegrees && (level.IsRough || MayBeDust(residual, source));
        return !galactic && residual.Patch.Depth(place) >= 0 && residual.IsClear(source.X, source.Y, 3 * fit.Width)
            && residual.Image.GainAt(source.X, source.Y) > 0.9
            && fit.Snr * fit.Snr > LeastSnr * LeastSnr * level.Variance;
    }

    /// <summary>Whether a source brightens as fast as ν², or is seen only in the submillimetre.</summary>
    private static bool MayBeDust(Residual residual, in SourceParameters source)
    {
        var channels = residual.Image.Geometry.Survey.Channels;
        Span<float> fluxes = stackalloc float[Sums.Padded(channels.Count)];
        residual.Likelihood.Classes[source.Class].Model.Fluxes(source.Shape, fluxes);
        double span = channels[^1].Band.ReferenceGhz / channels[0].Band.ReferenceGhz;
        return channels[0].Band.ReferenceGhz > 300 || fluxes[channels.Count - 1] > 1.01 * span * span * fluxes[0];
    }

    private void Measure(Detection detection, int index)
    {
        SourceParameters source = detection.Subtracted.Object;
        var sums = new (float Real, float X, float Y)[_windows.Length];
        RingSums.About(_residual.Image.Geometry.Layout, _residual.Image.Modes, (source.X, source.Y), sums);
        var fluxes = new float[Sums.Padded(_channels)];
        _residual.Likelihood.Classes[source.Class].Model.Fluxes(source.Shape, fluxes);
        double noise = Math.Sqrt(Math.Max(_residual.VarianceAt(source.Class, source.X, source.Y), 1));
        var (profile, sizes) = (new double[_rings], _residual.Likelihood.Models[source.Class].Source.Size);
        double[] subtracted =
            Array.ConvertAll(_wavenumbers, k => source.Amplitude * source.Extent.MeanWindow(k));
        for (int c = 0; c < _channels; c++)
        {
            double norm = 0, along = 0, curvature = 0, x = 0, y = 0;
            for (int ring = 0, at = c; ring < _rings; ring++, at += _channels)
            {
                profile[ring] = (sums[at].Real / _modes[ring]) + (subtracted[ring] * fluxes[c] * _windows[at]);
                double weight = _weights[at] * _windows[at], k = _wavenumbers[ring];
                (norm, along) = (norm + (weight * _windows[at]), along + (weight * profile[ring]));
                curvature += weight * _windows[at] * k * k / 2;
                (x, y) = (x + (weight * sums[at].X / _modes[ring]), y + (weight * sums[at].Y / _modes[ring]));
            }

            if (along > LeastChannelSnr * noise * Math.Sqrt(norm))
            {
                // A source displaced by δ has the imaginary part −S B k·δ.
                double flux = along / norm, scale = -2 * Math.PI / (_residual.Image.Size * flux * curvature);
                scale *= Straighten(c, double.Hypot(x, y) * Math.Abs(scale), curvature / norm);
                var (width, error, free) = FitWidth(profile, c, source);
                var (east, north, arcmin) = OnMap(c, source, x * scale, y * scale);
                Samples.Add(new(
                    c, index, (float)width, (float)(noise * error), (float)(flux / free), (float)east, (float)north,
                    (float)(arcmin * noise / (flux * Math.Sqrt(curvature))))
                {
                    OwnSize = sizes is { Share: > 0.5 } ? (float)(BrightSize * sizes.MedianArcmin) : 0,
                });
                double share = Math.Min(1, Arithmetic.Square(GreatestWeightSnr * noise / along) * norm);
                for (int ring = 0, at = c; ring < _rings; ring++, at += _channels)
                {
                    double weight = share * free * _weights[at] / (noise * noise);
                    Stack[at].Sum += (float)(weight * profile[ring]);
                    Stack[at].Weight += (float)(weight * free);
                }
            }
        }
    }

    /// <summary>
    /// The true offset over an apparent one, in cells. The apparent one is the filtered peak's slope over its height
    /// and curvature, which grows too fast once the offset is much of a beam.
    /// </summary>
    private double Straighten(int channel, double apparent, double curvature)
    {
        double Height(double offset) => Enumerable.Range(0, _rings).Sum(ring =>
            CMath.BesselJ0(_wavenumbers[ring] * offset) * _weights[(ring * _channels) + channel]
            * Arithmetic.Square(_windows[(ring * _channels) + channel]));
        double step = 0.1 / Math.Sqrt(curvature);
        for (double offset = 4 * step; offset < apparent; offset += step)
        {
            double before = Height(offset - (step / 2)), after = Height(offset + (step / 2));
            if (2 * (before - after) >= apparent * step * curvature * (before + after))
            {
                return offset / apparent;
            }
        }

        return 1;
    }

    /// <summary>Fits S B exp(−d k²σ²/2), whose width is √(1 + d) times the beam's.</summary>
    private (double Width, double Error, double Flux) FitWidth(
        double[] profile, int channel, in SourceParameters source)
    {
        PatchGeometry geometry = _residual.Image.Geometry;
        double sigma = geometry.Survey.Channels[channel].Beam.FwhmArcmin * Angles.Arcmin
            / (Angles.FwhmPerSigma * geometry.Plan.CellRadians);
        double excess = 0, flux = 0, error = 0;
        for (double step = 1, round = 0; Math.Abs(step) > 0.1 * error && round < 20; round++)
        {
            double aa = 0, ab = 0, bb = 0, ad = 0, bd = 0;
            for (int ring = 0, at = channel; ring < _rings; ring++, at += _channels)
            {
                double rate = -0.5 * Arithmetic.Square(_wavenumbers[ring] * sigma);
                double a = _windows[at] * Math.Exp(Math.Min(excess * rate, 4));
                double weight = _weights[at] * a;
                (aa, ab, bb) = (aa + (weight * a), ab + (weight * a * rate), bb + (weight * a * rate * rate));
                (ad, bd) = (ad + (weight * profile[ring]), bd + (weight * rate * profile[ring]));
            }

            (flux, double spread) = (ad / aa, bb - (ab * ab / aa));
            (step, error) = ((bd - (ab * flux)) / (flux * spread), 1 / Math.Abs(flux * Math.Sqrt(spread)));
            excess = Math.Clamp(excess + Math.Clamp(step, -0.3 * (1 + excess), 1 + excess), -0.9, 24);
        }

        // The template is that of the patch's mean scale.
        double stretch = _residual.Patch.Projection.Stretch(source.X, source.Y) / geometry.Plan.MeanStretch;
        double width = Math.Sqrt(1 + excess);
        return (width / stretch, error / (2 * width), flux);
    }

    /// <summary>An offset in cells, along the axes of a channel's map in arcmin; and a cell's size.</summary>
    private (double East, double North, double CellArcmin) OnMap(
        int channel, in SourceParameters source, double x, double y)
    {
        var (projection, map) = (_residual.Patch.Projection, _residual.Image.Geometry.Survey.Channels[channel].Map);
        Direction place = projection.ToSky(source.X, source.Y);
        double arcmin = 1 / (projection.CellsPerRadian * projection.Stretch(source.X, source.Y) * Angles.Arcmin);
        var (first, second) = map.AxesAt(place);
        double Along(Direction ahead, double x0, double y0) => projection.ToCell(ahead) is var (toX, toY)
            ? arcmin * ((x * (toX - x0)) + (y * (toY - y0))) / double.Hypot(toX - x0, toY - y0)
            : 0;
        return (Along(first, source.X, source.Y), Along(second, source.X, source.Y), arcmin);
    }
}
