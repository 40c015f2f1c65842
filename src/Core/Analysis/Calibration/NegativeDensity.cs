using PwS.Analysis.Inference;

namespace PwS.Analysis.Calibration;

/// <summary>How common negative point sources are, from the run's own peaks.</summary>
internal static class NegativeDensity
{
    private const int Rounds = 30;

    /// <summary>
    /// The number a steradian that is likeliest, given how many are unmistakable and how like one each row is. It is 0
    /// if none is unmistakable, so maps without them lose nothing.
    /// </summary>
    public static double Estimate(int unmistakable, IReadOnlyList<Row> rows, double areaSr)
    {
        if (unmistakable == 0)
        {
            return 0;
        }

        // Most rows are nothing like one. A NaN is left out with them, so that one row cannot spoil every other's odds.
        double[] ratios =
        [
            .. rows.Where(row => row.Sighting.LnNegative > double.NegativeInfinity)
                .Select(row => Math.Exp(Math.Min(row.Sighting.LnNegative - LnOthers(row), 100)))
                .Where(ratio => ratio > 0),
        ];
        double density = unmistakable / areaSr;
        for (int round = 0; round < Rounds; round++)
        {
            density = (unmistakable + ratios.Sum(ratio => ratio * density / (1 + (ratio * density)))) / areaSr;
        }

        return density;
    }

    /// <summary>The ln odds of the background or any class.</summary>
    private static double LnOthers(Row row)
    {
        double sum = 0;
        foreach (ClassEvidence each in row.Cases)
        {
            sum = MultiModel.LnSum(sum, each.LnOdds);
        }

        return sum;
    }
}
