namespace PwS.Analysis.Inference;

/// <summary>The peaks of one patch that are candidates.</summary>
internal sealed class PatchCandidates(int[] families)
{
    public List<Sighting> Sightings { get; } = [];

    /// <summary>[sighting][class].</summary>
    public List<ClassEvidence> Cases { get; } = [];

    public List<Candidate> Candidates { get; } = [];

    /// <summary>[candidate][channel].</summary>
    public List<ChannelFlux> Fluxes { get; } = [];

    public List<ObjectDiagnostics> Diagnostics { get; } = [];

    public FaintPeaks Faint { get; } = new(families);

    /// <summary>Empties it for another patch. Its lists keep their room, which is costly to grow again.</summary>
    public void Clear()
    {
        Sightings.Clear();
        Cases.Clear();
        Candidates.Clear();
        Fluxes.Clear();
        Diagnostics.Clear();
        Faint.Clear();
    }
}
