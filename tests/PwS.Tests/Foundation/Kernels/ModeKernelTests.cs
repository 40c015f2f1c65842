using System.Numerics;
using PwS.Foundation.Kernels;
using PwS.Tests.Support;
using PwS.Tests.Twins;

namespace PwS.Tests.Foundation.Kernels;

public class ModeKernelTests
{
    private static readonly ModeLayout Layout = new(32, 32 / Math.PI);
    private static readonly (int Mode, int Ring)[] All = ModeTwins.Modes(Layout);

    public static TheoryData<int, bool> Cases =>
        new() { { 1, false }, { 1, true }, { 6, false }, { 6, true }, { 9, true } };

    [Fact]
    public void TheLayoutHoldsOneOfEachConjugatePair()
    {
        var modes = All.Select(m => (X: Layout.CyclesX[m.Mode], Y: Layout.CyclesY[m.Mode])).ToHashSet();
        int inRing = Enumerable.Range(0, 21 * 21)
            .Count(i => double.Hypot((i % 21) - 10, (i / 21) - 10) is >= 1.5 and < 9);
        Assert.Equal(inRing / 2, modes.Count);
        Assert.DoesNotContain(modes, m => modes.Contains((-m.X, -m.Y)));
        Assert.Equal(inRing, Layout.NodeModes.Sum(), 1e-9);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void CrossPowerMatchesItsTwin(int channels, bool wide)
    {
        float[] modes = ModeTwins.RandomModes(Layout, channels, 1);
        double[] expected = new double[Layout.Nodes * channels * channels], actual = new double[expected.Length];
        ModeTwins.CrossPower(Layout, All, modes, channels, expected);
        if (wide)
        {
            CrossPower.Sum<Lanes16>(Layout, modes, channels, actual);
        }
        else
        {
            CrossPower.Sum<Lanes8>(Layout, modes, channels, actual);
        }

        Close.All(expected, actual, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void FilteringMatchesItsTwin(int channels, bool wide)
    {
        float[] modes = ModeTwins.RandomModes(Layout, channels, 2);
        float[][] filters = [ModeTwins.Noise(Layout.Nodes * channels, 3), ModeTwins.Noise(Layout.Nodes * channels, 4)];
        float[] expected = new float[4 * Layout.Count], actual = new float[expected.Length];
        ModeTwins.Filter(Layout, All, modes, filters, expected);
        if (wide)
        {
            ModeFilter.Apply<Lanes16>(Layout, modes, filters[0], filters[1], actual);
        }
        else
        {
            ModeFilter.Apply<Lanes8>(Layout, modes, filters[0], filters[1], actual);
        }

        Close.All(expected, actual, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void SubtractionMatchesItsTwinForEveryBatchSize(int channels, bool wide)
    {
        for (int objects = 1; objects <= ModeSubtraction.Batch; objects++)
        {
            double[] positions = [.. ModeTwins.Noise(2 * objects, objects).Select(x => 16.0 + (16 * x))];
            float[] signals = ModeTwins.Noise(objects * Layout.Nodes * channels, 5);
            float[] expected = ModeTwins.RandomModes(Layout, channels, 6), actual = [.. expected];
            ModeTwins.Subtract(Layout, All, positions, signals, expected);
            if (wide)
            {
                ModeSubtraction.Subtract<Lanes16>(Layout, positions, signals, actual);
            }
            else
            {
                ModeSubtraction.Subtract<Lanes8>(Layout, positions, signals, actual);
            }

            Close.All(expected, actual, 3e-5);
        }
    }

    [Theory]
    [InlineData(3)]
    [InlineData(11)]
    public void TheForwardTransformIsTheDirectSumForPairedAndLoneChannels(int channels)
    {
        const int Size = 32;
        int lanes = Sums.Padded(channels);
        using var grid = new LaneGrid(Size, lanes);
        using var transform = new PairTransform(Layout, channels);
        float[] values = ModeTwins.Noise(Size * Size * lanes, 7), weights = ModeTwins.Noise(Size * Size, 8);
        float[] scales = [.. Layout.LowShare.Zip(Layout.HighShare, (low, high) => low + (2 * high))];
        float[] expected = new float[2 * Layout.Count * channels], actual = new float[expected.Length];
        for (int y = 0; y < Size; y++)
        {
            values.AsSpan(y * Size * lanes, Size * lanes).CopyTo(grid.Row(y));
        }

        foreach (var (mode, c) in All.SelectMany(m => Enumerable.Range(0, channels).Select(c => (m.Mode, c))))
        {
            ModeTwins.Write(expected, mode, c, channels, scales[mode] * Enumerable.Range(0, Size * Size).Aggregate(
                Complex.Zero, (sum, i) =>
                    sum + (values[(lanes * i) + c] * weights[i] * ModeTwins.Phase(Layout, mode, i % Size, i / Size))));
        }

        transform.Forward((y, strip) => grid.WriteStrip(y, weights, channels, strip), scales, actual);
        Close.All(expected, actual, 1e-5);
    }

    [Fact]
    public void TheBackwardTransformIsTheDirectSum()
    {
        const int Size = 32;
        using var transform = new PairTransform(Layout, 2);
        float[] modes = ModeTwins.RandomModes(Layout, 2, 9);
        using var maps = new PlaneStack(Size, 2);
        float[] Pick(int channel) => [.. Enumerable.Range(0, 2 * Layout.Nodes).Select(i => i % 2 == channel ? 1f : 0)];
        IEnumerable<float> Direct(int channel) => Enumerable.Range(0, Size * Size).Select(i => (float)All.Sum(m =>
            2 * (ModeTwins.Read(modes, m.Mode, channel, 2)
                / ModeTwins.Phase(Layout, m.Mode, i % Size, i / Size)).Real));

        ModeFilter.Apply(Layout, modes, Pick(0), Pick(1), transform.Packed);
        transform.Backward(maps[0], maps[1]);
        Assert.All([0, 1], c =>
            Close.All(Direct(c), Enumerable.Range(0, Size * Size).Select(i => maps[c][i % Size, i / Size]), 1e-5));
    }
}
