using PwS.Analysis.Calibration;
using PwS.Analysis.Inference;
using PwS.Foundation.Common;
using PwS.Foundation.Configuration;
using PwS.Model.Painting;
using PwS.Model.Sources;
using PwS.Output.Catalogues;
using PwS.Tests.Support;
using PwS.Workflows.Detect;
using PwS.Workflows.Simulate;

namespace PwS.Tests.Analysis.Calibration;

public class FinalClassTests
{
    [Theory]
    [InlineData(OddsRule.Poisson, 1)]
    [InlineData(OddsRule.Poisson, 1000)]
    [InlineData(OddsRule.Paper, 1000)]
    internal void TheClassIsTheMostProbableWhateverTheCalibrationDoes(OddsRule odds, double overstatement)
    {
        using var sky = new SimulatedSky(new() { Seed = 2 });
        SourceClass[] classes = [.. sky.Classes];
        classes[1] = classes[1] with { DensityPerSr = overstatement * classes[1].DensityPerSr };
        var found = new Found(
            new SearchPlan(sky.Survey, classes, sky.Settings with { Inference = new() { Odds = odds } }).Run(2));
        Assert.True(found.Table.Count > 100);
        foreach (var (row, name) in found.Table.Texts("CLASS").Index())
        {
            Assert.Equal(classes.Max(each => found[$"P_{each.Name}", row]), found[$"P_{name}", row]);
            Assert.Equal(name == "sz", double.IsNaN(found["FLUX", row]));
            Assert.True(found["SNR", row] >= 3.5);
        }
    }

    [Fact]
    public void APeakThatTwoClassesFiltersShowIsListedOnce()
    {
        foreach (int seed in Enumerable.Range(1, 4))
        {
            using var sky = new SimulatedSky(Found.Blank with { Seed = seed });
            var settings = sky.Settings with { Search = new() { MinSnr = 2.5 } };
            Table table = new SearchPlan(sky.Survey, sky.Classes, settings).Run(2);
            var rows = table.Directions().Zip(table.Texts("CLASS")).ToArray();
            double near = Math.Cos(Angles.Arcmin);
            Assert.InRange(rows.Length, 500, int.MaxValue);
            Assert.DoesNotContain(rows, row =>
                rows.Count(other => other.First.Dot(row.First) > near && other.Second == row.Second) > 1);
        }
    }

    [Fact]
    public void AnObjectThatTheDensityCheckTakesFromOneClassIsDescribedAsTheOther()
    {
        using var sky = new SimulatedSky(Found.Blank);
        SourceClass radio = sky.Classes[1], absent = radio with { Name = "absent", DensityPerSr = 1e7 };
        absent = absent with { Detection = radio.Detection with { Spectral = [new DeltaPrior(0), new DeltaPrior(0)] } };
        SkyObject source = Found.AtSnr(sky, sky.Object("radio", 120, 45, 1), 12);
        sky.Add(source);
        var settings = sky.Settings with { Inference = new() { DensityCheck = false } };
        SourceClass[] classes = [absent, radio with { DensityPerSr = 3e5 }];
        var trusting = new Found(new SearchPlan(sky.Survey, classes, settings).Run(1));
        Assert.Equal("absent", trusting.Table.Texts("CLASS")[0]);

        var plan = new SearchPlan(sky.Survey, classes, sky.Settings);
        using var search = new PatchSearch(plan);
        PatchResult result = search.Detect(plan.Patches[0]) with { Census = new(1, [1e5, 0], []) };
        var found = new Found(new CandidateTable(plan, Calibrator.Calibrate(plan, [result])).Build(1));
        int row = found.RowOf(source);
        found.Expect("FLUX", row, source.Amplitude);
        Assert.True(found["ALPHA_ERR", row] > 0);
    }

    [Fact]
    public void ThePapersOddsDoNotDependOnWhichClassesAreReported()
    {
        using var sky = new SimulatedSky(new() { Kind = SkyKind.Realistic, Seed = 5, Density = 3 });
        var settings = sky.Settings with { Inference = new() { Odds = OddsRule.Paper } };
        Table all = new SearchPlan(sky.Survey, sky.Classes, settings).Run(2);
        Table alone = new SearchPlan(sky.Survey, sky.Classes, settings, ["sz"]).Run(2);
        Assert.True(alone.Count > 15);
        Assert.Equal(all.Take(all.RowsOf("sz")).Numbers("LN_ODDS"), alone.Numbers("LN_ODDS"));
    }

    [Fact]
    public void KinAreCountedAlikeWhetherOrNotTheyAreReported()
    {
        // Near the Galactic plane and with no mask, where there are clumps.
        using var sky = new SimulatedSky(
            new() { Kind = SkyKind.Realistic, Seed = 5, Density = 3, Field = new() { LatitudeDegrees = 12 } });
        double[] Counts(params string[] reported)
        {
            var plan = new SearchPlan(new(sky.Survey.Channels, []), sky.Classes, sky.Settings, reported);
            using var search = new PatchSearch(plan);
            Sighting[] seen = [.. plan.Patches.SelectMany(patch => search.Detect(patch).Sightings)];
            return
            [
                .. sky.Classes.Select((_, index) =>
                    (double)seen.Count(each => each.Class == index && each.Snr > SearchPlan.CountedSnr)),
            ];
        }

        double[] all = Counts();
        Assert.InRange(all[^2..].Min(), 10, 1e4);
        Assert.All(all.Zip(Counts("sz")), both => Assert.Equal(both.First, both.Second, 1.0));
    }

    [Fact]
    public void AClumpIsIntegratedAsFinelyWhetherOrNotItsKinAreReported()
    {
        using var sky = new SimulatedSky(
            new() { Kind = SkyKind.Realistic, Seed = 5, Density = 3, Field = new() { LatitudeDegrees = 6 } });
        double[] Errors(params string[] reported)
        {
            var table = new SearchPlan(new(sky.Survey.Channels, []), sky.Classes, sky.Settings, reported).Run(2);
            return
            [
                .. table.Numbers("LN_EVIDENCE_ERR")
                    .Where((_, row) => table.Texts("CLASS")[row] == "galactic" && table.Numbers("SNR")[row] > 7),
            ];
        }

        double[] all = Errors();
        Assert.True(all.Length > 20);
        Assert.Equal(all.Order(), Errors("galactic").Order());
    }

    [Theory]
    [InlineData("sz", EvidenceMethod.Quadrature)]
    [InlineData("radio", EvidenceMethod.Quadrature)]
    [InlineData("dusty", EvidenceMethod.Quadrature)]
    [InlineData("sz", EvidenceMethod.Nested)]
    internal void ReportingOneClassGivesItTheSameAcceptedRows(string name, EvidenceMethod method)
    {
        using var sky = new SimulatedSky(new() { Kind = SkyKind.Realistic, Seed = 5, Density = 3 });
        var settings = sky.Settings with { Inference = new() { Method = method, LivePoints = 30 } };
        Table Accepted(params string[] reported) =>
            Selection.Cut(new SearchPlan(sky.Survey, sky.Classes, settings, reported).Run(2), new()).Accepted;
        Table all = Accepted(), expected = all.Take(all.RowsOf(name)), alone = Accepted(name);
        Assert.True(expected.Count > 15);
        Assert.Equal(expected.Texts("NAME"), alone.Texts("NAME"));
        Assert.All(expected.Columns.Where(column => column is not TextColumn), column =>
            Assert.Equal(expected.FindNumbers(column.Name), alone.FindNumbers(column.Name)));
    }
}
