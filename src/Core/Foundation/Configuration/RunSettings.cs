namespace PwS.Foundation.Configuration;

/// <summary>Everything that RUN.toml says. Paths are absolute.</summary>
internal sealed record RunSettings
{
    public IReadOnlyList<ChannelSettings> Channels { get; init; } = [];

    public IReadOnlyList<MaskSettings> Masks { get; init; } = [];

    /// <summary>
    /// The [[class]] tables as written; none asks for the defaults. What they mean depends on the channels, so they are
    /// checked when they are turned into source classes.
    /// </summary>
    public IReadOnlyList<SettingTable> Classes { get; init; } = [];

    public SearchSettings Search { get; init; } = new();

    public InferenceSettings Inference { get; init; } = new();

    public CutSettings Cut { get; init; } = new();

    public OutputSettings Output { get; init; } = new();
}

/// <summary>The [search] table.</summary>
internal sealed record SearchSettings
{
    /// <summary><c>min_snr</c>: the S/N above which a peak becomes a candidate. From 2.5 to 100.</summary>
    public double MinSnr { get; init; } = 3.5;

    /// <summary><c>fit</c> = "separate" or "full".</summary>
    public FitMethod Fit { get; init; } = FitMethod.Separate;

    /// <summary><c>local_background</c>: whether the likelihood follows the background's local level.</summary>
    public bool LocalBackground { get; init; } = true;
}

internal enum FitMethod
{
    /// <summary>Position and the other parameters in turn.</summary>
    Separate,

    /// <summary>The same, and then all of them in one Powell fit.</summary>
    Full,
}

/// <summary>The [inference] table.</summary>
internal sealed record InferenceSettings
{
    /// <summary><c>method</c> = "quadrature" or "nested".</summary>
    public EvidenceMethod Method { get; init; } = EvidenceMethod.Quadrature;

    /// <summary><c>odds</c> = "poisson" or "paper".</summary>
    public OddsRule Odds { get; init; } = OddsRule.Poisson;

    /// <summary>
    /// <c>tail_correction</c>: whether the odds allow for the background's measured non-Gaussian tail.
    /// </summary>
    public bool TailCorrection { get; init; } = true;

    /// <summary>Whether that correction applies. The paper's own odds have their own.</summary>
    public bool CorrectsTail => TailCorrection && Odds == OddsRule.Poisson;

    /// <summary><c>density_check</c>: whether a class's density is lowered if its bright objects are too few.</summary>
    public bool DensityCheck { get; init; } = true;

    /// <summary><c>live_points</c> of nested sampling. From 20 to 100,000.</summary>
    public int LivePoints { get; init; } = 200;

    /// <summary><c>seed</c> of nested sampling.</summary>
    public int Seed { get; init; } = 1;

    /// <summary><c>interval</c>: the probability inside the highest-density intervals. From 0.1 to 0.999.</summary>
    public double Interval { get; init; } = 0.6827;
}

internal enum EvidenceMethod
{
    Quadrature,
    Nested,
}

internal enum OddsRule
{
    Poisson,
    Paper,
}

/// <summary>The [catalogue] table: <c>contamination</c> or <c>loss_ratio</c>, never both.</summary>
internal sealed record CutSettings
{
    public double Contamination { get; init; } = 0.1;

    /// <summary>The loss of a spurious row over that of a missed object. If set, it decides the cut.</summary>
    public double? LossRatio { get; init; }
}

/// <summary>The [output] table.</summary>
internal sealed record OutputSettings
{
    /// <summary><c>report</c>: write report.html.</summary>
    public bool Report { get; init; } = true;

    /// <summary><c>samples</c>: write weighted posterior samples of the accepted objects.</summary>
    public bool Samples { get; init; }

    /// <summary><c>grids</c>: write a (θs, Y5R500) probability grid for each accepted cluster.</summary>
    public bool Grids { get; init; }

    /// <summary><c>maps</c>: write S/N, noise, model and residual maps.</summary>
    public bool Maps { get; init; }
}
