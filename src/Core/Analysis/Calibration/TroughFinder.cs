using PwS.Analysis.Inference;
using PwS.Analysis.Search;

namespace PwS.Analysis.Calibration;

/// <summary>Finds the negative peaks of a patch's filters, which show the background's tail.</summary>
internal static class TroughFinder
{
    /// <summary>The places that may be troughs, in the reported classes' filters, if the tail is corrected.</summary>
    public static Peak[] Scan(Residual residual, SearchPlan plan) =>
    [
        .. Enumerable.Range(0, plan.Classes.Count)
            .Where(index => plan.Reported[index] && plan.Settings.Inference.CorrectsTail)
            .SelectMany(index => residual.Scanner.FindTroughs(index, 0.95 * BackgroundTail.LeastSnr)),
    ];

    /// <summary>Those near any peak are left out: one class's object can be negative in another's filter.</summary>
    public static IEnumerable<Trough> Confirm(Residual residual, Peak[] scanned, FaintPeaks faint)
    {
        foreach (Peak peak in scanned)
        {
            ScanFilter filter = residual.Scanner.Filters[peak.Filter];
            Fit fit = filter.FitAt(peak);
            if (!residual.Covers(peak.X, peak.Y) || faint.Holds(fit) || !IsAlone(residual.Scene, fit))
            {
                continue;
            }

            var level = residual.Scanner.LevelAt(filter, peak.X, peak.Y);
            double snr = peak.Snr / Math.Sqrt(Math.Max(level.Variance, level.Clutter));
            if (snr >= BackgroundTail.LeastSnr && residual.IsClear(fit))
            {
                yield return new(filter.Class, (float)snr, (float)level.Uncertainty);
            }
        }
    }

    private static bool IsAlone(Scene scene, in Fit trough)
    {
        foreach (Detection detection in scene.Near(trough))
        {
            double reach = (detection.Fit.Width + trough.Width) * Math.Sqrt(1 + (detection.Fit.Snr / 16));
            if (detection.Fit.Object.DistanceTo(trough.Object.X, trough.Object.Y) < reach)
            {
                return false;
            }
        }

        return true;
    }
}
