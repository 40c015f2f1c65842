using System.Numerics;
using System.Runtime.CompilerServices;
using PwS.Analysis.Likelihood;
using PwS.Foundation.Configuration;
using PwS.Foundation.Kernels;
using PwS.Model.Sources.Halos;

namespace PwS.Analysis.Inference;

/// <summary>One pass's priors for one class, ready to be integrated over.</summary>
internal sealed record PriorSet(ShapeSpace Shapes, AmplitudeIntegral Amplitude)
{
    /// <summary>One for each node of a joint prior's radius.</summary>
    private readonly AmplitudeIntegral[] _bySize =
    [
        .. Enumerable.Range(0, Shapes.Sizes?.Nodes ?? 0).Select(node =>
            new AmplitudeIntegral(Shapes.Amplitude, y => Shapes.Sizes!.AtNode(node, HaloCounts.Locate(y)))),
    ];

    public PriorSet(ShapeSpace shapes)
        : this(shapes, new(shapes.Amplitude))
    {
    }

    /// <summary>The amplitude's integral at a radius, over the joint prior divided by that radius's axis's.</summary>
    public AmplitudeSlice At(double radiusArcmin) => Shapes.Sizes?.Between(radiusArcmin) is var (node, lower, upper)
        ? new(_bySize[node], _bySize[node + 1], lower, upper)
        : new(Amplitude);

    /// <summary>That integral for eight shapes.</summary>
    public AmplitudeLanes AtEach(Lanes8 radii, Lanes8 snr, Lanes8 sigma, Lanes8 lnSigma)
    {
        if (Shapes.Sizes is null)
        {
            return Amplitude.AtEach(snr, sigma, lnSigma);
        }

        InlineArray8<AmplitudeIntegral> lower = default, upper = default;
        Lanes8 lowerWeights = 0f, upperWeights = 0f;
        for (int i = 0; i < Lanes8.Count; i++)
        {
            var (node, first, second) = Shapes.Sizes.Between(radii[i]);
            (lower[i], upper[i]) = (_bySize[node], _bySize[node + 1]);
            (lowerWeights, upperWeights) = (lowerWeights.With(i, (float)first), upperWeights.With(i, (float)second));
        }

        return lower[0].AtEach(snr, sigma, lnSigma, lower)
            .Mixed(lowerWeights, upper[0].AtEach(snr, sigma, lnSigma, upper), upperWeights);
    }
}

/// <summary>The square of cells over which a position is integrated. With no width, the position is fixed.</summary>
/// <param name="X">Its centre.</param>
/// <param name="Y">Its centre.</param>
/// <param name="HalfWidth">Half its side.</param>
/// <param name="Nodes">How many even steps along a side resolve the likelihood.</param>
internal readonly record struct Region(double X, double Y, double HalfWidth, int Nodes)
{
    public const int MaxNodes = 16;

    /// <summary>A Gaussian prior on the position, in cells. With no width the prior is 1 per cell.</summary>
    public (double X, double Y, double Sigma) Prior { get; init; }

    public double LnPrior(double x, double y) => Prior.Sigma > 0
        ? (-(((x - Prior.X) * (x - Prior.X)) + ((y - Prior.Y) * (y - Prior.Y))) / (2 * Prior.Sigma * Prior.Sigma))
            - Math.Log(2 * Math.PI * Prior.Sigma * Prior.Sigma)
        : 0;
}

/// <summary>One class's likelihood and priors round one peak.</summary>
/// <param name="Filter">The class's templates.</param>
/// <param name="Priors">Its priors.</param>
/// <param name="Cutout">The data.</param>
/// <param name="Region">The positions.</param>
/// <param name="Variance">What ln L is divided by: the filters' variance at this place.</param>
/// <param name="Gain">The factor by which the grid's amplitudes exceed the sky's.</param>
internal readonly record struct Problem(
    ClassFilter Filter, PriorSet Priors, Cutout Cutout, Region Region, double Variance, double Gain)
{
    /// <summary>Makes a problem unequal to one that was posed on the cutout's earlier contents.</summary>
    public long Edition { get; } = Cutout.Edition;

    /// <inheritdoc cref="Shape.Damping"/>
    public double Damping { get; init; }

    /// <summary>Whether the peak is so unlikely to be reported that a tenth in ln Z does not matter.</summary>
    public bool IsHopeless { get; init; }

    /// <summary>
    /// A place on each axis from which to work outwards, where nodes across the priors miss the peak.
    /// </summary>
    public Vector4? Start { get; init; }

    /// <summary>Fills in what is not free in a shape: the damping, and a tied temperature.</summary>
    /// <param name="centre">The outputs at the region's centre; needed only for a tied class.</param>
    public void Complete(ref Shape shape, ReadOnlySpan<float> centre)
    {
        shape[Shape.Damping] = Damping;
        if (Priors.Shapes.IsTied)
        {
            Filter.Tie(Priors.Shapes, ref shape, centre, Gain);
        }
    }

    /// <summary>The same for eight shapes. Returns each one's <see cref="ClassFilter.Stretch"/>.</summary>
    public Lanes8 Complete(ref Shapes shapes, ReadOnlySpan<float> centre)
    {
        shapes[Shape.Damping] = (float)Damping;
        return Priors.Shapes.IsTied ? Filter.Tie(Priors.Shapes, ref shapes, centre, Gain) : 1f;
    }
}

/// <summary>ln ∫ (L/L₀) π dθ d²X, and its standard error.</summary>
internal readonly record struct Evidence(double Ln, double Error);

/// <summary>
/// A way to the evidence and the posterior, for one thread. Describing the problem that was just integrated costs
/// little, since the work is reused.
/// </summary>
internal interface IIntegrator
{
    static IIntegrator For(InferenceSettings settings) =>
        settings.Method == EvidenceMethod.Nested ? new NestedIntegrator(settings.LivePoints) : new Quadrature();

    Evidence Integrate(in Problem problem, SplitMix random);

    /// <summary>The posterior, which lies in the integrator's buffers.</summary>
    Posterior Describe(in Problem problem, SplitMix random);
}
