using PwS.Analysis.Likelihood;
using PwS.Foundation.Configuration;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Search;

/// <summary>A maximum of one class's likelihood.</summary>
/// <param name="Object">The parameters there.</param>
/// <param name="Snr">Its S/N against the patch's covariance (the paper's equation 18).</param>
/// <param name="Curvature">The mean square wavenumber of its filter, in radians per cell.</param>
internal readonly record struct Fit(SourceParameters Object, double Snr, double Curvature)
{
    /// <summary>In cells: about the full width at half maximum of the filtered peak.</summary>
    public double Width { get; } = 2.6 * Math.Sqrt((1 / Curvature) + Object.Extent.Mean);

    /// <summary>The same, without its extent.</summary>
    public double PointWidth => 2.6 / Math.Sqrt(Curvature);

    /// <summary>In cells, along each axis, at a given S/N.</summary>
    public double PositionError(double snr) => Math.Sqrt(2 / Curvature) / snr;
}

/// <summary>
/// Where a fit may go: within a distance of its start along each axis, and within the priors' ranges.
/// </summary>
internal readonly record struct FitBounds(double Cells, ShapeSpace Space);

/// <summary>
/// Maximises the likelihood round a peak. The amplitude's maximum is known, so what is maximised is S/N.
/// </summary>
internal sealed class PeakFitter(PatchLikelihood likelihood, FitMethod method)
{
    /// <summary>In ln L.</summary>
    private const double Tolerance = 0.02;

    /// <summary>Single precision resolves S/N to about this.</summary>
    private const double Resolution = 4e-7;

    private readonly float[] _unit = new float[TemplateBasis.MaxCount], _outputs = new float[TemplateBasis.MaxCount];
    private ClassFilter _filter = likelihood.Classes[0];
    private FitBounds _bounds;
    private SourceParameters _start;
    private Shape _shape;

    /// <summary>In cells: the place, and the distance over which the map changes.</summary>
    private double _x, _y, _step;
    private double _norm;

    public Fit Maximise(Cutout cutout, in SourceParameters start, FitBounds bounds)
    {
        (_filter, _bounds, _start, _shape) = (likelihood.Classes[start.Class], bounds, start, start.Shape);
        Axis[] axes = bounds.Space.Axes;
        Span<double> places = stackalloc double[axes.Length];
        for (int i = 0; i < axes.Length; i++)
        {
            places[i] = axes[i].PlaceOf(_shape[axes[i].Slot]);
        }

        Reshape(places);
        Move(cutout, start.X, start.Y);
        _step = 1 / Math.Sqrt(_filter.Curvature(_shape, Unit));
        double tolerance = Math.Max(Tolerance / Math.Max(Snr, 1), Resolution * Snr);
        bool fewAxes = axes.Length <= ShapeObjective.MostAxes;
        if (!ClimbInTurn(cutout, fewAxes ? places : [], tolerance) || method == FitMethod.Full || !fewAxes)
        {
            ClimbTogether(cutout, places, tolerance);
        }

        if (bounds.Space.IsTied)
        {
            _filter.Tie(bounds.Space, ref _shape, _outputs, likelihood.Image.GainAt(_x, _y));
            _norm = _filter.Unit(_shape, _unit);
        }

        return new(new(start.Class, _x, _y, Snr / _norm, _shape), Snr, _filter.Curvature(_shape, Unit));
    }

    private Span<float> Unit => _unit.AsSpan(0, likelihood.Bank.Lanes);

    private double Snr => Sums.Dot(Unit[..Sums.Padded(_filter.Span)], _outputs);

    /// <summary>Position and shape are uncorrelated on average (section 4.2.1), so few turns are needed.</summary>
    /// <returns>Whether the shape's last fit was sound.</returns>
    private bool ClimbInTurn(Cutout cutout, Span<double> places, double tolerance)
    {
        const int MostTurns = 5;
        bool sound = true;
        ClimbPosition(cutout, tolerance);
        for (int turn = 1; places.Length > 0 && turn < MostTurns; turn++)
        {
            double before = Snr;
            if (turn % 2 == 0)
            {
                ClimbPosition(cutout, tolerance);
            }
            else
            {
                var objective = new ShapeObjective(_filter, _bounds.Space.Axes, _shape, _outputs);
                sound = Newton.Maximise(ref objective, places, limit: 1, stride: 1, tolerance);
                Reshape(places);
            }

            if (!(Snr - before > 3 * tolerance))
            {
                break;
            }
        }

        return sound;
    }

    private void ClimbPosition(Cutout cutout, double tolerance)
    {
        if (_bounds.Cells > 0)
        {
            Span<double> offset = [_x - _start.X, _y - _start.Y];
            var objective =
                new PositionObjective(cutout, _unit.AsSpan(0, Sums.Padded(_filter.Span)), _start.X, _start.Y);
            _ = Newton.Maximise(ref objective, offset, _bounds.Cells, 0.7 * _step, tolerance);
            Move(cutout, _start.X + offset[0], _start.Y + offset[1]);
        }
    }

    private void ClimbTogether(Cutout cutout, ReadOnlySpan<double> places, double tolerance)
    {
        Span<double> point = stackalloc double[places.Length + (_bounds.Cells > 0 ? 2 : 0)];
        for (int i = 0; i < places.Length; i++)
        {
            point[i] = Math.Asin(places[i]);
        }

        var objective = new JointObjective(this, cutout);
        Powell.Maximise(ref objective, point, tolerance);
        objective.At(point);
    }

    private void Move(Cutout cutout, double x, double y)
    {
        (_x, _y) = (x, y);
        cutout.Read(x, y, _outputs.AsSpan(0, Sums.Padded(_filter.Span)));
    }

    private void Reshape(ReadOnlySpan<double> places)
    {
        Axis[] axes = _bounds.Space.Axes;
        for (int i = 0; i < axes.Length; i++)
        {
            _shape[axes[i].Slot] = axes[i].Value(axes[i].At(places[i]));
        }

        _norm = _filter.Unit(_shape, _unit);
    }

    /// <summary>The S/N of a fixed template, against its offset in cells from a place.</summary>
    private readonly ref struct PositionObjective(Cutout cutout, ReadOnlySpan<float> unit, double x, double y)
        : ISmoothObjective
    {
        private readonly ReadOnlySpan<float> _unit = unit;

        public double At(scoped ReadOnlySpan<double> point, scoped Span<double> slopes) =>
            cutout.Slopes(x + point[0], y + point[1], _unit, slopes);
    }

    /// <summary>The S/N against an angle for each axis, and then the position if that is free.</summary>
    private readonly struct JointObjective(PeakFitter fitter, Cutout cutout) : IObjective
    {
        public double At(scoped ReadOnlySpan<double> point)
        {
            // The sine turns a maximum on a prior's bound into a smooth one.
            Span<double> places = stackalloc double[fitter._bounds.Space.Axes.Length];
            for (int i = 0; i < places.Length; i++)
            {
                places[i] = Math.Sin(point[i]);
            }

            double cells = fitter._bounds.Cells;
            var (x, y) = cells > 0 ? (point[^2] * fitter._step, point[^1] * fitter._step) : default;
            var (across, down) = (Math.Clamp(x, -cells, cells), Math.Clamp(y, -cells, cells));
            fitter.Reshape(places);
            fitter.Move(cutout, fitter._start.X + across, fitter._start.Y + down);
            return fitter.Snr - Math.Abs(x - across) - Math.Abs(y - down);
        }
    }
}
