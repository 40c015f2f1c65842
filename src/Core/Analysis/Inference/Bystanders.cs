using PwS.Analysis.Likelihood;
using PwS.Analysis.Search;

namespace PwS.Analysis.Inference;

/// <summary>
/// When only some classes are reported, the sure objects that need no evidence: no reported class could take them, they
/// flag no neighbour, and their own class is not counted in this patch.
/// </summary>
internal sealed class Bystanders(Residual residual, SearchPlan plan, EvidenceEvaluator evaluator)
{
    public bool Holds(Detection detection)
    {
        SourceParameters source = detection.Fit.Object;
        if (plan.IsCounted(source.Class, residual.Patch.Index))
        {
            return false;
        }

        // A resolved object is not gathered, so its own class's odds are only understated.
        using IsolatedPeak centre = residual.Scene.Isolate(source.X, source.Y, reach: 0, detection);
        return evaluator.IsRowless(centre, source) && !Sprawl.MayReach(residual, detection);
    }
}
