using PwS.Analysis.Likelihood;
using PwS.Analysis.Patches;
using PwS.Analysis.Search;
using PwS.Data.Instrument;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Inference;

/// <summary>
/// Tells whether an object is wider than any template. The filters take most of such an object for background and fit
/// only its core, so the map's own pixels are asked too.
/// </summary>
internal static class Sprawl
{
    /// <summary>
    /// Below the first, a peak at the widest size is as likely to be cirrus; below the second, any peak.
    /// </summary>
    private const double BrightSnr = 15, LeastSnr = 5;

    /// <summary>
    /// A bright core may stand on an envelope as bright as itself, and a faint source on a crest of cirrus or of the
    /// CMB ten times its height. Only a far greater excess counts, unless the fit is over half as wide as the widest.
    /// </summary>
    private const double CoreExcess = 4, WideExcess = 2, FaintExcess = 30;

    /// <summary>The share of each limit that is allowed for a fit which may yet change.</summary>
    private const double Slack = 0.75;

    private static readonly (double X, double Y)[] Ring = Circle.Of(12);

    /// <summary>In cells: three deviations of the widest template.</summary>
    private static readonly double Radius = 3 * Math.Sqrt(EllipseFitter.WidestMajor);

    /// <summary>In cells: four deviations of such an object, at least; 0 for any other.</summary>
    public static double ReachOf(Residual residual, IsolatedPeak data, in LocalFit found)
    {
        bool isCore = data.Gathered is not null && found.Snr > BrightSnr;
        if (isCore && data.Gathered is { IsWidest: true } shape)
        {
            return 4 * Math.Sqrt(shape.Extent.Major);
        }

        bool outshines = found.Snr > LeastSnr && residual.Likelihood.Models[found.Fit.Object.Class].IsPlainPoint
            && OutshinesFits(residual, found.Fit.Object, data.Own, !isCore ? FaintExcess
                : data.Gathered?.Extent.Mean > SizeScan.Widest / 3 ? WideExcess : CoreExcess);
        return outshines ? 4 * Radius / 3 : 0;
    }

    /// <summary>False if a detection is too far from having a reach for its last fit to change that.</summary>
    public static bool MayReach(Residual residual, Detection detection)
    {
        SourceParameters peak = detection.Fit.Object;
        bool mayBeCore = !peak.Extent.IsPoint && detection.Fit.Snr > Slack * BrightSnr;
        return (mayBeCore && peak.Extent.Major > Slack * SizeScan.Widest / 3)
            || OutshinesFits(residual, peak, detection, Slack * (mayBeCore ? CoreExcess : FaintExcess));
    }

    /// <summary>
    /// In its brightest channel: whether its centre stands far higher above a ring than the fits there do.
    /// </summary>
    private static bool OutshinesFits(Residual residual, in SourceParameters peak, Detection? own, double factor)
    {
        var likelihood = residual.Likelihood;
        Span<float> fluxes = stackalloc float[Sums.Padded(likelihood.Geometry.Channels)];
        likelihood.Classes[peak.Class].Model.Fluxes(peak.Shape, fluxes);
        int brightest = 0;
        for (int c = 1; c < likelihood.Geometry.Channels; c++)
        {
            brightest = fluxes[c] > fluxes[brightest] ? c : brightest;
        }

        double height = Height(likelihood, peak, brightest);
        double left = (AboveRing(residual.Image, peak, brightest, factor * height) / factor) - height;
        foreach (Detection other in left > 0 ? residual.Scene.Detections : [])
        {
            bool near = other != own && other.IsLive && other.Fit.Object.DistanceTo(peak.X, peak.Y) < Radius;
            left -= near ? Math.Max(Height(likelihood, other.Fit.Object, brightest), 0) : 0;
        }

        return left > 0;
    }

    /// <summary>
    /// In Jy/sr: the map at a peak, less the highest of a ring round it. NaN if any of them is missing.
    /// </summary>
    /// <param name="least">Once it is known to be below this, the rest of the ring is not read.</param>
    private static double AboveRing(PatchImage image, in SourceParameters peak, int index, double least)
    {
        Channel channel = image.Geometry.Survey.Channels[index];
        double centre = channel.ValueAt(image.Projection.ToSky(peak.X, peak.Y)), above = double.PositiveInfinity;
        for (int i = 0; i < Ring.Length && above > least; i++)
        {
            double x = Math.Clamp(peak.X + (Radius * Ring[i].X), 0, image.Size - 1);
            double y = Math.Clamp(peak.Y + (Radius * Ring[i].Y), 0, image.Size - 1);
            above = Math.Min(above, (centre - channel.ValueAt(image.Projection.ToSky(x, y))) * channel.JyPerSrPerUnit);
        }

        return above;
    }

    /// <summary>In Jy/sr: a fit's central brightness in a channel, if its beam is Gaussian.</summary>
    private static double Height(PatchLikelihood likelihood, in SourceParameters fit, int index)
    {
        Span<float> fluxes = stackalloc float[Sums.Padded(likelihood.Geometry.Channels)];
        likelihood.Classes[fit.Class].Model.Fluxes(fit.Shape, fluxes);
        double cell = likelihood.Geometry.Plan.CellRadians;
        double beam = likelihood.Geometry.Survey.Channels[index].Beam.FwhmArcmin * Angles.Arcmin / Angles.FwhmPerSigma;
        return fit.Amplitude / likelihood.Image.GainAt(fit.X, fit.Y) * fluxes[index]
            / (2 * Math.PI * ((beam * beam) + (fit.Extent.Mean * cell * cell)));
    }
}
