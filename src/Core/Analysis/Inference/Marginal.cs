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
    public Estimate Summarise(double mean, double error, double interval)
    {
        Span<float> below = stackalloc float[Bins + 1];
        double total = 0;
        for (int i = 0; i < Bins; i++)
        {
            below[i + 1] = (float)(total += Masses[i]);
        }

        // The densest interval is the shortest. Its lower tail is tried in even steps.
        const int Steps = 24;
        Span<double> lows = stackalloc double[Steps + 2], highs = stackalloc double[Steps + 1];
        Span<float> shares = stackalloc float[Histograms.Limits];
        for (int i = 0; i < shares.Length; i += Lanes8.Count)
        {
            ((Lanes8.Indices + i) * (float)((1 - interval) / Steps)).CopyTo(shares[i..]);
        }

        // The median goes after the lower ends.
        shares[Steps + 1] = 0.5f;
        Quantiles(below, shares, 0, lows);
        Quantiles(below, shares, (float)interval, highs);
        int shortest = 0;
        for (int i = 1; i <= Steps; i++)
        {
            shortest = highs[i] - lows[i] < highs[shortest] - lows[shortest] ? i : shortest;
        }

        return new(mean, error, lows[^1], Mode(), lows[shortest], highs[shortest]);
    }

    public double Centre(int bin) => (Edges[bin] + Edges[bin + 1]) / 2;

    /// <param name="below">The mass below each edge.</param>
    /// <param name="offset">Is added to each share.</param>
    [SkipLocalsInit]
    private void Quantiles(ReadOnlySpan<float> below, ReadOnlySpan<float> shares, float offset, Span<double> places)
    {
        Span<float> masses = stackalloc float[Histograms.Limits];
        Span<int> bins = stackalloc int[Histograms.Limits];
        for (int i = 0; i < masses.Length; i += Lanes8.Count)
        {
            ((Lanes8.Load(shares[i..]) + offset) * below[Bins]).CopyTo(masses[i..]);
        }

        Histograms.CountBelow(below[1..Bins], masses, bins);
        var (own, edges) = (Masses, Edges);
        for (int i = 0; i < places.Length; i++)
        {
            int bin = bins[i];
            float past = float.MinNative((masses[i] - below[bin]) / (own[bin] + 1e-30f), 1);
            places[i] = double.Lerp(edges[bin], edges[bin + 1], past);
        }
    }

    private double Density(int bin) => Masses[bin] / (Edges[bin + 1] - Edges[bin]);

    private double Mode()
    {
        int top = 0;
        double highest = 0;
        for (int bin = 0; bin < Bins; bin++)
        {
            (top, highest) = Density(bin) is var density && density > highest ? (bin, density) : (top, highest);
        }

        if (top is 0 or Bins - 1)
        {
            return Edges[top == 0 ? 0 : Bins];
        }

        double rise = highest - Density(top - 1), fall = highest - Density(top + 1);
        return double.Lerp(Edges[top], Edges[top + 1], rise + fall > 0 ? rise / (rise + fall) : 0.5);
    }
}
