using MathNet.Numerics.Distributions;
using PwS.Analysis.Calibration;
using PwS.Analysis.Inference;
using PwS.Tests.Support;
using PwS.Workflows.Measure;

namespace PwS.Tests.Analysis.Inference;

public class SummaryTests
{
    private static Estimate Summarise(Func<double, double> cumulative, double low, double high)
    {
        var marginal = new Marginal();
        for (int i = 0; i <= Marginal.Bins; i++)
        {
            marginal.Edges[i] = double.Lerp(low, high, Math.Pow((double)i / Marginal.Bins, 1.2));
        }

        for (int i = 0; i < Marginal.Bins; i++)
        {
            marginal.Masses[i] = (float)(cumulative(marginal.Edges[i + 1]) - cumulative(marginal.Edges[i]));
        }

        return marginal.Summarise(0, 0, 0.6827);
    }

    [Fact]
    public void AGaussiansIntervalIsOneDeviationEachSide()
    {
        Estimate estimate = Summarise(x => Normal.CDF(3, 1, x), -2, 8);
        Assert.Equal(3, estimate.Median, 0.02);
        Assert.Equal(3, estimate.Mode, 0.03);
        Assert.Equal(2, estimate.Low, 0.07);
        Assert.Equal(4, estimate.High, 0.07);
    }

    [Fact]
    public void AnExponentialsDensestIntervalStartsAtItsBound()
    {
        Estimate estimate = Summarise(x => 1 - Math.Exp(-x), 0, 9);
        Assert.Equal((0, 0), (estimate.Mode, estimate.Low));
        Assert.Equal(Math.Log(2), estimate.Median, 0.01);
        Assert.Equal(-Math.Log(1 - 0.6827), estimate.High, 0.01);
    }

    [Fact]
    public void TheMultiModelRuleIsThePapers()
    {
        double[] cases = [Math.Log(6), Math.Log(2), 0];
        Assert.Equal(6.0 / (1 + 2 + 1), Math.Exp(MultiModel.LnOdds(cases, 0, 0)), 1e-12);
        Assert.Equal(2.0 / (3 + 6 + 2 + 1), MultiModel.Probability(MultiModel.LnOdds(cases, 1, Math.Log(3))), 1e-12);
        var all = new double[cases.Length];
        MultiModel.Probabilities(cases, Math.Log(3), all);
        Close.All([6.0 / 12, 2.0 / 12, 1.0 / 12], all, 1e-12);
        cases[0] = 5e5;
        Assert.Equal(5e5 - Math.Log(4), MultiModel.LnOdds(cases, 0, 0), 1e-6);
    }

    /// <summary>A false alarm needs three deviations, about one seed in 700; the heavy tail is found to ±15%.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(0.04)]
    public void TroughsShowAScatterThatNoWindowMeasured(double scatter)
    {
        // Rice heights of a field whose variance is inverse-gamma: z exp(−z²/2) lie above z.
        var random = new Random(1);
        List<Trough> troughs = [];
        while (troughs.Count < 30000)
        {
            double z = 3 + (4 * random.NextDouble()), freedom = 2 / Math.Max(scatter, 1e-6);
            if (random.NextDouble() < ((z * z) - 1) / 8 * Math.Exp((9 - (z * z)) / 2))
            {
                troughs.Add(new(0, (float)Math.Sqrt(freedom * (Math.Exp(z * z / (freedom + 1)) - 1)), 0));
            }
        }

        BackgroundTail tail = BackgroundTail.Fit(troughs);
        Assert.Equal(scatter, tail.Even, 0.4 * scatter);
        Assert.Equal(scatter > 0, tail.LnExcess(5, 0) > 1);
    }

    [Theory]
    [InlineData(500, 100, 1, 1)]
    [InlineData(85, 100, 0.99, 1)]
    [InlineData(1, 3, 0.95, 1)]
    [InlineData(30, 100, 0.3, 0.35)]
    [InlineData(0, 20, 0, 0.02)]
    public void ADensityIsLoweredOnlyWhenBrightObjectsAreClearlyTooFew(
        int seen, double expected, double least, double most) =>
        Assert.InRange(DensityCheck.Factor(seen, expected), least, most);

    [Theory]
    [InlineData(0, 1.95996)]
    [InlineData(10, 11.64485)]
    [InlineData(-30, 0.09986)]
    public void AnUpperLimitCutsOffFivePercentOfWhatIsNotNegative(double snr, double limit) =>
        Assert.Equal(2 * limit, Measurement.UpperLimit(2 * snr, 2), 1e-3);
}
