using MathNet.Numerics;
using PwS.Analysis.Inference;

namespace PwS.Analysis.Calibration;

/// <summary>
/// Checks a class's stated density against the data, by counting its unmistakable objects. Odds that assume objects
/// which are not there would pass noise as real.
/// </summary>
internal static class DensityCheck
{
    /// <summary>Above this S/N a peak is an object whatever the priors, and few are lost to blends or noise.</summary>
    public const double Snr = SearchPlan.CountedSnr;

    /// <summary>The prior probability that the stated density is right.</summary>
    private const double Trust = 0.99;

    private const double Breadth = SearchPlan.DensityBreadth;

    /// <summary>The expected count is itself good only to about this share.</summary>
    private const double Slack = 0.1;

    /// <summary>
    /// The posterior mean of the factor on the density. It is never above 1: an excess of bright objects, as in the
    /// Galactic plane, is no reason to believe in fainter ones.
    /// </summary>
    public static double Factor(int seen, double expected)
    {
        if (seen >= expected * (1 - Slack))
        {
            return 1;
        }

        expected *= 1 - Slack;
        double lnStated = -expected, lnFree = (Breadth * Math.Log(Breadth)) + SpecialFunctions.GammaLn(seen + Breadth)
            - SpecialFunctions.GammaLn(Breadth) - ((seen + Breadth) * Math.Log(expected + Breadth));
        double stated = MultiModel.Probability(Math.Log(Trust / (1 - Trust)) + lnStated - lnFree);
        return double.Lerp((seen + Breadth) / (expected + Breadth), 1, stated);
    }
}
