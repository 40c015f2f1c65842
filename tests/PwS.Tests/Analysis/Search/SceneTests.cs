using PwS.Analysis.Inference;
using PwS.Analysis.Likelihood;
using PwS.Analysis.Search;
using PwS.Foundation.Kernels;
using PwS.Tests.Support;
using PwS.Tests.Twins;
using PwS.Workflows.Simulate;

namespace PwS.Tests.Analysis.Search;

public class SceneTests
{
    [Theory]
    [InlineData(0.3, 0.5, 0, 3)]
    [InlineData(0.3, 0.2, 8, 4)]
    [InlineData(3, 0.2, 0, 3)]
    [InlineData(3, 0.2, 0, 9)]
    [InlineData(3, 0.2, 8, 7)]
    [InlineData(30, 0.1, 0, 3)]
    public void AChangeThatIsNotPaintedWouldHardlyShowAnywhereInTheCutout(
        double fluxJy, double shift, double major, int reach)
    {
        using var grid = new SourceGrid(fluxJy: fluxJy);
        using var field = new LoadedField(grid.Sky);
        var (scene, likelihood, detection) = (field.Residual.Scene, field.Residual.Likelihood, field.Detections[0]);
        var (before, random) = (detection.Fit, new Random(1));
        var after = before.Object with { X = before.Object.X + shift, Extent = new(major, major / 3, 1) };
        detection.Update(new LocalFit(new(after, before.Snr, before.Curvature), default, 1, 0));

        float[] painted = new float[likelihood.Bank.Lanes], whole = new float[painted.Length];
        var (plain, missed) = (new Cutout(likelihood.Bank), new List<float>());
        for (int i = 0; i < 300; i++)
        {
            var (sin, cos) = Math.SinCos(random.NextDouble() * Math.Tau);
            double distance = Math.Sqrt(random.NextDouble()) * (detection.ChangeReach + reach);
            double x = after.X + (distance * cos), y = after.Y + (distance * sin);
            using IsolatedPeak data = scene.Isolate(x, y, reach, own: null);
            plain.Cut(likelihood.Maps, x, y, reach);
            plain.Add(detection.Subtracted, 1);
            plain.Add(detection.Current, -1);
            int side = (2 * reach) + 1;
            missed.Add(Enumerable.Range(0, side * side).Max(cell =>
            {
                double atX = x - reach + (cell % side), atY = y - reach + (cell / side);
                data.Cutout.Read(atX, atY, painted);
                plain.Read(atX, atY, whole);
                Sums.AddScaled(painted, -1, whole);
                return Sums.Normalise(whole);
            }));
        }

        Assert.InRange(missed.Max(), 0.01, 0.25);
    }

    /// <summary>The local variance is measured on the maps, and would take such a change for background.</summary>
    [Fact]
    public void NoLargeChangeIsLeftInTheMapsOfAZone()
    {
        using var sky = new SimulatedSky(
            new() { Kind = SkyKind.Realistic, Seed = 5, Density = 3, Field = new() { LatitudeDegrees = 12 } });
        var plan = new SearchPlan(new(sky.Survey.Channels, []), sky.Classes, sky.Settings);
        using Extractor extractor = plan.CreateExtractor();
        foreach (Residual residual in plan.Patches.Select(patch => extractor.Extract(patch, out _)!))
        {
            Detection[] own = Array.FindAll(
                residual.Scene.Detections.ToArray(), each => residual.Covers(each.Fit.Object.X, each.Fit.Object.Y));
            Assert.NotEmpty(own);
            Assert.All(own, each => Assert.InRange(each.BareChange, 0, 7));
        }
    }
}
