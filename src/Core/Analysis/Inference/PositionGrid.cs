using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PwS.Analysis.Likelihood;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Inference;

/// <summary>Integrates a problem's likelihood over amplitude and position, for eight shapes at a time.</summary>
internal sealed class PositionGrid
{
    public const int MaxLength = Region.MaxNodes * Region.MaxNodes;

    /// <summary>The amplitude integral is followed down to this drop in its logarithm, or this drop in S/N.</summary>
    private const float LnDepth = 7, SnrDepth = 3;

    private readonly Aligned _outputs = new(TemplateBasis.MaxCount * MaxLength), _lnPrior = new(MaxLength);
    private readonly float[] _centre = new float[TemplateBasis.MaxCount];
    private readonly Lanes8[] _units = new Lanes8[TemplateBasis.MaxCount];
    private Problem _problem;
    private double _lnMeasure, _step;
    private float _noise;
    private int _side, _span;

    /// <summary>Of each shape's weights, which <see cref="Integrate"/> fills in.</summary>
    public int Length { get; private set; }

    [SkipLocalsInit]
    public void Start(in Problem problem)
    {
        Region region = problem.Region;
        (_problem, _side, _span) = (problem, region.HalfWidth > 0 ? region.Nodes : 1, problem.Filter.Span);
        (Length, _step) = (((_side * _side) + 15) / 16 * 16, 2 * region.HalfWidth / _side);
        _noise = (float)Math.Sqrt(problem.Variance);
        Span<double> xs = stackalloc double[_side], ys = stackalloc double[_side];
        for (int i = 0; i < _side; i++)
        {
            double offset = (i - ((_side - 1) / 2.0)) * _step;
            (xs[i], ys[i]) = (region.X + offset, region.Y + offset);
        }

        problem.Cutout.ReadGrid(xs, ys, _span, Length, _outputs);
        if (problem.Priors.Shapes.IsTied)
        {
            problem.Cutout.Read(region.X, region.Y, _centre);
        }

        double lnCentre = region.LnPrior(region.X, region.Y);
        _lnMeasure = _step > 0 ? (2 * Math.Log(_step)) + lnCentre : 0;
        _lnPrior.AsSpan(0, Length).Clear();
        for (int i = 0; region.Prior.Sigma > 0 && i < _side * _side; i++)
        {
            _lnPrior[i] = (float)Math.Min(region.LnPrior(xs[i % _side], ys[i / _side]) - lnCentre, 60);
        }

        // The padding repeats the first position, with no weight.
        for (int i = _side * _side; i < Length; i++)
        {
            _lnPrior[i] = -100;
            for (int k = 0; k < _span; k++)
            {
                _outputs[(k * Length) + i] = _outputs[k * Length];
            }
        }
    }

    /// <summary>
    /// Fills in the amplitudes of some shapes, and returns what each one's positions' weights sum to.
    /// </summary>
    /// <param name="weights">Receives those, [shape][position].</param>
    /// <param name="ln">Receives the logarithm of each shape's integral.</param>
    public Lanes8 Integrate(ref Nodes nodes, Span<float> weights, Span<double> ln)
    {
        ClassFilter filter = _problem.Filter;
        Span<Lanes8> units = _units.AsSpan(0, Sums.Padded(_span));
        nodes.Stretch = _problem.Complete(ref nodes.Shapes, _centre);
        Lanes8 sigma = (float)(_noise / _problem.Gain) / filter.Units(nodes.Shapes, Shapes.Count, 1 / _noise, units);
        weights = weights[..(Shapes.Count * Length)];
        Products.Transposed(
            MemoryMarshal.Cast<Lanes8, float>(units), Shapes.Count, _outputs.AsSpan(0, _span * Length), Length,
            weights);

        // The integral's logarithm is ν²/2 and an excess, whose slope is the mean amplitude's shift from ν.
        Lanes8 snr = PositionSum.Largest(weights), lnSigma = LaneMath.Log(sigma), radii = nodes.Shapes[Shape.Radius];
        AmplitudeLanes top = _problem.Priors.AtEach(radii, snr, sigma, lnSigma);
        Lanes8 topMean = snr + top.Shift, depth = LnDepth / Lanes8.Max(topMean, LnDepth / SnrDepth), per = 1f / depth;
        AmplitudeLanes foot = _problem.Priors.AtEach(radii, snr - depth, sigma, lnSigma);
        Lanes8 fall = (foot.LnExcess - top.LnExcess) * per, bend = fall + fall + top.Shift + foot.Shift;
        var cubic = new LnCubic(topMean, 0.5f + ((bend + fall + top.Shift) * per), bend * per * per, -depth);
        var (total, first, second) = PositionSum.Weigh(_lnPrior, snr, cubic, weights);

        Lanes8 t = first / total, square = second / total, rate = 1f + ((top.Shift - foot.Shift) * per);
        Lanes8 variance =
            top.Variance + ((top.Variance - foot.Variance) * t * per) + (rate * rate * (square - (t * t)));
        (nodes.Likeliest, nodes.Sigma) = ((snr + t) * sigma, sigma);
        nodes.Mean = (topMean + (top.Variance * t) + ((top.Variance - rate) * per * square)) * sigma;
        nodes.Variance = variance * (sigma * nodes.Stretch) * (sigma * nodes.Stretch);
        Lanes8 rest = top.LnExcess + LaneMath.Log(total * nodes.Stretch);
        var (snrs, rests) = (Vector256.Widen(snr.Vector), Vector256.Widen(rest.Vector));
        ((0.5 * snrs.Lower * snrs.Lower) + rests.Lower + Vector256.Create(_lnMeasure)).CopyTo(ln);
        ((0.5 * snrs.Upper * snrs.Upper) + rests.Upper + Vector256.Create(_lnMeasure)).CopyTo(ln[4..]);
        return total;
    }

    /// <summary>
    /// The error of a sum over positions whose largest weight is 1. A Gaussian of σ steps sums to 2πσ², and has the
    /// alias 2 exp(−2π²σ²) along each axis, with a phase that the peak's place between the nodes sets.
    /// </summary>
    public Lanes8 Error(Lanes8 total) => _side > 1 ? 2 * LaneMath.Exp(Lanes8.Min(total, 8f) * -MathF.PI) : 0f;

    public void AddPositions(ReadOnlySpan<float> weights, ref PositionMoments moments)
    {
        float middle = (_side - 1) / 2f, step = (float)_step;
        for (int i = 0; i < _side * _side; i += Lanes8.Count)
        {
            Lanes8 place = Lanes8.Indices + i, row = Lanes8.Round(((place + 0.5f) * (1f / _side)) - 0.5f);
            moments.Add(Lanes8.Load(weights[i..]), (place - (row * _side) - middle) * step, (row - middle) * step);
        }
    }
}
