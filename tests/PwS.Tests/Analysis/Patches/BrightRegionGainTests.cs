using PwS.Analysis.Patches;
using PwS.Foundation.Kernels;

namespace PwS.Tests.Analysis.Patches;

public class BrightRegionGainTests
{
    private const int Size = 256;

    [Fact]
    public void AnEvenPatchIsLeftAlone() => Assert.All(Gains((_, _, _) => 1), gain => Assert.Equal(1, gain));

    [Fact]
    public void ACompactObjectIsLeftAloneHoweverBright() =>
        Assert.All(Gains((_, x, y) => double.Hypot(x - 120, y - 120) < 5 ? 1e6 : 1), gain => Assert.Equal(1, gain));

    [Fact]
    public void ARegionThatIsBrightInOneChannelIsTurnedDownToWhatIsTolerated()
    {
        float[] gains = Gains((channel, x, _) => channel == 1 && x >= 160 ? 20 : 1);
        Assert.Equal(1.8, 20 * gains[(128 * Size) + 235], 0.35);
        Assert.Equal(1, gains[(128 * Size) + 40], 1e-5);

        // Across a beam of three cells the gain changes by under a fifth.
        Assert.All(Enumerable.Range(128 * Size, Size - 3), i => Assert.InRange(gains[i + 3] / gains[i], 0.8, 1.02));
    }

    private static float[] Gains(Func<int, int, int, double> deviation)
    {
        using var grid = new LaneGrid(Size, 8);
        var random = new Random(1);
        for (int i = 0; i < 2 * Size * Size; i++)
        {
            int channel = i % 2, x = i / 2 % Size, y = i / 2 / Size;
            grid.Cell(x, y)[channel] = (float)(deviation(channel, x, y) * (random.NextDouble() - 0.5));
        }

        float[] weights = [.. Enumerable.Repeat(1f, Size * Size)];
        var roughness = new RoughnessMap(grid.Size, channels: 2);
        for (int row = 0; row < roughness.Side; row++)
        {
            roughness.Measure(grid, new CellState[Size * Size], row);
        }

        new BrightRegionGain(Size).Apply(roughness, weights);
        return weights;
    }
}
