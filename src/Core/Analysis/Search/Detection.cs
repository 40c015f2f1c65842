using PwS.Analysis.Likelihood;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Search;

/// <summary>
/// An object sure enough to be taken out of the data. The filtered maps lack the version of it that was last
/// subtracted from the modes; the change since then is applied to each cutout that it reaches.
/// </summary>
internal sealed class Detection(PatchLikelihood likelihood, Influences influences)
{
    /// <summary>A change of smaller local S/N is not worth a pass over the modes or a neighbour's cutout.</summary>
    private const double Negligible = 0.4;

    /// <summary>A Gaussian misses a resolved object by more than this share, so smaller changes gain nothing.</summary>
    private const double ShapeError = 0.02;

    /// <summary>A local S/N that adds 1% to the variance, where it is left in a cutout.</summary>
    private const double Unseen = 0.1;

    /// <summary>
    /// Directions from a cutout's centre, against that of the object, and cells inward from the circle through its
    /// corners. A change has lobes, and rings whose nodes may be 1.6 cells apart, so no one place can stand for it.
    /// </summary>
    private static readonly (double Cos, double Sin, double Inward)[] Probes =
        [(1, 0, 0), (0.8, 0.6, 0), (0.8, -0.6, 0), (1, 0, 1), (0.6, 0.8, 1), (0.6, -0.8, 1), (0, 0, 0)];

    private readonly float[] _unit = new float[TemplateBasis.MaxCount];
    private Fit _fit;
    private double _variance;
    private int _index;

    /// <summary>The best fit. Its amplitude is zero once the object is given up.</summary>
    public ref readonly Fit Fit => ref _fit;

    /// <summary>The fit's unit template.</summary>
    public ReadOnlySpan<float> Unit => _unit.AsSpan(0, likelihood.Bank.Lanes);

    public Response Current { get; } = new(likelihood);

    /// <summary>Its amplitude is zero if nothing has been subtracted.</summary>
    public Response Subtracted { get; } = new(likelihood);

    /// <summary>The difference between the fit and what was subtracted, in units of <see cref="Noise"/>.</summary>
    public double Change { get; private set; }

    /// <summary>The same against the background alone, as the maps show it.</summary>
    public double BareChange => Change * Noise / Math.Sqrt(_variance);

    /// <summary>In cells: how far that difference is felt.</summary>
    public double ChangeReach { get; private set; }

    /// <summary>The S/N, against the patch's covariance, of the background and the misfit round it.</summary>
    public double Noise { get; private set; }

    public bool IsLive => Fit.Object.Amplitude > 0;

    public bool HasChanged => Change > Negligible;

    /// <param name="index">Its place in the scene.</param>
    public void Start(in LocalFit found, int index)
    {
        _index = index;
        Subtracted.Reset(default);
        Update(found);
    }

    public void Update(in LocalFit found)
    {
        Extent extent = found.Fit.Object.Extent;
        double kept = Math.Sqrt(extent.Overlap(extent, default, found.Fit.Curvature));
        double misfit = extent.IsPoint ? 0 : ShapeError * found.Fit.Snr * kept;
        _variance = Math.Max(found.Background.Variance, 1);
        Noise = Math.Sqrt(_variance + (misfit * misfit));
        Update(found.Fit);
    }

    private void Update(in Fit fit)
    {
        _fit = fit;
        Current.Reset(fit.Object);
        likelihood.Classes[fit.Object.Class].Unit(fit.Object.Shape, _unit);

        Span<float> before = stackalloc float[likelihood.Bank.Lanes];
        SourceParameters old = Subtracted.Object;
        double moved = old.Amplitude > 0 ? old.DistanceTo(fit.Object.X, fit.Object.Y) : 0;
        if (old.Amplitude > 0)
        {
            likelihood.Classes[old.Class].Template(Undamped(old.Shape), before);
        }

        Span<float> now = stackalloc float[before.Length];
        Sums.Scale(Unit, (float)fit.Snr, now);
        if (fit.Object.IsCovered)
        {
            // Neighbours feel the whole change, in the damped filters too.
            likelihood.Classes[fit.Object.Class].Template(Undamped(fit.Object.Shape), now);
            Sums.Scale(now, (float)fit.Object.Amplitude, now);
        }

        // A wider fit is also brighter, so most of the change in its flux does not show.
        var (extent, offset) = (fit.Object.Extent, (fit.Object.X - old.X, fit.Object.Y - old.Y));
        double own = Math.Sqrt(extent.Overlap(extent, default, fit.Curvature));
        double other = Math.Sqrt(old.Extent.Overlap(old.Extent, default, fit.Curvature));
        double unshared = (own * other) - extent.Overlap(old.Extent, offset, fit.Curvature);
        double square = 2 * old.Amplitude * Math.Abs(Sums.Dot(now, before) * unshared);
        for (int k = 0; k < before.Length; k++)
        {
            double difference = (own * now[k]) - (other * old.Amplitude * before[k]);
            square += difference * difference;
        }

        Change = Math.Sqrt(square) / Noise;

        // The bowl round it scales with its width. Ringing comes of the filter's edge, and has a point's wavelength.
        ChangeReach = moved
            + Math.Max(fit.Width * (1 + (double.LogP1(Change) / 2)), 2 * fit.PointWidth * Math.Sqrt(Change));
        MoveTo(_index);
    }

    /// <summary>Whether a change that the maps lack is felt within some cells of a place.</summary>
    public bool ChangeReaches(double x, double y, double reach) =>
        HasChanged && Fit.Object.DistanceTo(x, y) < ChangeReach + reach;

    /// <summary>
    /// Whether it proves high enough there to be painted. An old fit and a new one often cancel a few cells away.
    /// </summary>
    public bool ChangeShows(double x, double y, double reach)
    {
        double distance = Fit.Object.DistanceTo(x, y), radius = Math.Sqrt(2) * reach;
        if (distance < radius + (Fit.Width / 2))
        {
            return true;
        }

        Span<float> outputs = stackalloc float[likelihood.Bank.Lanes];
        var (dx, dy) = ((Fit.Object.X - x) / distance, (Fit.Object.Y - y) / distance);
        foreach (var (cos, sin, inward) in Probes)
        {
            double along = cos * (radius - inward), across = sin * (radius - inward);
            outputs.Clear();
            AddChange(x + (along * dx) - (across * dy), y + (along * dy) + (across * dx), outputs);
            if (Sums.Dot(outputs, outputs) > Unseen * Unseen * _variance)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Brings the filters' outputs at a place up to date with its fit.</summary>
    public void AddChange(double x, double y, Span<float> outputs)
    {
        if (Subtracted.Object.Amplitude > 0)
        {
            Subtracted.AddAt(x, y, 1, outputs);
        }

        if (IsLive)
        {
            Current.AddAt(x, y, -1, outputs);
        }
    }

    /// <summary>Takes another place in the scene.</summary>
    public void MoveTo(int index)
    {
        double factor = Math.Sqrt(3 + (Math.Max(Fit.Snr, 0) / 8));
        influences.Set(_index = index, Fit.Object.X, Fit.Object.Y, Math.Max(factor * Fit.Width, ChangeReach), factor);
    }

    public void GiveUp() => Update(Fit with { Object = Fit.Object with { Amplitude = 0 }, Snr = 0 });

    /// <summary>Records the fit as what the modes lack.</summary>
    public void MarkSubtracted()
    {
        Subtracted.Reset(Fit.Object);
        (Change, ChangeReach) = (0, 0);
    }

    /// <summary>Starts the fit again from what was subtracted.</summary>
    public void Rebase()
    {
        SourceParameters old = Subtracted.Object;
        _fit = Fit with { Object = old, Snr = old.Amplitude * likelihood.Classes[old.Class].Unit(old.Shape, _unit) };
        Current.Reset(old);
        (Change, ChangeReach) = (0, _fit.Width);
        MoveTo(_index);
    }

    private static Shape Undamped(Shape shape)
    {
        shape[Shape.Damping] = 0;
        return shape;
    }
}
