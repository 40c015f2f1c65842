using System.Runtime.CompilerServices;

using PwS.Foundation.Kernels;

namespace PwS.Analysis.Inference;

/// <summary>
/// What the catalogue says of one parameter. <see cref="Low"/> and <see cref="High"/> bound the densest interval.
/// </summary>
internal readonly record struct Estimate(double Mean, double Error, double Median, double Mode, double Low, double High)
{
    public static Estimate None { get; } = Fixed(double.NaN) with { Error = double.NaN };

    public double Likeliest { get; init; } = Mean;

    public double LikeliestError { get; init; } = double.IsNaN(Mean) ? double.NaN : 0;

    public static Estimate Fixed(double value) => new(value, 0, value, value, value, value);

    /// <summary>With the posterior, but not the likelihood's peak, multiplied by a factor.</summary>
    public Estimate Scaled(double factor) => this with
    {
        Mean = factor * Mean,
        Error = factor * Error,
        Median = factor * Median,
        Mode = factor * Mode,
        Low = factor * Low,
        High = factor * High,
    };

    /// <summary>With a further error, which is a share of the value.</summary>
    public Estimate Widened(double share)
    {
        double error = double.Hypot(Error, share * Mean), factor = Error > 0 ? error / Error : 1;
        return share == 0 ? this : this with
        {
            Error = error,
            Low = Math.Max(Mode + (factor * (Low - Mode)), 0),
            High = Mode + (factor * (High - Mode)),
            LikeliestError = double.Hypot(LikeliestError, share * Likeliest),
        };
    }
}

/// <summary>One parameter's posterior, as a histogram whose bins need not be even.</summary>
internal sealed class Marginal
{
    public const int Bins = Histograms.Bins;

    /// <summary>Ascending.</summary>
    public double[] Edges { get; } = new double[Bins + 1];

    /// <summary>With any normalisation.</summary>
    public float[] Masses { get; } = new float[Bins];

    /// <summary>The mean and its error are given, since the nodes behind the histogram know them better.</summary>
    [SkipLocalsInit]
    public Estimate Summarise(double mean, double error, double interval)
    {
        // As shares of the way across, single precision is enough.
        Span<float> below = stackalloc float[Bins + 1], edges = stackalloc float[Bins + 1];
        Histograms.Accumulate(Masses, below);
        Histograms.Across(Edges, edges);

        // The densest interval is the shortest. Its lower tail is tried in even steps. The median goes after them.
        const int Steps = 24;
        Span<float> lows = stackalloc float[Histograms.Limits], highs = stackalloc float[Histograms.Limits];
        for (int i = 0; i < lows.Length; i += Lanes8.Count)
        {
            Lanes8 steps = Lanes8.Indices + i, shares = Lanes8.Min(steps, Steps) * (float)((1 - interval) / Steps);
            (Lanes8.IfAbove(steps, Steps, 0.5f, shares) * below[Bins]).CopyTo(lows[i..]);
            ((shares + (float)interval) * below[Bins]).CopyTo(highs[i..]);
        }

        Histograms.Quantiles(below, Masses, edges, lows);
        Histograms.Quantiles(below, Masses, edges, highs);
        Span<float> scores = stackalloc float[Bins];
        for (int i = 0; i < lows.Length; i += Lanes8.Count)
        {
            Lanes8 saving = Lanes8.Load(lows[i..]) - Lanes8.Load(highs[i..]);
            Lanes8.IfAbove(Lanes8.Indices + i, Steps, float.MinValue, saving).CopyTo(scores[i..]);
        }

        int shortest = Histograms.Highest(scores[..lows.Length]);
        for (int i = 0; i < Bins; i += Lanes8.Count)
        {
            Lanes8 width = Lanes8.Load(edges[(i + 1)..]) - Lanes8.Load(edges[i..]);
            (Lanes8.Load(Masses.AsSpan(i)) / width).CopyTo(scores[i..]);
        }

        return new(
            mean, error, At(lows[Steps + 1]), Mode(Histograms.Highest(scores)), At(lows[shortest]),
            At(highs[shortest]));
    }

    public double Centre(int bin) => (Edges[bin] + Edges[bin + 1]) / 2;

    /// <summary>The ends are given as they are, since they may be a prior's bounds.</summary>
    private double At(float share) =>
        share < 1 ? Math.Min(Edges[0] + (share * (Edges[Bins] - Edges[0])), Edges[Bins]) : Edges[Bins];

    private double Density(int bin) => Masses[bin] / (Edges[bin + 1] - Edges[bin]);

    private double Mode(int top)
    {
        if (top is 0 or Bins - 1)
        {
            return Edges[top == 0 ? 0 : Bins];
        }

        double highest = Density(top), rise = highest - Density(top - 1), fall = highest - Density(top + 1);
        return double.Lerp(Edges[top], Edges[top + 1], rise + fall > 0 ? rise / (rise + fall) : 0.5);
    }
}
