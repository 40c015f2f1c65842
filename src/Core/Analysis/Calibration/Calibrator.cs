using PwS.Analysis.Checks;
using PwS.Analysis.Inference;
using PwS.Analysis.Patches;
using PwS.Foundation.Common;
using PwS.Foundation.Configuration;

namespace PwS.Analysis.Calibration;

/// <summary>Joins the patches' results into the list of candidates, best first.</summary>
internal static class Calibrator
{
    /// <summary>In cells: beyond the overlap of neighbouring patches' searches.</summary>
    private const double Border = 12;

    /// <summary>A faint object within its class's priors has ln odds less than this below half its (S/N)².</summary>
    private const double GreatestOccam = 20;

    public static CalibratedRow[] Calibrate(SearchPlan plan, IEnumerable<PatchResult> results, int threads = 1)
    {
        PatchResult[] ordered = [.. results.OrderBy(result => result.Patch)];
        if (ordered.All(result => result.Census.Expected.Length == 0))
        {
            SkipReason.Refuse(ordered.Select(result => result.Checks.SkipReason), plan.Geometry.Survey);
        }

        SkipReason.RefuseUnused(
            [.. ordered.Where(result => result.Census.AreaSr > 0).Select(result => result.Channels)],
            plan.Geometry.Survey);
        double cell = Math.Max(plan.Geometry.Plan.CellRadians, plan.GridOf(plan.Patches[^1]).Geometry.Plan.CellRadians);
        var (rows, tails) = WorkerPool.Both<List<Row>, BackgroundTail[]>(
            threads,
            () => Merger.Merge(ordered.SelectMany(result => result.Rows()), Border * cell, plan.Families),
            () => [.. plan.Models.Select((_, index) => BackgroundTail.Fit(TroughsOf(ordered, index)))]);

        // The flags change nothing that the densities read.
        (double[] factors, double lnNegatives) = ([], 0);
        WorkerPool.Share(threads, () => Flag(plan, rows, ordered), () =>
        {
            factors = [.. plan.Models.Select((_, index) => DensityFactor(plan, index, rows, ordered))];
            lnNegatives = Math.Log(NegativeDensity.Estimate(
                NegativeCensus.Sum(ordered.Select(result => result.Checks)).Count, rows,
                ordered.Sum(result => result.Census.AreaSr)));
        });
        Func<Row, int, double> lnOthers = (row, index) => MultiModel.LnSum(
            MultiModel.LnSum(LnBackground(plan, row, index, tails), row.Sighting.LnNegative + lnNegatives),
            plan.Settings.Inference.CorrectsTail
                ? row.Cases[index].LnOdds + row.Cases[index].LnUndescribed + Math.Log(factors[index])
                : double.NegativeInfinity);
        var all = new CalibratedRow[rows.Count];
        WorkerPool.ShareRows(all.Length, threads, (first, end) =>
        {
            for (int i = first; i < end; i++)
            {
                all[i] = new(rows[i], factors, plan.Families, lnOthers);
            }
        });
        return BestFirst(all);
    }

    /// <summary>Targets have no tail fitted and no density checked. The paper's own odds have no tail either.</summary>
    public static CalibratedRow[] OfTargets(SearchPlan plan, Row[] rows, IReadOnlyList<PatchResult> patches)
    {
        Flag(plan, rows, patches);
        var (stated, tails) = (Array.ConvertAll(plan.Models, _ => 1.0), new BackgroundTail[plan.Models.Length]);
        Func<Row, int, double> lnOthers = (row, index) => LnBackground(plan, row, index, tails);
        return [.. rows.Select(row => new CalibratedRow(row, stated, plan.Families, lnOthers))];
    }

    private static IEnumerable<Trough> TroughsOf(PatchResult[] results, int index) =>
        results.SelectMany(result => Array.FindAll(result.Troughs, trough => trough.Class == index));

    private static void Flag(SearchPlan plan, IReadOnlyList<Row> rows, IReadOnlyList<PatchResult> patches)
    {
        BrightBackground.Flag(rows, patches, plan.Models.Length);
        LargeObjects.Flag(rows);
    }

    /// <summary>The candidates among some rows. Those of equal odds keep their order, and a NaN comes last.</summary>
    private static CalibratedRow[] BestFirst(CalibratedRow[] rows)
    {
        int[] order = [.. Enumerable.Range(0, rows.Length).Where(i => rows[i].IsCandidate)];
        double[] keys = Array.ConvertAll(order, i => double.MinNumber(-rows[i].LnOdds, double.PositiveInfinity));
        Array.Sort(keys, order);
        for (int first = 0, end = 1; first < keys.Length; end++)
        {
            if (end == keys.Length || keys[end] != keys[first])
            {
                order.AsSpan(first..end).Sort();
                first = end;
            }
        }

        return Array.ConvertAll(order, i => rows[i]);
    }

    private static double LnBackground(SearchPlan plan, Row row, int classIndex, BackgroundTail[] tails)
    {
        ClassEvidence own = row.Cases[classIndex];

        // The background has to explain only as much of a peak as the class does, which its priors may limit.
        double snr = Math.Min(own.Snr, Math.Sqrt(2 * Math.Max(own.LnOdds + GreatestOccam, 0)));
        return plan.Settings.Inference.CorrectsTail ? tails[classIndex].LnExcess(snr, own.Uncertainty) : 0;
    }

    private static double DensityFactor(SearchPlan plan, int index, List<Row> rows, PatchResult[] results)
    {
        var counted = results.Where(result => result.Census.Counts(index));
        var seen = rows.Where(row => row.Sighting.Snr > DensityCheck.Snr && row.Result.Census.Counts(index));
        return plan.Settings.Inference is { DensityCheck: true, Odds: OddsRule.Poisson }
            ? DensityCheck.Factor(
                (int)Math.Round(seen.Sum(row => Share(row, index))),
                counted.Sum(result => result.Census.Expected[index]))
            : 1;
    }

    /// <summary>How much of an object counts as one class. With channels lacking, classes may look alike.</summary>
    private static double Share(Row row, int index)
    {
        double lnAll = double.NegativeInfinity;
        foreach (ClassEvidence each in row.Cases)
        {
            lnAll = MultiModel.LnSum(lnAll, each.LnOdds);
        }

        return row.Result.Channels.Omitted != 0 && double.IsFinite(lnAll) ? Math.Exp(row.Cases[index].LnOdds - lnAll)
            : row.Sighting.Class == index ? 1 : 0;
    }
}
