using PwS.Analysis.Calibration;
using PwS.Analysis.Inference;
using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;
using PwS.Model.Sources;
using PwS.Workflows.Detect;
using PwS.Workflows.Simulate;

namespace PwS.Tests.Analysis.Inference;

public class BystanderTests
{
    private const int Nside = 256;

    [Fact]
    public void RivalsThatAreCountedInSomePatchesLeaveTheClustersAsTheyWere()
    {
        using var sky = new SimulatedSky(new() { Nside = Nside, Density = 1, Seed = 3 });
        var (classes, radio) = WithRadioOverstated(sky, 4);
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

    [Fact]
    public void OnALittleSkyEveryRivalIsCounted()
    {
        using var sky = new SimulatedSky(new() { Nside = Nside, Density = 1, Seed = 3 });
        var mask = new HealpixMap(32, true, Frame.Galactic, PixelBuffer.Allocate(12 * 32 * 32, PixelType.Byte));
        for (int pixel = 0; pixel < mask.Pixels.Length; pixel++)
        {
            bool isKept = mask.CentreOf(pixel).AngleTo(Direction.FromDegrees(60, 50)) < 18 * Angles.Degree;
            mask.Pixels.Slice<byte>(pixel, 1)[0] = isKept ? (byte)1 : (byte)0;
        }

        var ((classes, radio), survey) = (WithRadioOverstated(sky, 30), sky.Survey with { Masks = [mask] });
        var (all, everySighting) = Clusters(new(survey, classes, sky.Settings));
        var (alone, sightings) = Clusters(new(survey, classes, sky.Settings, ["sz"]));
        Assert.InRange(all[0].DensityFactors[radio], 0.01, 0.1);
        Assert.Equal((everySighting, all[0].DensityFactors[radio]), (sightings, alone[0].DensityFactors[radio]));
    }

    /// <summary>Only their count shows it.</summary>
    private static (SourceClass[] Classes, int Radio) WithRadioOverstated(SimulatedSky sky, double factor)
    {
        SourceClass[] classes = [.. sky.Classes];
        int radio = Array.FindIndex(classes, each => each.Name == "radio");
        classes[radio] = classes[radio] with { DensityPerSr = factor * classes[radio].DensityPerSr };
        return (classes, radio);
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
