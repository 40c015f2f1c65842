using PwS.Analysis.Likelihood;
using PwS.Foundation.Kernels;
using PwS.Tests.Support;
using PwS.Tests.Twins;

namespace PwS.Tests.Analysis.Likelihood;

public sealed class LikelihoodTests : IDisposable
{
    private readonly LoadedField _field = new(new(new() { Field = new() { Width = 400, Height = 400 }, Seed = 3 }));

    private PatchLikelihood Patch => _field.Residual.Likelihood;

    /// <summary>
    /// The basis may miss 0.3% of a template's (S/N)², which moves an S/N by 0.055 rms; filters that are linear between
    /// nodes add a little more.
    /// </summary>
    [Fact]
    public void TheFastLikelihoodIsTheDirectSumOverModes()
    {
        var (direct, random, cutout) = (new DirectLikelihood(Patch), new Random(1), new Cutout(Patch.Bank));
        float[] template = new float[Patch.Bank.Lanes], outputs = new float[Patch.Bank.Lanes];
        for (int i = 0; i < 18; i++)
        {
            SourceParameters source = Draw(i % 3, random);
            var (cross, self) = direct.Sums(source);
            cutout.Cut(Patch.Maps, source.X, source.Y, 1);
            cutout.Read(source.X, source.Y, outputs);
            Patch.Classes[source.Class].Template(source.Shape, template);
            Assert.Equal(1, Math.Sqrt(Sums.Dot(template, template) / self), 0.01);
            Assert.Equal(cross / Math.Sqrt(self), Sums.Dot(template, outputs) / Math.Sqrt(self), 0.2);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void TheCrossTermIsWhatAnObjectAddsToTheFilteredMaps(int classIndex)
    {
        SourceParameters source = Draw(classIndex, new(classIndex));
        float[] unit = new float[Patch.Bank.Lanes], before = new float[unit.Length], after = new float[unit.Length];
        source = source with { Amplitude = 1000 / Patch.Classes[classIndex].Unit(source.Shape, unit) };
        Cutout predicted = new(Patch.Bank), actual = new(Patch.Bank);
        var response = new Response(Patch);
        response.Reset(source);
        predicted.Cut(Patch.Maps, source.X, source.Y, Cutout.MaxReach);
        predicted.Add(response, 1);

        Patch.Subtract([source with { Amplitude = -source.Amplitude }], Patch.Image.Modes);
        Patch.Maps.Refresh();
        actual.Cut(Patch.Maps, source.X, source.Y, Cutout.MaxReach);
        foreach (double offset in new[] { 0, 0.7, 2.5, 6 })
        {
            predicted.Read(source.X + offset, source.Y - offset, before);
            actual.Read(source.X + offset, source.Y - offset, after);
            Assert.All(before.Zip(after), pair => Assert.Equal(pair.First, pair.Second, 2.0));
        }

        actual.Read(source.X, source.Y, after);
        Assert.Equal(1000, Sums.Dot(unit, after), 5.0);
    }

    [Fact]
    public void TheResidualAtAFewPlacesIsWhatACutoutShows()
    {
        var (scene, fit) = (_field.Residual.Scene, _field.Detections[0].Fit);
        var (x, y, lanes) = (fit.Object.X, fit.Object.Y, Patch.Bank.Lanes);
        (double X, double Y)[] places = [(x, y), (x + 1.3, y), (x - 2.6, y + 0.4)];
        float[] before = new float[3 * lanes], after = new float[3 * lanes], expected = new float[3 * lanes];
        scene.Read(places, 3, before);
        _field.Detections[0].GiveUp();
        scene.Read(places, 3, after);
        using var data = scene.Isolate(x, y, 3, own: null);
        for (int i = 0; i < places.Length; i++)
        {
            data.Cutout.Read(places[i].X, places[i].Y, expected.AsSpan(i * lanes));
        }

        Assert.InRange(after.Zip(before, (a, b) => Math.Abs(a - b)).Max(), 0.3 * fit.Snr, 1.1 * fit.Snr);
        Close.All(expected, after, 3e-3);
    }

    public void Dispose() => _field.Dispose();

    private SourceParameters Draw(int classIndex, Random random)
    {
        ShapeSpace space = Patch.Classes[classIndex].Model.Detection;
        Shape shape = space.Median;
        Array.ForEach(space.Axes, axis => shape[axis.Slot] = axis.Prior.Quantile(random.NextDouble()));
        return new(classIndex, 120 + (270 * random.NextDouble()), 120 + (270 * random.NextDouble()), 1, shape);
    }
}
