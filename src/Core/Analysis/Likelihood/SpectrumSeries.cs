using PwS.Foundation.Kernels;

namespace PwS.Analysis.Likelihood;

/// <summary>
/// A class's fluxes over its priors' ranges, from a series in the one or two parameters that are free. It gives eight
/// shapes for about the cost of one sum over the bands.
/// </summary>
internal sealed class SpectrumSeries
{
    /// <summary>In ln flux: a fifteenth of the least error that is quoted.</summary>
    private const double Tolerance = 1e-4;

    private readonly ChebyshevSurface _lnFluxes;
    private readonly Variable _first, _second;
    private readonly float _sign;

    private SpectrumSeries(ChebyshevSurface lnFluxes, Variable[] variables, float sign) =>
        (_lnFluxes, _first, _second, _sign) = (lnFluxes, variables[0], variables[^1], sign);

    /// <summary>Null for a spectrum that changes sign, is not smooth enough, or has more parameters free.</summary>
    public static SpectrumSeries? Of(ClassModel model, int channels)
    {
        ShapeSpace[] spaces = [model.Detection, model.Estimation ?? model.Detection];
        Variable[] variables =
        [
            .. from slot in Enumerable.Range(Shape.FirstSpectral, model.Source.Spectrum.Parameters.Count)
               let ends = spaces.SelectMany(space => Ends(space, slot))
               where ends.Min() < ends.Max()
               select new Variable(
                   slot, ends.Min(), ends.Max(),
                   model.Source.Spectrum.Parameters[slot - Shape.FirstSpectral].Logarithmic),
        ];
        float sign = model.IsNegative ? -1 : 1;
        var fluxes = new float[Sums.Padded(channels)];
        return variables.Length is 1 or 2 && !spaces.Any(space => space.IsTied)
            && ChebyshevSurface.Fit(LnFluxes, Tolerance) is { } surface
            ? new(surface, variables, sign)
            : null;

        double[] LnFluxes(double u, double v)
        {
            Shape shape = model.Detection.Median;
            (shape[variables[^1].Slot], shape[variables[0].Slot]) = (variables[^1].Value(v), variables[0].Value(u));
            model.Fluxes(shape, fluxes);
            return Array.ConvertAll(fluxes[..channels], flux => Math.Log(sign * flux));
        }
    }

    /// <param name="fluxJy">For each channel, padded to a multiple of 8.</param>
    public void Fluxes(in Shapes shapes, int channels, Span<Lanes8> fluxJy)
    {
        _lnFluxes.At(_first.Place(shapes[_first.Slot]), _second.Place(shapes[_second.Slot]), fluxJy);
        foreach (ref Lanes8 flux in fluxJy[..channels])
        {
            flux = LaneMath.Exp(flux) * _sign;
        }
    }

    private static double[] Ends(ShapeSpace space, int slot) =>
        Array.Find(space.Axes, axis => axis.Slot == slot) is { } axis
            ? [axis.Prior.Min, axis.Prior.Max]
            : [space.Median[slot]];

    /// <summary>Maps a parameter's range to [−1, 1]. A spectrum's logarithm is smoother in 1/T than in T.</summary>
    private readonly record struct Variable(int Slot, double Min, double Max, bool Inverted)
    {
        private readonly float _middle = (float)(Inverted ? (1 / Min) + (1 / Max) : Min + Max) / 2;
        private readonly float _scale = (float)(2 / (Inverted ? (1 / Min) - (1 / Max) : Max - Min));

        public Lanes8 Place(Lanes8 value) => ((Inverted ? 1f / value : value) - _middle) * _scale;

        public double Value(double place) => _middle + (place / _scale) is var own && Inverted ? 1 / own : own;
    }
}
