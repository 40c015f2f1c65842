using System.Runtime.CompilerServices;
using PwS.Analysis.Likelihood;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Inference;

/// <summary>
/// All the lines of a quadrature along one axis: one for each node of the axes outside it, in those nodes' order.
/// </summary>
internal sealed class AxisLines
{
    private Interval[] _intervals = [];

    /// <summary>
    /// [line][node], padded: the integrand's logarithm less its line's greatest, and its share of its line.
    /// </summary>
    private float[] _ln = [], _shares = [];
    private float[] _weights = [];
    private Axis? _axis;
    private int _pitch;

    /// <summary>The posterior's mean coordinate along the last line.</summary>
    private double _middle;

    public Axis Axis => _axis ?? throw new InvalidOperationException("No lines are laid.");

    /// <summary>Along each line.</summary>
    public int Nodes { get; private set; }

    public int Count { get; private set; }

    /// <summary>Where the next line starts its search.</summary>
    public Interval Next { get; set; }

    /// <summary>Each line's share of the posterior, which the axes outside give it.</summary>
    public Span<float> Weights => _weights.AsSpan(0, Count);

    public Interval this[int line] => _intervals[line];

    public void Start(Axis axis, int count, int nodes)
    {
        (_axis, Count, Nodes, _pitch) = (axis, count, nodes, Sums.Padded(nodes));
        if (_intervals.Length < count || _ln.Length < count * _pitch)
        {
            int lines = Math.Max(count, _intervals.Length), places = Math.Max(count * _pitch, _ln.Length);
            (_intervals, _weights, _ln, _shares) =
                (new Interval[lines], new float[lines], new float[places], new float[places]);
        }
    }

    public ReadOnlySpan<float> Shares(int line) => _shares.AsSpan(line * _pitch, Nodes);

    /// <summary>Keeps a finished line, and returns the logarithm of its sum.</summary>
    /// <param name="ln">The integrand's, with the prior.</param>
    /// <param name="errors">Of each of those, padded with zeros.</param>
    [SkipLocalsInit]
    public Evidence Finish(int line, Interval interval, ReadOnlySpan<double> ln, ReadOnlySpan<float> errors)
    {
        _intervals[line] = interval;
        Span<float> own = _ln.AsSpan(line * _pitch, _pitch), shares = _shares.AsSpan(line * _pitch, _pitch);
        double largest = double.MinValue;
        foreach (double each in ln)
        {
            largest = double.MaxNative(largest, each);
        }

        for (int k = 0; k < own.Length; k++)
        {
            own[k] = k < ln.Length ? (float)double.MaxNative(ln[k] - largest, -69) : -80;
        }

        Lanes8 total = 0f;
        for (int k = 0; k < own.Length; k += Lanes8.Count)
        {
            Lanes8 height = LaneMath.Exp(Lanes8.Load(own[k..]));
            height.CopyTo(shares[k..]);
            total += height * interval.Rule(k, Nodes, Axis);
        }

        // The inner lines are much alike, so their errors add linearly.
        float sum = total.Sum(), inner = Sums.Dot(shares, errors) / sum;
        Sums.Scale(shares, 1 / sum, shares);
        double error = interval.Error(ln, shares[..Nodes], Axis);
        Lanes8 middle = 0f;
        for (int k = 0; k < own.Length; k += Lanes8.Count)
        {
            Lanes8 share = Lanes8.Load(shares[k..]) * interval.Rule(k, Nodes, Axis);
            share.CopyTo(shares[k..]);
            middle += share * (Lanes8.Indices + (k + 0.5f));
        }

        Follow(line, interval.Low + (middle.Sum() * interval.Length / Nodes));
        return new(largest + Math.Log(sum * interval.Length / Nodes), Math.Sqrt((inner * inner) + (error * error)));
    }

    /// <summary>What the lines that carry weight cover together.</summary>
    public Interval Extent()
    {
        var all = new Interval(double.MaxValue, double.MinValue);
        for (int line = 0; line < Count; line++)
        {
            all = _weights[line] > Posterior.Slight
                ? new(double.MinNative(all.Low, this[line].Low), double.MaxNative(all.High, this[line].High))
                : all;
        }

        return all;
    }

    /// <summary>The posterior's share in the nodes next to the prior's bounds.</summary>
    public double ShareOnBounds()
    {
        double share = 0;
        for (int line = 0; line < Count; line++)
        {
            share += _weights[line] * ((this[line].Low <= Axis.Min ? Shares(line)[0] : 0)
                + (this[line].High >= Axis.Max ? Shares(line)[^1] : 0));
        }

        return share;
    }

    public void Marginalise(Posterior posterior)
    {
        Interval all = Extent();
        Marginal marginal = posterior.StartMarginal(Axis, all.Low, all.High);
        for (int line = 0; line < Count; line++)
        {
            if (_weights[line] > Posterior.Slight)
            {
                this[line].Deposit(_ln.AsSpan(line * _pitch, Nodes), _weights[line], all, marginal.Masses);
            }
        }
    }

    /// <summary>A ridge is taken to move as far to the next line as it did from the last.</summary>
    private void Follow(int line, double middle)
    {
        Interval own = _intervals[line];
        double shift = line == 0
            ? 0
            : Math.Clamp(middle - _middle, Math.Min(Axis.Min - own.Low, 0), Math.Max(Axis.Max - own.High, 0));
        Next = line == Count - 1 ? _intervals[0]
            : new(Math.Max(own.Low + shift, Axis.Min), Math.Min(own.High + shift, Axis.Max));
        _middle = middle;
    }
}
