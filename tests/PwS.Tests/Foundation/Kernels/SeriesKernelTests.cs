using CsCheck;
using PwS.Foundation.Kernels;
using PwS.Tests.Support;
using PwS.Tests.Twins;

namespace PwS.Tests.Foundation.Kernels;

public class SeriesKernelTests
{
    [Fact]
    public void ASeriesFollowsASmoothFunctionAndIsRefusedAtAKink()
    {
        Chebyshev series = Chebyshev.Fit(Math.Sin, 1, 7, 1e-4)!;
        Gen.Float[1, 7].Check(300, x => Assert.Equal(Math.Sin(x), series.At(x)[3], 1e-4));
        Assert.Null(Chebyshev.Fit(x => Math.Abs(x - 2), 1, 7, 1e-3));
        Assert.Null(Chebyshev.Fit(x => x < 6 ? 0 : double.NegativeInfinity, 1, 7, 1e-3));
    }

    [Fact]
    public void ASurfaceFollowsSeveralFunctionsAndIsRefusedIfOneIsRough()
    {
        static double[] Functions(double u, double v) =>
            [.. Enumerable.Range(0, 9).Select(f => Math.Exp(u * v) + (f * u))];
        var (surface, sums) = (ChebyshevSurface.Fit(Functions, 1e-4)!, new Lanes8[16]);
        Gen.Select(Gen.Float[-1, 1], Gen.Float[-1, 1]).Check(300, (u, v) =>
        {
            // On a line of one u, and among others.
            foreach (Lanes8 across in new[] { (Lanes8)u, ((Lanes8)0.3f).With(5, u) })
            {
                surface.At(across, ((Lanes8)0.6f).With(5, v), sums);
                Assert.All(Functions(u, v).Zip(sums), pair => Assert.Equal(pair.First, pair.Second[5], 1e-4));
            }
        });
        Assert.Null(ChebyshevSurface.Fit((u, v) => [u, Math.Abs(v)], 1e-4));
        Assert.Null(ChebyshevSurface.Fit((u, v) => [Math.Log(u + v)], 1e-4));
    }

    [Theory]
    [InlineData(4)]
    [InlineData(8)]
    [InlineData(9)]
    [InlineData(40)]
    public void ParabolasPassThroughTheNearestNodes(int nodes)
    {
        float[] ln = ModeTwins.Noise(nodes, nodes), values = new float[Histograms.Bins];
        float first = -1.13f, step = (nodes + 1f) / values.Length;
        Histograms.Parabolas(ln, (first, step), 0.5f, values);
        foreach (var (i, value) in values.Index())
        {
            double place = first + (i * step);
            int k = Math.Clamp((int)Math.Round(place), 1, nodes - 2);
            double t = place - k;
            double expected = (ln[k - 1] * t * (t - 1) / 2) + (ln[k] * (1 - (t * t))) + (ln[k + 1] * t * (t + 1) / 2);
            Assert.Equal(place < -0.5 || place > nodes - 0.5 ? -1e4 : expected, value, 1e-4);
        }
    }

    [Fact]
    public void AGaussianOnBinsIsInProportionToItsDensity()
    {
        float[] values = ModeTwins.Noise(Histograms.Bins, 1), lnPrior = ModeTwins.Noise(Histograms.Bins, 2);
        float[] weights = new float[Histograms.Bins];
        float sum = Histograms.Gaussian(values, lnPrior, 0.3f, 0.4f, weights);
        double[] expected = [.. values.Zip(lnPrior, (x, ln) => Math.Exp(ln - (Math.Pow((x - 0.3) / 0.4, 2) / 2)))];
        Close.All(expected.Select(each => each / expected.Sum()), weights.Select(each => (double)each / sum), 1e-5);
    }

    [Fact]
    public void TheValuesBelowEachLimitAreCountedTiesLeftOut()
    {
        float[] values = ModeTwins.Noise(47, 1);
        float[] limits = [.. values[..8], .. ModeTwins.Noise(Histograms.Limits - 8, 2)];
        var counts = new int[Histograms.Limits];
        Histograms.CountBelow(values, limits, counts);
        Assert.Equal(limits.Select(limit => values.Count(value => value < limit)), counts);
    }

    [Fact]
    public void RankingIsSortingAtEveryLengthTiesIncluded()
    {
        foreach (int length in Enumerable.Range(1, 50))
        {
            float[] values = [.. ModeTwins.Noise(length, length).Select(x => MathF.Round(8 * x))];
            Assert.Equal(values.Order(), values.Select((_, rank) => Ranking.Select<float>(values, rank)));
        }
    }

    [Fact]
    public void AQuantileOfThePositiveValuesIsThatOfSortingThem()
    {
        foreach (int length in Enumerable.Range(0, 70).Append(1024))
        {
            float[] values = [.. ModeTwins.Noise(length, length).Select(x => x < -0.4 ? float.NaN : x * x * x * 1e-9f)];
            float[] sorted = [.. values.Where(value => value > 0).Order()];
            Assert.All([0, 0.35f, 0.5f, 0.99f], share => Assert.Equal(
                sorted.Length > 0 ? sorted[(int)(share * sorted.Length)] : float.NaN,
                Ranking.QuantileOfPositive(values, share)));
            Assert.Equal(
                sorted.Length > 0 ? (sorted[sorted.Length / 2] + sorted[(sorted.Length - 1) / 2]) / 2 : float.NaN,
                Ranking.MedianOfPositive(values));
        }
    }

    [Fact]
    public void AHistogramsQuantilesAndHighestBinAreThoseOfAPlainWalk()
    {
        float[] masses = [.. ModeTwins.Noise(Histograms.Bins, 1).Select((x, i) => i % 7 == 3 ? 0 : x * x)];
        float[] edges = [.. Enumerable.Range(0, Histograms.Bins + 1).Select(i => (float)i * i)];
        var below = new float[edges.Length];
        Histograms.Accumulate(masses, below);
        float[] wanted = [.. Enumerable.Range(0, Histograms.Limits).Select(i => (i + 0.9f) / 32 * masses.Sum())];
        float[] places = [.. wanted];
        Histograms.Quantiles(below, masses, edges, places);
        double Below(float place) =>
            masses.Select((mass, i) => mass * Math.Clamp((place - edges[i]) / (edges[i + 1] - edges[i]), 0, 1)).Sum();
        Close.All(wanted.Select(mass => (double)mass), places.Select(Below), 1e-5);
        Assert.Equal(Array.IndexOf(masses, masses.Max()), Histograms.Highest(masses));
        masses[41] = masses[47] = 1e3f;
        Assert.Equal(41, Histograms.Highest(masses));
    }

    [Fact]
    public void ACubicIsFoundFromItsEndsAndTheirSlopes()
    {
        static double Cubic(double t) => 1 + (2 * t) - (5 * t * t) + (3 * t * t * t);
        static double Slope(double t) => 2 - (10 * t) + (9 * t * t);
        Lanes8 t = Lanes8.Indices * (1f / 7);
        var (value, bulge) = Interpolation.Hermite(t, 1f, (float)Cubic(1), 2f, (float)Slope(1));
        Assert.All(Enumerable.Range(0, 8), i => Close.All(
            [Cubic(t[i]), Slope(t[i]) - double.Lerp(Slope(0), Slope(1), t[i])], [value[i], bulge[i]], 1e-5));
    }

    [Fact]
    public void AChunksSumsArePlainSums()
    {
        double[] pixels = [.. ModeTwins.Noise(ChunkSums.Length, 1).Select(x => (double)x)];
        var (greatest, square, lagged) = ChunkSums.Of(pixels);
        Close.All(
            [pixels.Max(Math.Abs), pixels.Sum(x => x * x), pixels.Zip(pixels.Skip(1), (a, b) => a * b).Sum()],
            [greatest, square, lagged], 1e-12);
        pixels[9] = double.NaN;
        Assert.True(double.IsNaN(ChunkSums.Of(pixels).Greatest));
    }

    [Fact]
    public void AWavesSlopesAreReadBetweenItsCells() => Gen.Select(Gen.Float[0, 1], Gen.Float[0, 1]).Check(50, (x, y) =>
    {
        const int Side = 10, Lanes = 16;
        const double A = 0.8, B = -0.5;
        float[] unit = ModeTwins.Noise(Lanes, 1);
        float[] cells =
        [
            .. Enumerable.Range(0, Side * Side * Lanes).Select(i => unit[i % Lanes] / unit.Sum(part => part * part)
                * (float)Math.Cos((A * ((i / Lanes % Side) - 3)) + (B * ((i / Lanes / Side) - 3)) + 1)),
        ];
        var (slopes, (sin, cos)) = (new double[6], Math.SinCos((A * x) + (B * y) + 1));
        Assert.Equal(cos, SquareSlopes.At(cells, (Lanes, Side * Lanes), unit, (x, y), slopes), 2e-3);
        Assert.All(
            slopes.Zip([-A * sin, -B * sin, -A * A * cos, -A * B * cos, -A * B * cos, -B * B * cos]),
            pair => Assert.Equal(pair.Second, pair.First, 0.02));
    });
}
