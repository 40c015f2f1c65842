using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PwS.Analysis.Likelihood;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Inference;

/// <summary>
/// Deterministic evidence and posterior. The amplitude is integrated exactly, the position on a fixed grid, and each
/// shape parameter by a midpoint rule whose interval closes in on the posterior. An inner parameter's interval moves
/// with the outer ones, so thin, curved ridges are followed. The innermost's nodes are taken eight at a time.
/// </summary>
/// <param name="outerNodes">
/// Steps of the first shape parameter, where a finer picture is wanted than the evidence needs: a multiple of 8.
/// </param>
/// <param name="maxTries">How often a line is laid before its refinement is given up.</param>
internal sealed class Quadrature(int outerNodes = 0, int maxTries = 20) : IIntegrator
{
    /// <summary>Steps along an axis; and along one whose marginal needs more than the evidence does.</summary>
    private const int Steps = Shapes.Count, FineSteps = 32;

    /// <summary>In ln: the amplitude's table and its cubic, as measured in docs/validation.md.</summary>
    private const double LeastError = 0.01;

    /// <summary>
    /// For a hopeless peak, whose lines are laid once unless one node has all the weight: the steps along an outer
    /// axis, and the error that they leave.
    /// </summary>
    private const int RoughSteps = 4;
    private const double LeastRoughError = 0.03;

    private readonly PositionGrid _positions = new();
    private readonly Posterior _posterior = new();
    private readonly AxisLines[] _lines = [.. Enumerable.Range(0, Shape.Length).Select(_ => new AxisLines())];
    private Nodes[] _nodes = [];

    /// <summary>[node][position]: the positions' weights; and their sum for each node.</summary>
    private Aligned _weights;
    private Lanes8[] _totals = [];
    private Problem _problem;
    private Shapes _shapes;
    private int _axes, _batches;

    /// <summary>Whether the nodes are as the integral of the problem left them.</summary>
    private bool _integrated;

    public Evidence Integrate(in Problem problem, SplitMix random)
    {
        Axis[] axes = problem.Priors.Shapes.Axes;
        (_problem, _axes, _shapes, _integrated) = (problem, axes.Length, new(problem.Priors.Shapes.Median), true);
        _positions.Start(problem);
        for (int depth = 0; depth < _axes; depth++)
        {
            _lines[depth].Next =
                problem.Start is { } start ? new(axes[depth].Around(start[depth])) : Whole(axes[depth]);
        }

        int steps = problem.IsHopeless ? RoughSteps : Steps;
        Evidence sum = Run(outerNodes > 0 ? outerNodes : _axes == 1 ? 2 * steps : steps, steps);
        double least = problem.IsHopeless ? LeastRoughError : LeastError;
        return sum with { Error = Math.Sqrt((sum.Error * sum.Error) + (least * least)) };
    }

    [SkipLocalsInit]
    public Posterior Describe(in Problem problem, SplitMix random)
    {
        if (!_integrated || problem != _problem)
        {
            Integrate(problem, random);
        }

        _integrated = false;
        Weigh();
        if (!problem.IsHopeless && _axes > 1 && Refine())
        {
            Weigh();
        }

        _posterior.Start(_problem, _nodes.AsMemory(0, _batches));
        for (int batch = 0; batch < _batches; batch++)
        {
            _totals[batch] = _nodes[batch].Weight / _totals[batch];
        }

        Span<float> positions = stackalloc float[_positions.Length];
        Sums.Mix(MemoryMarshal.Cast<Lanes8, float>(_totals.AsSpan(0, _batches)), _weights, positions.Length, positions);
        _positions.AddPositions(positions, ref _posterior.Position);
        foreach (AxisLines lines in _lines.AsSpan(0, _axes))
        {
            lines.Marginalise(_posterior);
        }

        return _posterior;
    }

    /// <summary>Where a line starts when nothing guides it.</summary>
    private Interval Whole(Axis axis) => new(_problem.IsHopeless ? axis.Core : axis.Bulk);

    /// <summary>Lays more nodes if the marginals need them, and says whether it did.</summary>
    private bool Refine()
    {
        // If the inner parameter falls steeply from one of its bounds, much of its variance may lie in a low tail,
        // beyond the interval that holds the evidence.
        AxisLines inner = _lines[1];
        if (_axes == 2 && inner.ShareOnBounds() > 0.55)
        {
            inner.Next = new(inner.Axis.Min, inner.Axis.Max);
            Run(inner.Count, FineSteps);
            return true;
        }

        // Too few inner lines would sum to a comb, if they are short beside their spread.
        int needed = (inner[inner.Count / 2].Length / inner.Extent().Length) switch
        {
            < 0.225 => FineSteps,
            < 0.45 => FineSteps / 2,
            _ => 0,
        };
        if (needed <= inner.Count)
        {
            return false;
        }

        Run(needed, Steps);
        return true;
    }

    private Evidence Run(int outer, int inner)
    {
        int count = 1;
        for (int depth = 0; depth < _axes; depth++)
        {
            int nodes = depth == 0 ? outer : inner;
            _lines[depth].Start(
                _problem.Priors.Shapes.Axes[depth], count, depth < _axes - 1 ? nodes : Sums.Padded(nodes));
            count *= _lines[depth].Nodes;
        }

        _batches = Math.Max(count / Shapes.Count, 1);
        if (_nodes.Length < _batches)
        {
            (_nodes, _totals) = (new Nodes[_batches], new Lanes8[_batches]);
            _weights = new(_batches * Shapes.Count * PositionGrid.MaxLength);
        }

        if (_axes > 0)
        {
            return Integrate(depth: 0, line: 0);
        }

        Span<double> ln = stackalloc double[Shapes.Count];
        double error = Evaluate(batch: 0, ln)[0];
        return new(ln[0], error);
    }

    /// <summary>Hands each line's weight down to its nodes.</summary>
    private void Weigh()
    {
        if (_axes == 0)
        {
            _nodes[0].Weight = 1f / Shapes.Count;
            return;
        }

        _lines[0].Weights[0] = 1;
        for (int depth = 0; depth < _axes; depth++)
        {
            AxisLines lines = _lines[depth];
            for (int line = 0, at = 0; line < lines.Count; line++)
            {
                ReadOnlySpan<float> shares = lines.Shares(line);
                for (int k = 0; depth < _axes - 1 && k < shares.Length; k++)
                {
                    _lines[depth + 1].Weights[at++] = lines.Weights[line] * shares[k];
                }

                for (int k = 0; depth == _axes - 1 && k < shares.Length; k += Shapes.Count)
                {
                    _nodes[at++].Weight = Lanes8.Load(shares[k..]) * lines.Weights[line];
                }
            }
        }
    }

    /// <summary>The logarithm of the integral over the axes from a depth on, along one of that depth's lines.</summary>
    [SkipLocalsInit]
    private Evidence Integrate(int depth, int line)
    {
        AxisLines lines = _lines[depth];
        var (axis, interval, nodes) = (lines.Axis, lines.Next, lines.Nodes);
        Span<double> ln = stackalloc double[nodes];
        Span<float> errors = stackalloc float[Sums.Padded(nodes)];
        for (int tries = 1; ; tries++)
        {
            for (int first = 0; first < nodes; first += Shapes.Count)
            {
                int count = Math.Min(Shapes.Count, nodes - first), node = (line * nodes) + first;
                double step = interval.Length / nodes;
                var (values, lnPrior) = axis.Sample(interval.Low + ((first + 0.5) * step), step, count);
                _shapes[axis.Slot] = values;
                (depth == _axes - 1 ? Evaluate(node / Shapes.Count, ln[first..]) : 0f).CopyTo(errors[first..]);
                for (int k = 0; k < count; k++)
                {
                    if (depth < _axes - 1)
                    {
                        _shapes[axis.Slot] = values[k];
                        (ln[first + k], double error) = Integrate(depth + 1, node + k);
                        errors[first + k] = (float)error;
                    }

                    ln[first + k] += lnPrior[k];
                }
            }

            if (tries == maxTries || (_problem.IsHopeless && !Interval.IsSpike(ln))
                || interval.Improve(ln, axis, tries) is not { } better)
            {
                Evidence sum = lines.Finish(line, interval, ln, errors);

                // A line that was given up is no guide to the next.
                lines.Next = _problem.IsHopeless || tries == maxTries ? Whole(axis) : lines.Next;
                return sum;
            }

            interval = better;
        }
    }

    /// <summary>Integrates the present shapes over amplitude and position, and returns the errors.</summary>
    private Lanes8 Evaluate(int batch, Span<double> ln)
    {
        _nodes[batch].Shapes = _shapes;
        Span<float> weights = _weights.AsSpan(batch * Shapes.Count * _positions.Length);
        return _positions.Error(_totals[batch] = _positions.Integrate(ref _nodes[batch], weights, ln));
    }
}
