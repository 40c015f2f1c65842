using PwS.Analysis.Inference;
using PwS.Foundation.Configuration;
using PwS.Model.Painting;
using PwS.Tests.Support;
using PwS.Workflows.Simulate;

namespace PwS.Tests.Analysis.Search;

/// <summary>Classes whose templates differ far more, across their priors, than the presets' do.</summary>
public class WidePriorTests
{
    private const string Radio = "spectrum = 'radio'\nalpha = { prior = 'uniform', min = -3, max = 3 }\n"
        + "beta = { prior = 'uniform', min = -1, max = 1 }";

    private const string TwoModes = "spectrum = 'radio'\nbeta = { prior = 'uniform', min = -0.3, max = 0.3 }\n"
        + "alpha = { prior = 'mixture', mean1 = -1, sigma1 = 0.05, mean2 = 1.5, sigma2 = 0.05 }";

    private const string Greybody = "spectrum = 'greybody'\nbeta = { prior = 'uniform', min = -2, max = 5 }\n"
        + "temperature = { prior = 'uniform', min = 1, max = 10000 }";

    [Theory]
    [InlineData(Radio)]
    [InlineData(TwoModes)]
    public void BrightObjectsUnlikeTheMedianTemplateAreAllFound(string keys)
    {
        foreach (int seed in Enumerable.Range(1, 12))
        {
            var random = new Random(seed);
            using SimulatedSky sky = Sky(keys, seed);
            SkyObject[] objects = Lattice(sky, _ => 2 * Math.Pow(30, random.NextDouble()), each => each with
            {
                Spectral = [random.Next(2) == 0 ? -1 : 1.5, 0.6 * (random.NextDouble() - 0.5)],
            });
            var found = new Found(sky);
            Assert.All(objects, each => Assert.Equal(1, found["FLUX", found.RowOf(each)] / each.Amplitude, 0.2));
        }
    }

    [Fact]
    public void AFitLeavesARadiusOfZero()
    {
        using SimulatedSky sky = Sky("spectrum = 'flat'\nradius = { prior = 'uniform', min = 0, max = 100 }");
        int count = 0;
        SkyObject[] objects = Lattice(sky, _ => 5, each => each with { RadiusArcmin = 0.6 + (0.06 * count++) });
        var found = new Found(sky);
        Assert.All(objects, each => Assert.Equal(each.RadiusArcmin, found["THETA_S_ML", found.RowOf(each)], 0.3));
    }

    [Theory]
    [InlineData(60)]
    [InlineData(120)]
    [InlineData(180)]
    public void FitAndPosteriorFindACoolSpectrumUnderAPriorOfThousandsOfKelvin(double flux)
    {
        using SimulatedSky sky = Sky(Greybody);
        SkyObject cool = sky.Object("x", 120, 45, flux) with { Spectral = [1.8, 11] };
        sky.Add(cool);
        var found = new Found(sky);
        int row = found.RowOf(cool);
        Assert.Equal(11, found["TEMPERATURE_ML", row], 0.5);
        Assert.Equal(11, found["TEMPERATURE", row], 0.5);
        Assert.Equal(1, found["FLUX", row] / flux, 0.05);
    }

    /// <summary>The filters null whatever spectrum has the most power, as they do the Galaxy's dust.</summary>
    [Theory]
    [InlineData(Greybody, 1.8, 11)]
    [InlineData(Greybody, 4.5, 6)]
    [InlineData(Radio, 2.9, -0.95)]
    public void ACrowdOfOneOddSpectrumIsNotTakenForBackground(string keys, double first, double second)
    {
        foreach (int seed in Enumerable.Range(1, 3))
        {
            using SimulatedSky sky = Sky(keys, seed);
            SkyObject[] objects = Lattice(sky, i => 30 + (10 * i), each => each with { Spectral = [first, second] });
            var found = new Found(sky);
            Assert.All(objects, each => Assert.Equal(1, found["FLUX", found.RowOf(each)] / each.Amplitude, 0.1));
        }
    }

    /// <summary>Dust's filters see them better than the radio preset's, which lie in its prior's bulk.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void BrightSourcesInTheTailOfTheRadioPriorAreRadioSources(int seed)
    {
        var random = new Random(seed);
        using var sky = new SimulatedSky(SmallField(seed));
        SkyObject[] objects = Lattice(sky, _ => Math.Pow(10, random.NextDouble()), each => each with
        {
            Spectral = [random.Next(2) == 0 ? -1 : 1.5, 0.3 * (random.NextDouble() - 0.5)],
        }, "radio");
        var found = new Found(sky);
        Assert.All(objects, each => Assert.Equal("radio", found.Table.Texts("CLASS")[found.RowOf(each)]));
        Assert.All(objects, each => Assert.Equal(1, found["FLUX", found.RowOf(each)] / each.Amplitude, 0.05));
    }

    [Fact]
    public void HopelessPeaksHaveErrorsOfSomeWidth()
    {
        using SimulatedSky sky =
            Sky("spectrum = 'radio'\nbeta = 0\nalpha = { prior = 'uniform', min = -20, max = 20 }");
        double[] errors = new Found(sky).Table.Numbers("ALPHA_ERR");
        Assert.NotEmpty(errors);
        Assert.All(errors, error => Assert.InRange(error, 0.01, 20));
    }

    /// <summary>Near the gap between a prior's modes, a bright object's posterior is too thin to be found.</summary>
    [Fact]
    public void AnIntegralThatFailsIsFlagged()
    {
        using SimulatedSky sky = Sky(TwoModes);
        int count = 0;
        SkyObject[] objects = Lattice(sky, _ => 30, each => each with { Spectral = [1.5 - (0.012 * count++), 0] });
        var found = new Found(sky);
        var isFlagged = objects.ToLookup(each => found.Has(found.RowOf(each), RowFlags.Unconverged));
        Assert.NotEmpty(isFlagged[true]);
        Assert.NotEmpty(isFlagged[false]);
        Assert.All(isFlagged[false], each => found.Expect("ALPHA", found.RowOf(each), each.Spectral[0]));
    }

    private static SkyRecipe SmallField(int seed) =>
        new() { Seed = seed, Density = 0, Field = new() { Width = 192, Height = 192 } };

    private static SimulatedSky Sky(string keys, int seed = 1) => new(SmallField(seed) with
    {
        Classes = RunFile.Parse(
            "[[class]]\nname = 'x'\nprofile = 'point'\ndensity_per_sr = 2500\n"
                + $"amplitude = {{ prior = 'power-law', slope = 1.3, min = 0.3, max = 200 }}\n{keys}", "/").Classes,
    });

    /// <summary>Adds sixteen objects, about a degree apart.</summary>
    private static SkyObject[] Lattice(
        SimulatedSky sky, Func<int, double> flux, Func<SkyObject, SkyObject> shape, string name = "x")
    {
        SkyObject[] objects =
        [
            .. Enumerable.Range(0, 16)
                .Select(i => shape(sky.Object(name, 117.9 + (i % 4 * 1.4), 43.5 + (i / 4), flux(i)))),
        ];
        sky.Add(objects);
        return objects;
    }
}
