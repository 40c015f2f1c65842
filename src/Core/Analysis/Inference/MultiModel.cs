namespace PwS.Analysis.Inference;

/// <summary>The paper's rule for several classes at once (section 4.5).</summary>
internal static class MultiModel
{
    /// <summary>ln ψ: one class's odds against the background and all the other classes.</summary>
    /// <param name="lnOdds">Each class's odds against a Gaussian background.</param>
    /// <param name="chosen">The class in question.</param>
    /// <param name="lnBackground">The real background's odds against the Gaussian.</param>
    public static double LnOdds(ReadOnlySpan<double> lnOdds, int chosen, double lnBackground)
    {
        double largest = lnBackground, sum = 0;
        for (int i = 0; i < lnOdds.Length; i++)
        {
            largest = i == chosen ? largest : Math.Max(largest, lnOdds[i]);
        }

        for (int i = 0; i < lnOdds.Length; i++)
        {
            sum += i == chosen ? 0 : Math.Exp(lnOdds[i] - largest);
        }

        return lnOdds[chosen] - largest - Math.Log(sum + Math.Exp(lnBackground - largest));
    }

    /// <summary>The <see cref="Probability"/> of each class's <see cref="LnOdds"/>.</summary>
    public static void Probabilities(ReadOnlySpan<double> lnOdds, double lnBackground, Span<double> probabilities)
    {
        double largest = lnBackground;
        foreach (double each in lnOdds)
        {
            largest = Math.Max(largest, each);
        }

        double sum = Math.Exp(lnBackground - largest);
        for (int i = 0; i < lnOdds.Length; i++)
        {
            sum += probabilities[i] = lnOdds[i] == largest ? 1 : Math.Exp(lnOdds[i] - largest);
        }

        foreach (ref double each in probabilities[..lnOdds.Length])
        {
            each /= sum;
        }
    }

    /// <summary>ln(eᵃ + eᵇ), where at least one is finite.</summary>
    public static double LnSum(double a, double b) => Math.Max(a, b) + double.LogP1(Math.Exp(-Math.Abs(a - b)));

    /// <summary>ψ / (1 + ψ). That of −ln ψ is the probability of a spurious row.</summary>
    public static double Probability(double lnOdds) => 1 / (1 + Math.Exp(-lnOdds));
}
