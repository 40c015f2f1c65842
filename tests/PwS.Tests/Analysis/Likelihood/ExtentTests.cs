using CsCheck;
using PwS.Analysis.Likelihood;
using PwS.Foundation.Kernels;
using PwS.Tests.Support;

namespace PwS.Tests.Analysis.Likelihood;

public class ExtentTests
{
    /// <summary>
    /// A filtered point is taken as a Gaussian with a variance of 2 cells². Spread over an extent, it is then a
    /// Gaussian whose variances are the sums.
    /// </summary>
    [Fact]
    public void ThePointsOfALineGiveItsFilteredPeak() =>
        Gen.Select(Gen.Double[0, 12], Gen.Double[0, 3.6], Gen.Double[0, 3.2]).Check(400, (minor, deviation, angle) =>
        {
            var (extent, points) = (new Extent(minor + (deviation * deviation), minor, angle), NewPoints());
            extent.Points(points);
            double Summed(double along) => Enumerable.Range(0, points.Count).Sum(i => points.Weights[i] * Gaussian(
                double.Hypot((along * Math.Cos(angle)) - points.X[i], (along * Math.Sin(angle)) - points.Y[i]),
                minor + 2));
            double[] places = [.. Enumerable.Range(-100, 201).Select(i => i / 5.0)];
            Close.All(places.Select(along => Gaussian(along, extent.Major + 2)), places.Select(Summed), 0.01);
        });

    [Theory]
    [InlineData(3, 3, 1)]
    [InlineData(3.5, 3, 3)]
    [InlineData(6.5, 3, 6)]
    public void AShortLineTakesFewPoints(double major, double minor, int count)
    {
        Centres points = NewPoints();
        new Extent(major, minor, 1).Points(points);
        Assert.Equal(count, points.Count);
        Assert.Equal(1, points.Weights.Sum(), 1e-6);
    }

    [Fact]
    public void TheOverlapOfTwoIsNearItsSumOverWavenumbers() =>
        Gen.Select(Gen.Double[0, 8], Gen.Double[0, 8], Gen.Double[0, 3], Gen.Double[0, 1]).Check(40, drawn =>
        {
            var (a, b, angle, x) = drawn;
            const double Curvature = 1.1;
            Extent one = new(1.5 * a, a, angle), other = new(b, b, 0);
            double sum = 0, points = 0;
            foreach (int i in Enumerable.Range(0, 80 * 80))
            {
                // Along the first one's axes.
                double u = ((i % 80) - 39.5) / 10, v = ((i / 80) - 39.5) / 10, square = (u * u) + (v * v);
                double power = square * Math.Exp(-2 * square / Curvature);
                double phase = x * ((u * Math.Cos(angle)) - (v * Math.Sin(angle)));
                sum += power * Math.Cos(phase) * Math.Exp(-((one.Major * u * u) + (a * v * v) + (b * square)) / 2);
                points += power;
            }

            Assert.Equal(1, one.Overlap(other, (x, 0), Curvature) * points / sum, 0.04);
        });

    private static Centres NewPoints() => new((2 * Extent.MaxSteps) + 1);

    private static double Gaussian(double distance, double variance) =>
        Math.Exp(-distance * distance / (2 * variance)) / Math.Sqrt(variance);
}
