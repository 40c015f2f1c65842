using PwS.Analysis.Likelihood;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Search;

/// <summary>One of the few fixed templates that stand for a class.</summary>
internal sealed class ScanFilter(PatchLikelihood likelihood)
{
    private readonly float[] _unit = new float[TemplateBasis.MaxCount];

    public int Class { get; private set; }

    public Shape Shape { get; private set; }

    public ReadOnlySpan<float> Unit => _unit.AsSpan(0, likelihood.Bank.Lanes);

    /// <summary>Of the amplitude, against the patch's covariance.</summary>
    public double AmplitudeError { get; private set; }

    /// <summary>The mean square and mean fourth power of the map's wavenumbers, in radians per cell.</summary>
    public (double Second, double Fourth) Moments { get; private set; }

    /// <summary>∫ρ², in cells.</summary>
    public double CorrelationArea { get; private set; }

    /// <summary>Its own, or that of a kindred class's template that is all but the same.</summary>
    public ScanMap Map
    {
        get => field ?? throw new InvalidOperationException("The filter has no map.");
        set;
    }

    public void Choose(int classIndex, in Shape shape)
    {
        (Class, Shape) = (classIndex, shape);
        AmplitudeError = 1 / likelihood.Classes[classIndex].Unit(shape, _unit);
        ModeLayout layout = likelihood.Geometry.Layout;
        Span<float> shares = stackalloc float[layout.Nodes];
        likelihood.Bank.PowerSpectrum(Unit, shares);
        (Moments, CorrelationArea) = (default, 0);
        for (int node = 0; node < shares.Length; node++)
        {
            double square = layout.Wavenumber(node) * layout.Wavenumber(node), share = shares[node];
            Moments = (Moments.Second + (share * square), Moments.Fourth + (share * square * square));
            CorrelationArea += layout.Size * layout.Size * share * share / layout.NodeModes[node];
        }
    }

    /// <summary>A peak of the map, as the start of a fit.</summary>
    public Fit FitAt(Peak peak) =>
        new(new(Class, peak.X, peak.Y, peak.Snr * AmplitudeError, Shape), peak.Snr, Moments.Second);
}
