using System.Runtime.CompilerServices;
using PwS.Analysis.Likelihood;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Inference;

/// <summary>A stretch of one axis's coordinate, sampled at the middles of equal steps.</summary>
internal readonly record struct Interval(double Low, double High)
{
    /// <summary>In ln: what may be left beyond an end, and what is aimed for when the ends are moved.</summary>
    private const double OpenDrop = 5.2, AimedDrop = 12;

    /// <summary>
    /// In ln: an end that falls less than the first figure in a step is a plateau, and is followed further by the
    /// second. It holds little of the evidence, but much of the variance.
    /// </summary>
    private const double PlateauSlope = 0.5, PlateauDrop = 1.5;

    /// <summary>
    /// The midpoint rule resolves a Gaussian up to this second difference, and a cut exponential up to this first.
    /// </summary>
    private const double SharpestBend = 3, SteepestSlope = 1.3;

    /// <summary>A parabola leads to a Gaussian's peak in one move, and resolves it in the next.</summary>
    private const int TrustedTries = 3;

    public Interval((double Low, double High) ends)
        : this(ends.Low, ends.High)
    {
    }

    public double Length => High - Low;

    /// <summary>Whether all nodes but one are as low as what may be left out, so that no width shows.</summary>
    public static bool IsSpike(ReadOnlySpan<double> ln)
    {
        double top = double.MinValue, next = double.MinValue;
        foreach (double each in ln)
        {
            (top, next) = (double.MaxNative(top, each), double.MaxNative(next, double.MinNative(top, each)));
        }

        return next < top - OpenDrop;
    }

    /// <summary>
    /// Eight nodes' weights in steps: 1, but for Gregory's correction at an end that is the prior's bound.
    /// </summary>
    public Lanes8 Rule(int first, int nodes, Axis axis) => 1f
        + (Low <= axis.Min ? EndCorrection(Lanes8.Indices + first) : 0f)
        + (High >= axis.Max ? EndCorrection(nodes - 1 - first - Lanes8.Indices) : 0f);

    /// <summary>
    /// A better interval for the logarithms found at the nodes, or null if this one holds and resolves them.
    /// </summary>
    /// <param name="tries">How often the line has been laid.</param>
    public Interval? Improve(ReadOnlySpan<double> ln, Axis axis, int tries)
    {
        int n = ln.Length, top = 0;
        for (int i = 1; i < n; i++)
        {
            top = ln[i] > ln[top] ? i : top;
        }

        int middle = Math.Clamp(top, 1, n - 2);
        double bend = (2 * ln[middle]) - ln[middle - 1] - ln[middle + 1], slope = (ln[middle + 1] - ln[middle - 1]) / 2;
        bool liveLow = IsLive(ln[0] - ln[top], ln[1] - ln[0]), liveHigh = IsLive(ln[^1] - ln[top], ln[^2] - ln[^1]);
        bool openLow = Low > axis.Min && liveLow, openHigh = High < axis.Max && liveHigh;
        bool sharp = bend > SharpestBend || (top != middle && ln[top] - ln[middle] > SteepestSlope);
        if (!(openLow || openHigh || sharp) || !double.IsFinite(bend))
        {
            return null;
        }

        // In steps from the first node: where the parabola round the top has fallen far enough.
        double step = Length / n, first = Low + (step / 2);
        bend = Math.Max(bend, 2 * AimedDrop / (n * n * 4));
        double vertex = middle + (slope / bend);
        double peak = Math.Clamp(vertex, (axis.Min - first) / step, (axis.Max - first) / step);
        double reach = Math.Sqrt(((peak - vertex) * (peak - vertex)) + (2 * AimedDrop / bend));
        double low = vertex - reach, high = vertex + reach;

        // A heavier tail than the parabola's is kept, and an open end always moves out.
        for (int i = 0; i < n; i++)
        {
            (low, high) = ln[i] > ln[top] - OpenDrop - 0.5
                ? (Math.Min(low, i - 0.2), Math.Max(high, i + 0.2))
                : (low, high);
        }

        (low, high) = (liveLow ? Math.Min(low, -2.5) : low, liveHigh ? Math.Max(high, n + 1.5) : high);
        if (tries > TrustedTries)
        {
            // On a slope far steeper than a parabola, each vertex lies just ahead, and ever shorter lines never arrive.
            low = top == 0 ? Math.Min(low, -4 * n) : Math.Min(low, top - 1);
            high = top == n - 1 ? Math.Max(high, 5 * n) : Math.Max(high, top + 1);
        }

        var next = new Interval(Math.Max(axis.Min, first + (low * step)), Math.Min(axis.Max, first + (high * step)));
        double share = next.Length / Length;
        return share > 0 && (openLow || openHigh || share < 0.85) ? next : null;
    }

    /// <summary>
    /// The error in the logarithm of a line's sum: from what lies beyond its ends, from too coarse a step across its
    /// peak, and from the first term that Gregory's rule leaves out at a bound.
    /// </summary>
    /// <param name="ln">At the nodes.</param>
    /// <param name="shares">Their exponentials, which sum to 1.</param>
    /// <param name="axis">Gives the bounds.</param>
    public double Error(ReadOnlySpan<double> ln, ReadOnlySpan<float> shares, Axis axis)
    {
        int n = ln.Length, middle = 1;
        for (int i = 2; i < n - 1; i++)
        {
            middle = ln[i] > ln[middle] ? i : middle;
        }

        // A Gaussian's aliases are 2 exp(−2π²σ²) for σ in steps. One that is not resolved may be missed by half a step.
        double bend = (2 * ln[middle]) - ln[middle - 1] - ln[middle + 1];
        double coarse = bend > 1 ? 2 * Math.Exp(-2 * Math.PI * Math.PI / bend) * Math.Max(1, bend / 16) : 0;
        double low = EndError(shares[0], shares[1], shares[2], shares[3], (Low - axis.Min) * n / Length);
        double high = EndError(shares[^1], shares[^2], shares[^3], shares[^4], (axis.Max - High) * n / Length);
        return Math.Sqrt((coarse * coarse) + (low * low) + (high * high));
    }

    /// <summary>
    /// Spreads a weight over a histogram of a wider interval, along parabolas through the nodes' logarithms.
    /// </summary>
    [SkipLocalsInit]
    public void Deposit(ReadOnlySpan<float> ln, float weight, Interval all, Span<float> masses)
    {
        Span<float> own = stackalloc float[masses.Length];
        double scale = ln.Length / Length, bin = all.Length / masses.Length * scale;
        double first = ((all.Low - Low) * scale) + (bin / 2) - 0.5;
        Histograms.Parabolas(ln, ((float)first, (float)bin), (float)Math.Max(0.5, bin / 2) * 1.0001f, own);
        Sums.AddScaled(own, weight / Histograms.Exponentiate(own), masses);
    }

    /// <summary>Whether an end, at some height against the top, may not be left out.</summary>
    private static bool IsLive(double height, double fall) =>
        height > -OpenDrop - (fall < PlateauSlope ? PlateauDrop : 0);

    /// <param name="room">The steps from this end to the prior's bound.</param>
    private static double EndError(double first, double second, double third, double fourth, double room)
    {
        if (room <= 0)
        {
            // Gregory's next coefficient for the midpoint rule is 223/5760.
            return 0.039 * Math.Abs(first - (3 * second) + (3 * third) - fourth);
        }

        // The tail is continued as a geometric series, as far as the bound.
        double ratio = first / Math.Max(second, 1e-30);
        return ratio < 0.9
            ? first * ratio * Math.Min(1 / (1 - ratio), room)
            : double.LogP1(first * room * Math.Pow(Math.Max(ratio, 1), Math.Min(room, 4) / 2));
    }

    private static Lanes8 EndCorrection(Lanes8 node) =>
        Lanes8.Load([2f / 24, -3f / 24, 1f / 24, 0, 0, 0, 0, 0]).Pick(Lanes8.Clamp(node, -1f, 3f));
}
