using PwS.Analysis.Inference;
using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Foundation.Configuration;
using PwS.Model.Painting;
using PwS.Model.Sources;
using PwS.Output.Catalogues;
using PwS.Tests.Support;
using PwS.Workflows.Simulate;

namespace PwS.Tests.Workflows.Detect;

public class SearchTests
{
    private static readonly SkyRecipe Field = Found.Blank with { Density = 1, Seed = 5 };

    [Fact]
    public void AFullSkyIsTheSameAtAnyThreadCountWithOneRowForEachObjectOnABorderOrAPole()
    {
        using var sky = new SimulatedSky(new() { Nside = 128, Density = 0, Channels = [.. ChannelRecipe.Hfi.Take(3)] });
        var plan = new SearchPlan(sky.Survey, sky.Classes, sky.Settings);
        SkyObject[] objects =
        [
            .. plan.Patches.Skip(1).SkipLast(1).Select(patch => patch.Zone)
                .Select(zone => sky.Object("radio", zone.West * 180 / Math.PI, zone.South * 180 / Math.PI, 20)),
            sky.Object("radio", 0, 90, 20), sky.Object("radio", 0, -90, 20),
        ];
        sky.Add(objects);
        Table one = plan.Run(1), three = plan.Run(3);
        Assert.All(one.Columns.OfType<NumberColumn>(), column =>
            Assert.Equal(column.Values, three.Numbers(column.Name)));
        var found = new Found(one);
        Assert.All(objects, each => found.Expect("FLUX", Assert.Single(found.Near(each.Position, 120)), 20));
    }

    [Theory]
    [InlineData("sz")]
    [InlineData("flat")]
    public void AClassHasTheSameRowsWhetherOrNotTheOthersAreReported(string name)
    {
        using var sky = new SimulatedSky(Field with { Kind = SkyKind.Realistic, Density = 3 });
        SourceClass radio = sky.Classes[1];
        SourceClass[] classes =
            [.. sky.Classes, radio with { Name = "flat", Kin = radio.Name, DensityPerSr = 3 * radio.DensityPerSr }];
        Found all = new(new SearchPlan(sky.Survey, classes, sky.Settings).Run(2));
        Found alone = new(new SearchPlan(sky.Survey, classes, sky.Settings, [name]).Run(2));
        int[] rows = [.. Enumerable.Range(0, all.Table.Count).Where(row => all.Table.Texts("CLASS")[row] == name)];
        Assert.True(rows.Length > 20 && all.Likely.Except(rows).Count() > 20);
        Assert.Equal(rows.Select(row => all["SNR", row]).Order(), alone.Table.Numbers("SNR").Order());
        Assert.All(rows.Index(), each => Assert.Equal(all["LN_ODDS", each.Item], alone["LN_ODDS", each.Index], 0.02));
    }

    [Fact]
    public void EveryParameterAndEveryChannelsFluxIsRecovered()
    {
        using var sky = new SimulatedSky(Found.Blank);
        SkyObject cluster = sky.Object("sz", 118, 43, 0.03) with { RadiusArcmin = 8 };
        SkyObject radio = sky.Object("radio", 122, 43, 2) with { Spectral = [0.2, -0.15] };
        SkyObject dusty = sky.Object("dusty", 120, 47, 40) with { Spectral = [1.4, 14] };
        sky.Add(cluster, radio, dusty);
        var found = new Found(sky);
        found.Expect("THETA_S", found.RowOf(cluster), 8);
        found.Expect("Y500", found.RowOf(cluster), 0.03 / 1.7964);
        found.Expect("ALPHA_ML", found.RowOf(radio), 0.2);
        found.Expect("BETA", found.RowOf(radio), -0.15);
        found.Expect("TEMPERATURE", found.RowOf(dusty), 14);
        Assert.True(double.IsNaN(found["FLUX", found.RowOf(cluster)])
            && double.IsNaN(found["THETA_S", found.RowOf(radio)]));
        foreach (var (each, channel) in new[] { cluster, radio, dusty }.SelectMany(o =>
            sky.Recipes.Select(c => (o, c))))
        {
            found.Expect($"FLUX_{channel.Label}", found.RowOf(each),
                each.Amplitude * each.Class.Spectrum.FluxJy(channel.Ghz, each.Spectral));
        }
    }

    [Fact]
    public void NestedSamplingAndTheFullFitGiveTheSameSureObjects()
    {
        using var sky = new SimulatedSky(Field);
        var usual = new Found(sky);
        var other = new Found(sky, settings => settings with
        {
            Search = new() { Fit = FitMethod.Full, MinSnr = 5 },
            Inference = new() { Method = EvidenceMethod.Nested },
        });
        int[] sure = [.. usual.Likely.Where(row => usual["SNR", row] > 6)];
        Assert.True(sure.Length > 8);
        foreach (int row in sure)
        {
            int match = Assert.Single(other.Near(usual.Table.Directions()[row], 1));
            Assert.Equal(1, other["SNR", match] / usual["SNR", row], 0.01);
            Assert.Equal(usual["LN_EVIDENCE", row], other["LN_EVIDENCE", match],
                (5 * other["LN_EVIDENCE_ERR", match]) + (0.01 * usual["LN_EVIDENCE", row]));
        }
    }

    [Fact]
    public void ThePapersOddsShareTheEvidenceAndAcceptFewerRows()
    {
        using var sky = new SimulatedSky(Field with { Density = 2 });
        Found poisson = new(sky);
        Found paper = new(sky, settings => settings with { Inference = new() { Odds = OddsRule.Paper } });
        Assert.Equal(poisson.Table.Numbers("LN_EVIDENCE").Order(), paper.Table.Numbers("LN_EVIDENCE").Order());
        Assert.InRange(paper.Likely.Length, poisson.Likely.Length / 3, poisson.Likely.Length - 1);
    }

    [Fact]
    public void EstimationPriorsChangeTheEstimatesAndNotTheOdds()
    {
        using var sky = new SimulatedSky(Field);
        var radio = sky.Classes[1];
        var uniform =
            radio with { Estimation = radio.Detection with { Amplitude = new UniformPrior(new(0, 100)) } };
        Table informed = new SearchPlan(sky.Survey, sky.Classes, sky.Settings, ["radio"]).Run(1);
        Table flat =
            new SearchPlan(sky.Survey, [sky.Classes[0], uniform, sky.Classes[2]], sky.Settings, ["radio"]).Run(1);
        Assert.Equal(["radio"], flat.ClassNames());
        Assert.Equal(informed.Numbers("LN_ODDS"), flat.Numbers("LN_ODDS"));

        // Steep counts pull a faint source's flux down, by about slope / (S/N)².
        Assert.InRange(flat.Numbers("FLUX").Zip(informed.Numbers("FLUX"), (a, b) => a / b).Average(), 1.1, 1.6);
    }

    [Fact]
    public void AnObjectBeyondItsPriorIsFlagged()
    {
        using var sky = new SimulatedSky(Found.Blank);
        SkyObject hot = sky.Object("dusty", 121, 44, 100) with { Spectral = [2.9, 80] };
        sky.Add(hot);
        var found = new Found(sky);
        Assert.True(found.Has(found.RowOf(hot), RowFlags.PriorBound));
    }

    /// <summary>400 targets at S/N 2: the mean is allowed four of its deviations.</summary>
    [Fact]
    public void ForcedFluxesOfUndetectableSourcesStackWithoutBias()
    {
        using var sky = new SimulatedSky(Found.Blank);
        SkyObject typical = Found.AtSnr(sky, sky.Object("radio", 120, 45, 1), 2);
        var random = new Random(1);
        SkyObject[] objects =
            [.. Enumerable.Range(0, 400).Select(i => typical with { Position =
                Direction.FromDegrees(115 + (10 * random.NextDouble()), 41 + (8 * random.NextDouble())) })];
        sky.Add(objects);
        Target[] targets =
            [.. objects.Select(each => new Target("a", each.Position)), new("off", Direction.FromDegrees(0, 0))];
        Table table = new SearchPlan(sky.Survey, sky.Classes, sky.Settings, ["radio"]).Measure(targets, 2);
        double[] fluxes = table.Numbers("FLUX_ML")[..400];
        Assert.Equal(1, fluxes.Average() / typical.Amplitude, 0.1);
        Assert.Contains(fluxes, flux => flux < 0);
        Assert.InRange(table.Numbers("FLUX_UPPER")[..400].Count(limit => limit > typical.Amplitude), 360, 399);
        Assert.Equal(("off", (int)RowFlags.OffMap, double.NaN),
            (table.Texts("NAME")[400], table.Integers("FLAGS")[400], table.Numbers("FLUX")[400]));
    }

    [Fact]
    public void APriorOnATargetsPositionAndSizeLetsItMove()
    {
        using var sky = new SimulatedSky(Found.Blank);
        SkyObject cluster = sky.Object("sz", 121, 44, 0.02) with { RadiusArcmin = 6 };
        sky.Add(cluster);
        var wrong = new Target("", Direction.FromDegrees(121, 44.05)) { RadiusArcmin = 5 };
        var found = new Found(new SearchPlan(sky.Survey, sky.Classes, sky.Settings)
            .Measure([wrong with { PositionSigmaArcmin = 3, RadiusSigmaArcmin = 2 }, wrong], 1));
        Assert.Equal([0], found.Near(cluster.Position, 1));
        found.Expect("THETA_S", 0, 6);
        found.Expect("Y5R500", 0, 0.02);
        Assert.Equal((5, 0), (found["THETA_S", 1], found["POS_ERR", 1]));
        Assert.True(found["LN_EVIDENCE", 0] > found["LN_EVIDENCE", 1] + 10);
    }
}
