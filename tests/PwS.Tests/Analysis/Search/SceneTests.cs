using PwS.Analysis.Likelihood;
using PwS.Analysis.Search;
using PwS.Foundation.Kernels;
using PwS.Tests.Support;
using PwS.Tests.Twins;

namespace PwS.Tests.Analysis.Search;

public class SceneTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(8)]
    public void AChangeThatIsNotPaintedWouldHardlyShow(double major)
    {
        using var grid = new SourceGrid(fluxJy: 3);
        using var field = new LoadedField(grid.Sky);
        var (scene, likelihood, detection) = (field.Residual.Scene, field.Residual.Likelihood, field.Detections[0]);
        var (before, random) = (detection.Fit, new Random(1));
        var after = before.Object with { X = before.Object.X + 0.2, Extent = new(major, major / 3, 1) };
        detection.Update(new LocalFit(new(after, before.Snr, before.Curvature), default, 1, 0));

        float[] painted = new float[likelihood.Bank.Lanes], whole = new float[painted.Length];
        var (plain, skipped) = (new Cutout(likelihood.Bank), 0);
        for (int i = 0; i < 300; i++)
        {
            const int Reach = 3;
            var (sin, cos) = Math.SinCos(random.NextDouble() * Math.Tau);
            double distance = random.NextDouble() * detection.ChangeReach;
            double x = after.X + (distance * cos), y = after.Y + (distance * sin);
            skipped += detection.ChangeShows(x, y, Reach) ? 0 : 1;
            using IsolatedPeak data = scene.Isolate(x, y, Reach, own: null);
            data.Cutout.Read(x, y, painted);
            plain.Cut(likelihood.Maps, x, y, Reach);
            plain.Add(detection.Subtracted, 1);
            plain.Add(detection.Current, -1);
            plain.Read(x, y, whole);
            Sums.AddScaled(painted, -1, whole);
            Assert.InRange(Sums.Normalise(whole), 0, 0.101);
        }

        Assert.InRange(skipped, 15, 285);
    }
}
