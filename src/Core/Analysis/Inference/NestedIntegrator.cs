using PwS.Analysis.Likelihood;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Inference;

/// <summary>
/// Evidence and posterior by nested sampling over position and shape, with the amplitude integrated out.
/// </summary>
internal sealed class NestedIntegrator(int livePoints) : IIntegrator
{
    private readonly NestedSampler _sampler = new(livePoints);
    private readonly float[] _unit = new float[TemplateBasis.MaxCount], _outputs = new float[TemplateBasis.MaxCount];
    private readonly float[] _centre = new float[TemplateBasis.MaxCount];
    private readonly Posterior _posterior = new();
    private NestedSamples _samples = new();
    private Nodes[] _nodes = [];
    private Problem _problem;
    private SplitMix _random;

    private Axis[] Axes => _problem.Priors.Shapes.Axes;

    public Evidence Integrate(in Problem problem, SplitMix random)
    {
        Sample(problem, random);
        double lnArea = problem.Region.HalfWidth > 0 ? 2 * Math.Log(2 * problem.Region.HalfWidth) : 0;
        return new(_samples.LnEvidence + lnArea, _samples.LnEvidenceError);
    }

    public Posterior Describe(in Problem problem, SplitMix random)
    {
        Sample(problem, random);
        int batches = Sums.Padded(_samples.Count) / Shapes.Count;
        _nodes = _nodes.Length < batches ? new Nodes[2 * batches] : _nodes;
        _posterior.Start(problem, _nodes.AsMemory(0, batches));
        for (int i = 0; i < _samples.Count; i++)
        {
            Evaluate(_samples.Point(i), out Node node, out double x, out double y);
            double weight = Math.Exp(_samples.LnWeight(i));
            node.CopyTo(ref _nodes[i / Shapes.Count], i % Shapes.Count, weight);
            _posterior.Position.Add((float)(weight / Lanes8.Count), (float)x, (float)y);
        }

        foreach (Axis axis in Axes)
        {
            Marginalise(axis, _posterior);
        }

        return _posterior;
    }

    /// <summary>
    /// A problem's samples that carry weight, each with an amplitude drawn for it: the offsets in cells from the
    /// region's centre, the amplitude, and the free parameters. The names and units are those of the columns given.
    /// </summary>
    public PosteriorSamples Samples(
        in Problem problem, IReadOnlyList<(string Name, string Unit)> columns, SplitMix sampling, SplitMix random)
    {
        Sample(problem, sampling);
        var (kept, weights) = Thin();
        ParameterValues[] values =
            [.. columns.Select(column => new ParameterValues(column.Name, column.Unit, new double[kept.Count]))];
        var lnLikelihoods = new double[kept.Count];
        for (int i = 0; i < kept.Count; i++)
        {
            Evaluate(_samples.Point(kept[i]), out Node node, out values[0].Values[i], out values[1].Values[i]);
            double amplitude = values[2].Values[i] = DrawAmplitude(node, random.NextUniform());
            lnLikelihoods[i] = amplitude * (node.Likeliest - (amplitude / 2)) / (node.Sigma * node.Sigma);
            for (int a = 0; a < Axes.Length; a++)
            {
                values[3 + a].Values[i] = node.Shape[Axes[a].Slot];
            }
        }

        return new([.. weights], lnLikelihoods, values);
    }

    /// <summary>
    /// Each sample is spread as a Gaussian one bin wide, since a few hundred make a ragged histogram.
    /// </summary>
    private static void Marginalise(Axis axis, Posterior posterior)
    {
        double low = axis.Max, high = axis.Min;
        int count = Shapes.Count * posterior.Nodes.Length;
        float Weight(int i) => posterior.Nodes[i / Shapes.Count].Weight[i % Shapes.Count];
        double Coordinate(int i) => Math.Clamp(
            axis.Coordinate(posterior.Nodes[i / Shapes.Count].Shapes[axis.Slot][i % Shapes.Count]), axis.Min, axis.Max);
        for (int i = 0; i < count; i++)
        {
            (low, high) =
                Weight(i) * count > 0.02 ? (Math.Min(low, Coordinate(i)), Math.Max(high, Coordinate(i))) : (low, high);
        }

        Marginal marginal = posterior.StartMarginal(axis, low, high);
        Span<float> bins = stackalloc float[Marginal.Bins], flat = stackalloc float[Marginal.Bins];
        Span<float> own = stackalloc float[Marginal.Bins];
        for (int i = 0; i < bins.Length; i++)
        {
            bins[i] = i + 0.5f;
        }

        for (int i = 0; i < count; i++)
        {
            double place = Marginal.Bins * (Coordinate(i) - low) / (high - low);
            if (place is >= 0 and <= Marginal.Bins)
            {
                Sums.AddScaled(own, Weight(i) / Histograms.Gaussian(bins, flat, (float)place, 1, own), marginal.Masses);
            }
        }
    }

    /// <summary>Runs the sampler, unless its samples are already those of this problem and seed.</summary>
    private void Sample(in Problem problem, SplitMix random)
    {
        if (problem != _problem || random != _random)
        {
            (_problem, _random) = (problem, random);
            problem.Cutout.Read(problem.Region.X, problem.Region.Y, _centre);
            var likelihood = new Likelihood(this);
            _samples = _sampler.Run(ref likelihood, 2 + Axes.Length, random);
        }
    }

    /// <summary>Light samples hand their weight on to the next, until it is enough to keep.</summary>
    private (List<int> Kept, List<double> Weights) Thin()
    {
        (List<int> Kept, List<double> Weights) thinned = ([], []);
        double carried = 0;
        for (int i = 0; i < _samples.Count; i++)
        {
            if ((carried += Math.Exp(_samples.LnWeight(i))) * 4 * livePoints >= 1)
            {
                thinned.Kept.Add(i);
                thinned.Weights.Add(carried);
                carried = 0;
            }
        }

        return thinned;
    }

    private double DrawAmplitude(in Node node, double share)
    {
        const int Bins = 128;
        var prior = _problem.Priors.Amplitude.Prior;
        double spread = 6 * Math.Sqrt(node.Variance), low = Math.Max(prior.Min, node.Mean - spread);
        double step = (Math.Min(prior.Max, node.Mean + spread) - low) / Bins;
        double width = node.Sigma * node.Stretch;
        Span<float> masses = stackalloc float[Bins];
        for (int i = 0; step > 0 && i < Bins; i++)
        {
            double amplitude = low + ((i + 0.5) * step), offset = (amplitude - node.Likeliest) / width;
            double ratio = _problem.Priors.Shapes.Sizes?.Ratio(node.Shape[Shape.Radius], amplitude) ?? 1;
            masses[i] = (float)(prior.LnDensity(amplitude) + Math.Log(ratio) - (offset * offset / 2));
        }

        double rest = share * Histograms.Exponentiate(masses);
        int bin = 0;
        while (bin < Bins - 1 && rest > masses[bin])
        {
            rest -= masses[bin++];
        }

        return low + (step * (bin + Math.Min(rest / masses[bin], 1)));
    }

    /// <summary>ln L at a point of the unit cube, with its node and its offset from the region's centre.</summary>
    private double Evaluate(ReadOnlySpan<double> point, out Node node, out double x, out double y)
    {
        Region region = _problem.Region;
        (x, y) = (region.HalfWidth * ((2 * point[0]) - 1), region.HalfWidth * ((2 * point[1]) - 1));
        Shape shape = _problem.Priors.Shapes.Median;
        for (int i = 0; i < Axes.Length; i++)
        {
            shape[Axes[i].Slot] = Axes[i].Prior.Quantile(point[2 + i]);
        }

        _problem.Complete(ref shape, _centre);
        Span<float> unit = _unit.AsSpan(0, _problem.Filter.Bank.Lanes);
        _problem.Cutout.Read(region.X + x, region.Y + y, _outputs);
        double noise = Math.Sqrt(_problem.Variance);
        double sigma = noise / (_problem.Filter.Unit(shape, unit) * _problem.Gain);
        double snr = Sums.Dot(unit, _outputs) / noise;
        AmplitudeMoments moments = _problem.Priors.At(shape[Shape.Radius]).At(snr, sigma, Math.Log(sigma));
        double stretch = _problem.Filter.Stretch(_problem.Priors.Shapes, shape), width = sigma * stretch;
        node = new(shape, snr * sigma, sigma, moments.Mean * sigma, moments.Variance * width * width, stretch);
        return moments.LnIntegral + Math.Log(stretch)
            + (region.HalfWidth > 0 ? region.LnPrior(region.X + x, region.Y + y) : 0);
    }

    private readonly struct Likelihood(NestedIntegrator owner) : ILogLikelihood
    {
        public double At(scoped ReadOnlySpan<double> unit) => owner.Evaluate(unit, out _, out _, out _);
    }
}
