using PwS.Analysis.Likelihood;
using PwS.Analysis.Search;
using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Foundation.Configuration;

namespace PwS.Analysis.Inference;

/// <summary>
/// Examines a patch's detections and its fainter peaks. Which class is the most probable depends on the whole run, so
/// a peak is described as each class that could turn out to be.
/// </summary>
internal sealed class CandidateFinder
{
    private readonly Residual _residual;
    private readonly SearchPlan _plan;
    private readonly EvidenceEvaluator _evaluator;
    private readonly Bystanders _bystanders;
    private readonly CandidateBuilder _builder;
    private readonly DiagnosticsBuilder _diagnostics;
    private readonly ClassCase[] _cases;
    private readonly PatchCandidates _found;

    private CandidateFinder(
        Residual residual, SearchPlan plan, Integrators integrators, PatchCandidates found, StageClock clock)
    {
        (_residual, _plan, _cases) = (residual, plan, new ClassCase[plan.Models.Length]);
        _evaluator = new(residual, plan, integrators.ByClass);
        _bystanders = new(residual, plan, _evaluator);
        _diagnostics = new(residual, plan, integrators, clock);
        (_builder, _found) = (new(residual, plan.Settings.Inference.Interval, integrators.Positions), found);
    }

    private double MinSnr => _plan.Settings.Search.MinSnr;

    /// <param name="troughs">Where else it matters whether there is a peak.</param>
    /// <param name="found">Receives them, in place of what it held.</param>
    public static void Find(
        Residual residual, SearchPlan plan, IEnumerable<Peak> troughs, Integrators integrators, PatchCandidates found,
        StageClock clock)
    {
        var finder = new CandidateFinder(residual, plan, integrators, found, clock);
        found.Clear();
        foreach (Detection detection in residual.Scene.Detections)
        {
            finder.Examine(detection);
        }

        residual.Fitter.Neighbours.Covered.Starts().ForEach(finder.Examine);
        List<Peak> peaks = Peak.Sort(residual.Scanner.FindPeaks(Extractor.ScanShare * finder.MinSnr));

        // The paper's odds depend on all of a patch's peaks.
        bool needsAll = plan.Settings.Inference.Odds == OddsRule.Paper;
        peaks = needsAll ? peaks : RelevantPeaks.Among(peaks, troughs, residual, plan);
        peaks.RemoveAll(peak => !residual.Covers(peak.X, peak.Y));
        Array.ForEach(Sweep.Order(peaks, residual.Image.Size, Reach), finder.Examine);

        double Reach(Peak peak) => (residual.Scanner.Filters[peak.Filter].FitAt(peak).Width / 2) + RelevantPeaks.Drift;
    }

    private void Examine(Detection detection)
    {
        SourceParameters source = detection.Fit.Object;
        if (detection.IsLive && source.Class != _residual.Likelihood.Negative && _residual.Covers(source.X, source.Y)
            && !_bystanders.Holds(detection))
        {
            using IsolatedPeak data = _residual.Fitter.Isolate(source, detection);
            LocalFit sized = _residual.Fitter.Sized(data, _residual.Fitter.Localise(data, detection.Fit));
            long key = KeyOf(sized.Fit.Object);
            Report(data, Weigh(data, sized, key), key);
        }
    }

    /// <summary>These stay in the data: most are noise, and subtracting them would bias their neighbours.</summary>
    private void Examine(Peak peak)
    {
        var (fitter, start) = (_residual.Fitter, _residual.Scanner.Filters[peak.Filter].FitAt(peak));
        if (!_found.Faint.Holds(start) && fitter.IsPromising(peak, MinSnr))
        {
            ExamineFrom(start.Object);
        }
    }

    private void Examine(SourceParameters start)
    {
        if (_residual.Covers(start.X, start.Y))
        {
            ExamineFrom(start);
        }
    }

    private void ExamineFrom(in SourceParameters start)
    {
        CandidateFitter fitter = _residual.Fitter;
        using IsolatedPeak data = fitter.Isolate(start, own: null);
        LocalFit found = fitter.Fit(data, start);
        bool IsNew(in LocalFit fit) => fitter.Stands(fit, MinSnr, leastSeparation: 1) && !_found.Faint.Holds(fit.Fit);
        if (IsNew(found) && fitter.Sized(data, found) is var sized && (data.Gathered is null || IsNew(sized)))
        {
            // As another class it may prove to be a peak that has its row already.
            long key = KeyOf(sized.Fit.Object);
            LocalFit best = Weigh(data, sized, key);
            if (!_found.Faint.Holds(best.Fit) && !fitter.Neighbours.Repeats(best.Fit, own: null, leastSeparation: 1))
            {
                Report(data, best, key);
                _found.Faint.Add(best.Fit);
            }
        }
    }

    /// <summary>Fills in each class's case for a peak, and returns its likeliest fit.</summary>
    private LocalFit Weigh(IsolatedPeak data, in LocalFit first, long key) =>
        _cases[_evaluator.Weigh(data, first, key, _cases)].Found;

    /// <summary>Keeps the peak that was just weighed, if it is a candidate.</summary>
    private void Report(IsolatedPeak data, in LocalFit best, long key)
    {
        // A peak that was not integrated has no row, but may still stand for a neighbouring patch's.
        bool contended = double.IsNaN(_cases[best.Fit.Object.Class].Evidence.Error)
            && best.Snr >= MinSnr && _residual.IsClear(best.Fit);
        for (int index = 0; index < _cases.Length; index++)
        {
            if (Contends(index))
            {
                contended = true;
                _cases[index].Evidence.Candidate = _plan.Reported[index] ? Describe(data, ref _cases[index], key) : -1;
            }
        }

        if (contended)
        {
            var (source, projection) = (best.Fit.Object, _residual.Patch.Projection);
            Direction position = projection.ToSky(source.X, source.Y);
            double cell = 1 / (projection.CellsPerRadian * projection.Stretch(source.X, source.Y));
            Span<float> outputs = stackalloc float[_residual.Likelihood.Bank.Lanes];
            data.Cutout.Read(source.X, source.Y, outputs);
            _residual.Likelihood.Classes[source.Class].Damp(source.Shape, outputs);
            double depth = _residual.Patch.Depth(position);
            _found.Sightings.Add(new(position, source.Class, best.Snr, best.Fit.Width * cell, depth)
            {
                LnNegative = _residual.Fitter.Negative.LnEvidence(outputs, best) + (2 * Math.Log(cell)),
                Sprawl = Sprawl.ReachOf(_residual, data, best) * cell,
            });
            foreach (ref ClassCase each in _cases.AsSpan())
            {
                _found.Cases.Add(each.Evidence);
            }
        }
    }

    /// <summary>From the place alone, so that it does not depend on which other peaks were examined.</summary>
    private long KeyOf(in SourceParameters source) =>
        ((long)_residual.Patch.Index << 40) + ((long)(4 * source.Y) << 24) + ((long)(4 * source.X) << 8) + source.Class;

    /// <summary>Whether a class could give the peak a row, under any calibration.</summary>
    private bool Contends(int index)
    {
        ref ClassCase own = ref _cases[index];
        bool contends = !double.IsNaN(own.Evidence.Error) && own.Found.Snr >= MinSnr;
        for (int other = 0; contends && other < _cases.Length; other++)
        {
            contends = !(own.Evidence.LnOdds < _plan.LeastHeir(other, _cases[other].Evidence.LnOdds));
        }

        return contends && _residual.IsClear(own.Found.Fit);
    }

    /// <summary>Adds a candidate, and returns its index.</summary>
    private int Describe(IsolatedPeak data, ref ClassCase weighed, long key)
    {
        Span<double> levels = stackalloc double[_cases.Length];
        Span<ChannelFlux> fluxes = stackalloc ChannelFlux[_plan.Geometry.Channels];
        for (int i = 0; i < levels.Length; i++)
        {
            levels[i] = _cases[i].Variance;
        }

        var (found, posterior) = _evaluator.Describe(data, weighed, key);
        Candidate candidate = _builder.Describe(data, found, posterior, levels, fluxes);
        candidate.Flags |= CandidateBuilder.FlagsOf(weighed.Evidence.Error);

        // The odds do not depend on the estimation priors.
        FitQuality quality = posterior.Problem.Priors == weighed.Problem.Priors
            ? new(candidate.ChiSquare, candidate.Freedom, false, false)
            : _builder.Test(data, weighed.Found, levels);
        weighed.Evidence.LnUndescribed = Undescribed.LnOdds(_residual.Likelihood, weighed.Found, quality);
        _found.Candidates.Add(candidate);
        _found.Fluxes.AddRange(fluxes);
        if (_diagnostics.Draw(candidate, weighed, posterior.Problem, data.Own, key) is { } shown)
        {
            _found.Diagnostics.Add(shown);
        }

        return _found.Candidates.Count - 1;
    }
}
