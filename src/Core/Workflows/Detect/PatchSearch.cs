using PwS.Analysis.Calibration;
using PwS.Analysis.Checks;
using PwS.Analysis.Inference;
using PwS.Analysis.Search;
using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Foundation.Configuration;

namespace PwS.Workflows.Detect;

/// <summary>
/// Takes one patch after another through the stages, on one thread. Its results depend on the patch alone.
/// </summary>
internal sealed class PatchSearch(SearchPlan whole) : IDisposable
{
    private readonly PatchPasses _passes = new(whole);
    private readonly PatchCandidates _found = new(whole.Families);
    private readonly Integrators _integrators = new(whole);

    public PatchResult Detect(Patch patch)
    {
        PatchResult[] parts =
            [.. _passes.Of(patch).Select(pass => Detect(pass) with { Channels = pass.Plan.Channels })];
        return parts[0] with { Others = parts[1..] };
    }

    public void Dispose() => _passes.Dispose();

    private PatchResult Detect(Pass pass)
    {
        var (plan, patch, residual, reason, clock) = pass;
        if (residual is null)
        {
            return PatchResult.Empty(patch.Index) with { Checks = PatchChecks.OfSkipped(plan, patch, reason) };
        }

        Peak[] troughs = TroughFinder.Scan(residual, plan);
        CandidateFinder.Find(residual, plan, troughs, _integrators, _found, clock);
        var census = PatchCensus.Take(residual, plan);
        var result = new PatchResult(patch.Index, _found)
        {
            Troughs = [.. TroughFinder.Confirm(residual, troughs, _found.Faint)],
            Census = census,
            ClusterNoise = PatchNoise.Measure(residual, plan),
        };
        if (plan.Settings.Inference.Odds == OddsRule.Paper)
        {
            PatchOdds.Apply(residual, plan, census.AreaSr, result);
        }

        clock.Lap(Stage.Evidence);
        result = result with { Checks = PatchChecks.Of(plan, residual, result.Sightings) };
        clock.Lap(Stage.Checks);
        return result;
    }
}
