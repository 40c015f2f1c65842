using PwS.Analysis.Inference;
using PwS.Foundation.Common;
using PwS.Model.Sources;
using PwS.Output.Catalogues;

namespace PwS.Output.Reports;

/// <summary>What looks wrong with a catalogue, and what to check.</summary>
internal static class CatalogueAdvice
{
    /// <summary>Fewer rows than this are no pattern.</summary>
    private const int LeastRows = 3;

    /// <summary>Below this many candidates, all can be accepted by chance.</summary>
    private const int LeastCandidates = 20;

    private const double HighContamination = 0.3, LowDensityFactor = 0.8;

    /// <summary>A reader would expect any candidate above this S/N in the catalogue.</summary>
    private const double PlainSnr = 20;

    private static readonly (RowFlags Flags, double Share, string Finding, string Advice)[] Rules =
    [
        (RowFlags.PoorFit, 0.1, "are poor fits", "Check the beams, the units and the class's spectrum."),
        (RowFlags.Extended, 0.1, "are wider than their template", "Check the beams, or mask the Galactic plane."),
        (RowFlags.PriorBound, 0.2, "press against a prior's bound", "Their estimates are biased: widen the prior."),
        (RowFlags.Unconverged, 0, "have integrals that did not converge", "Narrow the priors, or use the _ML columns."),
        (RowFlags.BrightBackground, 0.25, "lie on a bright background", "Some may be Galactic: consider a mask."),
        (RowFlags.Edge | RowFlags.Hole, 0.25, "lie near an edge or a hole", "Check the mask and the missing pixels."),
    ];

    public static IEnumerable<string> About(Table candidates, Selection selection)
    {
        if (candidates.Count == 0)
        {
            return ["The catalogue is empty: there are no candidates at all. Check the mask, the units and min_snr."];
        }

        int unscored = candidates.Numbers("LN_ODDS").Count(double.IsNaN);
        string[] findings = selection.Accepted.Count == 0
            ? [$"The catalogue is empty: none of the {candidates.Count} candidates passes the cut. Check the units, "
                + "the beams and the priors' ranges, or make a looser cut with pws select."]
            : [.. selection.Classes.SelectMany(cut => AboutClass(candidates, selection.Accepted, cut))];
        var all = findings.Concat(AboutDensities(candidates));
        return unscored == 0 ? all : all.Append($"{unscored} candidates have no odds, and were left out.");
    }

    /// <summary>A single map is searched for point sources unless the user says otherwise.</summary>
    public static IEnumerable<string> AboutClasses(SearchPlan plan, Table candidates)
    {
        var channels = plan.Geometry.Survey.Channels;
        if (DefaultClasses.CountFrequencies(channels) == 1
            && plan.Classes.All(source => source.Spectrum.Amplitude != Quantities.ComptonY)
            && Selection.Cut(candidates, plan.Settings.Cut).Accepted.Count == 0)
        {
            yield return $"channel {channels[0].Label}: no row passes the cut. A single map is searched for point "
                + "sources alone. To look for clusters, give RUN.toml a [[class]] with preset = \"sz\".";
        }
    }

    /// <summary>The classes whose odds were lowered markedly for want of bright objects.</summary>
    public static IEnumerable<string> AboutDensities(Table candidates) =>
        candidates.Texts("CLASS").Zip(candidates.NumbersOrNaN("DENSITY_FACTOR"), (name, factor) => (name, factor))
            .DistinctBy(each => each.name)
            .Where(each => each.factor < LowDensityFactor)
            .Select(each => $"The maps hold fewer bright {each.name} objects than the priors expect, so the class's "
                + $"odds were multiplied by {Numerals.Significant(each.factor, 2)} (DENSITY_FACTOR). "
                + "Check its density, the units and the beams.");

    private static int CountPlain(Table table, string name) =>
        table.Texts("CLASS").Zip(table.NumbersOrNaN("SNR")).Count(row => row.First == name && row.Second > PlainSnr);

    private static IEnumerable<string> AboutClass(Table candidates, Table accepted, ClassCut cut)
    {
        int offered = candidates.RowsOf(cut.Name).Length;
        if (cut.Rows == 0)
        {
            yield return $"No {cut.Name} candidate passes the cut, of {offered}. If you expect some, check its priors.";
        }
        else if (cut.Rows == offered && offered >= LeastCandidates)
        {
            yield return $"All {offered} {cut.Name} candidates pass the cut. Lower min_snr to go deeper.";
        }

        if (CountPlain(candidates, cut.Name) - CountPlain(accepted, cut.Name) is > 0 and var lost)
        {
            yield return $"The cut rejects {lost} of the {cut.Name} candidates above S/N {PlainSnr}. Their class is "
                + "in doubt, or their background is far from Gaussian: look at them in candidates.fits.";
        }

        if (cut.Contamination > HighContamination)
        {
            yield return $"{Numerals.Percent(cut.Contamination)} of the {cut.Name} rows are expected to be spurious.";
        }

        int[] rows = accepted.RowsOf(cut.Name), flags = (accepted.Find("FLAGS") as IntegerColumn)?.Values ?? [];
        double[] sizes = accepted.NumbersOrNaN("SIZE");
        foreach (var (flag, share, finding, advice) in flags.Length > 0 ? Rules : [])
        {
            // A row with a size has a template of that size.
            int count = rows.Count(row =>
                (flags[row] & (int)flag) != 0 && !(flag == RowFlags.Extended && sizes[row] > 0));
            if (count >= LeastRows && count > share * rows.Length)
            {
                yield return $"{count} of the {rows.Length} {cut.Name} rows {finding}. {advice}";
            }
        }
    }
}
