using PwS.Foundation.Kernels;
using PwS.Model.Sources;

namespace PwS.Analysis.Likelihood;

/// <summary>
/// A free parameter of a shape, with the coordinate in which its likelihood is most nearly Gaussian. If its prior has
/// two separate modes, which even steps would miss, each takes half of a coordinate that follows its quantiles.
/// </summary>
internal sealed class Axis
{
    private readonly double _knee;

    /// <summary>The prior's share below the gap between its modes; 0 if it has none.</summary>
    private readonly double _lower;

    /// <summary>Null if <see cref="LnPrior"/> is not smooth enough for a series, or the range is too narrow.</summary>
    private readonly Chebyshev? _lnPrior;

    /// <param name="slot">Its place in a <see cref="Shape"/>.</param>
    /// <param name="prior">Its prior.</param>
    /// <param name="knee">If positive, the coordinate is asinh(value / knee): logarithmic above the knee.</param>
    public Axis(int slot, Prior prior, double knee)
    {
        (Slot, Prior, _knee, _lower) = (slot, prior, knee, ShareBelowGap(prior));
        (Min, Max) = (Coordinate(prior.Min), Coordinate(prior.Max));
        (Bulk, Core) = (Without(5e-5), Without(5e-3));
        _lnPrior = _lower == 0 && Max - Min > 0.05 * Math.Max(Math.Abs(Min), Math.Abs(Max))
            ? Chebyshev.Fit(coordinate => LnPrior(Value(coordinate)), Min, Max, 1e-3)
            : null;
    }

    public int Slot { get; }

    public Prior Prior { get; }

    public double Min { get; }

    public double Max { get; }

    public double HalfRange => (Max - Min) / 2;

    /// <summary>The coordinates that hold all but the prior's far tails; and those that hold 99% of it.</summary>
    public (double Low, double High) Bulk { get; }

    /// <inheritdoc cref="Bulk"/>
    public (double Low, double High) Core { get; }

    /// <summary>The coordinate at a place between −1 and 1.</summary>
    public double At(double place) => double.Lerp(Min, Max, (1 + place) / 2);

    /// <summary>The coordinates within a thousandth of the range of a place.</summary>
    public (double Low, double High) Around(double place) =>
        (At(Math.Max(place - 0.002, -1)), At(Math.Min(place + 0.002, 1)));

    /// <summary>The place of a value, or of the nearer bound.</summary>
    public double PlaceOf(double value) => Math.Clamp(((Coordinate(value) - Min) / HalfRange) - 1, -1, 1);

    public double Coordinate(double value)
    {
        if (_lower > 0)
        {
            double past = Prior.Cumulative(value) - _lower;
            return past / (past < 0 ? _lower : 1 - _lower);
        }

        return _knee > 0 ? Math.Asinh(value / _knee) : value;
    }

    public double Value(double coordinate)
    {
        if (_lower > 0)
        {
            // The gap itself is stepped over.
            double past = Math.CopySign(Math.Max(Math.Abs(coordinate), 1e-9), coordinate);
            return Prior.Quantile(_lower + (past * (past < 0 ? _lower : 1 - _lower)));
        }

        if (_knee == 0)
        {
            return coordinate;
        }

        double rise = Math.Exp(coordinate);
        return _knee * (rise - (1 / rise)) / 2;
    }

    /// <summary>Fills in the values at even steps of the coordinate, both ends included.</summary>
    public void EvenValues(double low, double high, Span<double> values)
    {
        double step = (high - low) / (values.Length - 1);
        if (_lower > 0 || _knee == 0)
        {
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = Value(i < values.Length - 1 ? low + (i * step) : high);
            }

            return;
        }

        double rise = Math.Exp(low), fall = 1 / rise, growth = Math.Exp(step), decay = 1 / growth;
        for (int i = 0; i < values.Length; i++, rise *= growth, fall *= decay)
        {
            values[i] = _knee * (rise - fall) / 2;
        }
    }

    /// <summary>The values at up to eight even steps of the coordinate, and <see cref="LnPrior"/> there.</summary>
    public (Lanes8 Values, Lanes8 LnPrior) Sample(double first, double step, int count)
    {
        Lanes8 values = 0f, lnPrior = 0f;
        if (_lnPrior is not null)
        {
            Lanes8 coordinates = Lanes8.MultiplyAdd(Lanes8.Indices, (float)step, (float)first);
            return (Values(coordinates), _lnPrior.At(coordinates));
        }

        for (int i = 0; i < count; i++)
        {
            double value = Value(first + (i * step));
            (values, lnPrior) = (values.With(i, (float)value), lnPrior.With(i, (float)LnPrior(value)));
        }

        return (values, lnPrior);
    }

    /// <summary>Eight of <see cref="Value"/>.</summary>
    public Lanes8 Values(Lanes8 coordinates)
    {
        for (int i = 0; _lower > 0 && i < Lanes8.Count; i++)
        {
            coordinates = coordinates.With(i, (float)Value(Math.Clamp(coordinates[i], Min, Max)));
        }

        return _lower == 0 && _knee > 0 && LaneMath.Exp(coordinates) is var rise
            ? (rise - (1f / rise)) * (float)(_knee / 2)
            : coordinates;
    }

    /// <summary>The logarithm of the prior's density in the coordinate.</summary>
    public double LnPrior(double value) => _lower > 0
        ? Math.Log(Prior.Cumulative(value) < _lower ? _lower : 1 - _lower)
        : Prior.LnDensity(value) + (_knee > 0 ? Math.Log((value * value) + (_knee * _knee)) / 2 : 0);

    /// <summary>The range without tails of some share. An end near a bound is put on it.</summary>
    private (double Low, double High) Without(double tail)
    {
        double low = Coordinate(Prior.Quantile(tail)), high = Coordinate(Prior.Quantile(1 - tail));
        double near = 0.06 * (high - low);
        return (low - Min < near ? Min : low, Max - high < near ? Max : high);
    }

    private static double ShareBelowGap(Prior prior)
    {
        const int Steps = 32;
        const double Tail = 1e-3;
        double low = prior.Quantile(Tail), high = prior.Quantile(1 - Tail);
        double gap = Enumerable.Range(1, Steps - 1).Select(i => double.Lerp(low, high, (double)i / Steps))
            .MinBy(prior.LnDensity);
        return prior.LnDensity(gap) < Math.Min(prior.LnDensity(low), prior.LnDensity(high)) - 1
            ? prior.Cumulative(gap)
            : 0;
    }
}
