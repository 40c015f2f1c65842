using PwS.Analysis.Search;

namespace PwS.Tests.Analysis.Search;

public class InfluencesTests
{
    [Fact]
    public void ThoseThatReachAPeakAreFoundInOrderAtEveryCount()
    {
        var (influences, random) = (new Influences(), new Random(1));
        List<(double X, double Y, double Reach, double Factor)> all = [];
        double Place() => (560 * random.NextDouble()) - 24;
        for (int count = 1; count < 600; count++)
        {
            // One is added, and an earlier one moves. Some lie off the patch, and some peaks are very wide.
            all.Add(default);
            foreach (int i in new[] { count - 1, random.Next(count) })
            {
                all[i] = (Place(), Place(), 60 * random.NextDouble(), 4 * random.NextDouble());
                influences.Set(i, all[i].X, all[i].Y, all[i].Reach, all[i].Factor);
            }

            var (x, y, width) = ((float)Place(), (float)Place(), 30 * MathF.Pow(random.NextSingle(), 2));
            int among = count - random.Next(2);
            List<int> found = [];
            foreach (int i in influences.Near(among, x, y, width))
            {
                found.Add(i);
            }

            Assert.Equal(
                Enumerable.Range(0, among)
                    .Where(i => double.Hypot(all[i].X - x, all[i].Y - y) < all[i].Reach + (all[i].Factor * width)),
                found);
        }
    }
}
