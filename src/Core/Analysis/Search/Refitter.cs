namespace PwS.Analysis.Search;

/// <summary>Fits a patch's detections again, alone or jointly, and gives up those that no longer stand.</summary>
internal sealed class Refitter(Scene scene, CandidateFitter fitter)
{
    /// <summary>Below this S/N, a detection is put back in the data.</summary>
    public const double KeptSnr = 4;

    private const int BlendRounds = 40;

    /// <summary>Templates that correlate more than this are fitted together.</summary>
    private const double BlendOverlap = 0.1;

    /// <summary>A blend that shares more than this is fitted jointly again on every pass.</summary>
    private const double Entangled = 0.1;

    /// <summary>
    /// A blend is first fitted as one object between its parts, so a part is tried nearer than it may stay.
    /// </summary>
    public const double TrialSeparation = 0.55;

    /// <summary>The S/N of a change that ends a joint fit.</summary>
    private const double Converged = 0.04;

    /// <summary>Fits the earlier passes' detections again, against the new background.</summary>
    /// <param name="isRemote">Whether one is to be left as it is.</param>
    /// <param name="isSteady">
    /// For each class, whether its filters are much as they were. Its objects then keep their classes and sizes.
    /// </param>
    public void Revisit(Func<Detection, bool> isRemote, bool[] isSteady)
    {
        bool IsLeft(Detection each) =>
            (isSteady[each.Fit.Object.Class] && !each.Fit.Object.Extent.IsPoint) || isRemote(each);
        foreach (Detection detection in scene.Detections)
        {
            if (!IsLeft(detection))
            {
                using IsolatedPeak data = fitter.Isolate(detection.Fit.Object, detection);
                LocalFit found = fitter.Refit(data, detection.Fit);
                Keep(detection, isSteady[found.Fit.Object.Class] ? found : fitter.Template(data, found), 1);
            }
        }

        foreach (Detection detection in scene.Detections)
        {
            if (detection.IsLive && !IsLeft(detection) && (fitter.Neighbours.IsNested(detection.Fit)
                || fitter.Neighbours.Blending(detection.Unit, detection.Fit, detection) > Entangled))
            {
                Deblend(detection);
            }
        }
    }

    /// <summary>
    /// Fits a detection and those that it overlaps in turn, which converges on their joint maximum. If it ends too
    /// near one of them, it is given up and they are fitted alone again.
    /// </summary>
    public void Deblend(Detection added)
    {
        int round = 0;
        while (round++ < BlendRounds && RefitNeighbours(added) > Converged && added.IsLive && Refit(added) > Converged)
        {
        }

        if (added.IsLive && fitter.Neighbours.Repeats(added.Fit with { Snr = 0 }, added, 1))
        {
            added.GiveUp();
            RefitNeighbours(added);
        }
    }

    private double RefitNeighbours(Detection detection)
    {
        double change = 0;
        foreach (Detection other in scene.Near(detection.Fit))
        {
            if (other != detection && Math.Abs(Neighbours.Overlap(other, detection.Unit, detection.Fit)) is var overlap
                && (overlap > BlendOverlap
                    || (other.IsLive && (fitter.Neighbours.Separation(other.Fit, detection.Fit) < 1
                        || fitter.Neighbours.AreConcentric(other.Fit, detection.Fit)))))
            {
                change += Refit(other);
            }
        }

        return change;
    }

    /// <summary>Returns roughly the S/N of the change.</summary>
    private double Refit(Detection detection)
    {
        Fit before = detection.Fit;
        using IsolatedPeak data = fitter.Isolate(before.Object, detection);
        LocalFit found = fitter.Refit(data, before);
        Keep(detection, before.Object.Extent.IsPoint ? found : fitter.Template(data, found), TrialSeparation);
        double moved = before.Object.DistanceTo(detection.Fit.Object.X, detection.Fit.Object.Y);
        double change = Math.Abs(detection.Fit.Snr - before.Snr) + (moved / before.PositionError(before.Snr));

        // A shape takes up most of what a neighbour leaves, and a round of its fit costs ten of a point's.
        return change / detection.Noise / (before.Object.Extent.IsPoint ? 1 : 10);
    }

    private void Keep(Detection detection, in LocalFit found, double leastSeparation)
    {
        if (found.Snr >= KeptSnr && !fitter.Neighbours.Repeats(found.Fit, detection, leastSeparation))
        {
            detection.Update(found);
        }
        else
        {
            detection.GiveUp();
        }
    }
}
