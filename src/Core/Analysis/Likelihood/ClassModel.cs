using PwS.Analysis.Patches;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;
using PwS.Model.Sources;

namespace PwS.Analysis.Likelihood;

/// <summary>
/// How a class's objects appear in the patches' modes, whatever the background. Shared by all threads.
/// </summary>
internal sealed class ClassModel
{
    /// <summary>Between tabulated radii, in asinh(radius / knee). Cubics between them are good to 10⁻⁴.</summary>
    private const double RadiusStep = 0.22;

    /// <summary>Fluxes for unit amplitude are held between this and its inverse, so that squares stay finite.</summary>
    private const float GreatestFlux = 1e9f;

    private readonly PatchGeometry _geometry;
    private readonly IChannelSpectrum _spectrum;
    private readonly double _firstCoordinate;
    private readonly int _spectralCount;
    private readonly bool _holdsFluxes;
    private readonly Lazy<SpectrumSeries?> _series;

    public ClassModel(SourceClass source, PatchGeometry geometry)
    {
        (Source, _geometry, _spectralCount) = (source, geometry, source.Spectrum.Parameters.Count);
        _spectrum = source.Spectrum.Through([.. geometry.Survey.Channels.Select(channel => channel.Band)]);
        RadiusKneeArcmin = 0.4 * geometry.Plan.CellRadians / Angles.Arcmin;
        Detection = new(source.Spectrum, source.Detection, RadiusKneeArcmin);
        Estimation = source.Estimation is { } priors ? new(source.Spectrum, priors, RadiusKneeArcmin) : null;

        Prior first = source.Detection.RadiusArcmin, second = (source.Estimation ?? source.Detection).RadiusArcmin;
        (MinRadiusArcmin, MaxRadiusArcmin) = (Math.Min(first.Min, second.Min), Math.Max(first.Max, second.Max));
        _firstCoordinate = Math.Asinh(MinRadiusArcmin / RadiusKneeArcmin) - RadiusStep;
        Radii = MinRadiusArcmin == MaxRadiusArcmin
            ? [MinRadiusArcmin]
            : [
                .. Enumerable.Range(0, (int)RadiusPlace(MaxRadiusArcmin) + 3)
                    .Select(i => RadiusKneeArcmin * Math.Abs(Math.Sinh(_firstCoordinate + (i * RadiusStep)))),
            ];
        Profiles = Array.ConvertAll(Radii, _ => new float[Sums.Padded(geometry.Layout.Nodes)]);
        foreach (var (radius, profile) in Radii.Zip(Profiles))
        {
            Profile(radius, 0, profile);
        }

        IsPlainPoint = MaxRadiusArcmin == 0 && source.Deprojected.Count == 0;
        ScanShapes = [.. Detection.Around([0.03, 0.2, 0.75, 0.9, 0.98], [0.05, 0.95]), .. Detection.NeglectedMiddle()];
        _holdsFluxes = !HasFixedSpectrum && (IsExtreme(source.Detection) || IsExtreme(source.Estimation));
        _series = new(() => Radii.Length == 1 && !_holdsFluxes ? SpectrumSeries.Of(this, geometry.Channels) : null);
    }

    public SourceClass Source { get; }

    /// <summary>Whether its objects are dips, with the opposite of their spectrum.</summary>
    public bool IsNegative { get; init; }

    public ShapeSpace Detection { get; }

    public ShapeSpace? Estimation { get; }

    public double RadiusKneeArcmin { get; }

    public double MinRadiusArcmin { get; }

    public double MaxRadiusArcmin { get; }

    /// <summary>
    /// The radii at which templates are tabulated: one, or enough for cubics across the priors' range.
    /// </summary>
    public double[] Radii { get; }

    /// <summary>The <see cref="Profile"/> at each of those.</summary>
    public float[][] Profiles { get; }

    /// <summary>Shapes that span the bulk of the prior, the median first.</summary>
    public Shape[] ScanShapes { get; }

    /// <summary>Whether its objects can be wider than the sharpest beam.</summary>
    public bool IsExtended => MaxRadiusArcmin > 4 * RadiusKneeArcmin;

    /// <summary>Whether the filters of single channels' point sources span all its templates.</summary>
    public bool IsPlainPoint { get; }

    /// <summary>Null unless its radius is fixed, and its spectrum suits one.</summary>
    public SpectrumSeries? Series => _series.Value;

    public bool HasFixedSpectrum => _spectralCount == 0;

    /// <summary>In cells²: that of a Gaussian of some FWHM.</summary>
    public double VarianceOf(double fwhmArcmin) =>
        Arithmetic.Square(fwhmArcmin * Angles.Arcmin / (Angles.FwhmPerSigma * _geometry.Plan.CellRadians));

    /// <summary>A radius's place among <see cref="Radii"/>.</summary>
    public double RadiusPlace(double radiusArcmin) =>
        (Math.Asinh(radiusArcmin / RadiusKneeArcmin) - _firstCoordinate) / RadiusStep;

    /// <summary>Each channel's flux in Jy for unit amplitude, padded with zeros to a multiple of 8.</summary>
    public void Fluxes(in Shape shape, Span<float> fluxJy)
    {
        _spectrum.Evaluate(((ReadOnlySpan<double>)shape).Slice(Shape.FirstSpectral, _spectralCount), fluxJy);
        for (int c = 0; _holdsFluxes && c < _geometry.Channels; c++)
        {
            fluxJy[c] = Math.Clamp(fluxJy[c], 1 / GreatestFlux, GreatestFlux);
        }

        if (IsNegative)
        {
            Sums.Scale(fluxJy, -1, fluxJy);
        }
    }

    /// <summary>
    /// The transform at each node of its profile, times a round Gaussian's. Returns how many nodes matter.
    /// </summary>
    /// <param name="variance">In cells².</param>
    /// <param name="profile">Padded to a multiple of 8.</param>
    public int Profile(double radiusArcmin, double variance, Span<float> profile)
    {
        // Beyond this exponent a Gaussian adds less than rounding, and further on it would slow the hardware.
        const float Depth = 16;
        double wave = _geometry.Layout.Wavenumber(0), step = _geometry.Ell(0) * radiusArcmin * Angles.Arcmin;
        for (int node = 0; node < profile.Length; node += Lanes8.Count)
        {
            Lanes8 k = (Lanes8.Indices + (node + 1)) * (float)wave;
            LaneMath.Exp(Lanes8.Max(k * k * (float)(-variance / 2), -2 * Depth)).CopyTo(profile[node..]);
        }

        int nodes = _geometry.Layout.Nodes;
        for (int node = 0; radiusArcmin > 0 && node < nodes; node++)
        {
            profile[node] *= (float)Source.Profile.Window((node + 1) * step);
        }

        return variance > 0 ? (int)Math.Min(1 + (Math.Sqrt(2 * Depth / variance) / wave), nodes) : nodes;
    }

    /// <summary>[node][channel]: the transform of an object about its centre, A f B τ.</summary>
    /// <param name="variance">Of a round Gaussian over which it is spread, in cells².</param>
    public void Signal(double amplitude, in Shape shape, Span<float> signal, double variance = 0)
    {
        Span<float> fluxes = stackalloc float[Sums.Padded(_geometry.Channels)];
        Fluxes(shape, fluxes);
        Sums.Scale(fluxes, (float)amplitude, fluxes);
        Signal(fluxes, shape[Shape.Radius], signal, variance);
    }

    /// <summary>The same, for any fluxes.</summary>
    public void Signal(ReadOnlySpan<float> fluxJy, double radiusArcmin, Span<float> signal, double variance = 0)
    {
        int channels = _geometry.Channels;
        Span<float> profile = stackalloc float[Sums.Padded(_geometry.Layout.Nodes)];
        Profile(radiusArcmin, variance, profile);
        ReadOnlySpan<float> windows = _geometry.Windows;
        for (int node = 0, at = 0; at < windows.Length; node++)
        {
            for (int c = 0; c < channels; c++, at++)
            {
                signal[at] = profile[node] * fluxJy[c] * windows[at];
            }
        }
    }

    /// <summary>Whether the brightest channel's flux is out of bounds at a corner of some priors' ranges.</summary>
    private bool IsExtreme(Priors? priors) => priors is not null && Enumerable.Range(0, 1 << _spectralCount).Any(i =>
    {
        var fluxes = new float[Sums.Padded(_geometry.Channels)];
        _spectrum.Evaluate([.. priors.Spectral.Select((each, k) => ((i >> k) & 1) == 0 ? each.Min : each.Max)], fluxes);
        return fluxes.Max(Math.Abs) is > GreatestFlux or < 1 / GreatestFlux;
    });
}
