using System.Buffers;
using PwS.Analysis.Search;

namespace PwS.Analysis.Inference;

/// <summary>
/// When only some classes are reported, picks the faint peaks that bear on their rows. Those rows then come out as they
/// do when every peak is examined, but for the densities that are fitted to the peaks that were.
/// </summary>
internal static class RelevantPeaks
{
    /// <summary>In cells: how far two fits may move toward each other from their scanned peaks.</summary>
    public const int Drift = 2;

    /// <param name="peaks">Highest first.</param>
    /// <param name="troughs">Those of the reported classes, which count only if they are near no peak.</param>
    public static List<Peak> Among(List<Peak> peaks, IEnumerable<Peak> troughs, Residual residual, SearchPlan plan)
    {
        bool[] reported = plan.Reported;
        if (!reported.Contains(false))
        {
            return peaks;
        }

        int size = residual.Image.Size;
        bool[] near = ArrayPool<bool>.Shared.Rent(size * size);
        Array.Clear(near);

        // A class's peaks may be found in its kin's maps.
        bool IsWanted(Peak peak) => plan.ReportsKinOf(residual.Scanner.Filters[peak.Filter].Class)
            || peak.Snr > Extractor.SureSnr * residual.Scanner.DeviationAt(peak);
        foreach (Peak peak in peaks.Where(IsWanted).Concat(troughs))
        {
            Mark(peak, FaintPeaks.OtherClassWidths);
        }

        // A peak that matters may itself be suppressed by a higher one of its own class.
        List<Peak> relevant = [];
        foreach (Peak peak in Enumerable.Reverse(peaks).Where(peak => IsWanted(peak) || near[(peak.Y * size) + peak.X]))
        {
            relevant.Add(peak);
            Mark(peak, reported[residual.Scanner.Filters[peak.Filter].Class] ? 0 : 1);
        }

        ArrayPool<bool>.Shared.Return(near);
        relevant.Reverse();
        return relevant;

        void Mark(Peak peak, double widths)
        {
            int reach = (int)(widths * residual.Scanner.Filters[peak.Filter].FitAt(peak).Width) + Drift;
            int left = Math.Max(peak.X - reach, 0), right = Math.Min(peak.X + reach, size - 1);
            for (int y = Math.Max(peak.Y - reach, 0); y <= Math.Min(peak.Y + reach, size - 1); y++)
            {
                near.AsSpan((y * size) + left, right - left + 1).Fill(true);
            }
        }
    }
}
