using PwS.Analysis.Likelihood;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Search;

/// <summary>How far a filtered peak's flanks stand above its template's, and that amount's deviation.</summary>
internal readonly record struct Flanks(double Excess, double Deviation)
{
    /// <param name="unit">The fit's unit template.</param>
    public static Flanks Of(PatchLikelihood likelihood, Cutout cutout, in LocalFit found, ReadOnlySpan<float> unit)
    {
        var (peak, layout) = (found.Fit.Object, likelihood.Geometry.Layout);
        double room = cutout.Reach - Math.Max(Math.Abs(peak.X - cutout.Centre.X), Math.Abs(peak.Y - cutout.Centre.Y));
        double offset = Math.Clamp(room, 0.2, 0.5 * found.Fit.Width), flanks = 0;
        Span<float> outputs = stackalloc float[Sums.Padded(likelihood.Classes[peak.Class].Span)];
        Span<float> shares = stackalloc float[layout.Nodes];
        for (int i = 0; i < 4; i++)
        {
            double sign = (i & 1) == 0 ? offset : -offset;
            cutout.Read(peak.X + (i < 2 ? sign : 0), peak.Y + (i < 2 ? 0 : sign), outputs);
            flanks += Sums.Dot(outputs, unit) / 4;
        }

        likelihood.Bank.PowerSpectrum(unit, shares);
        double near = likelihood.Radial.At(shares, offset);
        double diagonal = likelihood.Radial.At(shares, Math.Sqrt(2) * offset);
        double variance = ((1 + (2 * diagonal) + likelihood.Radial.At(shares, 2 * offset)) / 4) - (near * near);
        return new(flanks - (near * found.Fit.Snr), Math.Sqrt(Math.Max(variance, 1e-4) * found.Variance));
    }
}
