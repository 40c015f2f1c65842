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

    private static readonly (double X, double Y)[] Ring = Circle.Of(6);

    private readonly Pinned<float> _modes = new(likelihood.Image.Modes.Length);
    private readonly List<Disc> _discs = [];

    /// <summary>Whether the grid's own spikes are still worth a look.</summary>
    private bool _triesSpikes;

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
        double samples = scanner.Samples, total = 0;
        var bright = scene.Detections.ToArray().Where(each => each.IsLive).Select(each => each.Fit)
            .Concat(troughs.Select(peak => scanner.Filters[peak.Filter].FitAt(peak))).Where(fit => fit.Snr > BrightSnr);
        var spikes = (_triesSpikes && subtracted ? image.Spikes() : [])
            .Select(at => finest.FitAt(new(0, at.X, at.Y, 0, 1))).Where(fit => !IsBesideABrightOne(fit));
        List<Disc> found = [];
        _triesSpikes &= !subtracted;
        foreach (Fit fit in bright.OrderByDescending(fit => fit.Snr).Concat(spikes))
        {
            var (x, y) = (fit.Object.X, fit.Object.Y);
            if (_discs.Concat(found).Any(each => each.Holds(x, y)))
            {
                continue;
            }

            // Remains that have set the covariance are small against it, and the sky round them is smaller still.
            double variance = scanner.LevelAt(finest, x, y).Variance, left = ChiSquare(fit);
            double harm = left / Math.Min(variance, 1);
            if (harm > Noticed * samples && left > LeastChiSquare * variance
                && image.Extent(new(x, y, fit.Width)) is { } disc)
            {
                found.Add(disc);
                total += harm;
                _triesSpikes |= fit.Snr == 0;
            }
        }

        _discs.AddRange(total > Harmful * samples ? found : []);
        return total > Harmful * samples;
    }

    /// <summary>
    /// Starts a patch, and gives its channels' ranges. One bright, smooth object can fall away as a band limit does.
    /// If the limit goes when the roughest place is blanked, and no power comes instead, that place is a misfit.
    /// </summary>
    public ChannelRange[] Start(CrossSpectrum loaded)
    {
        _discs.Clear();
        _triesSpikes = true;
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

    /// <summary>The spectrum of the residual, without those places.</summary>
    public CrossSpectrum Background()
    {
        if (_discs.Count == 0)
        {
            return new(likelihood.Image);
        }

        double coverage = likelihood.Image.ModesWithout(_discs, _modes.Span);
        var others = scene.Detections.ToArray().Select(each => each.Subtracted.Object)
            .Where(each => each.Amplitude > 0 && !_discs.Exists(disc => disc.Holds(each.X, each.Y)));
        likelihood.Subtract([.. others], _modes.Span);
        return new(likelihood.Image, _modes.Span, coverage);
    }

    /// <summary>The places that were blanked for the background, though nothing was detected in them.</summary>
    public Disc[] Unlisted() =>
    [
        .. _discs.Where(disc => !Array.Exists(scene.Detections.ToArray(), each =>
            each.IsLive && disc.Holds(each.Fit.Object.X, each.Fit.Object.Y))),
    ];

    public void Dispose() => _modes.Dispose();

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
