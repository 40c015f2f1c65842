using PwS.Analysis.Inference;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Calibration;

/// <summary>A row with what the whole run showed about its odds, and the class that follows from them.</summary>
internal readonly struct CalibratedRow
{
    private readonly double _lnBackground;

    /// <summary>The index of its class's description in its patch; −1 if there is none.</summary>
    private readonly int _candidate;

    /// <param name="row">The sighting.</param>
    /// <param name="densityFactors">On each class's stated density.</param>
    /// <param name="families">A number for each class, which it shares with its kin.</param>
    /// <param name="lnBackground">
    /// The odds of the real background against a Gaussian one, at this peak in a class's filter.
    /// </param>
    public CalibratedRow(Row row, double[] densityFactors, int[] families, Func<Row, int, double> lnBackground)
    {
        (Row, DensityFactors) = (row, densityFactors);
        Span<double> lnOdds = stackalloc double[densityFactors.Length];
        Span<double> ofFamily = stackalloc double[lnOdds.Length];
        Calibrate(lnOdds);
        ofFamily.Fill(double.NegativeInfinity);
        for (int i = 0; i < lnOdds.Length; i++)
        {
            ref double sum = ref ofFamily[families[i]];
            sum = double.IsNegativeInfinity(sum) ? lnOdds[i] : MultiModel.LnSum(sum, lnOdds[i]);
        }

        for (int i = 1; i < lnOdds.Length; i++)
        {
            Class = lnOdds[i] > lnOdds[Class] ? i : Class;
        }

        (_lnBackground, _candidate) = (lnBackground(row, Class), row.Cases[Class].Candidate);
        LnOdds = MultiModel.LnOdds(ofFamily, families[Class], _lnBackground);
    }

    public Row Row { get; }

    public double[] DensityFactors { get; }

    /// <summary>The most probable. It is decided here and nowhere else.</summary>
    public int Class { get; }

    /// <summary>ln ψ of that class with its kin.</summary>
    public double LnOdds { get; }

    public ref ClassEvidence Evidence => ref Row.Cases[Class];

    /// <summary>False if that class is not reported, or does not reach the least S/N here.</summary>
    public bool IsCandidate => _candidate >= 0;

    public ref Candidate Candidate => ref Row.Result.Candidates[_candidate];

    public bool IsMeasured => (Candidate.Flags & RowFlags.OffMap) == 0;

    private ReadOnlySpan<ChannelFlux> Fluxes
    {
        get
        {
            int each = Row.Result.Fluxes.Length / Row.Result.Candidates.Length;
            return Row.Result.Fluxes.AsSpan(_candidate * each, each);
        }
    }

    /// <summary>NaN for a channel that was not used.</summary>
    public ChannelFlux Flux(int channel) =>
        Row.Result.Channels.Has(channel) ? Fluxes[Row.Result.Channels.IndexOf(channel)] : new(float.NaN, float.NaN);

    /// <summary>Asks for a candidate's memory.</summary>
    public void Expect()
    {
        Prefetch.All<Candidate>(new(ref Candidate));
        Prefetch.All<ClassEvidence>(Row.Cases);
        Prefetch.All(Fluxes);
    }

    /// <summary>Fills in each class's.</summary>
    public void Probabilities(Span<double> probabilities)
    {
        Span<double> lnOdds = stackalloc double[DensityFactors.Length];
        Calibrate(lnOdds);
        MultiModel.Probabilities(lnOdds, _lnBackground, probabilities);
    }

    private void Calibrate(Span<double> lnOdds)
    {
        ReadOnlySpan<ClassEvidence> cases = Row.Cases;
        int leader = 0;
        for (int i = 0; i < lnOdds.Length; i++)
        {
            lnOdds[i] = cases[i].LnOdds + (DensityFactors[i] == 1 ? 0 : Math.Log(DensityFactors[i]));
            leader = cases[i].LnOdds > cases[leader].LnOdds ? i : leader;
        }

        // A hopeless rival was not described, and does not take the row over.
        for (int i = 0; i < lnOdds.Length; i++)
        {
            bool hopeless = cases[i].LnOdds < Math.Min(cases[leader].LnOdds, SearchPlan.LnLeastHeir);
            lnOdds[i] = hopeless ? Math.Min(lnOdds[i], lnOdds[leader] - 0.01) : lnOdds[i];
        }
    }
}
