using PwS.Foundation.Kernels;
using PwS.Tests.Support;
using PwS.Tests.Twins;

namespace PwS.Tests.Foundation.Kernels;

public class PixelKernelTests
{
    private static readonly float[] Odd = [0, -0f, float.NaN, -1.6375e30f, float.PositiveInfinity, -3, 1e-30f, 1e25f];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void VariancesAreCodedInBulkAsOneByOne(bool reciprocal)
    {
        var random = new Random(1);
        for (int length = 0; length < 140; length++)
        {
            var (values, codes, first) = (Values(random, length), new byte[length], random.NextInt64(1L << 34));
            LogarithmicCode.Encode(values, first, 0.3f, reciprocal, codes);
            Assert.Equal(
                values.Select((value, i) => LogarithmicCode.Encode(value, first + i, 0.3f, reciprocal)), codes);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1.13)]
    [InlineData(7.7e-6)]
    [InlineData(3.1e8)]
    public void AFewCodedVariancesHaveTheRightMean(float variance) => Assert.Equal(
        variance,
        Enumerable.Range(5, 21).Average(i => LogarithmicCode.Decode(LogarithmicCode.Encode(variance, i, 1, false))),
        0.012 * variance);

    [Fact]
    public void OneOddPixelOrPairAmongPlainOnesIsSeenAtEveryPlace()
    {
        foreach (var (length, width) in new[] { (9, 1), (21, 1), (21, 2), (129, 1), (128, 2) })
        {
            foreach (var (at, odd) in Enumerable.Range(0, length - width + 1).SelectMany(_ => Odd, ValueTuple.Create))
            {
                float[] values = ModeTwins.Noise(length, at);
                values.AsSpan(at, width).Fill(odd);
                var (single, wide) = (StepScan.Of<float>(values), StepScan.Of<double>([.. values]));
                Assert.Equal((wide.Count, wide.Level), (single.Count, single.Level));
                Close.All([wide.Sum, wide.Greatest], [single.Sum, single.Greatest], 1e-5);
            }
        }
    }

    [Fact]
    public void StepsAreThoseOfAPlainLoop()
    {
        var random = new Random(2);
        for (int length = 17; length < 140; length++)
        {
            float[] values = Values(random, length);
            double[] steps =
            [
                .. values.Zip(values.Skip(1)).Where(pair => HasData(pair.First) && HasData(pair.Second))
                    .Select(pair => (double)Math.Abs(pair.Second - pair.First)),
            ];
            foreach (var found in new[] { StepScan.Of<float>(values), StepScan.Of<double>([.. values]) })
            {
                Assert.Equal((steps.Length, steps.Count(step => step == 0)), (found.Count, found.Level));
                Assert.Equal(steps.Sum(), found.Sum, 1e-5 * steps.Sum());
                Assert.Equal(steps.Max(), found.Greatest, 1e-6 * steps.Max());
            }

            double[] known = [.. values.Select(value => HasData(value) ? value : double.NaN)];
            double limit = (1.001 * steps.Order().ElementAt(steps.Length / 2)) + 1e-9;
            Assert.Equal(
                Enumerable.Range(3, length - 4).FirstOrDefault(i => Math.Abs(known[i + 1] - known[i]) > 4 * limit, -1),
                StepScan.NextAbove(known, 3, 4 * limit));
            double mean = known.Zip(known.Skip(1), (a, b) => Math.Abs(b - a)).Where(step => step < limit).Average();
            Assert.Equal(mean, StepScan.MeanBelow(known, limit), 1e-12 * mean);
            Assert.Equal(double.NaN, StepScan.MeanBelow(known, 0));
        }

        static bool HasData(float value) => Math.Abs(value) < 1e30 && BitConverter.SingleToInt32Bits(value) != 0;
    }

    [Fact]
    public void RingSumsAreThoseOfAPlainLoop()
    {
        var layout = new ModeLayout(64, 20);
        float[] modes = ModeTwins.RandomModes(layout, 2, 3);
        var sums = new (float Real, float X, float Y)[2 * (layout.Nodes - 1)];
        RingSums.About(layout, modes, (20.3, 41.7), sums);
        foreach (var (i, sum) in sums.Index())
        {
            var (real, x, y) = (0.0, 0.0, 0.0);
            foreach (var (m, _) in ModeTwins.Modes(layout).Where(each => each.Ring == i / 2))
            {
                int at = ModeLayout.Offset(m, i % 2, 2);
                var value = new System.Numerics.Complex(modes[at], modes[at + ModeLayout.Block])
                    * System.Numerics.Complex.FromPolarCoordinates(
                        1, 2 * Math.PI * ((20.3 * layout.CyclesX[m]) + (41.7 * layout.CyclesY[m])) / 64);
                real += value.Real;
                (x, y) = (x + (value.Imaginary * layout.CyclesX[m]), y + (value.Imaginary * layout.CyclesY[m]));
            }

            Assert.InRange(Math.Abs(real - sum.Real) + ((Math.Abs(x - sum.X) + Math.Abs(y - sum.Y)) / 20), 0, 1e-3);
        }
    }

    [Fact]
    public void APooledPageTakesTheMemoryOfADiscardedOneAndLeavesTheRestAlone()
    {
        const int Page = PixelBuffer.PagePixels;
        using var pixels = PixelBuffer.Allocate(5 * Page, PixelType.Single, dense: false);
        pixels.Pool(0);
        pixels.Pool(3);
        Array.ForEach([0, 1, 3], page => pixels.Slice<float>(page * Page, Page).Fill(page + 10));
        pixels.Discard(0, Page);
        pixels.Pool(2);
        Assert.Equal(10, pixels[2 * Page]);
        pixels.Slice<float>(2 * Page, Page).Fill(12);

        long[] ends = [.. Enumerable.Range(0, 10).Select(i => (long)(i / 2 * Page) + (i % 2 * (Page - 1)))];
        double[] expected = [double.NaN, double.NaN, 11, 11, 12, 12, 13, 13, double.NaN, double.NaN];
        var gathered = new double[ends.Length];
        pixels.Gather(ends, gathered);
        Assert.Equal(expected, gathered);
        Assert.Throws<ArgumentOutOfRangeException>(() => pixels.Slice<float>((3 * Page) - 1, 2));
        pixels.Discard(0, pixels.Length);
        Assert.All(ends, pixel => Assert.Equal(double.NaN, pixels[pixel]));
        Assert.Equal(2, pixels.Slice<float>((3 * Page) - 1, 2).Length);
    }

    private static float[] Values(Random random, int length) =>
    [
        .. Enumerable.Range(0, length)
            .Select(_ => random.Next(5) == 0 ? Odd[random.Next(Odd.Length)] : random.Next(1, 9) * 0.37f),
    ];
}
