namespace PwS.Analysis.Inference;

/// <summary>One thread's integrators, which it keeps from patch to patch since their buffers are pinned.</summary>
internal sealed class Integrators(SearchPlan plan)
{
    /// <summary>Along the first axis of a posterior's picture.</summary>
    public const int FineNodes = 40;

    public IIntegrator[] ByClass { get; } = [.. plan.Models.Select(_ => IIntegrator.For(plan.Settings.Inference))];

    public Quadrature Fine { get; } = new(FineNodes);

    public PositionGrid Positions { get; } = new();
}
