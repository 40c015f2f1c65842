using PwS.Analysis.Inference;
using PwS.Analysis.Likelihood;
using PwS.Foundation.Kernels;
using PwS.Model.Sources;
using PwS.Tests.Support;
using PwS.Tests.Twins;
using PwS.Workflows.Simulate;

namespace PwS.Tests.Analysis.Inference;

/// <summary>What is done for many shapes or places at once, against the same done for one.</summary>
public class BatchTests
{
    [Fact]
    public void AGridOfPlacesReadsAsEachPlaceDoes()
    {
        using var field = new LoadedField(new(new SkyRecipe { Field = new() { Width = 400, Height = 400 } }));
        var (random, cutout) = (new Random(1), field.Pose(field.Detections[^1]).Cutout);
        var one = new float[field.Residual.Likelihood.Bank.Lanes];
        for (int side = 1; side <= 12; side++)
        {
            // Some places are beyond its reach.
            double[] Along(double centre) =>
                [.. new double[side].Select(_ => centre + (cutout.Reach * 2.4 * (random.NextDouble() - 0.5))).Order()];
            var (xs, ys, filters) = (Along(cutout.Centre.X), Along(cutout.Centre.Y), 1 + random.Next(one.Length));
            int pitch = Sums.Padded(side * side);
            var all = new float[filters * pitch];
            cutout.ReadGrid(xs, ys, filters, pitch, all);
            for (int i = 0; i < side * side; i++)
            {
                cutout.Read(xs[i % side], ys[i / side], one);
                Assert.All(Enumerable.Range(0, filters), k => Assert.Equal(one[k], all[(k * pitch) + i], 1e-4));
            }
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.75)]
    public void EightTemplatesAreThoseOfEachShape(double damping)
    {
        using var field = new LoadedField(new(new SkyRecipe { Field = new() { Width = 400, Height = 400 } }));
        var (random, likelihood) = (new Random(1), field.Residual.Likelihood);
        var (units, unit) = (new Lanes8[likelihood.Bank.Lanes], new float[likelihood.Bank.Lanes]);
        Assert.Equal([false, true, true, true], likelihood.Classes.Select(filter => filter.Model.Series is not null));
        foreach (ClassFilter filter in likelihood.Classes.SelectMany(each => Enumerable.Repeat(each, 20)))
        {
            var shapes = new Shapes(filter.Model.Detection.Median);
            shapes[Shape.Damping] = (float)damping;
            foreach (Axis axis in filter.Model.Detection.Axes)
            {
                double first = axis.At(-random.NextDouble()), step = random.NextDouble() * axis.HalfRange / 7;
                (shapes[axis.Slot], Lanes8 lnPrior) = axis.Sample(first, step, Shapes.Count);
                Assert.Equal(axis.Value(first + (7 * step)), shapes[axis.Slot][7], 1e-5 * axis.Prior.Max);
                Assert.Equal(axis.LnPrior(axis.Value(first + (7 * step))), lnPrior[7], 1e-3);
            }

            Lanes8 norms = filter.Units(shapes, Shapes.Count, 1, units);
            for (int i = 0; i < Shapes.Count; i++)
            {
                Assert.Equal(1, norms[i] / filter.Unit(shapes.One(i), unit), 2e-4);
                Assert.All(Enumerable.Range(0, filter.Span), k => Assert.Equal(unit[k], units[k][i], 2e-4));
            }
        }
    }

    [Fact]
    public void EightIntegralsUnderAJointPriorAreThoseOfEachRadius()
    {
        using var sky = new SimulatedSky(Found.Blank);
        var classes = SourceClasses.Resolve(new(), sky.Survey.Channels);
        PriorSet priors = new SearchPlan(sky.Survey, classes, sky.Settings).Priors[0].Detection;
        var (axis, random) = (priors.Shapes.Axes[0], new Random(1));
        Assert.NotNull(priors.Shapes.Sizes);
        for (int round = 0; round < 200; round++)
        {
            double first = axis.At(-random.NextDouble()), step = random.NextDouble() * axis.HalfRange / 7;
            Lanes8 radii = axis.Sample(first, step, Shapes.Count).Values;
            Lanes8 sigma = (float)(1e-4 * Math.Pow(100, random.NextDouble())) * (1 + (0.1f * Lanes8.Indices));
            Lanes8 snr = (Lanes8.Indices * Lanes8.Indices * (float)random.NextDouble()) - 3;
            AmplitudeLanes all = priors.AtEach(radii, snr, sigma, LaneMath.Log(sigma));
            AssertAreThoseOfEach(all, snr, i => priors.At(radii[i]).At(snr[i], sigma[i], Math.Log(sigma[i])));
        }
    }

    [Theory]
    [InlineData("prior = 'power-law', slope = 2.5, min = 0.2, max = 100")]
    [InlineData("prior = 'uniform', min = 0, max = 3")]
    [InlineData("prior = 'generalised-cauchy', knee = 0.02, p = 1, slope = 2.3, min = 0.002, max = 50")]
    [InlineData("prior = 'gaussian', mean = 1, sigma = 0.002, min = 0.01, max = 100")]
    public void EightAmplitudeIntegralsAreThoseOfEach(string keys)
    {
        var prior = Given.Amplitude(keys);
        var (integral, random) = (new AmplitudeIntegral(prior), new Random(1));
        for (int round = 0; round < 200; round++)
        {
            // The lanes of one batch fall before the table, within it, beyond it and past the prior's end.
            Lanes8 sigma = (float)(0.01 * Math.Pow(100, random.NextDouble())) * (1 + (0.1f * Lanes8.Indices));
            Lanes8 snr = (Lanes8.Indices * Lanes8.Indices * (float)(3 * random.NextDouble())) - 3;
            AmplitudeLanes all = integral.AtEach(snr, sigma, LaneMath.Log(sigma));
            AssertAreThoseOfEach(all, snr, i => integral.At(snr[i], sigma[i], Math.Log(sigma[i])));
        }
    }

    private static void AssertAreThoseOfEach(AmplitudeLanes all, Lanes8 snr, Func<int, AmplitudeMoments> each)
    {
        for (int i = 0; i < Shapes.Count; i++)
        {
            var (ln, mean, variance) = each(i);
            double excess = ln - (0.5 * snr[i] * snr[i]);
            Assert.Equal(excess, all.LnExcess[i], 2e-3 + (1e-6 * Math.Abs(excess)));
            Assert.Equal(mean, snr[i] + all.Shift[i], 5e-3);
            Assert.Equal(variance, all.Variance[i], 1e-3);
        }
    }
}
