using PwS.Foundation.Kernels;
using PwS.Model.Sources;

namespace PwS.Analysis.Likelihood;

/// <summary>The logarithm of an amplitude's prior, at eight amplitudes at once.</summary>
internal sealed class AmplitudePrior(Prior prior)
{
    /// <summary>Against the amplitude's logarithm; null if it is not smooth enough for a series.</summary>
    public Chebyshev? Series { get; } = prior.Min > 0 && prior.Max > 2 * prior.Min
        ? Chebyshev.Fit(ln => prior.LnDensity(Math.Exp(ln)), Math.Log(prior.Min), Math.Log(prior.Max), 1e-3)
        : null;

    /// <summary>At offsets from an amplitude, which lie within the range.</summary>
    public Lanes8 LnDensity(double origin, Lanes8 offsets)
    {
        for (int i = 0; Series is null && i < Lanes8.Count; i++)
        {
            offsets = offsets.With(i, (float)prior.LnDensity(origin + offsets[i]));
        }

        return Series?.At(LaneMath.Log(offsets + (float)origin)) ?? offsets;
    }

    /// <summary>Of the density in ln amplitude, at the nearest place within the range; 0 where it has none.</summary>
    public Lanes8 LnPerLn(Lanes8 amplitudes)
    {
        if (Series is not null)
        {
            Lanes8 ln = LaneMath.Log(Lanes8.Clamp(amplitudes, (float)prior.Min, (float)prior.Max));
            return Series.At(ln) + ln;
        }

        for (int i = 0; i < Lanes8.Count; i++)
        {
            double amplitude = Math.Clamp(amplitudes[i], prior.Min, prior.Max);
            double ln = prior.IsFixed ? 0 : prior.LnDensity(amplitude) + Math.Log(amplitude);
            amplitudes = amplitudes.With(i, double.IsFinite(ln) ? (float)ln : 0);
        }

        return amplitudes;
    }
}
