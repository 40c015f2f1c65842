using PwS.Analysis.Search;

namespace PwS.Tests.Analysis.Search;

public class InfluencesTests
{
    [Fact]
    public void ThoseThatReachAPeakAreFoundInOrderAtEveryCount()
    {
        var (influences, random) = (new Influences(), new Random(1));
        List<(double X, double Y, double Reach)> all = [];
        for (int count = 1; count < 300; count++)
        {
            all.Add((100 * random.NextDouble(), 100 * random.NextDouble(), 30 * random.NextDouble()));
            influences.Set(count - 1, all[^1].X, all[^1].Y, all[^1].Reach, 2);
            List<int> found = [];
            for (int i = -1; (i = influences.Next(i + 1, count, 40, 55, 3)) < count;)
            {
                found.Add(i);
            }

            Assert.Equal(
                Enumerable.Range(0, count).Where(i => double.Hypot(all[i].X - 40, all[i].Y - 55) < all[i].Reach + 6),
                found);
        }
    }
}
