using PwS.Analysis.Patches;
using PwS.Analysis.Search;
using PwS.Data.Sky;
using PwS.Foundation.Common;

namespace PwS.Analysis.Inference;

/// <summary>One patch as one set of channels shows it.</summary>
/// <param name="Plan">Of those channels alone.</param>
/// <param name="Patch">With the territory that they report on.</param>
/// <param name="Residual">Null if they could not be searched. It lasts until the next pass is made.</param>
/// <param name="Reason">Why not, with the channels numbered as in the whole survey.</param>
internal sealed record Pass(SearchPlan Plan, Patch Patch, Residual? Residual, SkipReason Reason, StageClock Clock)
{
    /// <summary>Whether a place of the patch's zone is this pass's.</summary>
    public bool Holds(Direction place) =>
        Patch.Territory is not { } own || (Patch.Projection.ToCell(place) is var (x, y) && own.Depth(x, y) > 0);

    public Pass Within(Patch part) =>
        this with { Patch = part, Residual = Residual is null ? null : Residual with { Patch = part } };
}

/// <summary>Extracts a patch once for each set of channels that covers a part of it. It serves one thread.</summary>
/// <param name="anywhere">Whether a patch also takes the sky that a search would leave to another grid's.</param>
internal sealed class PatchPasses(SearchPlan plan, bool anywhere = false) : IDisposable
{
    /// <summary>The buffers of this many sets are kept, at some tens of megabytes each.</summary>
    private const int Kept = 3;

    /// <summary>The latest last.</summary>
    private readonly List<(SearchPlan Plan, Extractor Extractor)> _extractors = [];

    /// <summary>At least one, and their territories do not overlap.</summary>
    public IEnumerable<Pass> Of(Patch patch)
    {
        SearchPlan grid = plan.GridOf(patch);
        bool shares = !anywhere && plan.MeetsAnotherGrid(patch);
        var coverage = new PatchCoverage(
            plan.Geometry.Survey, patch, grid.Channels, shares ? place => plan.IsForeign(patch, place) : null);
        Pass first = Extract(grid, patch), lead = first;
        while (lead is { Residual: null, Reason.Cause: <= SkipCause.FewModes } && coverage.NextLead() is { } fewer)
        {
            lead = Extract(grid.With(fewer), patch);
        }

        if (lead.Residual is not { } residual)
        {
            yield return lead.Reason.Cause > first.Reason.Cause ? lead : first;
            yield break;
        }

        var parts = coverage.Divide(lead.Plan.Channels, residual.Image, shares && grid != plan);
        yield return lead.Within(parts[0].Part);
        foreach (var (channels, part) in parts[1..])
        {
            yield return Extract(grid.With(channels), patch).Within(part);
        }
    }

    public void Dispose()
    {
        while (_extractors.Count > 0)
        {
            DropOldest();
        }
    }

    private Pass Extract(SearchPlan own, Patch patch)
    {
        int index = _extractors.FindIndex(each => each.Plan == own);
        if (index < 0 && _extractors.Count == Kept)
        {
            DropOldest();
        }

        Extractor extractor = index < 0 ? own.CreateExtractor() : _extractors[index].Extractor;
        _extractors.Remove((own, extractor));
        _extractors.Add((own, extractor));
        Residual? residual = extractor.Extract(patch, out SkipReason reason);
        int[] members = own.Channels.Members(plan.Geometry.Channels);
        reason = reason.Cause < SkipCause.Copy && reason.Cause != SkipCause.NoData
            ? reason
            : new(reason.Cause, members[reason.Channel], members[reason.Other]);
        return new(own, patch, residual, reason, extractor.Clock);
    }

    private void DropOldest()
    {
        plan.Clock.Add(_extractors[0].Extractor.Clock);
        _extractors[0].Extractor.Dispose();
        _extractors.RemoveAt(0);
    }
}
