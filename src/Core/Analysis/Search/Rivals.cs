using PwS.Analysis.Likelihood;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Search;

/// <summary>Fits the other classes to a fitted peak, and chooses among them.</summary>
internal sealed class Rivals(PatchLikelihood likelihood, Scanner scanner, CandidateFitter fitter)
{
    /// <summary>A rival class is fitted if its scan filters alone reach this share of a fit's S/N.</summary>
    private const double RivalShare = 0.6;

    /// <summary>
    /// A fit that leaves this share of its S/N is poor. Its row is flagged, and a compact rival is fitted whatever its
    /// filters show, since they lie in a prior's bulk and a bright object may belong in its tail.
    /// </summary>
    public const double PoorShare = 0.09;

    /// <summary>
    /// A template that has the first share of a fit's S/N has nearly its place and flux. Its own fit may gain the
    /// second figure from those, in ln odds.
    /// </summary>
    private const double NearShare = 0.9, FitMargin = 0.7;

    /// <summary>Fits another class to the same peak.</summary>
    public LocalFit Fit(IsolatedPeak data, in LocalFit leader, ScanFilter start)
    {
        var (first, space) = (leader.Fit.Object, likelihood.Classes[start.Class].Model.Detection);
        LocalFit rival =
            fitter.Fit(data, new(start.Class, first.X, first.Y, 0, start.Shape), new(0.3 * leader.Fit.Width, space));

        // Where two templates are much alike, they see the same background: the worse fit may not win on a quieter one.
        Span<float> ours = stackalloc float[likelihood.Bank.Lanes], theirs = stackalloc float[likelihood.Bank.Lanes];
        likelihood.Classes[first.Class].Unit(first.Shape, ours);
        likelihood.Classes[start.Class].Unit(rival.Fit.Object.Shape, theirs);
        return Sums.Dot(ours, theirs) > 0.5 ? rival with { Variance = leader.Variance } : rival;
    }

    /// <summary>
    /// Of a fit and its rivals, the one to subtract: by their likelihoods and how common such objects are. A row's
    /// class does not follow from this, but from the calibrated odds.
    /// </summary>
    public LocalFit BestTemplate(IsolatedPeak data, in LocalFit first)
    {
        if (first.Fit.Object.IsCovered)
        {
            // A point here would be its host over again.
            return first;
        }

        Span<float> outputs = stackalloc float[likelihood.Bank.Lanes];
        data.Cutout.Read(first.Fit.Object.X, first.Fit.Object.Y, outputs);
        double left = Leftover(first, outputs);
        LocalFit best = first;
        for (int index = 0; index < likelihood.Negative; index++)
        {
            var (filter, response) = scanner.Strongest(index, outputs);
            if (index != first.Fit.Object.Class && (data.Gathered is null || likelihood.Models[index].IsPlainPoint)
                && (Math.Max(response, likelihood.Classes[index].PlainSnr(outputs)) > RivalShare * first.Fit.Snr
                    || (left > PoorShare * first.Fit.Snr && likelihood.Models[index].IsPlainPoint))
                && !(left == 0 && IsAlike(data, first.Fit.Object.Class, index))
                && !IsOutdone(data, first, (filter, response), outputs))
            {
                LocalFit rival = Fit(data, first, filter);
                best = Outdoes(data, rival, best, outputs) ? rival : best;
            }
        }

        if (first.Fit.Object.Class != likelihood.Negative && data.Gathered is null
            && fitter.Negative.Best(outputs) is var (shape, snr)
            && snr > best.Fit.Snr)
        {
            LocalFit dip = fitter.Fit(data, best.Fit.Object with { Class = likelihood.Negative, Shape = shape });
            best = Outdoes(data, best, dip, outputs) ? best : dip;
        }

        return best.Fit.Object.Class == first.Fit.Object.Class ? first : fitter.Localise(data, best.Fit);
    }

    /// <summary>The S/N that a fit leaves in the point sources' filters; 0 if that may be only noise.</summary>
    private double Leftover(in LocalFit first, ReadOnlySpan<float> outputs)
    {
        double left = -first.Fit.Snr * first.Fit.Snr;
        foreach (float output in outputs[..likelihood.Geometry.Channels])
        {
            left += output * output;
        }

        return left < 3 * likelihood.Geometry.Channels * first.Variance ? 0 : Math.Sqrt(left);
    }

    /// <summary>
    /// Whether a kindred class loses to a fit even if it explains all that the point sources' filters hold there.
    /// </summary>
    private bool IsOutdone(
        IsolatedPeak data, in LocalFit first, (ScanFilter Filter, float Response) start, ReadOnlySpan<float> outputs)
    {
        var (own, index) = (first.Fit.Object, start.Filter.Class);
        if (likelihood.Families[own.Class] != likelihood.Families[index] || !likelihood.Models[index].IsPlainPoint
            || !likelihood.Models[own.Class].IsPlainPoint || start.Response < NearShare * first.Fit.Snr)
        {
            return false;
        }

        double square = 0;
        foreach (float output in outputs[..likelihood.Geometry.Channels])
        {
            square += output * output;
        }

        var rival = own with { Class = index, Amplitude = start.Response * start.Filter.AmplitudeError };
        var hope = first with { Fit = new(rival, Math.Sqrt(square), first.Fit.Curvature) };
        return Merit(hope, first, outputs) + data.Sizes[index].LnFactor + FitMargin
            < Merit(first, hope, outputs) + data.Sizes[own.Class].LnFactor;
    }

    /// <summary>Whether a rival is a class's kin, and is sized alike.</summary>
    private bool IsAlike(IsolatedPeak data, int own, int rival) =>
        likelihood.Families[own] == likelihood.Families[rival]
        && (data.Gathered is not null || data.Sizes[own].IsResolved == data.Sizes[rival].IsResolved);

    private bool Outdoes(IsolatedPeak data, in LocalFit one, in LocalFit other, ReadOnlySpan<float> outputs)
    {
        if (other.Fit.Object.Class != likelihood.Negative)
        {
            return Merit(one, other, outputs) + data.Sizes[one.Fit.Object.Class].LnFactor
                > Merit(other, one, outputs) + data.Sizes[other.Fit.Object.Class].LnFactor;
        }

        double snr = Math.Max(one.Fit.Snr, likelihood.Classes[one.Fit.Object.Class].PlainSnr(outputs));
        return !NegativeSources.Beats(other.Fit.Snr, snr, Math.Max(one.Variance, other.Variance));
    }

    private double Merit(in LocalFit fit, in LocalFit rival, ReadOnlySpan<float> outputs)
    {
        SourceParameters found = fit.Fit.Object;
        ClassFilter filter = likelihood.Classes[found.Class];
        var prior = filter.Model.Detection.Amplitude;
        var (least, most) = filter.Model.Detection.IsAmplitudePeaked
            ? (prior.Quantile(1e-3), prior.Quantile(1 - 1e-3))
            : (prior.Min, prior.Max);
        double amplitude = Math.Clamp(found.Amplitude / likelihood.Image.GainAt(found.X, found.Y), least, most);
        return (fit.Snr * fit.Snr / 2) + fit.Forgone(filter.PlainSnr(outputs), rival)
            + Math.Log(likelihood.DensityAt(found.Class, found.X, found.Y))
            + (prior.IsFixed ? 0 : prior.LnDensity(amplitude) + Math.Log(amplitude));
    }
}
