using PwS.Analysis.Likelihood;
using PwS.Analysis.Search;
using PwS.Foundation.Configuration;

namespace PwS.Analysis.Inference;

/// <summary>
/// When only some classes are reported, the sure objects that need no evidence: no reported class could take them, they
/// flag no neighbour, and their own class is not counted in this patch.
/// </summary>
internal sealed class Bystanders(Residual residual, SearchPlan plan, EvidenceEvaluator evaluator)
{
    /// <summary>
    /// The counted patches of a sky with no gaps are at least this many. On the Planck twin they hold some hundreds of
    /// each class, which is enough for a check that allows 10%.
    /// </summary>
    private const int CountedPatches = 48;

    /// <summary>
    /// Whether the density check counts a class in a patch. A patch with a gap always counts, so the less sky has
    /// data, the more of it is counted.
    /// </summary>
    public static bool IsCounted(int classIndex, Residual residual, SearchPlan plan) =>
        plan.ReportsKinOf(classIndex) || plan.Settings.Inference.Odds == OddsRule.Paper
        || residual.Patch.Index % Math.Max(plan.Patches.Count / CountedPatches, 1) == 0
        || residual.Image.Usable.HasGaps || residual.Patch.Territory is not null;

    public bool Holds(Detection detection)
    {
        SourceParameters source = detection.Fit.Object;
        if (IsCounted(source.Class, residual, plan))
        {
            return false;
        }

        // A resolved object is not gathered, so its own class's odds are only understated.
        using IsolatedPeak centre = residual.Scene.Isolate(source.X, source.Y, reach: 0, detection);
        return evaluator.IsRowless(centre, source) && !Sprawl.MayReach(residual, detection);
    }
}
