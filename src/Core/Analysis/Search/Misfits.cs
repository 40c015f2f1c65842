using PwS.Analysis.Background;
using PwS.Analysis.Likelihood;
using PwS.Analysis.Patches;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Search;

/// <summary>
/// The places in a patch where far more is left in the data than a template can take out: a clipped or blanked source,
/// or one of another shape. They are blanked when the background is estimated, or they would set everyone's filters.
/// </summary>
internal sealed class Misfits(PatchLikelihood likelihood, Scene scene, Scanner scanner) : IDisposable
{
    /// <summary>What is left of a fainter object cannot matter.</summary>
    private const double BrightSnr = 20;

    /// <summary>
    /// A χ² left at one place, over the number of independent samples in the patch, raises the noise power by that
    /// share. Places over the first share are blanked, if together they reach the second.
    /// </summary>
    private const double Noticed = 0.005, Harmful = 0.04;

    /// <summary>Noise leaves less than this χ², in units of the local variance.</summary>
    private const double LeastChiSquare = 150;

    /// <summary>
    /// An object with this many times the power of all the rest of a channel is nulled, as dust is, by templates that
    /// miss its spectrum or its beams by a third. It is blanked whatever the filters show of it.
    /// </summary>
    private const double Towering = 10;

    /// <summary>Within this many cells, a spike under this share of another's height may be that one's wing.</summary>
    private const double WingCells = 64, WingShare = 0.1;

    private static readonly (double X, double Y)[] Ring = Circle.Of(6);

    private readonly Pinned<float> _modes = new(likelihood.Image.Modes.Length);
    private readonly Pinned<float> _shared = new(likelihood.Image.Modes.Length);
    private readonly List<Disc> _discs = [];

    /// <summary>The peaks on which <see cref="Find"/> centred its discs.</summary>
    private readonly List<Fit> _centres = [];

    /// <summary>The grid's own, until a look at them finds nothing.</summary>
    private Spike[] _spikes = [];

    /// <summary>How many of the discs are blank in the modes, and the share of the patch that is then left.</summary>
    private (int Discs, double Coverage) _blanked;

    public IReadOnlyList<Disc> Discs => _discs;

    /// <summary>
    /// Looks at the bright detections, at some deep troughs, and at the grid's own spikes. A crowd of bright objects
    /// with one spectrum is nulled like dust by every template but their own, so the scan may show nothing of them.
    /// </summary>
    /// <param name="subtracted">False while the maps hold every object, whose wings would pass for spikes.</param>
    /// <returns>Whether it found more to blank.</returns>
    public bool Find(IEnumerable<Peak> troughs, bool subtracted)
    {
        PatchImage image = likelihood.Image;
        ScanFilter finest = scanner.Typical(likelihood.Negative);
        Fit At(Spike spike) => finest.FitAt(new(0, spike.X, spike.Y, 0, 1));
        double samples = scanner.Samples, total = 0;
        var suspects = scene.Detections.ToArray().Where(each => each.IsLive).Select(each => each.Fit)
            .Concat(troughs.Select(peak => scanner.Filters[peak.Filter].FitAt(peak))).Where(fit => fit.Snr > BrightSnr)
            .Concat((subtracted ? _spikes : []).Select(At).Where(fit => !IsBesideABrightOne(fit)))
            .Where(fit => !IsIn(_discs, fit)).Select(fit => (Fit: fit, Left: ChiSquare(fit)));

        // Blanking an object leaves the wings of a filter along the rows, which only subtracting it takes out.
        bool hasWings = image.Geometry.Survey.Channels.Any(channel => channel.Filter.ActsAlongRows);
        var towers = Towers(samples).Select(At).Where(fit => !(hasWings && IsBesideABrightOne(fit)))
            .Select(fit => (Fit: fit, Left: double.PositiveInfinity));

        // The worst comes first, or a disc about its wing would hold it, and its own harm would not count.
        var (before, centres) = (_discs.Count, _centres.Count);
        foreach (var (fit, left) in towers.Concat(suspects.OrderByDescending(each => each.Left)).ToArray())
        {
            // Remains that have set the covariance are small against it, and the sky round them is smaller still.
            double variance = scanner.LevelAt(finest, fit.Object.X, fit.Object.Y).Variance;
            double harm = left / Math.Min(variance, 1);
            if (harm > Noticed * samples && left > LeastChiSquare * variance && !IsIn(_discs, fit)
                && image.Extent(new(fit.Object.X, fit.Object.Y, fit.Width)) is { } disc)
            {
                _discs.Add(disc);
                _centres.Add(fit);
                total += harm;
            }
        }

        bool harmful = total > Harmful * samples;
        _spikes = subtracted && !harmful ? [] : _spikes;
        _discs.RemoveRange(before, harmful ? 0 : _discs.Count - before);
        _centres.RemoveRange(centres, harmful ? 0 : _centres.Count - centres);
        return harmful;
    }

    /// <summary>
    /// Starts a patch, and gives its channels' ranges. One bright, smooth object can fall away as a band limit does.
    /// If the limit goes when the roughest place is blanked, and no power comes instead, that place is a misfit.
    /// </summary>
    public ChannelRange[] Start(CrossSpectrum loaded)
    {
        _discs.Clear();
        _centres.Clear();
        _blanked = default;
        _spikes = likelihood.Image.IsNoiseless
            ? []
            : Array.FindAll(likelihood.Image.Spikes(), spike => spike.Height * spike.Height > LeastChiSquare);
        var (ranges, image) = (loaded.Ranges(), likelihood.Image);
        int limited = Array.FindIndex(ranges, range => double.IsFinite(range.Band.Seen));
        if (limited < 0 || image.IsNoiseless || image.Extent(image.Roughness.Roughest(limited)) is not { } disc)
        {
            return ranges;
        }

        var without = new CrossSpectrum(image, _modes.Span, image.ModesWithout([disc], _modes.Span));
        ChannelRange[] better =
        [
            .. ranges.Zip(without.Ranges()).Select((both, c) => double.IsFinite(both.First.Band.Seen)
                && !double.IsFinite(both.Second.Band.Seen)
                && loaded.AutoPower(c).Zip(without.AutoPower(c)).All(power => power.First > 0.3 * power.Second)
                    ? both.First with { Band = both.Second.Band }
                    : both.First),
        ];
        _discs.AddRange(better.SequenceEqual(ranges) ? [] : [disc]);
        return better;
    }

    /// <summary>Subtracts the scene's changes, and gives the spectrum of the residual without those places.</summary>
    public CrossSpectrum Subtract()
    {
        if (_discs.Count == 0)
        {
            scene.Subtract();
            return new(likelihood.Image);
        }

        bool IsBlank(SourceParameters each) => _discs.Exists(disc => disc.Holds(each.X, each.Y));
        if (_blanked.Discs != _discs.Count)
        {
            _blanked = (_discs.Count, likelihood.Image.ModesWithout(_discs, _modes.Span));
            var earlier = scene.Detections.ToArray().Select(each => each.Subtracted.Object);
            likelihood.Subtract([.. earlier.Where(each => each.Amplitude > 0 && !IsBlank(each))], _modes.Span);
        }

        // Those outside the discs are transformed once, for both sets of modes.
        var changes = scene.TakeChanges().ToArray().ToLookup(IsBlank);
        _shared.Span.Clear();
        likelihood.Subtract([.. changes[false]], _shared.Span);
        Sums.AddScaled(_shared.Span, 1, _modes.Span);
        Sums.AddScaled(_shared.Span, 1, likelihood.Image.Modes);
        likelihood.Subtract([.. changes[true]], likelihood.Image.Modes);
        return new(likelihood.Image, _modes.Span, _blanked.Coverage);
    }

    /// <summary>The places that were blanked for the background, though nothing was detected in them.</summary>
    /// <remarks>One that is quiet by now held only the ringing of an object elsewhere, and is left out.</remarks>
    public Disc[] Unlisted() =>
    [
        .. _discs.Where(disc => !Array.Exists(scene.Detections.ToArray(), each =>
            each.IsLive && disc.Holds(each.Fit.Object.X, each.Fit.Object.Y))
            && !_centres.Exists(fit => (fit.Object.X, fit.Object.Y) == (disc.X, disc.Y)
                && ChiSquare(fit) < LeastChiSquare)),
    ];

    public void Dispose()
    {
        _modes.Dispose();
        _shared.Dispose();
    }

    private static bool IsIn(List<Disc> discs, Fit fit) => discs.Exists(each => each.Holds(fit.Object.X, fit.Object.Y));

    /// <summary>Highest first.</summary>
    private IEnumerable<Spike> Towers(double samples)
    {
        Spike[] high = Array.FindAll(_spikes, spike => spike.Height * spike.Height > Towering * samples);
        return high.Where(spike => !Array.Exists(high, other => WingShare * other.Height > spike.Height
                && double.Hypot(other.X - spike.X, other.Y - spike.Y) < WingCells))
            .OrderByDescending(spike => spike.Height);
    }

    private bool IsBesideABrightOne(in Fit spike)
    {
        foreach (Detection each in scene.Near(spike))
        {
            Fit own = each.Fit;
            if (own.Snr > BrightSnr && own.Object.DistanceTo(spike.Object.X, spike.Object.Y) < 2 * own.Width)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>From the filters' outputs at a fit's centre and on two rings, about one sample each.</summary>
    private double ChiSquare(in Fit fit)
    {
        double step = Math.Min(0.5 * fit.Width, Cutout.MaxReach / 2.0), sum = 0;
        int lanes = likelihood.Bank.Lanes;
        Span<(double X, double Y)> places = stackalloc (double, double)[1 + (2 * Ring.Length)];
        Span<float> outputs = stackalloc float[places.Length * lanes];
        for (int i = 0; i < places.Length; i++)
        {
            var ((cos, sin), radius) = (Ring[i % Ring.Length], step * ((i + Ring.Length - 1) / Ring.Length));
            places[i] = (fit.Object.X + (cos * radius), fit.Object.Y + (sin * radius));
        }

        scene.Read(places, (int)Math.Ceiling(2 * step), outputs);
        for (int i = 0; i < places.Length; i++)
        {
            Span<float> own = outputs.Slice(i * lanes, lanes);
            sum += (Sums.Dot(own, own) - likelihood.Bank.Count) * (i > Ring.Length ? 0.6 : 0.3);
        }

        return sum;
    }
}
