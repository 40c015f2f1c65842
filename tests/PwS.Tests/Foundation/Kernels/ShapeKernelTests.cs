using PwS.Foundation.Kernels;
using PwS.Tests.Support;
using PwS.Tests.Twins;

namespace PwS.Tests.Foundation.Kernels;

/// <summary>The kernels behind resolved objects and their responses, against plain sums and closed forms.</summary>
public class ShapeKernelTests
{
    [Theory]
    [InlineData(8, 8, 8)]
    [InlineData(13, 16, 8)]
    [InlineData(36, 24, 24)]
    public void EachRowsProductWithAVectorIsThePlainSum(int count, int lanes, int used)
    {
        float[] rows = ModeTwins.Noise(count * lanes, 1), vector = ModeTwins.Noise(used, 2), actual = new float[count];
        Products.Dots(rows, vector, actual);
        Close.All(rows.Chunk(lanes).Select(row => row.Zip(vector, (a, b) => a * b).Sum()), actual, 1e-5);
    }

    [Theory]
    [InlineData(8)]
    [InlineData(16)]
    [InlineData(24)]
    public void ProductsAreThePlainSums(int lanes)
    {
        const int Count = 15, Pitch = 11;
        float[] weights = ModeTwins.Noise(Count * Pitch, 1), rows = ModeTwins.Noise(Count * lanes, 2);
        float[] Sums(int results, Func<int, int, float> weight) =>
        [
            .. Enumerable.Range(0, results * lanes).Select(at =>
                Enumerable.Range(0, Count).Sum(i => weight(i, at / lanes) * rows[(i * lanes) + (at % lanes)])),
        ];

        float[] transposed = new float[Products.Rows * lanes];
        Products.Transposed(weights, Pitch, rows, lanes, transposed);
        Close.All(Sums(Products.Rows, (i, j) => weights[(i * Pitch) + j]), transposed, 1e-5);
        float[] scaled = [.. rows];
        Products.ScaleRows(weights.AsSpan(0, Count), scaled);
        Assert.Equal(rows.Select((each, i) => each * weights[i / lanes]), scaled);
    }

    /// <summary>A Gaussian image under a Gaussian weight sums to the Gaussian of both covariances.</summary>
    [Theory]
    [InlineData(0, 0, 0)]
    [InlineData(3, 3, 0)]
    [InlineData(6, 0.5, 0.7)]
    public void GaussianSumsAreThoseOfTheClosedForm(double major, double minor, double angle)
    {
        const int Side = 30;
        const double Own = 2.2, Centre = 14.6, X = 15.1, Y = 13.9;
        static double Gaussian(double dx, double dy, double first, double second, double turn)
        {
            double u = (dx * Math.Cos(turn)) + (dy * Math.Sin(turn)), v = (dy * Math.Cos(turn)) - (dx * Math.Sin(turn));
            return Math.Exp(-((u * u / first) + (v * v / second)) / 2) / (2 * Math.PI * Math.Sqrt(first * second));
        }

        double Exact(double first, double second) => Gaussian(X - Centre, Y - Centre, Own + first, Own + second, angle);
        float[] square =
        [
            .. Enumerable.Range(0, Side * Side * 8).Select(i =>
                (float)((i % 8) * Gaussian((i / 8 % Side) - Centre, (i / 8 / Side) - Centre, Own, Own, 0))),
        ];
        var (sums, lanes) = (new GaussianSums(), new float[8]);
        sums.Load(square, Side, [0, 1, 0, 0, 0, 0, 0, 0]);
        Assert.Equal(1, sums.Round(X, Y, major) / Exact(major, major), 5e-3);
        var ellipse = sums.Ellipse(X, Y, major, minor, angle);
        Assert.Equal(1, ellipse.Sum / Exact(major, minor), 5e-3);
        Assert.Equal(1, 2e-3 * ellipse.Uu / (Exact(major + 1e-3, minor) - Exact(major - 1e-3, minor)), 0.05);
        Assert.Equal(1, 2e-3 * ellipse.Vv / (Exact(major, minor + 1e-3) - Exact(major, minor - 1e-3)), 0.05);
        sums.Lanes(square, lanes);
        Assert.Equal(1, lanes[5] / (5 * Exact(major, minor)), 5e-3);
    }

    [Fact]
    public void MomentsAreTheMeansRoundEachRing()
    {
        const double Major = 4, Minor = 1;
        float[] shares = [.. ModeTwins.Noise(16, 4).Select(Math.Abs)], means = new float[16];
        double Direct(int powerOfU, int powerOfV) => Enumerable.Range(0, 16 * 90).Sum(i =>
        {
            var (sin, cos) = Math.SinCos(Math.PI * (i % 90) / 90);
            double u = 0.1 * ((i / 90) + 1) * cos, v = 0.1 * ((i / 90) + 1) * sin;
            return shares[i / 90] * Math.Exp(-(Major * u * u) - (Minor * v * v))
                * Math.Pow(u, powerOfU) * Math.Pow(v, powerOfV) / 90;
        });
        var (m, u, v, uu, vv, uv) = GaussianSums.Moments(Major, Minor, 0.1f, shares, means);
        Assert.All(
            [m / Direct(0, 0), u / Direct(2, 0), v / Direct(0, 2), uu / Direct(4, 0), vv / Direct(0, 4),
                uv / Direct(2, 2)],
            ratio => Assert.Equal(1, ratio, 1e-3));
    }

    [Fact]
    public void AnObjectDrawnOutAlongALineIsSubtractedAsThePointsOfThatLineAre()
    {
        var layout = new ModeLayout(32, 10);
        float[] signal = ModeTwins.Noise(layout.Nodes, 5), expected = new float[2 * layout.Count];
        float[] actual = new float[expected.Length];
        for (double t = -5; t <= 5; t += 0.25)
        {
            float weight = (float)(0.25 * Math.Exp(-t * t / 2) / Math.Sqrt(2 * Math.PI));
            ModeSubtraction.Subtract(
                layout, [14.2 + (1.5 * t), 17.9 - (0.8 * t)], [.. signal.Select(each => weight * each)], expected);
        }

        ModeSubtraction.Subtract(layout, [14.2, 17.9], signal, actual, [1.5, -0.8]);
        Close.All(expected, actual, 1e-4);
    }

    [Theory]
    [InlineData(1, 0, 0, 0)]
    [InlineData(3, -0.2, 0, 0)]
    [InlineData(6, 2, 3, -2)]
    [InlineData(9, 0, 0.4, 4.9)]
    public void ObjectsOnAGridHaveTheModesThatEachHasAlone(int channels, double minor, double dx, double dy)
    {
        var layout = new ModeLayout(64, 64 / Math.PI);
        var grid = new GaussianGrid(layout, channels);
        using var transform = new ForwardTransform(layout, channels);
        float[] windows = ModeTwins.Noise(layout.Nodes * channels, 3);

        // One lies across the grid's corner, and the second round shows that the first is forgotten.
        foreach (var (x, y) in new[] { (0.3, 62.8), (31.5, 17.01) })
        {
            float[] expected = new float[2 * layout.Count * channels], actual = new float[expected.Length];
            float[] fluxes = [.. Enumerable.Range(0, Sums.Padded(channels)).Select(c => 1 - (0.1f * c))];
            ModeSubtraction.Subtract(
                layout, [x, y], [.. windows.Select((each, i) => -each * fluxes[i % channels])], expected, [dx, dy]);
            for (int i = 0; i < expected.Length; i++)
            {
                int mode = (i / (2 * ModeLayout.Block * channels) * ModeLayout.Block) + (i % ModeLayout.Block);
                double k = 2 * Math.PI * double.Hypot(layout.CyclesX[mode], layout.CyclesY[mode]) / layout.Size;
                expected[i] *= (float)Math.Exp(-minor * k * k / 2);
            }

            grid.Add(x, y, (minor + (dx * dx), dx * dy, minor + (dy * dy)), fluxes);
            grid.MoveTo(actual, windows, transform);
            Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, 2e-4));
        }
    }
}
