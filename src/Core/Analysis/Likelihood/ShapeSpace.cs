using System.Numerics;
using PwS.Model.Sources;
using PwS.Model.Sources.Halos;

namespace PwS.Analysis.Likelihood;

/// <summary>The shapes that one set of priors allows.</summary>
internal sealed class ShapeSpace
{
    private readonly TiedTemperature? _tie;

    public ShapeSpace(Spectrum spectrum, Priors priors, double radiusKneeArcmin)
    {
        Prior[] all = [priors.RadiusArcmin, .. priors.Spectral];
        ArgumentOutOfRangeException.ThrowIfGreaterThan(all.Length, Shape.Damping, nameof(spectrum));
        Shape median = default;
        for (int slot = 0; slot < all.Length; slot++)
        {
            median[slot] = all[slot].IsFixed ? all[slot].Min : all[slot].Quantile(0.5);
        }

        (_tie, Sizes) = (priors.Tie, priors.Sizes);
        (Median, Amplitude, IsAmplitudePeaked) = (median, priors.Amplitude, IsPeaked(priors.Amplitude));
        LnAmplitude = new(priors.Amplitude);
        Axes =
        [
            // A temperature's knee is a kelvin at most, so that cool dust is resolved under any prior.
            .. Enumerable.Range(0, all.Length).Where(slot => !all[slot].IsFixed).Select(slot => new Axis(
                slot, all[slot],
                slot == Shape.Radius ? radiusKneeArcmin
                : spectrum.Parameters[slot - Shape.FirstSpectral].Logarithmic ? Math.Min(0.01 * median[slot], 1) : 0)),
        ];
    }

    public Prior Amplitude { get; }

    public AmplitudePrior LnAmplitude { get; }

    /// <summary>Whether the amplitude's prior may be narrower than its error, away from the lower bound.</summary>
    public bool IsAmplitudePeaked { get; }

    public Shape Median { get; }

    /// <inheritdoc cref="Priors.Sizes"/>
    public SizePrior? Sizes { get; }

    /// <summary>Whether the spectrum depends on the amplitude.</summary>
    public bool IsTied => _tie is not null;

    /// <summary>The free parameters, the radius first.</summary>
    public Axis[] Axes { get; }

    /// <summary>Whether a prior has a short range, or a tail that falls faster than an exponential's.</summary>
    public static bool IsPeaked(Prior prior)
    {
        bool Bends(double first, double second, double third)
        {
            double a = prior.Quantile(first), b = prior.Quantile(second), c = prior.Quantile(third);
            return prior.LnDensity(b) > double.Lerp(prior.LnDensity(a), prior.LnDensity(c), (b - a) / (c - a)) + 1e-3;
        }

        return !prior.IsFixed && (prior.Max < 2 * prior.Min || Bends(0.9, 0.95, 0.98) || Bends(0.98, 0.995, 0.999));
    }

    /// <summary>A shape's place on each axis, of which there are four at most.</summary>
    public Vector4 PlacesOf(in Shape shape)
    {
        Vector4 places = default;
        for (int i = 0; i < Axes.Length; i++)
        {
            places[i] = (float)Axes[i].PlaceOf(shape[Axes[i].Slot]);
        }

        return places;
    }

    /// <summary>How fast a shape's temperature rises with ln Y; 0 unless it is tied.</summary>
    public double TiedRise(in Shape shape) => _tie?.Rise(shape[Shape.FirstSpectral]) ?? 0;

    /// <summary>Sets a tied temperature for an amplitude on the sky.</summary>
    public void Tie(ref Shape shape, double amplitude)
    {
        if (_tie is not null)
        {
            shape[Shape.FirstSpectral] = _tie.Kev(amplitude, shape[Shape.Radius]);
        }
    }

    /// <summary>
    /// The spectrum in the middle of its ranges, if a prior allows that but has its bulk elsewhere, as Jeffreys' has.
    /// </summary>
    public Shape[] NeglectedMiddle()
    {
        const double LnAllowed = -12;
        (Shape shape, bool neglected) = (Median, false);
        foreach (Axis axis in Axes.Where(axis => axis.Slot != Shape.Radius))
        {
            double middle = axis.Value((axis.Min + axis.Max) / 2);
            if (axis.Prior.LnDensity(middle) - axis.Prior.LnDensity(Median[axis.Slot]) > LnAllowed)
            {
                shape[axis.Slot] = middle;
                neglected |= axis.Prior.Cumulative(middle) is < 0.05 or > 0.95;
            }
        }

        return neglected ? [shape] : [];
    }

    /// <summary>The median shape, and those that differ from it in one parameter, set at the given quantiles.</summary>
    public IEnumerable<Shape> Around(double[] radiusShares, double[] spectralShares) =>
        Axes.SelectMany(axis => (axis.Slot == Shape.Radius ? radiusShares : spectralShares).Select(share =>
        {
            Shape shape = Median;
            shape[axis.Slot] = axis.Prior.Quantile(share);
            return shape;
        })).Prepend(Median);
}
