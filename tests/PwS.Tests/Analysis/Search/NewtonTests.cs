using CsCheck;
using PwS.Analysis.Likelihood;
using PwS.Analysis.Search;
using PwS.Foundation.Configuration;
using PwS.Foundation.Kernels;
using PwS.Tests.Support;
using PwS.Tests.Twins;
using PwS.Workflows.Simulate;

namespace PwS.Tests.Analysis.Search;

public class NewtonTests
{
    /// <summary>Every start is tried on a wall, on a saddle or inside, and the top may lie beyond the box.</summary>
    [Fact]
    public void ItEndsAsHighAsAPlainGridOverTheBox() =>
        Gen.Select(Gen.Double[-1.6, 1.6], Gen.Double[-1.3, 1.3], Gen.Double[-1.3, 1.3]).Check(200, (top, x, y) =>
        {
            var ridge = new Ridge(top);
            double[] point = [x, y], slopes = new double[6];
            Newton.Maximise(ref ridge, point, limit: 1, stride: 1, tolerance: 1e-8);
            double best = Enumerable.Range(0, 101 * 101)
                .Max(i => ridge.At([(i % 101 / 50.0) - 1, (i / 101 / 50.0) - 1], slopes));
            Assert.All(point, coordinate => Assert.InRange(coordinate, -1, 1));
            Assert.InRange(ridge.At(point, slopes), best - 1e-6, 0);
        });

    [Fact]
    public void FitsInTurnLeaveLittleForPowellsMethodOrAPlainGrid()
    {
        using var field =
            new LoadedField(new(new SkyRecipe { Field = new() { Width = 400, Height = 400 }, Density = 3 }));
        PeakFitter separate = new(field.Residual.Likelihood, FitMethod.Separate);
        PeakFitter full = new(field.Residual.Likelihood, FitMethod.Full);
        List<double> gains = [];

        // A cluster's temperature is set after its fit, and not to raise its S/N.
        foreach (Detection detection in field.Detections.Where(each => each.Fit.Object.Shape[Shape.Radius] == 0))
        {
            var space = field.Plan.Models[detection.Fit.Object.Class].Detection;
            var start = detection.Fit.Object with { X = detection.Fit.Object.X + 0.4, Shape = space.Median };
            using IsolatedPeak data = field.Residual.Fitter.Isolate(start, detection);
            Fit ours = separate.Maximise(data.Cutout, start, new(1, space));
            double best = Math.Max(full.Maximise(data.Cutout, start, new(1, space)).Snr, BestOnGrid(data, ours.Object));
            gains.Add(((best * best) - (ours.Snr * ours.Snr)) / 2);
        }

        Assert.InRange(gains.Count, 50, int.MaxValue);
        Assert.InRange(gains.Max(), 0, 0.1);

        double BestOnGrid(IsolatedPeak data, SourceParameters peak)
        {
            var filter = field.Residual.Likelihood.Classes[peak.Class];
            float[] outputs = new float[filter.Bank.Lanes], unit = new float[filter.Bank.Lanes];
            data.Cutout.Read(peak.X, peak.Y, outputs);
            return filter.Model.Detection.Axes is not [var first, var second]
                ? 0
                : Enumerable.Range(0, 41 * 41).Max(i =>
            {
                Shape shape = peak.Shape;
                shape[first.Slot] = first.Value(first.At((i % 41 / 20.0) - 1));
                shape[second.Slot] = second.Value(second.At((i / 41 / 20.0) - 1));
                filter.Unit(shape, unit);
                return Sums.Dot(unit, outputs);
            });
        }
    }

    /// <summary>A narrow ridge along y = x²/2, which is highest at some x.</summary>
    private readonly struct Ridge(double top) : ISmoothObjective
    {
        public double At(scoped ReadOnlySpan<double> point, scoped Span<double> slopes)
        {
            double x = point[0], off = point[1] - (x * x / 2);
            (slopes[0], slopes[1]) = ((100 * off * x) - (x - top), -100 * off);
            (slopes[2], slopes[3], slopes[4], slopes[5]) = ((100 * (off - (x * x))) - 1, 100 * x, 100 * x, -100);
            return (-50 * off * off) - ((x - top) * (x - top) / 2);
        }
    }
}
