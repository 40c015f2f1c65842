using PwS.Analysis.Calibration;
using PwS.Analysis.Inference;
using PwS.Analysis.Search;
using PwS.Foundation.Configuration;
using PwS.Tests.Support;
using PwS.Tests.Twins;
using PwS.Workflows.Simulate;

namespace PwS.Tests.Analysis.Inference;

public class EvidenceTests
{
    private static LoadedField Field()
    {
        var sky = new SimulatedSky(new() { Field = new() { Width = 400, Height = 400 }, Seed = 4, Density = 2 });
        sky.Add(
            sky.Object("radio", 118, 44, 5), sky.Object("dusty", 122, 44, 60), sky.Object("sz", 118, 47, 0.02),
            sky.Object("sz", 122, 47, 0.05) with { RadiusArcmin = 25 });
        return new(sky);
    }

    [Theory]
    [InlineData("prior = 'power-law', slope = 2.5, min = 0.2, max = 1000")]
    [InlineData("prior = 'uniform', min = 0.01, max = 3")]
    [InlineData("prior = 'generalised-cauchy', knee = 0.02, p = 1, slope = 2.3, min = 0.002, max = 50")]
    public void TheAmplitudeIntegralMatchesAPlainSum(string keys)
    {
        var prior = Given.Amplitude(keys);
        var (integral, random) = (new AmplitudeIntegral(prior), new Random(1));
        for (int i = 0; i < 400; i++)
        {
            double sigma = 0.01 * Math.Pow(100, random.NextDouble()), snr = (28 * random.NextDouble()) - 3;
            var (mass, mean) = DirectEvidence.Amplitude(prior, snr, sigma, 20000);
            AmplitudeMoments moments = integral.At(snr, sigma, Math.Log(sigma));

            // Past the upper bound the logarithm falls steeply with σ, and the table's rows are 10% apart.
            bool beyond = (snr + 3) * sigma > prior.Max;
            Assert.Equal(Math.Log(mass), moments.LnIntegral,
                beyond ? 0.25 : 0.02 + (1e-3 * Math.Max(0, -Math.Log(mass))));
            Assert.Equal(mean / sigma, moments.Mean, 0.03);

            // The variance is the mean's slope.
            double later = DirectEvidence.Amplitude(prior, snr + 0.01, sigma, 20000).Mean;
            Assert.Equal((later - mean) / (0.01 * sigma), moments.Variance, 0.03 + (0.03 * moments.Variance));
        }
    }

    [Theory]
    [InlineData("prior = 'gaussian', mean = 1, sigma = 0.002, min = 0.01, max = 100")]
    [InlineData("prior = 'gaussian', mean = 0, sigma = 0.1, min = 0.001, max = 100")]
    [InlineData("prior = 'mixture', mean1 = 0.5, sigma1 = 0.005, mean2 = 1.5, sigma2 = 0.1")]
    [InlineData("prior = 'uniform', min = 0.999, max = 1.001")]
    public void TheIntegralOfAPeakedPriorMatchesAPlainSum(string keys)
    {
        var prior = Given.Class($"preset = 'radio'\ndensity_per_sr = 1\namplitude = {{ {keys} }}").Detection.Amplitude;
        var (integral, random) = (new AmplitudeIntegral(prior), new Random(1));
        for (int i = 0; i < 100; i++)
        {
            double sigma = 0.05 * Math.Pow(20, random.NextDouble());
            double snr = (prior.Quantile(random.NextDouble()) / sigma) + (8 * random.NextDouble()) - 4;
            var (mass, mean) = DirectEvidence.Amplitude(prior, snr, sigma, 20000);
            AmplitudeMoments moments = integral.At(snr, sigma, Math.Log(sigma));
            Assert.Equal(Math.Log(mass), moments.LnIntegral, 0.02);
            Assert.Equal(mean / sigma, moments.Mean, 0.03);
        }
    }

    [Fact]
    public void NoScatterInTheBackgroundExplainsAVeryHighPeak() =>
        Assert.True(new BackgroundTail(0.1, 0.1).LnExcess(30, uncertainty: 1) < (30 * 30 / 2) - 40);

    [Fact]
    public void TheQuadratureMatchesAPlainGridOnFaintObjects()
    {
        using LoadedField field = Field();
        var quadrature = new Quadrature();
        var faintest = field.Detections.GroupBy(each => each.Fit.Object.Class).SelectMany(each => each.TakeLast(2))
            .ToArray();
        Assert.Equal(6, faintest.Length);
        foreach (var detection in faintest)
        {
            Problem problem = field.Pose(detection);
            var (lnEvidence, amplitude) =
                DirectEvidence.Of(problem, 12, problem.Priors.Shapes.Axes.Length > 1 ? 24 : 300, 50);
            Assert.Equal(lnEvidence, quadrature.Integrate(problem, default).Ln, 0.06);
            Estimate estimate = quadrature.Describe(problem, default).SummariseAmplitude(0.68);
            Assert.Equal(amplitude, estimate.Mean, 0.06 * estimate.Error);
        }
    }

    [Fact]
    public void TheRoughRuleForHopelessPeaksIsAsGoodAsItSays()
    {
        using var field = new LoadedField(new(Found.Blank));
        var (fitter, quadrature) = (field.Residual.Fitter, new Quadrature());
        List<(double Miss, double Error)> misses = [];
        foreach (Peak peak in Peak.Sort(field.Residual.Scanner.FindPeaks(3)).Where(peak => peak.Snr < 4))
        {
            using IsolatedPeak data = fitter.Isolate(fitter.StartOf(peak), null);
            Problem problem = field.Evaluator.Pose(data.Cutout, fitter.Fit(data, fitter.StartOf(peak)));
            Evidence rough = quadrature.Integrate(problem with { IsHopeless = true }, default);
            misses.Add((rough.Ln - quadrature.Integrate(problem, default).Ln, rough.Error));
        }

        Assert.InRange(misses.Count, 300, int.MaxValue);
        Assert.InRange(Math.Sqrt(misses.Average(each => each.Miss * each.Miss)), 0, 0.1);
        Assert.InRange(Math.Sqrt(misses.Average(each => Math.Pow(each.Miss / each.Error, 2))), 0.3, 1.3);
    }

    /// <summary>
    /// Each comparison allows over four of the sampler's deviations: a false failure in one run of 500.
    /// </summary>
    [Fact]
    public void TheQuadratureMatchesNestedSamplingOnFaintBrightAndExtendedObjects()
    {
        using LoadedField field = Field();
        var (quadrature, sampler) = (new Quadrature(), new NestedIntegrator(3000));
        foreach (var (index, detection) in field.Detections.Where((_, i) => i < 6 || i % 8 == 0).Index())
        {
            Problem problem = field.Pose(detection);
            Evidence expected = sampler.Integrate(problem, new(index)), actual = quadrature.Integrate(problem, default);
            Assert.Equal(expected.Ln, actual.Ln, 4 * double.Hypot(expected.Error, actual.Error));
            Posterior summed = quadrature.Describe(problem, default), sampled = sampler.Describe(problem, new(index));
            Assert.Equal(1, summed.Position.Radius95 / sampled.Position.Radius95, 0.08);
            Agree(sampled.SummariseAmplitude(0.68), summed.SummariseAmplitude(0.68));
            Array.ForEach(problem.Priors.Shapes.Axes, axis =>
                Agree(sampled.Summarise(axis, 0.68), summed.Summarise(axis, 0.68)));
        }

        static void Agree(Estimate expected, Estimate actual)
        {
            Assert.Equal(expected.Mean, actual.Mean, 0.12 * expected.Error);
            Assert.Equal(expected.Error, actual.Error, 0.12 * expected.Error);
            Assert.Equal(expected.Median, actual.Median, 0.2 * expected.Error);
            Assert.Equal(expected.High - expected.Low, actual.High - actual.Low, 0.35 * expected.Error);
        }
    }

    /// <summary>
    /// With one try, the lines span the whole priors, and the bright objects' peaks are not resolved.
    /// </summary>
    [Fact]
    public void TheStatedErrorCoversAQuadratureThatGaveUp()
    {
        using LoadedField field = Field();
        Quadrature refined = new(), hasty = new(maxTries: 1);
        var pairs = field.Detections.Select(field.Pose)
            .Select(problem => (Right: refined.Integrate(problem, default), Rough: hasty.Integrate(problem, default)))
            .ToArray();
        Assert.Contains(pairs, pair => Math.Abs(pair.Rough.Ln - pair.Right.Ln) > 1);
        Assert.All(pairs, pair => Assert.InRange(pair.Right.Error, 0.01, 0.06));
        Assert.All(pairs, pair =>
            Assert.Equal(pair.Right.Ln, pair.Rough.Ln, 4 * double.Hypot(pair.Right.Error, pair.Rough.Error)));
    }

    [Fact]
    public void ABrightClustersHessianErrorsAreItsPosteriorErrors()
    {
        using LoadedField field = Field();
        var detection = field.Detections.First(each => each.Fit.Object.Class == 0);
        var (problem, errors) = (field.Pose(detection), new double[2]);
        Posterior posterior = new Quadrature().Describe(problem, default);
        Hessian.Errors(problem, detection.Fit.Object, errors);
        Assert.Equal(1, errors[0] / posterior.SummariseAmplitude(0.68).Error, 0.1);
        Assert.Equal(1, errors[1] / posterior.Summarise(problem.Priors.Shapes.Axes[0], 0.68).Error, 0.1);
    }

    [Theory]
    [InlineData(EvidenceMethod.Quadrature)]
    [InlineData(EvidenceMethod.Nested)]
    internal void APosteriorDoesNotDependOnWhatItsIntegratorDidBefore(EvidenceMethod method)
    {
        using LoadedField field = Field();
        Problem first = field.Pose(field.Detections[0]), second = field.Pose(field.Detections[^1]);
        IIntegrator fresh = IIntegrator.For(new() { Method = method });
        IIntegrator used = IIntegrator.For(new() { Method = method });
        Estimate expected = fresh.Describe(first, new(1)).SummariseAmplitude(0.68);
        used.Integrate(first, new(1));
        used.Integrate(second, new(1));
        Assert.Equal(expected, used.Describe(first, new(1)).SummariseAmplitude(0.68));
        Assert.Equal(expected, used.Describe(first, new(1)).SummariseAmplitude(0.68));
    }

    [Fact]
    public void NothingIsAllocatedForAFitOrAnEvidence()
    {
        using LoadedField field = Field();
        var (detections, fitter) = (field.Detections, field.Residual.Fitter);
        var (cases, fluxes, builder) =
            (new ClassCase[3], new ChannelFlux[6], new CandidateBuilder(field.Residual, 0.68));
        double[] levels = [1, 1, 1];
        long before = 0;
        for (int round = 0; round < 2; round++)
        {
            before = GC.GetAllocatedBytesForCurrentThread();
            foreach (var detection in detections)
            {
                using IsolatedPeak data = fitter.Isolate(detection.Fit.Object, detection);
                int best = field.Evaluator.Weigh(data, fitter.Fit(data, detection.Fit.Object), 0, cases);
                var (found, posterior) = field.Evaluator.Describe(data, cases[best], 0);
                builder.Describe(data, found, posterior, levels, fluxes);
            }
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }
}
