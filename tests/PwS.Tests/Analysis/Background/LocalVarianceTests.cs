using PwS.Analysis.Background;
using PwS.Analysis.Patches;
using PwS.Foundation.Kernels;

namespace PwS.Tests.Analysis.Background;

/// <summary>On white noise, whose samples are one cell each, with a known variance at every place.</summary>
public sealed class LocalVarianceTests : IDisposable
{
    private const int Size = 256, Tile = PeakScan.Tile;

    private readonly PlaneStack _planes = new(Size, 1);
    private readonly UsableCells _usable = new(Size);

    [Fact]
    public void AnEvenMapKeepsOneVarianceAndLittleDoubt()
    {
        LocalVariance fitted = Fit((_, _) => 2);
        Assert.All(Places().Select(at => fitted.At(_planes[0], at.X, at.Y)), level =>
        {
            Assert.Equal(4, level.Variance, 0.2);
            Assert.InRange(level.Uncertainty, 0, 0.002);
        });
    }

    [Fact]
    public void ASlowChangeIsFollowed()
    {
        static double Deviation(int x, int y) => Math.Exp((x + y - Size) / 200.0);
        LocalVariance fitted = Fit(Deviation);
        double[] misses =
            [.. Places().Select(at =>
                Math.Log(fitted.At(_planes[0], at.X, at.Y).Variance / Math.Pow(Deviation(at.X, at.Y), 2)))];
        Assert.InRange(Math.Sqrt(misses.Average(miss => miss * miss)), 0, 0.08);
    }

    [Theory]
    [InlineData(6)]
    [InlineData(1000)]
    public void APeakIsNotItsOwnBackground(float height)
    {
        LocalVariance fitted = Fit((_, _) => 1, map => map.Row(100)[100] = height);
        Assert.Equal(1, fitted.At(_planes[0], 100, 100).Variance, 0.06);
        Assert.Equal(1, fitted.At(_planes[0], 112, 100).Variance, 0.06);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(9)]
    [InlineData(25)]
    [InlineData(400)]
    public void TheClutterRoundAPeakIsTheSameOnEveryRowAndOnFewerEvenByAnEdge(double area)
    {
        foreach (int place in new[] { 100, 3, Size - 4 })
        {
            LocalVariance fitted = Fit((_, _) => 2, map => map.Row(place)[place] = 1e4f, area: area);
            Assert.Equal(4, fitted.At(_planes[0], place, place).Clutter, place == 100 ? 0.8 : 1.3);
        }
    }

    [Fact]
    public void AnExpectedPatternIsUsedWhereTheWindowsAreTooWideToSeeIt()
    {
        static double Deviation(int x, int _) => x / (2 * Tile) % 2 == 0 ? 1 : 3;
        LocalVariance fitted = Fit(Deviation, expected: true);
        Assert.Equal(1, fitted.At(_planes[0], 104, 128).Variance, 0.1);
        Assert.Equal(9, fitted.At(_planes[0], 120, 128).Variance, 0.9);
    }

    public void Dispose()
    {
        _planes.Dispose();
        _usable.Dispose();
    }

    private static IEnumerable<(int X, int Y)> Places() =>
        Enumerable.Range(0, 49).Select(i => (40 + (i % 7 * 29), 40 + (i / 7 * 29)));

    private LocalVariance Fit(
        Func<int, int, double> deviation, Action<PlaneMap>? edit = null, bool expected = false, double area = 1)
    {
        var (map, random, tiles) = (_planes[0], new Random(1), Size / Tile);
        for (int i = 0; i < Size * Size; i++)
        {
            map.Row(i / Size)[i % Size] =
                (float)MathNet.Numerics.Distributions.Normal.Sample(random, 0, deviation(i % Size, i / Size));
        }

        edit?.Invoke(map);
        float[] power = new float[tiles * tiles], pattern = new float[power.Length];
        for (int i = 0; i < Size * Size; i++)
        {
            int x = i % Size, y = i / Size, tile = (y / Tile * tiles) + (x / Tile);
            power[tile] += x is 0 or Size - 1 || y is 0 or Size - 1 ? 0 : map[x, y] * map[x, y];
            pattern[tile] = expected ? (float)Math.Pow(deviation(x, y), 2) : 1;
        }

        _usable.Mark(new CellState[Size * Size], edge: 1);
        var variance = new LocalVariance(Size, _usable, new(Size));
        variance.Fit(power, pattern, area, new float[] { 1, 1 });
        return variance;
    }
}
