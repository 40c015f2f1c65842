using System.Numerics;
using PwS.Foundation.Kernels;
using PwS.Tests.Support;
using PwS.Tests.Twins;

namespace PwS.Tests.Foundation.Kernels;

public class ModeKernelTests
{
    /// <summary>Its modes fill one band and start another.</summary>
    private const int Size = 64;

    private static readonly ModeLayout Layout = new(Size, Size / Math.PI);
    private static readonly (int Mode, int Ring)[] All = ModeTwins.Modes(Layout);

    public static TheoryData<int, bool> Cases =>
        new() { { 1, false }, { 1, true }, { 6, false }, { 6, true }, { 9, true } };

    [Fact]
    public void TheLayoutHoldsOneOfEachConjugatePair()
    {
        var modes = All.Select(m => (X: Layout.CyclesX[m.Mode], Y: Layout.CyclesY[m.Mode])).ToHashSet();
        int inRing = Enumerable.Range(0, 41 * 41)
            .Count(i => double.Hypot((i % 41) - 20, (i / 41) - 20) is >= 1.5 and < 19.5);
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
        using var rows = new RadialRows(Layout, [.. filters[0], .. filters[1]], channels);
        var lines = new float[2 * Size * LineTransform.Pitch];
        for (int band = 0; band < Layout.Bands.Length; band++)
        {
            if (wide)
            {
                ModeFilter.Apply<Lanes16>(Layout, band, modes, rows, (0, 1), lines);
            }
            else
            {
                ModeFilter.Apply<Lanes8>(Layout, band, modes, rows, (0, 1), lines);
            }

            foreach (var (mode, _) in All.Where(m => (int)Layout.CyclesY[m.Mode] / ModeLayout.Block == band))
            {
                for (int map = 0; map < 2; map++)
                {
                    int at = (((map * Size) + ((int)Layout.CyclesX[mode] & (Size - 1))) * LineTransform.Pitch)
                        + (mode % ModeLayout.Block);
                    ModeTwins.Write(actual, mode, map, 2, new(lines[at], lines[at + LineTransform.Lines]));
                }
            }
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
        int lanes = Sums.Padded(channels);
        using var grid = new LaneGrid(Size, lanes);
        using var transform = new ForwardTransform(Layout, channels);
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

        transform.Apply(grid, weights, scales, actual);
        Close.All(expected, actual, 1e-5);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void TheBackwardTransformIsTheDirectSumForAnyNumberOfMaps(int count)
    {
        using var transform = new BackwardTransform(Layout, count);
        float[] modes = ModeTwins.RandomModes(Layout, count, 9);
        using var maps = new PlaneStack(Size, count);
        IEnumerable<float> Pick(int channel) =>
            Enumerable.Range(0, count * Layout.Nodes).Select(i => i % count == channel ? 1f : 0);
        IEnumerable<float> Direct(int channel) => Enumerable.Range(0, Size * Size).Select(i => (float)All.Sum(m =>
            2 * (ModeTwins.Read(modes, m.Mode, channel, count)
                / ModeTwins.Phase(Layout, m.Mode, i % Size, i / Size)).Real));

        transform.Apply(
            modes, [.. Enumerable.Range(0, count).SelectMany(Pick)], (map, strip) => strip.CopyTo(maps[map]));
        for (int c = 0; c < count; c++)
        {
            float[] map = [.. Enumerable.Range(0, Size * Size).Select(i => maps[c][i % Size, i / Size])];
            Close.All(Direct(c), map, 1e-5);
        }
    }

    [Fact]
    public void MoreMapsThanABackwardTransformHasRoomForAreRefused()
    {
        using var transform = new BackwardTransform(Layout, 1);
        Assert.Throws<ArgumentOutOfRangeException>(() =>
            transform.Apply(ModeTwins.RandomModes(Layout, 1, 9), new float[2 * Layout.Nodes], (_, _) => { }));
    }

    [Theory]
    [InlineData(8)]
    [InlineData(16)]
    public void OnlyTheNamedLanesOfARunOfCellsMustBeNearOne(int lanes)
    {
        using var grid = new LaneGrid(Size, lanes);
        for (int lane = 0; lane < lanes; lane++)
        {
            grid.Row(3).Fill(1.09f);
            grid.Cell(20, 3)[lane] = lane % 2 == 0 ? 1.11f : 0.89f;
            Assert.False(grid.AreNearOne(16, 3, 5, 1UL << lane, 0.1f));
            Assert.True(grid.AreNearOne(16, 3, 5, ~(1UL << lane), 0.1f));
            Assert.True(grid.AreNearOne(16, 3, 4, ulong.MaxValue, 0.1f));
        }
    }
}
