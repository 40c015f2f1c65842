using PwS.Analysis.Likelihood;
using PwS.Foundation.Kernels;
using PwS.Model.Sources;
using PwS.Model.Sources.Halos;

namespace PwS.Analysis.Inference;

/// <summary>One object's posterior, as an integrator leaves it. A worker fills the same one again and again.</summary>
internal sealed class Posterior
{
    /// <summary>Nodes lighter than this do not show in a histogram.</summary>
    public const double Slight = 2e-4;

    /// <summary>The same for a hopeless peak, whose nodes' weights are only good to a few percent.</summary>
    private const double RoughlySlight = 3e-3;

    private readonly Marginal[] _shapes = [.. Enumerable.Range(0, Shape.Length).Select(_ => new Marginal())];
    private readonly Marginal _amplitude = new();
    private readonly float[] _centres = new float[Marginal.Bins], _lnPrior = new float[Marginal.Bins];
    private ReadOnlyMemory<Nodes> _nodes;
    private PositionMoments _position;

    public Problem Problem { get; private set; }

    /// <summary>Their weights sum to 1.</summary>
    public ReadOnlySpan<Nodes> Nodes => _nodes.Span;

    public ref PositionMoments Position => ref _position;

    public void Start(in Problem problem, ReadOnlyMemory<Nodes> nodes) =>
        (Problem, _nodes, _position) = (problem, nodes, default);

    /// <summary>Empties an axis's histogram, and spaces its bins evenly between two coordinates.</summary>
    public Marginal StartMarginal(Axis axis, double low, double high)
    {
        Marginal marginal = _shapes[axis.Slot];
        Array.Clear(marginal.Masses);
        axis.EvenValues(low, high, marginal.Edges);
        return marginal;
    }

    public Estimate Summarise(Axis axis, double interval)
    {
        // Offsets from one node keep the sums' rounding far below the error.
        float origin = Nodes[Nodes.Length / 2].Shapes[axis.Slot][0];
        Lanes8 first = 0f, second = 0f;
        foreach (ref readonly Nodes nodes in Nodes)
        {
            first += nodes.Weight * (nodes.Shapes[axis.Slot] - origin);
        }

        float shift = first.Sum();
        foreach (ref readonly Nodes nodes in Nodes)
        {
            Lanes8 offset = nodes.Shapes[axis.Slot] - origin - shift;
            second += nodes.Weight * offset * offset;
        }

        return _shapes[axis.Slot].Summarise((double)origin + shift, Math.Sqrt(second.Sum()), interval);
    }

    public Estimate SummariseAmplitude(double interval)
    {
        var (mean, error) = BinAmplitudes();
        if (!(_amplitude.Edges[^1] > _amplitude.Edges[0]))
        {
            return Estimate.Fixed(_amplitude.Edges[0]);
        }

        double least = (Problem.IsHopeless ? RoughlySlight : Slight) / Math.Max(1, Nodes.Length / 8);
        AmplitudeMasses(0, Shapes.Count * Nodes.Length, least, _amplitude.Masses);
        return _amplitude.Summarise(mean, error, interval);
    }

    /// <summary>The amplitude's bins, and what each of some equal runs of nodes puts in them, [run][bin].</summary>
    public (double[] Centres, float[] Masses) AmplitudeSlices(int runs)
    {
        BinAmplitudes();
        var masses = new float[runs * Marginal.Bins];
        for (int i = 0, each = Shapes.Count * Nodes.Length / runs; i < runs; i++)
        {
            AmplitudeMasses(i * each, each, 0, masses.AsSpan(i * Marginal.Bins, Marginal.Bins));
        }

        return ([.. Enumerable.Range(0, Marginal.Bins).Select(_amplitude.Centre)], masses);
    }

    /// <summary>Lays the amplitude's bins round its mean.</summary>
    private (double Mean, double Error) BinAmplitudes()
    {
        Prior prior = Problem.Priors.Amplitude.Prior;
        Lanes8 first = 0f, second = 0f;
        foreach (ref readonly Nodes nodes in Nodes)
        {
            first += nodes.Weight * nodes.Mean;
        }

        double mean = Math.Clamp(first.Sum(), prior.Min, prior.Max);
        foreach (ref readonly Nodes nodes in Nodes)
        {
            Lanes8 offset = nodes.Mean - (float)mean;
            second += nodes.Weight * Lanes8.MultiplyAdd(offset, offset, nodes.Variance);
        }

        double error = Math.Sqrt(Math.Max(second.Sum(), 1e-14 * mean * mean));
        double low = Math.Max(prior.Min, mean - (4.5 * error)), high = Math.Min(prior.Max, mean + (5.5 * error));
        double bin = (high - low) / Marginal.Bins;
        for (int i = 0; i <= Marginal.Bins; i++)
        {
            _amplitude.Edges[i] = i < Marginal.Bins ? low + (i * bin) : high;
        }

        for (int i = 0; i < Marginal.Bins; i += Lanes8.Count)
        {
            Lanes8 centres = (Lanes8.Indices + (i + 0.5f)) * (float)bin;
            centres.CopyTo(_centres.AsSpan(i));
            Problem.Priors.Shapes.LnAmplitude.LnDensity(low, centres).CopyTo(_lnPrior.AsSpan(i));
        }

        return (mean, error);
    }

    /// <summary>What a run of nodes puts in each of the amplitude's bins.</summary>
    private void AmplitudeMasses(int first, int count, double leastWeight, Span<float> masses)
    {
        Span<float> own = stackalloc float[Marginal.Bins];
        double low = _amplitude.Edges[0], high = _amplitude.Edges[^1];
        float bin = (float)(_amplitude.Edges[1] - low);
        SizePrior? sizes = Problem.Priors.Shapes.Sizes;
        Span<(int, double)> places = stackalloc (int, double)[sizes is null ? 0 : Marginal.Bins];
        for (int i = 0; i < places.Length; i++)
        {
            places[i] = HaloCounts.Locate(_amplitude.Centre(i));
        }

        masses.Clear();
        ReadOnlySpan<Nodes> all = Nodes;
        for (int i = first; i < first + count; i++)
        {
            ref readonly Nodes nodes = ref all[i / Shapes.Count];
            int lane = i % Shapes.Count;
            if (nodes.Weight[lane] > leastWeight && nodes.Mean[lane] <= (float)high)
            {
                // A likelihood narrower than a bin is widened, unless it lies outside and only its tail is seen.
                float width = nodes.Sigma[lane] * nodes.Stretch[lane], likeliest = nodes.Likeliest[lane];
                width = likeliest > low && likeliest < high ? float.MaxNative(width, bin / 2) : width;
                float sum = Histograms.Gaussian(_centres, _lnPrior, (float)(likeliest - low), width, own);
                sum = sizes?.Weigh(nodes.Shapes[Shape.Radius][lane], places, own) ?? sum;
                Sums.AddScaled(own, nodes.Weight[lane] / sum, masses);
            }
        }
    }
}
