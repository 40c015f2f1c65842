using MathNet.Numerics.Statistics;
using PwS.Analysis.Inference;
using PwS.Foundation.Common;

namespace PwS.Analysis.Calibration;

/// <summary>Flags the rows whose background is far above the quiet sky's.</summary>
internal static class BrightBackground
{
    /// <summary>
    /// The background is bright where some class's noise is this many times that of the quietest fifth of the sky. Near
    /// the Galactic plane, where a smaller rise already means clumps and H II regions, the second figure applies.
    /// </summary>
    private const double BrightNoise = 4, BrightNoiseNearPlane = 1.5, PlaneDegrees = 10, QuietQuantile = 0.2;

    /// <param name="patches">Those that stand for the sky. A row is judged by those with its own channels.</param>
    public static void Flag(IReadOnlyList<Row> rows, IReadOnlyList<PatchResult> patches, int classes)
    {
        var censuses = patches.ToLookup(patch => patch.Channels, patch => patch.Census);
        foreach (var alike in rows.GroupBy(row => row.Result.Channels))
        {
            Flag(alike, censuses[alike.Key], classes);
        }
    }

    private static void Flag(IEnumerable<Row> rows, IEnumerable<PatchCensus> censuses, int classes)
    {
        double plane = Math.Sin(PlaneDegrees * Angles.Degree);
        double[] quiet =
        [
            .. Enumerable.Range(0, classes).Select(index => ArrayStatistics.QuantileInplace(
                [.. censuses.SelectMany(census => census.Noise.Where((_, i) => i % classes == index))], QuietQuantile)),
        ];
        foreach (Row row in rows)
        {
            double limit = Math.Abs(row.Sighting.Position.Z) < plane ? BrightNoiseNearPlane : BrightNoise;
            Span<ClassEvidence> cases = row.Cases;
            bool isBright = false;
            for (int index = 0; index < classes; index++)
            {
                isBright |= cases[index].Noise > limit * quiet[index];
            }

            foreach (ClassEvidence each in isBright ? cases : [])
            {
                if (each.Candidate >= 0)
                {
                    row.Result.Candidates[each.Candidate].Flags |= RowFlags.BrightBackground;
                }
            }
        }
    }
}
