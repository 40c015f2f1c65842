using PwS.Analysis.Calibration;
using PwS.Analysis.Inference;
using PwS.Model.Sources;
using PwS.Workflows.Detect;
using PwS.Workflows.Simulate;

namespace PwS.Tests.Analysis.Inference;

public class BystanderTests
{
    /// <summary>Radio sources are stated to be four times as common as they are, which only their count shows.</summary>
    [Fact]
    public void RivalsThatAreCountedInSomePatchesLeaveTheClustersAsTheyWere()
    {
        using var sky = new SimulatedSky(new() { Nside = 256, Density = 1, Seed = 3 });
        SourceClass[] classes = [.. sky.Classes.Select(each =>
            each.Name == "radio" ? each with { DensityPerSr = 4 * each.DensityPerSr } : each)];
        int radio = Array.FindIndex(classes, each => each.Name == "radio");
        var (all, everySighting) = Clusters(new(sky.Survey, classes, sky.Settings));
        var (alone, sightings) = Clusters(new(sky.Survey, classes, sky.Settings, ["sz"]));

        Assert.True(all.Length > 20, $"{all.Length} clusters");
        Assert.InRange(sightings, 0.2 * everySighting, 0.7 * everySighting);
        Assert.InRange(all[0].DensityFactors[radio], 0.15, 0.4);
        Assert.InRange(alone[0].DensityFactors[radio] / all[0].DensityFactors[radio], 0.7, 1.4);
        Assert.Equal(all.Select(row => row.Row.Sighting.Position), alone.Select(row => row.Row.Sighting.Position));
        Assert.All(all.Zip(alone), both =>
        {
            Assert.Equal(both.First.Candidate.Flags, both.Second.Candidate.Flags);
            Assert.Equal(both.First.LnOdds, both.Second.LnOdds, 0.4);
        });
    }

    /// <summary>The likely clusters from south to north, and how many other bright objects were weighed.</summary>
    private static (CalibratedRow[] Rows, int Others) Clusters(SearchPlan plan)
    {
        using var search = new PatchSearch(plan);
        PatchResult[] results = [.. plan.Patches.Select(search.Detect)];
        var rows = Calibrator.Calibrate(plan, results)
            .Where(row => plan.Classes[row.Class].IsCluster && row.Row.Sighting.Snr > 5);
        return (
            [.. rows.OrderBy(row => row.Row.Sighting.Position.Z)],
            results.SelectMany(result => result.Sightings)
                .Count(each => !plan.Classes[each.Class].IsCluster && each.Snr > 10));
    }
}
