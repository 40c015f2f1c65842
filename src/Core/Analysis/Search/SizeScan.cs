using PwS.Analysis.Likelihood;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;
using PwS.Model.Sources;

namespace PwS.Analysis.Search;

/// <summary>
/// A peak's likelihood against the size of a round Gaussian at its place, and what that means for each class. Sizes are
/// spaced evenly in ln(1 + variance), with the variance in cells².
/// </summary>
internal sealed class SizeScan
{
    /// <summary>
    /// A beam's variance at one place is taken as known to this share, or its width to 1%. Without it, the brightest
    /// points would take a size from any error of the beam.
    /// </summary>
    public const double BeamTolerance = 0.02;

    /// <summary>The bins from one node to the next are one vector. The last node has one of its own.</summary>
    private const int Nodes = 13, BinsPerStep = 8, Bins = (Nodes - 1) * BinsPerStep, Length = Nodes * BinsPerStep;
    private const double Step = 0.24;

    /// <summary>The share of the way to the next node, for each bin.</summary>
    private static readonly Lanes8 Past = Lanes8.Indices * (1f / BinsPerStep);

    private static readonly double[] Variances =
        [.. Enumerable.Range(0, Nodes).Select(i => VarianceOf(i * BinsPerStep))];

    private readonly PatchLikelihood _likelihood;

    /// <summary>[size][node of wavenumber]: the square of the Gaussian's transform.</summary>
    private readonly float[][] _powers;

    /// <summary>
    /// [class][bin]: the prior's mass. The first bin holds the points, and the last all that is wider.
    /// </summary>
    private readonly float[]?[] _priors;
    private readonly double[] _snr = new double[Nodes + 3];

    /// <summary>[bin]: the likelihood's logarithm over that of a point.</summary>
    private readonly float[] _lnL = new float[Length];

    /// <summary>
    /// [size]: the flux at that size over a point's, for one S/N; and the ln of the counts' ratio there.
    /// </summary>
    private readonly float[] _spreads = new float[Sums.Padded(Nodes + 1)];
    private readonly float[] _lnCounts = new float[Sums.Padded(Nodes + 1)];
    private double _plainShare;
    private float _top;

    public SizeScan(PatchLikelihood likelihood)
    {
        (_likelihood, ModeLayout layout) = (likelihood, likelihood.Geometry.Layout);
        _powers =
        [
            .. Enumerable.Range(0, Nodes).Select(i => Enumerable.Range(0, Sums.Padded(layout.Nodes)).Select(node =>
                (float)Math.Exp(-Math.Min(VarianceOf(i * BinsPerStep) * Math.Pow(layout.Wavenumber(node), 2), 30)))
                    .ToArray()),
        ];
        double perCell = Angles.FwhmPerSigma * likelihood.Geometry.Plan.CellRadians / Angles.Arcmin;
        _priors = Array.ConvertAll(
            likelihood.Classes, filter => filter.Model.Source.Size is { } sizes ? Masses(sizes) : null);

        float[] Masses(SizeDistribution sizes)
        {
            double Below(int bin) =>
                bin < 0 ? 0 : bin == Bins ? 1 : sizes.Cumulative(perCell * Math.Sqrt(VarianceOf(bin + 0.5)));
            return [.. Enumerable.Range(0, Length)
                .Select(bin => bin > Bins ? 0 : (float)Math.Max(Below(bin) - Below(bin - 1), 1e-12))];
        }
    }

    /// <summary>In cells²: the widest that is tried.</summary>
    public static double Widest => VarianceOf(Bins);

    /// <param name="sums">Holds the peak's filtered image.</param>
    /// <param name="place">The peak's, in that image.</param>
    /// <param name="shares">Each node's share of the filter's power, padded.</param>
    /// <param name="variance">The filter's local variance.</param>
    public void Scan(GaussianSums sums, (double X, double Y) place, ReadOnlySpan<float> shares, double variance)
    {
        for (int i = 0; i < Nodes; i++)
        {
            _spreads[i] = 1 / MathF.Sqrt(Sums.Dot(shares, _powers[i]));
            _snr[i + 1] = sums.Round(place.X, place.Y, Variances[i]) * _spreads[i];
        }

        _snr[0] = (4 * (_snr[1] + _snr[3])) - (6 * _snr[2]) - _snr[4];
        _snr[Nodes + 1] = _snr[Nodes + 2] = (3 * (_snr[Nodes] - _snr[Nodes - 1])) + _snr[Nodes - 2];
        _spreads.AsSpan(Nodes).Fill(_spreads[Nodes - 1]);

        // An error of δ in the logarithm of the whole variance costs a χ² of (δ S/N / 2)².
        double divisor = 2 * (variance + Arithmetic.Square(BeamTolerance * _snr[1] / 2));
        _plainShare = 2 * variance / divisor;
        Lanes8 t = Past, inner = t * (t - 1) * (1f / 6), outer = (t + 1) * (t - 2) * 0.5f, top = 0f;
        float point = (float)_snr[1];
        for (int i = 0; i < Nodes; i++)
        {
            // The cubic through four nodes' gains in S/N.
            Lanes8 gain = (inner * (((2 - t) * Gain(i)) + ((t + 1) * Gain(i + 3))))
                + (outer * (((t - 1) * Gain(i + 1)) - (t * Gain(i + 2))));
            gain = Lanes8.Max(i < Nodes - 1 ? gain : gain[0], -point);
            Lanes8 ln = gain * (gain + point + point) * (float)(1 / divisor);
            ln.CopyTo(_lnL.AsSpan(i * BinsPerStep));
            top = i == 0 ? ln : Lanes8.Max(top, ln);
        }

        _top = top.Largest();

        float Gain(int node) => (float)(_snr[node] - _snr[1]);
    }

    /// <summary>What a class's evidence gains at a variance, over that of a point.</summary>
    /// <param name="flux">The peak's, if it is a point of that class.</param>
    public double LnGain(int classIndex, double flux, double variance)
    {
        double place = Math.Clamp(double.LogP1(variance) * BinsPerStep / Step, 0, Bins - 1e-9);
        Count(classIndex, flux);
        var (bin, node) = ((int)place, (int)place / BinsPerStep);
        return double.Lerp(_lnL[bin], _lnL[bin + 1], place - bin)
            + double.Lerp(_lnCounts[node], _lnCounts[node + 1], (place / BinsPerStep) - node);
    }

    /// <summary>A class's evidence with its sizes, over that of a point; and its sizes' posterior.</summary>
    /// <param name="flux">The peak's, if it is a point of that class.</param>
    public SizeOdds For(int classIndex, double flux)
    {
        if (_priors[classIndex] is not { } prior)
        {
            return default;
        }

        Count(classIndex, flux);
        Lanes8 totals = 0f, means = 0f, misses = 0f, squares = 0f;
        float ofPoints = 0, perPoint = 1 / _spreads[0];
        for (int i = 0, bin = 0; i < Nodes; i++, bin += BinsPerStep)
        {
            // The floor keeps the sums clear of numbers too small for the hardware's fast path.
            Lanes8 ln = Lanes8.Max(Lanes8.Load(_lnL.AsSpan(bin)) - _top, -45f) + Between(_lnCounts, i);
            Lanes8 mass = Lanes8.Load(prior.AsSpan(bin)) * LaneMath.Exp(ln);
            Lanes8 more = (Between(_spreads, i) * perPoint) - 1;
            (totals, means) = (totals + mass, means + (mass * (Lanes8.Indices + bin)));
            (misses, squares) = (misses + (mass * more), squares + (mass * more * more));
            ofPoints = i == 0 ? mass[0] : ofPoints;
        }

        double total = totals.Sum(), mean = means.Sum(), missed = misses.Sum() / total, square = squares.Sum() / total;

        // Those too small to tell from points are not evidence for a size.
        double share = _likelihood.Classes[classIndex].Model.Source.Size!.Share;
        return new(_top + Math.Log(total), ofPoints / total < (share < 1 ? 0.1 : 0.5), VarianceOf(mean / total))
        {
            // Where the beam's own doubt outweighs the noise, it is as likely to err either way.
            Missed = missed * _plainShare,
            MissedError = Math.Sqrt(Math.Max(square - (missed * missed), 0)),
        };
    }

    /// <summary>Straight from a node toward the next, in each of its bins.</summary>
    private static Lanes8 Between(float[] nodes, int i) => Lanes8.MultiplyAdd(Past, nodes[i + 1] - nodes[i], nodes[i]);

    /// <summary>A wider object of the same S/N is brighter, and so rarer.</summary>
    private void Count(int classIndex, double flux)
    {
        AmplitudePrior prior = _likelihood.Classes[classIndex].Model.Detection.LnAmplitude;
        float first = 0;
        for (int i = 0; i < _lnCounts.Length; i += Lanes8.Count)
        {
            Lanes8 ln = prior.LnPerLn(Lanes8.Load(_spreads.AsSpan(i)) * (float)flux);
            first = i == 0 ? ln[0] : first;
            Lanes8.Clamp(ln - first, -10f, 10f).CopyTo(_lnCounts.AsSpan(i));
        }
    }

    private static double VarianceOf(double bin) => double.ExpM1(bin * Step / BinsPerStep);
}
