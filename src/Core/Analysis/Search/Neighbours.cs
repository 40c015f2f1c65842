using PwS.Analysis.Likelihood;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Search;

/// <summary>What other detections mean for a peak: blending, and whatever their templates failed to remove.</summary>
internal sealed class Neighbours(PatchLikelihood likelihood, Scene scene)
{
    /// <summary>A real spectrum, beam or profile misses its template by about this share of the object's S/N.</summary>
    public const double Mismatch = 0.04;

    /// <summary>The share of that misfit's power which may have any other spectrum.</summary>
    private const double OddColour = 0.01;

    /// <summary>The most that is put down to a neighbour's ring, as a share of its S/N.</summary>
    private const double WorstMismatch = 0.2;

    /// <summary>A neighbour must have this S/N, and outshine the peak, for its remains to matter.</summary>
    private const double Bright = 8;

    /// <summary>Both of a close pair must have this S/N for the dip between them to show.</summary>
    private const double Resolvable = 12;

    /// <summary>Above this S/N a mismatch leaves rings near the noise, out to this many joint widths.</summary>
    private const double VeryBright = 250, RingWidths = 4;

    private const int RingPoints = 16;

    /// <summary>On a circle of this many widths, the points are well apart.</summary>
    private const double FarWidths = 8;

    /// <summary>Of a Gaussian deviate.</summary>
    private const double MedianSquare = 0.455;

    private static readonly (double X, double Y) RingStep = Circle.Of(RingPoints)[1];

    public CoveredClusters Covered { get; } = new(likelihood, scene);

    /// <summary>
    /// How far apart two fits are, where 1 is the least at which they count as two objects. Nearer than that, two of
    /// one kin cannot be told from one that is drawn out. A compact object and an extended one may always coincide.
    /// </summary>
    public double Separation(in Fit a, in Fit b)
    {
        double least = IsExtended(a) ? 0.9
            : likelihood.Families[a.Object.Class] != likelihood.Families[b.Object.Class] ? 1
            : Math.Min(a.Snr, b.Snr) > Resolvable ? 1.25 : 2;
        return IsExtended(a) == IsExtended(b)
            ? a.Object.DistanceTo(b.Object.X, b.Object.Y) / (least * Math.Max(a.Width, b.Width))
            : double.PositiveInfinity;
    }

    /// <summary>Whether a fit is a detection at least as bright over again.</summary>
    public bool Repeats(in Fit fit, Detection? own, double leastSeparation)
    {
        foreach (Detection other in scene.Near(fit))
        {
            if (other != own && other.IsLive && (own is null || other.Fit.Snr >= fit.Snr)
                && Separation(other.Fit, fit) < leastSeparation)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether a fit and a detection, one compact and one extended, lie one within the other.</summary>
    public bool IsNested(in Fit fit)
    {
        foreach (Detection other in scene.Near(fit))
        {
            if (other.IsLive && IsExtended(other.Fit) != IsExtended(fit)
                && other.Fit.Object.DistanceTo(fit.Object.X, fit.Object.Y) < Math.Max(other.Fit.Width, fit.Width))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Whether a compact fit lies at an extended one's core. Their templates may overlap little, but with a radius and
    /// a spectrum free each can take much of the other. What the compact one leaves of a core is a ring, on which the
    /// other's first fit lies.
    /// </summary>
    public bool AreConcentric(in Fit a, in Fit b) =>
        IsExtended(a) != IsExtended(b) && a.Object.DistanceTo(b.Object.X, b.Object.Y) < Math.Sqrt(a.Width * b.Width);

    /// <summary>
    /// The correlation of a detection's template with a unit template at a place, from the cross-term.
    /// </summary>
    public static double Overlap(Detection other, ReadOnlySpan<float> unit, in Fit fit)
    {
        double distance = other.Fit.Object.DistanceTo(fit.Object.X, fit.Object.Y);
        return other.IsLive && distance < 1.5 * (other.Fit.Width + fit.Width)
            ? other.Current.Along(unit, fit.Object.X, fit.Object.Y) / other.Fit.Snr
            : 0;
    }

    /// <summary>
    /// The share of a fit's template that the other detections' could explain: 0 for an isolated object.
    /// </summary>
    public double Blending(ReadOnlySpan<float> unit, in Fit fit, Detection? own)
    {
        double sum = 0;
        foreach (Detection other in scene.Near(fit))
        {
            double overlap = other == own ? 0 : Overlap(other, unit, fit);
            sum += overlap * overlap;
        }

        return Math.Min(sum, 0.9);
    }

    /// <summary>
    /// The variance that brighter detections' remains add at a peak. At a neighbour's core some is always allowed.
    /// Further out it is measured, round the circle through the peak: remains are rings or lobes, and a real companion
    /// is alone.
    /// </summary>
    /// <param name="data">Null before the peak is isolated, when the least that it could be is given.</param>
    public double Remains(IsolatedPeak? data, ScanFilter filter, ReadOnlySpan<float> unit, in Fit fit, double variance)
    {
        double added = 0;
        foreach (Detection other in scene.Near(fit))
        {
            double snr = other.Fit.Snr, distance = other.Fit.Object.DistanceTo(fit.Object.X, fit.Object.Y);
            double widths = (other.Fit.Width * other.Fit.Width) + (fit.Width * fit.Width);
            if (other == data?.Own || snr < Math.Max(Bright, 1.2 * fit.Snr)
                || distance * distance > widths * (3 + (snr / 8)))
            {
                continue;
            }

            if (fit.Object.IsCovered && other == Covered.HostOf(fit.Object))
            {
                added += CoveredClusters.Remains(other, variance);
                continue;
            }

            double core = Mismatch * Mismatch * snr * snr * Math.Exp(-2 * distance * distance / widths);
            if (distance * distance < widths / 2 && ProfileLeak(data?.Cutout, other.Fit, unit, fit) is { } leak)
            {
                added += Math.Min(core, leak);
                continue;
            }

            // In a resolved object's skirts it is the shape that misses, and that keeps the object's spectrum.
            bool inSkirts = !other.Fit.Object.Extent.IsPoint && distance > other.Fit.Width;
            added += core * (inSkirts ? Math.Min(Arithmetic.Square(Sums.Dot(other.Unit, unit)) + OddColour, 1) : 1);
            var (mean, power) =
                Ring(filter.Map, other.Fit.Object, fit, upToDate: data?.Own is not null && other.HasChanged);
            double excess = 2 * (power - (2 * variance));
            if (snr > VeryBright && distance * distance < widths * RingWidths * RingWidths)
            {
                // Too faint to show in the power, a ring still lifts a peak by its mean.
                excess = Math.Max(excess, variance * (Math.Pow(1 - Math.Clamp(mean / fit.Snr, 0, 0.5), -2) - 1));
            }

            added += Math.Clamp(excess, 0, WorstMismatch * WorstMismatch * snr * snr);
        }

        return added;
    }

    private bool IsExtended(in Fit fit) => likelihood.Classes[fit.Object.Class].Model.IsExtended;

    /// <summary>
    /// A cluster's spectrum is known, so only its profile can leave remains. Fitting a peak with that
    /// spectrum beside its own class's shows how much of it they are. Null for any other pair of objects.
    /// </summary>
    private double? ProfileLeak(Cutout? cutout, in Fit neighbour, ReadOnlySpan<float> unit, in Fit fit)
    {
        ClassFilter filter = likelihood.Classes[neighbour.Object.Class];
        if (!filter.Model.IsExtended || !(filter.Model.HasFixedSpectrum || filter.Model.Source.IsCluster)
            || IsExtended(fit))
        {
            return null;
        }

        if (cutout is null)
        {
            return 0;
        }

        Span<float> compact = stackalloc float[unit.Length], outputs = stackalloc float[unit.Length];
        Shape shape = neighbour.Object.Shape;
        shape[Shape.Radius] = filter.Model.MinRadiusArcmin;
        filter.Unit(shape, compact);
        cutout.Read(fit.Object.X, fit.Object.Y, outputs);
        double overlap = Sums.Dot(compact, unit);
        double leak = overlap * (Sums.Dot(compact, outputs) - (overlap * fit.Snr)) / (1.001 - (overlap * overlap));
        return leak * leak;
    }

    /// <summary>
    /// The mean and mean square of a map on a circle about a centre, without the peak that it passes through.
    /// </summary>
    /// <param name="upToDate">Whether to allow for the changes that the map lacks.</param>
    private (double Mean, double Power) Ring(ScanMap map, in SourceParameters centre, in Fit peak, bool upToDate)
    {
        var image = likelihood.Image;
        double At(int x, int y) => map.Values[x, y] + (upToDate ? scene.Pending(map.Filter.Unit, x, y) : 0);
        double dx = peak.Object.X - centre.X, dy = peak.Object.Y - centre.Y, sum = 0, squares = 0;
        Span<double> rests = stackalloc double[RingPoints];
        int count = 0;
        double height = At(image.Nearest(peak.Object.X), image.Nearest(peak.Object.Y));
        var (cos, sin) = RingStep;
        for (int i = 1; i < RingPoints; i++)
        {
            (dx, dy) = ((cos * dx) - (sin * dy), (sin * dx) + (cos * dy));
            int x = image.Nearest(centre.X + dx), y = image.Nearest(centre.Y + dy);
            double distance = peak.Object.DistanceTo(x, y);
            if (distance > 0.8 * peak.Width)
            {
                double rest = rests[count] = At(x, y) - (height * map.Correlation(distance));
                (sum, squares, count) = (sum + rest, squares + (rest * rest), count + 1);
            }
        }

        if (count < RingPoints - 1 || (dx * dx) + (dy * dy) < Arithmetic.Square(FarWidths * peak.Width))
        {
            return count > 2 ? (sum / count, squares / count) : default;
        }

        // So far out, remains change slowly round the circle, and what stands out on it is another object.
        rests[..count].Sort();
        Span<double> sizes = stackalloc double[count];
        for (int i = 0; i < count; i++)
        {
            sizes[i] = rests[i] * rests[i];
        }

        sizes.Sort();
        return (rests[count / 2], Math.Min(sizes[count / 2] / MedianSquare, squares / count));
    }
}
