using PwS.Analysis.Likelihood;
using PwS.Analysis.Search;

namespace PwS.Analysis.Inference;

/// <summary>One class's case for a peak, with the work behind it.</summary>
internal struct ClassCase
{
    public ClassEvidence Evidence;

    /// <summary>The background's level in the class's filter.</summary>
    public double Variance;

    /// <summary>The fit and its integral. They are default if the evidence is a one-template estimate.</summary>
    public LocalFit Found;
    public Problem Problem;
}

/// <summary>Weighs every class's evidence for a peak, and gives a class's posterior.</summary>
/// <param name="integrators">One for each class.</param>
internal sealed class EvidenceEvaluator(Residual residual, SearchPlan plan, IIntegrator[] integrators)
{
    /// <summary>
    /// A rival is integrated if it may yet give the row its class, or if its odds may reach this share of the leader's
    /// or of the background's.
    /// </summary>
    private const double RivalShare = 0.05;

    /// <summary>
    /// A class below this S/N is integrated roughly if its best template alone has lower ln odds than the leader, or
    /// than the second figure, which is about where a cut at 10% contamination falls.
    /// </summary>
    private const double HopelessSnr = 5, LnRough = -0.7;

    /// <summary>A class that could not reach these ln odds is judged by its guess, with no margin.</summary>
    private const double LnSlight = -0.5;

    /// <summary>
    /// In ln: three parameters, each known to a thousandth of its prior, leave the evidence this far below that of the
    /// best template alone. If it is lower, the nodes may have missed the fit's peak.
    /// </summary>
    private const double GreatestOccam = 20;

    /// <summary>Below this share of the S/N at which peaks are counted, no rival's fit takes one there.</summary>
    private const double UncountedShare = 0.9;

    /// <summary>In ln: more than a guess from one template overstates a faint peak's evidence.</summary>
    private const double GuessMargin = 2;

    /// <summary>
    /// Above this S/N a point's position has a Gaussian posterior, which five steps across the second figure in
    /// errors resolve up to its fourth moment. A fainter one has heavy tails, and needs eight across the third.
    /// </summary>
    private const double GaussianSnr = 10, BrightErrors = 3.6, FaintErrors = 4.5;

    private readonly PatchLikelihood _likelihood = residual.Likelihood;
    private readonly ClassCase[] _guesses = new ClassCase[plan.Models.Length];
    private readonly int _seed = plan.Settings.Inference.Seed;

    /// <summary>
    /// Fills in each class's case, and returns the index of the likeliest that was fitted. A faint peak that no
    /// reported class could take is not integrated.
    /// </summary>
    /// <param name="key">Seeds this peak's random numbers.</param>
    public int Weigh(IsolatedPeak data, in LocalFit first, long key, Span<ClassCase> cases)
    {
        SourceParameters peak = first.Fit.Object;
        Span<float> outputs = stackalloc float[_likelihood.Bank.Lanes];
        data.Cutout.Read(peak.X, peak.Y, outputs);
        Problem own = Pose(data.Cutout, first);
        double widest =
            Math.Max(own.Region.HalfWidth * (own.Region.Nodes == 5 ? FaintErrors / BrightErrors : 1), first.Leeway);
        Span<double> hopes = stackalloc double[cases.Length];
        Guess(data, peak, outputs, cases, hopes);

        // A peak that can have no row matters only if it is counted, as one class or another.
        bool isRowless = IsRowless(cases, hopes);
        if (isRowless && !plan.Reported[peak.Class] && first.Snr < UncountedShare * SearchPlan.CountedSnr)
        {
            cases[peak.Class].Found = first;
            return peak.Class;
        }

        // The likeliest is integrated first, so that the rest are held against it.
        int best = -1, done = 0;
        for (int index; (index = Likeliest(cases, done)) >= 0; done |= 1 << index)
        {
            bool isOwn = index == peak.Class;
            if (best < 0 || Matters(cases, index, best, hopes[index])
                || (isOwn && !(IsFaint(first) && FallsShort(hopes[index], cases, best)))
                || _likelihood.Classes[index].PlainSnr(outputs) > 0.9 * first.Fit.Snr)
            {
                LocalFit fit = isOwn
                    ? first
                    : residual.Fitter.Rivals.Fit(data, first, residual.Scanner.Strongest(index, outputs).Filter);
                double lnBar = best < 0 ? LnRough : Math.Max(LnRough, cases[best].Evidence.LnOdds);
                Problem problem = isOwn ? own : Pose(data.Cutout, fit, widest);
                cases[index] = Integrate(data, fit, problem with { IsHopeless = isRowless }, key, lnBar);
                best = best < 0 || cases[index].Evidence.LnOdds + Forgone(fit, cases[best].Found, outputs)
                    > cases[best].Evidence.LnOdds + Forgone(cases[best].Found, fit, outputs) ? index : best;
            }

            cases[index].Evidence.Noise =
                residual.Scanner.Typical(index).AmplitudeError * Math.Sqrt(cases[index].Variance) / own.Gain;
        }

        // What the winner forwent tells against its rivals, and leaves its odds against the background alone.
        for (int index = 0; index < cases.Length; index++)
        {
            cases[index].Evidence.LnOdds -= index == best ? 0 : Forgone(cases[best].Found, first, outputs);
        }

        return best;
    }

    /// <summary>Whether one template of each class shows that no reported class could take a peak.</summary>
    public bool IsRowless(IsolatedPeak data, in SourceParameters peak)
    {
        Span<float> outputs = stackalloc float[_likelihood.Bank.Lanes];
        Span<double> hopes = stackalloc double[_guesses.Length];
        data.Cutout.Read(peak.X, peak.Y, outputs);
        Guess(data, peak, outputs, _guesses, hopes);
        return IsRowless(_guesses, hopes);
    }

    /// <summary>An integrated case's fit and posterior, under its class's estimation priors if it has them.</summary>
    public (LocalFit Found, Posterior Posterior) Describe(IsolatedPeak data, in ClassCase weighed, long key)
    {
        var (found, index) = (weighed.Found, weighed.Found.Fit.Object.Class);
        PriorSet estimation = plan.Priors[index].Estimation;
        if (ReferenceEquals(estimation, plan.Priors[index].Detection))
        {
            return (found, integrators[index].Describe(weighed.Problem, new(_seed, key, index)));
        }

        var bounds = new FitBounds(0.3 * found.Fit.Width, estimation.Shapes);
        found = found with { Fit = residual.Fitter.Fit(data, found.Fit.Object, bounds).Fit };
        Problem problem = Pose(data.Cutout, found) with { Priors = estimation };
        return (found, integrators[index].Describe(problem, new(_seed, key, -1)));
    }

    /// <summary>
    /// A fit's integral over its own region: a square of several times its position's error, which the cutout must
    /// hold. A cluster's is wider and more finely sampled, since its error depends on a radius that is barely known.
    /// </summary>
    public Problem Pose(Cutout cutout, in LocalFit found, double widest = double.MaxValue)
    {
        SourceParameters peak = found.Fit.Object;
        bool extended = plan.Models[peak.Class].IsExtended;
        double room = cutout.Reach - Math.Max(Math.Abs(peak.X - cutout.Centre.X), Math.Abs(peak.Y - cutout.Centre.Y));
        double snr = Math.Max(found.Fit.Snr / Math.Sqrt(found.ModelVariance), 3);
        var (errors, nodes) = extended ? (6, 12) : snr > GaussianSnr ? (BrightErrors, 5) : (FaintErrors, 8);
        double half = found.Leeway > 0 ? 0 : errors * found.Fit.PositionError(snr);
        Region region = new(peak.X, peak.Y, Math.Min(Math.Min(half, widest), Math.Max(room, 0.5)), nodes);
        return new(
            _likelihood.Classes[peak.Class], plan.Priors[peak.Class].Detection, cutout, region, found.ModelVariance,
            residual.Image.GainAt(peak.X, peak.Y))
        {
            Damping = peak.Shape[Shape.Damping],
        };
    }

    /// <summary>The class of highest odds among those whose bits are not set; −1 if there is none.</summary>
    private static int Likeliest(ReadOnlySpan<ClassCase> cases, int done)
    {
        int best = -1;
        for (int index = 0; index < cases.Length; index++)
        {
            bool higher = best < 0 || cases[index].Evidence.LnOdds > cases[best].Evidence.LnOdds;
            best = (done >> index & 1) == 0 && higher ? index : best;
        }

        return best;
    }

    /// <summary>Whether one template gives a fair idea of a fit's evidence.</summary>
    private static bool IsFaint(in LocalFit found) => found.Snr < HopelessSnr && found.Leeway == 0;

    /// <summary>Whether ln odds that were only guessed are far too low to take a row from the leader.</summary>
    private bool FallsShort(double hope, ReadOnlySpan<ClassCase> cases, int leader) =>
        hope < plan.LeastHeir(leader, cases[leader].Evidence.LnOdds) - GuessMargin;

    /// <summary>Whether every class that is reported is sure to fall far short of one that is not its kin.</summary>
    private bool IsRowless(ReadOnlySpan<ClassCase> cases, ReadOnlySpan<double> hopes)
    {
        int leader = Likeliest(cases, done: 0);
        bool isRowless = !plan.ReportsKinOf(leader);
        for (int index = 0; isRowless && index < cases.Length; index++)
        {
            isRowless = !plan.Reported[index] || FallsShort(hopes[index], cases, leader);
        }

        return isRowless;
    }

    /// <summary>Whether a class that has only been guessed is worth integrating beside the leader.</summary>
    private bool Matters(ReadOnlySpan<ClassCase> cases, int index, int leader, double hope)
    {
        var (guess, leading) = (cases[index].Evidence, cases[leader].Evidence.LnOdds);
        hope = hope < LnSlight ? guess.LnOdds : hope;
        return (guess.Snr > Extractor.ScanShare * plan.Settings.Search.MinSnr && hope > plan.LeastHeir(leader, leading))
            || guess.LnOdds > leading || hope > Math.Max(leading, 0) + Math.Log(RivalShare);
    }

    private double Forgone(in LocalFit found, in LocalFit rival, ReadOnlySpan<float> outputs) =>
        found.Forgone(_likelihood.Classes[found.Fit.Object.Class].PlainSnr(outputs), rival);

    /// <param name="lnBar">The ln odds below which a faint fit is hopeless.</param>
    private ClassCase Integrate(IsolatedPeak data, in LocalFit found, Problem problem, long key, double lnBar)
    {
        var (peak, index) = (found.Fit.Object, found.Fit.Object.Class);
        double sigma = peak.Amplitude / (found.Snr * problem.Gain);
        double best = found.Fit.Snr > 0 ? LnAt(peak, found.Snr, sigma, found.Fit.Curvature) : double.NaN;
        problem = problem with
        {
            IsHopeless = problem.IsHopeless
                || (IsFaint(found) && EvidenceOf(peak, best + data.Sizes[index].LnFactor, 0, 0).LnOdds < lnBar),
        };
        Evidence inCells = integrators[index].Integrate(problem, new(_seed, key, index));
        if (inCells.Ln < best - GreatestOccam && problem.Priors.Shapes.Axes.Length > 0)
        {
            Problem near = problem with { Start = problem.Priors.Shapes.PlacesOf(peak.Shape) };
            Evidence second = integrators[index].Integrate(near, new(_seed, key, index));
            (problem, inCells) = second.Ln > inCells.Ln + 1 ? (near, second) : (problem, inCells);
        }

        var (lnArea, lnHosting) = found.Leeway > 0
            ? (Math.Log(Math.PI * found.Leeway * found.Leeway), Math.Log(CoveredClusters.Hosting))
            : (0, 0);
        var evidence = EvidenceOf(
            peak, inCells.Ln + lnArea + data.Sizes[index].LnFactor, found.Snr, found.Background.Uncertainty);
        return new()
        {
            Evidence = evidence with { Error = inCells.Error, LnOdds = evidence.LnOdds + lnHosting },
            Variance = found.Background.Variance,
            Found = found,
            Problem = problem,
        };
    }

    /// <summary>
    /// Each class's case from one template at the peak's centre, and how high its true ln odds could be.
    /// </summary>
    private void Guess(
        IsolatedPeak data, in SourceParameters peak, ReadOnlySpan<float> outputs, Span<ClassCase> cases,
        Span<double> hopes)
    {
        double gain = residual.Image.GainAt(peak.X, peak.Y);
        for (int index = 0; index < cases.Length; index++)
        {
            var (filter, response) = residual.Scanner.Strongest(index, outputs);
            var level = residual.Scanner.LevelAt(filter, peak.X, peak.Y);
            double noise = Math.Sqrt(level.Variance / data.Dilution), snr = response / noise;
            double sigma = filter.AmplitudeError * noise / gain, lnSize = data.Sizes[filter.Class].LnFactor;
            SourceParameters rival = peak with { Class = filter.Class };
            double ln = LnAt(rival, snr, sigma, filter.Moments.Second);
            var guess = EvidenceOf(rival, ln + lnSize, snr, level.Uncertainty);
            hopes[index] = guess.LnOdds - ln + LnAt(rival, (1.15 * snr) + 0.3, sigma, filter.Moments.Second) + 0.4;
            cases[index] = new() { Evidence = guess, Variance = level.Variance };
        }
    }

    /// <summary>The ln evidence, in cells, if all a class's objects had one template.</summary>
    private double LnAt(in SourceParameters peak, double snr, double sigma, double curvature) =>
        plan.Priors[peak.Class].Detection.Amplitude.At(snr, sigma, Math.Log(sigma)).LnIntegral
        + Math.Log(4 * Math.PI / (curvature * Math.Max(snr * snr, 4)));

    private ClassEvidence EvidenceOf(in SourceParameters peak, double lnInCells, double snr, double uncertainty)
    {
        var projection = residual.Patch.Projection;
        double lnEvidence = lnInCells - (2 * Math.Log(projection.CellsPerRadian * projection.Stretch(peak.X, peak.Y)));
        return new(
            lnEvidence, lnEvidence + Math.Log(_likelihood.DensityAt(peak.Class, peak.X, peak.Y)), snr, uncertainty, 0);
    }
}
