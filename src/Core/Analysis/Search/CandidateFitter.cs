using System.Diagnostics.CodeAnalysis;
using PwS.Analysis.Background;
using PwS.Analysis.Likelihood;
using PwS.Foundation.Configuration;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Search;

/// <summary>Fits peaks, as one class or as whichever suits it best.</summary>
internal sealed class CandidateFitter(PatchLikelihood likelihood, Scene scene, Scanner scanner, FitMethod method)
{
    /// <summary>
    /// A peak this many times the clutter round it is a bright object amid its own remains. A lower one is a lump of a
    /// cloud, and the clutter is its background.
    /// </summary>
    private const double Dominant = 4.5;

    /// <summary>A peak of this S/N spans a gap of under this share of the sky within three widths.</summary>
    private const double PlainSnr = 20, SmallGap = 0.12;

    /// <summary>
    /// A scanned peak keeps this share of the S/N that it has among its neighbours once it is fitted.
    /// </summary>
    private const double Hope = 0.8;

    /// <summary>No fit takes a peak from this <see cref="Neighbours.Separation"/> to one that counts.</summary>
    private const double SameObject = 0.3;

    /// <summary>
    /// What a point leaves of an object of twice its width is a third of its S/N; from here that shows.
    /// </summary>
    public const double ShapedSnr = 10;

    private readonly PeakFitter _fitter = new(likelihood, method);
    private readonly Resolver _resolver = new(likelihood, scene, scanner);
    private Rivals? _rivals;

    public Neighbours Neighbours { get; } = new(likelihood, scene);

    public NegativeSources Negative { get; } = new(likelihood);

    public Rivals Rivals => _rivals ??= new(likelihood, scanner, this);

    /// <summary>False if a scanned peak is sure to prove lower than an S/N, or is a detection's ringing.</summary>
    public bool IsPromising(Peak peak, double minSnr)
    {
        ScanFilter filter = scanner.Filters[peak.Filter];
        if (likelihood.Image.StateAt(peak.X, peak.Y) == CellState.Empty && !SpansGap(filter.FitAt(peak)))
        {
            return false;
        }

        double height = filter.Map.Summit(peak) + (peak.Sign * scene.Pending(filter.Unit, peak.X, peak.Y));
        if (height < 0.5 * peak.Snr)
        {
            return false;
        }

        Level level = scanner.LevelAt(filter, peak.X, peak.Y);
        if (height < 0.92 * minSnr * Math.Sqrt(level.Variance))
        {
            return false;
        }

        Fit start = filter.FitAt(peak with { Snr = (float)height });
        double variance = Cluttered(level, 1.1 * height).Variance;
        variance += Neighbours.Remains(null, filter, filter.Unit, start, variance);
        return peak.Sign < 0 || ((level.Smothers(height) || !(height < Hope * minSnr * Math.Sqrt(variance)))
            && !Neighbours.Repeats(start, own: null, SameObject));
    }

    /// <summary>Whether a peak is plain from its skirts alone, as when a saturated core was blanked.</summary>
    public bool SpansGap(in Fit fit) =>
        fit.Snr > PlainSnr && likelihood.Image.GapsNear(fit.Object.X, fit.Object.Y, 3 * fit.Width).Empty < SmallGap;

    /// <summary>Where the fit of a scanned peak starts. A trough starts as a negative source.</summary>
    public SourceParameters StartOf(Peak peak)
    {
        ScanFilter filter = scanner.Filters[peak.Filter];
        SourceParameters start = filter.FitAt(peak).Object;
        if (peak.Sign > 0)
        {
            return start;
        }

        Span<float> opposite = stackalloc float[filter.Unit.Length];
        Sums.Scale(filter.Unit, -1, opposite);
        return start with { Class = likelihood.Negative, Shape = Negative.Best(opposite).Shape };
    }

    /// <summary>Whether a new fit reaches an S/N, and is no detection over again.</summary>
    public bool Stands(in LocalFit found, double minSnr, double leastSeparation) =>
        JointSnr(found) >= minSnr && !Neighbours.Repeats(found.Fit, own: null, leastSeparation);

    /// <summary>The data that a class needs round a place. <paramref name="own"/> is the detection there.</summary>
    public IsolatedPeak Isolate(in SourceParameters start, Detection? own) =>
        scene.Isolate(start.X, start.Y, ReachOf(start.Class), own);

    /// <summary>Fits within the class's detection priors.</summary>
    public LocalFit Fit(IsolatedPeak data, in SourceParameters start) =>
        Fit(data, start, new(ReachOf(start.Class) / 2.0, likelihood.Classes[start.Class].Model.Detection));

    public LocalFit Fit(IsolatedPeak data, in SourceParameters start, FitBounds bounds)
    {
        SourceParameters origin =
            start.IsCovered ? CoveredClusters.Under(Neighbours.Covered.HostOf(start), start) : start;
        if (data.Gathered is not { } shape || likelihood.Classes[origin.Class].Model.IsExtended)
        {
            return Localise(
                data, _fitter.Maximise(data.Cutout, origin, origin.IsCovered ? bounds with { Cells = 0 } : bounds));
        }

        Fit fit = _fitter.Maximise(data.Cutout, origin with { X = shape.X, Y = shape.Y }, bounds with { Cells = 0 });
        return Localise(data, new(fit.Object with { Extent = shape.Shown }, fit.Snr, fit.Curvature));
    }

    /// <summary>
    /// What to subtract of a fit. A point takes out all that shows of a faint object, whatever its size.
    /// </summary>
    public LocalFit Template(IsolatedPeak data, in LocalFit first) =>
        first.Snr > ShapedSnr || !first.Fit.Object.Extent.IsPoint || HidesMore(data, first)
            ? Resolve(data, first)
            : Rivals.BestTemplate(data, first);

    /// <inheritdoc cref="Resolver.HidesMore"/>
    public bool HidesMore(IsolatedPeak data, in LocalFit found) => _resolver.HidesMore(data, found);

    /// <summary>A peak as it is to be weighed: gathered, if it proves resolved.</summary>
    public LocalFit Sized(IsolatedPeak data, in LocalFit found)
    {
        if (!_resolver.Suits(data, found))
        {
            return found;
        }

        return TryGather(data, found, out LocalFit? fit) ? fit.Value
            : !found.Fit.Object.Extent.IsPoint && (fit ?? AsPoint(data, found)) is var point
                && point.Fit.Object.Class != likelihood.Negative ? point
            : found;
    }

    /// <summary>A detection fitted again as its own class, or from its own shape if it is resolved.</summary>
    public LocalFit Refit(IsolatedPeak data, in Fit before) =>
        before.Object.Extent.IsPoint ? Fit(data, before.Object) : Localise(data, before);

    /// <summary>Finds the variance against which a fit is to be judged.</summary>
    public LocalFit Localise(IsolatedPeak data, in Fit fit)
    {
        Span<float> unit = stackalloc float[likelihood.Bank.Lanes];
        likelihood.Classes[fit.Object.Class].Unit(fit.Object.Shape, unit);
        ScanFilter filter = scanner.Strongest(fit.Object.Class, unit).Filter;
        Level level =
            Cluttered(scanner.LevelAt(filter, fit.Object.X, fit.Object.Y), fit.Snr * Math.Sqrt(data.Dilution));

        double blending = Neighbours.Blending(unit, fit, data.Own);
        double variance = level.Variance + Neighbours.Remains(data, filter, unit, fit, level.Variance);
        Detection? host = fit.Object.IsCovered ? Neighbours.Covered.HostOf(fit.Object) : null;
        return new(fit, level, variance / ((1 - blending) * data.Dilution), blending)
        {
            Leeway = host is null ? 0 : CoveredClusters.Radius(host),
        };
    }

    /// <summary>
    /// The <see cref="Rivals.BestTemplate"/> with sizes allowed for. If it is resolved, it is gathered in the data.
    /// </summary>
    /// <param name="first">A new fit, or that of the data's own detection.</param>
    private LocalFit Resolve(IsolatedPeak data, in LocalFit first)
    {
        if (!_resolver.Suits(data, first))
        {
            return AsPoint(data, first);
        }

        return TryGather(data, first, out LocalFit? found)
            ? Rivals.BestTemplate(data, found.Value)
            : found ?? AsPoint(data, first);
    }

    /// <summary>Scans the sizes of a fit that suits it, and gathers it in the data if it is resolved.</summary>
    /// <param name="found">Its fit once it is gathered; otherwise the best point, if that had to be found.</param>
    private bool TryGather(IsolatedPeak data, in LocalFit first, [NotNullWhen(true)] out LocalFit? found)
    {
        // Few radio sources have a size, and one in a cluster would take it from the cluster's light.
        found = null;
        if (Neighbours.IsNested(first.Fit) && likelihood.Models[first.Fit.Object.Class].Source.Size is { Share: < 0.5 })
        {
            return false;
        }

        using IsolatedPeak around = _resolver.Scan(data, first);
        if (!Array.Exists(data.Sizes, size => size.IsResolved))
        {
            return false;
        }

        SourceParameters start = first.Fit.Object;
        if (start.Extent.IsPoint || !data.Sizes[start.Class].IsResolved)
        {
            found = AsPoint(data, first);
            start = start with { Class = found.Value.Fit.Object.Class, Shape = found.Value.Fit.Object.Shape };
        }

        if (!_resolver.Gather(data, around, first with { Fit = first.Fit with { Object = start } }))
        {
            return false;
        }

        found = Fit(data, start);
        return true;
    }

    private LocalFit AsPoint(IsolatedPeak data, in LocalFit first) =>
        Rivals.BestTemplate(data, first.Fit.Object.Extent.IsPoint ? first : Fit(data, first.Fit.Object));

    private static Level Cluttered(Level level, double snr) =>
        snr * snr < Dominant * Dominant * level.Clutter && !level.Towers(snr)
        ? level with { Variance = Math.Max(level.Variance, level.Clutter) }
        : level;

    /// <summary>In cells: how far a class's cutout must reach round a peak.</summary>
    private int ReachOf(int classIndex) => likelihood.Classes[classIndex].Model.IsExtended
        ? Cutout.MaxReach - 2
        : Math.Clamp((int)(2 / Math.Sqrt(scanner.Typical(classIndex).Moments.Second)) + 1, 2, Cutout.MaxReach);

    /// <summary>
    /// The S/N that a new peak should reach once it is fitted jointly with a cluster that it lies in, or with a point
    /// that lies in it. That neighbour was fitted without it, and took the blended share of it.
    /// </summary>
    private double JointSnr(in LocalFit found) => found.Blending > 0 && Neighbours.IsNested(found.Fit)
        ? found.Snr / (1 - Math.Min(found.Blending, 0.5))
        : found.Snr;
}
