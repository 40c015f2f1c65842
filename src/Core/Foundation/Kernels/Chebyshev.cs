namespace PwS.Foundation.Kernels;

/// <summary>A smooth function over a range, as a series that is summed at eight places at once.</summary>
internal sealed class Chebyshev
{
    /// <summary>The most terms along an axis.</summary>
    public const int Terms = 20;

    private readonly float[] _series;
    private readonly float _middle, _scale;

    private Chebyshev(float[] series, double low, double high) =>
        (_series, _middle, _scale) = (series, (float)((low + high) / 2), (float)(2 / (high - low)));

    /// <summary>In [−1, 1]: where a function is sampled.</summary>
    public static double[] Nodes { get; } =
        [.. Enumerable.Range(0, Terms).Select(i => double.CosPi((i + 0.5) / Terms))];

    /// <summary>
    /// Null unless the series is within the tolerance at 257 even places, as it is not across a kink.
    /// </summary>
    public static Chebyshev? Fit(Func<double, double> function, double low, double high, double tolerance)
    {
        double Place(double t) => double.Lerp(low, high, (1 + t) / 2);
        double[] series = Series(Array.ConvertAll(Nodes, t => function(Place(t))));
        int last = Math.Max(Array.FindLastIndex(series, term => Math.Abs(term) > tolerance / 8), 0);
        var fit = new Chebyshev([.. series[..(last + 1)].Select(term => (float)term)], low, high);
        return Enumerable.Range(-128, 257).Select(i => Place(i / 128.001))
            .All(x => Math.Abs(fit.At((float)x)[0] - function(x)) < tolerance)
            ? fit
            : null;
    }

    /// <summary>The coefficients of the polynomial through some values at the <see cref="Nodes"/>.</summary>
    public static double[] Series(double[] values)
    {
        var series = new double[Terms];
        for (int i = 0; i < Terms; i++)
        {
            double before = Nodes[i], own = 1;
            for (int k = 0; k < Terms; k++, (before, own) = (own, (2 * Nodes[i] * own) - before))
            {
                series[k] += values[i] * own * (k == 0 ? 1 : 2) / Terms;
            }
        }

        return series;
    }

    /// <summary>By Clenshaw's recurrence.</summary>
    public Lanes8 At(Lanes8 x)
    {
        Lanes8 t = (x - _middle) * _scale, twice = t + t, next = 0f, after = 0f;
        float[] series = _series;
        for (int k = series.Length - 1; k > 0; k--)
        {
            (next, after) = (Lanes8.MultiplyAdd(twice, next, series[k] - after), next);
        }

        return Lanes8.MultiplyAdd(t, next, series[0] - after);
    }
}
