using PwS.Analysis.Likelihood;
using PwS.Foundation.Common;
using PwS.Model.Sources;

namespace PwS.Analysis.Search;

/// <summary>
/// Clusters under a much brighter radio source. What the source's spectrum misses, or takes from the cluster, is a
/// point in each channel. At the source's place that lies in the point sources' filters alone, so the cluster is
/// centred there, those filters are damped, and it is told by its skirts.
/// </summary>
internal sealed class CoveredClusters(PatchLikelihood likelihood, Scene scene)
{
    /// <summary>
    /// How much more often than by chance such a source lies at a cluster's centre. It is a cautious figure: chance
    /// would cover one cluster in 2000, and Perseus and Virgo are two of the brightest few dozen.
    /// </summary>
    public const double Hosting = 10;

    /// <summary>A source covers what is within this many of its widths, if its mismatch exceeds the noise.</summary>
    private const double Reach = 0.7;

    /// <summary>
    /// A beam 3% too narrow leaves skirts of 2.5% of a source's S/N, in simulations of Planck's channels. Beyond this
    /// S/N the noise is raised in step, so that they never pass for more than 2.5σ.
    /// </summary>
    private const double BeamLimited = 100;

    /// <summary>
    /// In units of the noise. However faint the source, its free spectrum takes four fifths of a cluster's power in the
    /// point sources' filters. This figure leaves them about the weight that they keep in a joint fit.
    /// </summary>
    private const double LeastRemains = 4;

    /// <summary>Where to try a cluster whatever the scan shows, since the source's fit has taken its core.</summary>
    public List<SourceParameters> Starts()
    {
        List<SourceParameters> starts = [];
        for (int index = 0; index < likelihood.Models.Length; index++)
        {
            foreach (Detection each in CanBe(index) ? scene.Detections : [])
            {
                if (CanCover(each))
                {
                    starts.Add(Under(each, each.Fit.Object with
                    {
                        Class = index,
                        Shape = likelihood.Models[index].Detection.Median,
                    }));
                }
            }
        }

        return starts;
    }

    /// <summary>A cluster moved to a source's place and damped; or, if there is no source, not damped.</summary>
    public static SourceParameters Under(Detection? host, in SourceParameters cluster)
    {
        Shape shape = cluster.Shape;
        shape[Shape.Damping] =
            host is null ? 0 : 1 - (1 / double.Hypot(1, Math.Max(Neighbours.Mismatch * host.Fit.Snr, LeastRemains)));
        return cluster with { X = host?.Fit.Object.X ?? cluster.X, Y = host?.Fit.Object.Y ?? cluster.Y, Shape = shape };
    }

    /// <summary>In cells: how far from a source the centre of its cluster may be.</summary>
    public static double Radius(Detection host) => Reach * host.Fit.Width;

    /// <summary>The variance that a source's remains add to a damped fit.</summary>
    public static double Remains(Detection host, double variance) =>
        Math.Max(Arithmetic.Square(host.Fit.Snr / BeamLimited) - variance, 0);

    /// <summary>The source that covers a cluster, if one does.</summary>
    public Detection? HostOf(in SourceParameters cluster)
    {
        foreach (Detection other in scene.Near(cluster.X, cluster.Y, 0))
        {
            if (CanBe(cluster.Class) && CanCover(other)
                && other.Fit.Object.DistanceTo(cluster.X, cluster.Y) < Radius(other))
            {
                return other;
            }
        }

        return null;
    }

    private bool CanBe(int classIndex) =>
        likelihood.Classes[classIndex].Model is { IsExtended: true, Source.IsCluster: true };

    private bool CanCover(Detection detection) => Neighbours.Mismatch * detection.Fit.Snr > 1
        && likelihood.Classes[detection.Fit.Object.Class].Model
            is { Source.Spectrum: RadioSpectrum, IsExtended: false, IsNegative: false };
}
