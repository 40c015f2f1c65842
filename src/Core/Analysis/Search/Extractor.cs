using PwS.Analysis.Background;
using PwS.Analysis.Likelihood;
using PwS.Analysis.Patches;
using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Foundation.Configuration;

namespace PwS.Analysis.Search;

/// <summary>
/// Finds a patch's sure objects, brightest first, subtracts them, estimates the background again from what is left,
/// and looks again, until little changes.
/// </summary>
internal sealed class Extractor : IDisposable
{
    /// <summary>The S/N at which a peak is taken out of the data.</summary>
    public const double SureSnr = 4.5;

    /// <summary>What a peak may lose to the cells' size and to a scan filter's shape.</summary>
    public const double ScanShare = 0.86;

    /// <summary>
    /// Another pass is made if a change has more S/N than this, so long as the last pass cut some class's error to the
    /// second share. Among the Galaxy's clouds the fits never stop changing, but the filters soon do.
    /// </summary>
    private const double SettledSnr = 10, Progress = 0.95;

    /// <summary>
    /// Changes that together hold less than this share of the patch's power leave its filters alone: an error goes as
    /// the root of the power, so they could cut it by 1.5%, which is well short of <see cref="Progress"/>.
    /// </summary>
    private const double SettledShare = 0.03;

    /// <summary>
    /// Here the patterns that a patch's peaks are painted with take as long as making its maps again, by `--timings`
    /// on the Planck twin. Both ways give the same cutouts, but for interpolation.
    /// </summary>
    private const double MostPending = 2;

    /// <summary>
    /// The local variance takes a change that is left in the maps for background. One of this S/N has nearly the power
    /// of the 61 samples in the narrowest window.
    /// </summary>
    private const double GreatestPendingSnr = 7;

    /// <summary>
    /// Beyond this many cells outside the zone, which is past any cutout's <see cref="Cutout.WidestReach"/>, an object
    /// below this S/N is no neighbour of any row. It only has to be kept out of the background's estimate.
    /// </summary>
    private const double RemoteCells = 16, RemoteSnr = 15;

    /// <summary>
    /// A class whose error keeps this share from one pass to the next has its fits moved by under √(1 − 0.9²), or 0.44,
    /// of their errors. The first pass's filters are rough, so this holds only from the third.
    /// </summary>
    private const double SteadyShare = 0.9;

    private const int MaxPasses = 6;

    private readonly PatchLikelihood _likelihood;
    private readonly Scene _scene;
    private readonly Scanner _scanner;
    private readonly CandidateFitter _fitter;
    private readonly Refitter _refitter;
    private readonly Misfits _misfits;
    private readonly RefusedPeaks _refused = new();
    private readonly bool _localBackground;

    /// <summary>The classes in whose filters negative sources are sought.</summary>
    private readonly int[] _pointLike;
    private Patch? _patch;

    public Extractor(
        PatchGeometry geometry, IReadOnlyList<ClassModel> models, RadialTransform radial, SearchSettings settings)
    {
        _likelihood = new(new(geometry), models, NegativeSources.Model(geometry), radial);
        _localBackground = settings.LocalBackground;
        _pointLike = [.. Enumerable.Range(0, models.Count).Where(i => !models[i].IsExtended).DefaultIfEmpty()];
        (_scene, _scanner) = (new(_likelihood), new(_likelihood, _localBackground));
        (_fitter, _misfits) = (new(_likelihood, _scene, _scanner, settings.Fit), new(_likelihood, _scene, _scanner));
        _refitter = new(_scene, _fitter);
    }

    /// <summary>This thread's time.</summary>
    public StageClock Clock { get; } = new();

    /// <summary>Null, with the reason, if the patch has too little data to say anything.</summary>
    public Residual? Extract(Patch patch, out SkipReason reason)
    {
        Clock.Start();
        (PatchImage image, _patch) = (_likelihood.Image, patch);
        if (!image.Load(patch, _localBackground, Clock))
        {
            reason = SkipReason.OfEmpty(image.Geometry.Survey, patch);
            return null;
        }

        var spectrum = new CrossSpectrum(image);
        if ((reason = spectrum.Inspect()).Cause != SkipCause.None)
        {
            return null;
        }

        ChannelRange[] ranges = _misfits.Start(spectrum);
        _scene.Clear();
        if (Settle(_misfits.Discs.Count > 0 ? _misfits.Subtract() : spectrum, ranges) is not { } background)
        {
            reason = new(SkipCause.Singular);
            return null;
        }

        return new(patch, _likelihood, _scene, _scanner, _fitter)
        {
            Loaded = (spectrum, ranges),
            Background = background,
            Unlisted = _misfits.Unlisted(),
        };
    }

    public void Dispose()
    {
        _misfits.Dispose();
        _likelihood.Dispose();
        _likelihood.Image.Dispose();
    }

    private static bool IsSteady(double ratio) => ratio is > SteadyShare and < 1 / SteadyShare;

    /// <summary>Returns the background's last spectrum; null if its covariance is singular.</summary>
    private CrossSpectrum? Settle(CrossSpectrum spectrum, ChannelRange[] ranges)
    {
        double[] errors = [];
        for (int pass = 1; Covariance.Estimate(spectrum, ranges) is { } covariance; pass++)
        {
            _scanner.Filter(covariance, rough: pass == 1, Clock);
            List<Peak> troughs =
                [.. _pointLike.SelectMany(index => _scanner.FindTroughs(index, ScanShare * NegativeSources.SureSnr))];
            if (pass <= 2)
            {
                // The first pass's filters are rough, and its maps hold every object.
                _refused.Clear();
            }

            double sure = pass == 1 ? SureBeforeSubtraction() : SureSnr;
            List<Peak> peaks = _scanner.FindPeaks(ScanShare * sure);
            peaks.AddRange(troughs);
            peaks.RemoveAll(peak => pass > 1 && IsRemote(peak));
            Peak.Sort(peaks);
            Clock.Lap(Stage.Scan);
            (double[] before, errors) =
                (errors, [.. _likelihood.Models.Select((_, index) => _scanner.Typical(index).AmplitudeError)]);
            bool[] isSteady = [.. errors.Select((now, i) => pass > 2 && IsSteady(now / before[i])), false];
            _refitter.Revisit(IsRemote, isSteady);
            peaks.ForEach(peak => Admit(peak, peak.Sign > 0 ? sure : NegativeSources.SureSnr));
            (pass > 1 ? _fitter.Neighbours.Covered.Starts() : []).ForEach(start => Admit(start, sure));
            bool settled = pass == MaxPasses || (!_misfits.Find(troughs, subtracted: pass > 1) && pass > 1
                && (IsSettled() || errors.Zip(before).All(each => each.First > Progress * each.Second)));
            Clock.Lap(Stage.Fitting);
            if (settled)
            {
                Flush();
                return spectrum;
            }

            spectrum = _misfits.Subtract();
            Clock.Lap(Stage.Subtraction);
        }

        return null;
    }

    /// <summary>
    /// An object that is still in the data adds to its own background: among n samples, an S/N of ν shows as
    /// ν/√(1 + ν²/n), or lower if it is wide. On a small field that matters, so fainter peaks are tried, and are put
    /// back in the next pass unless they then prove sure.
    /// </summary>
    private double SureBeforeSubtraction() =>
        SureSnr / Math.Sqrt(1 + (4 * SureSnr * SureSnr / _scanner.Samples)) is < Refitter.KeptSnr and var seen
            ? seen
            : SureSnr;

    private bool IsSettled()
    {
        double greatest = 0, power = 0;
        foreach (Detection detection in _scene.Detections)
        {
            double change = detection.BareChange;
            (greatest, power) = (Math.Max(greatest, change), power + (change * change));
        }

        return greatest <= SettledSnr || power < SettledShare * _scanner.Samples;
    }

    /// <summary>
    /// Puts the last changes in the maps if one is large, or if that costs less than adding them to each peak's cutout.
    /// </summary>
    private void Flush()
    {
        if (_scene.PendingPatterns() > MostPending || Array.Exists(_scene.Detections.ToArray(), each =>
            each.BareChange > GreatestPendingSnr && !IsRemote(each.Fit.Object.X, each.Fit.Object.Y, each.BareChange)))
        {
            _scene.Subtract();
            Clock.Lap(Stage.Subtraction);
            _scanner.Refresh(Clock);
            Clock.Lap(Stage.Scan);
        }
    }

    /// <summary>
    /// Whether an object is too faint, and too far outside the zone, to be worth more than the first pass's fit.
    /// </summary>
    private bool IsRemote(double x, double y, double snr) => snr < RemoteSnr
        && _patch!.Depth(_patch.Projection.ToSky(x, y)) * _patch.Projection.CellsPerRadian < -RemoteCells;

    private bool IsRemote(Detection detection) =>
        IsRemote(detection.Fit.Object.X, detection.Fit.Object.Y, detection.Fit.Snr / detection.Noise);

    private bool IsRemote(Peak peak) => IsRemote(peak.X, peak.Y, peak.Snr / _scanner.DeviationAt(peak));

    private void Admit(Peak peak, double sure)
    {
        int family = _likelihood.Families[_scanner.Filters[peak.Filter].Class];
        if (!_refused.Holds(peak, family) && !(_fitter.IsPromising(peak, sure) && Admit(_fitter.StartOf(peak), sure)))
        {
            _refused.Add(peak, family);
        }
    }

    /// <summary>Returns whether it became a detection.</summary>
    private bool Admit(SourceParameters start, double sure)
    {
        using IsolatedPeak data = _fitter.Isolate(start, own: null);
        LocalFit found = _fitter.Fit(data, start);
        bool stands = _fitter.Stands(found, sure, Refitter.TrialSeparation);
        bool IsNew(in Fit fit) => !_fitter.Neighbours.Repeats(fit, own: null, Refitter.TrialSeparation);
        if ((stands || (IsNew(found.Fit) && _fitter.HidesMore(data, found)))
            && _fitter.Template(data, found) is var best
            && (stands ? IsNew(best.Fit)
                : data.Gathered is not null && _fitter.Stands(best, CandidateFitter.ShapedSnr, 1)))
        {
            Detection added = _scene.Add(best);
            _refitter.Deblend(added);
            return added.IsLive;
        }

        return false;
    }
}
