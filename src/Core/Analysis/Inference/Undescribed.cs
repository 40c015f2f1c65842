using PwS.Analysis.Likelihood;
using PwS.Analysis.Search;
using PwS.Foundation.Common;
using PwS.Model.Sources;

namespace PwS.Analysis.Inference;

/// <summary>
/// The chance that a peak, however high, is something that no class describes. It keeps the odds of a sure row from
/// resting on the classes alone. The table "sure" of make validate holds these numbers to the false rows.
/// </summary>
internal static class Undescribed
{
    /// <summary>The prior share of objects of any other spectrum or shape among a class's peaks.</summary>
    private const double Rarity = 1e-3;

    /// <summary>A class's spectrum and the beams miss its true objects by this share of their S/N.</summary>
    private const double Tolerance = 0.05;

    /// <summary>Of the rows that their template does not describe, this share are not of their class.</summary>
    private const double FalseShare = 0.2;

    /// <summary>
    /// Cirrus makes lumps that fit as well as clumps do. There are this many a steradian for each e-fold of S/N at the
    /// second figure, and they fall as the third power of it: see the table "lumps" of make validate.
    /// </summary>
    private const double Lumps = 80, LumpSnr = 7.5, LumpSlope = 9;

    /// <summary>
    /// Dust of an odd colour and chance alignments can fit any class. They add this share to its faint peaks, and die
    /// out as lumps do from the second figure on.
    /// </summary>
    private const double Mimics = 0.03, MimicSnr = 5;

    /// <summary>
    /// Cirrus passes for a wide profile more readily, as its power rises with the cube of the scale. These are its odds
    /// at a radius of 10′, and for a misfit of any radius. They die out as lumps do. See the table "cirrus".
    /// </summary>
    private const double WideCirrus = 0.006, MisfitCirrus = 3;

    /// <summary>The ln odds that a peak is such a thing, over those that it is of the class that was fitted.</summary>
    public static double LnOdds(PatchLikelihood likelihood, in LocalFit found, in FitQuality quality)
    {
        // Its misfit may be as great as its height, shared among the directions; the class allows only the noise.
        double variance = 1 + Arithmetic.Square(Tolerance * found.Snr);
        double room = found.Snr * found.Snr / (variance * quality.Freedom);
        double lnMisfit = Math.Log(Rarity)
            + (((quality.ChiSquare / variance * room / (1 + room)) - (quality.Freedom * double.LogP1(room))) / 2);
        double misfit = MultiModel.Probability(lnMisfit), share = FalseShare * misfit;
        double mimics = Mimics / (1 + Math.Pow(found.Snr / MimicSnr, LumpSlope));
        double cirrus = likelihood.Models[found.Fit.Object.Class].MaxRadiusArcmin > 0
            ? CirrusOdds(found.Snr, found.Fit.Object.Shape[Shape.Radius], misfit)
            : 0;
        return Math.Log((share / (1 - share)) + LumpOdds(likelihood, found) + mimics + cirrus + double.Epsilon);
    }

    /// <param name="misfit">The probability that the template does not describe the peak.</param>
    private static double CirrusOdds(double snr, double radiusArcmin, double misfit) =>
        ((WideCirrus * Math.Pow(radiusArcmin / 10, 3)) + (MisfitCirrus * misfit))
        / (1 + Math.Pow(snr / LumpSnr, LumpSlope));

    /// <summary>The lumps of a peak's S/N over its class's objects of that flux and about that size or more.</summary>
    private static double LumpOdds(PatchLikelihood likelihood, in LocalFit found)
    {
        SourceParameters peak = found.Fit.Object;
        ClassModel model = likelihood.Models[peak.Class];
        Prior prior = model.Detection.Amplitude;
        if ((peak.Extent.IsPoint && model.Source.FollowsDust is null) || prior.IsFixed)
        {
            return 0;
        }

        double flux = Math.Clamp(peak.Amplitude / likelihood.Image.GainAt(peak.X, peak.Y), prior.Min, prior.Max);
        double smaller = model.Source.Size?.Cumulative(0.7 * Math.Sqrt(peak.Extent.Mean / model.VarianceOf(1))) ?? 0;
        double objects = likelihood.DensityAt(peak.Class, peak.X, peak.Y) * Math.Exp(prior.LnDensity(flux)) * flux
            * Math.Max(1 - smaller, 1e-3);

        // Whatever the priors say of its flux, it is no likelier to be a lump than not at that S/N.
        return Math.Pow(LumpSnr / found.Snr, LumpSlope) * Math.Min(Lumps / objects, 1);
    }
}
