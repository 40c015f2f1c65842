using PwS.Analysis.Search;

namespace PwS.Tests.Analysis.Search;

public class SweepTests
{
    [Theory]
    [InlineData(128)]
    [InlineData(512)]
    public void PeaksComeSquareBySquareButNeverBeforeAHigherOneNearThem(int size)
    {
        var random = new Random(size);
        List<Peak> peaks = Peak.Sort(
        [
            .. Enumerable.Range(0, size * size / 400)
                .Select(_ => new Peak(random.NextSingle(), random.Next(size), random.Next(size), random.Next(6), 1)),
        ]);
        Peak[] swept = Sweep.Order(peaks, size, peak => peak.Filter);
        Assert.Equal(peaks, swept.OrderByDescending(peak => peak.Snr));
        var near = swept.SelectMany((first, i) => swept[(i + 1)..].Select(second => (First: first, Second: second)))
            .Where(pair => Math.Max(Math.Abs(pair.First.X - pair.Second.X), Math.Abs(pair.First.Y - pair.Second.Y))
                <= pair.First.Filter + pair.Second.Filter).ToArray();
        Assert.NotEmpty(near);
        Assert.All(near, pair => Assert.True(pair.First.Snr > pair.Second.Snr));
        Assert.InRange(swept.Zip(swept[1..], (a, b) => double.Hypot(a.X - b.X, a.Y - b.Y)).Average(), 0, 50);
    }
}
