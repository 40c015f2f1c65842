using System.Buffers.Binary;
using PwS.Data.Fits;
using PwS.Data.Sky;
using PwS.Foundation.Configuration;
using PwS.Output.Reports;
using PwS.Tests.EndToEnd;
using PwS.Tests.Support;
using PwS.Workflows.Detect;
using PwS.Workflows.Simulate;

namespace PwS.Tests.Workflows.Detect;

public sealed class StripTests : FolderTest
{
    [Fact]
    public void ASimulatedSurveyReadInStripsGivesTheSameCatalogueAndHoldsOnlyAStrip()
    {
        SkyRecipe recipe = GroundSky.Blank with
        {
            Kind = SkyKind.Noise,
            Ground = new() { Filtered = true },
            Channels = [ChannelRecipe.Ground[0], ChannelRecipe.Ground[1] with { Covered = 0.6 }],
            Field = GroundSky.Blank.Field with { Width = 96, Height = 2000 },
            Density = 0.1,
        };
        using (var folder = SkyFiles.Open(Folder, overwrite: false))
        {
            SkyFiles.Simulate(recipe, folder, new());
        }

        AddGlitches(At("map_98.fits"));
        RunSettings settings = RunFile.Read(At(SkyFiles.Run));
        Assert.All(settings.Channels, channel =>
            Assert.Equal((true, new HighpassSettings(null, 400, 6)), (channel.PixelWindow, channel.Highpass)));
        using var whole = DetectionRun.OfFiles(settings, new() { Threads = 1 });
        var expected = whole.Run(default);

        using var strips = DetectionRun.OfFiles(settings, new() { Threads = 2 });
        strips.StripBytes = 1 << 18;
        var map = (FlatMap)strips.Plan.Geometry.Survey.Channels[0].Map;
        int Held() => Enumerable.Range(0, map.Height).Count(y => !double.IsNaN(map.Pixels[y * map.Width]));
        var (results, held) = (new PwS.Analysis.Calibration.PatchResult[strips.Plan.Patches.Count], new List<int>());
        strips.Search(strips.Plan.Patches, result =>
        {
            lock (held)
            {
                results[result.Patch] = result;
                held.Add(Held());
            }
        }, default);
        var found = strips.Assemble(results);

        Assert.InRange(held.Max(), 500, 1300);
        Assert.InRange(Held(), 0, 8);
        Assert.Contains(expected.Checks.Warnings, warning => warning.Contains("channel 98: 40 pixel(s)"));
        Assert.Equal(expected.Checks.Warnings, found.Checks.Warnings);
        Assert.Equal([0b01, 0b11], expected.Candidates.Integers("CHANNELS").Distinct().Order());
        Assert.All(
            (string[])["GLON", "SNR", "LN_ODDS", "FLUX_98", "FLUX_150"],
            column => Assert.Equal(expected.Candidates.Numbers(column), found.Candidates.Numbers(column)));
    }

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, false)]
    public void HealpixMapsReadInStripsGiveTheSameCatalogueAndAreLetGo(bool nested, bool cached)
    {
        RunSettings settings = SimulateSphere(nested);
        using var whole = DetectionRun.OfFiles(settings, new() { Threads = 2 });
        using var strips = DetectionRun.OfFiles(settings, new() { Threads = 2 });
        strips.StripBytes = 1 << 21;
        var expected = whole.Run(default);
        if (!cached)
        {
            string path = settings.Channels[0].Map!.Path;
            Shell.Run("dd", $"of={path}", "oflag=nocache", "conv=notrunc,fdatasync", "count=0").Expect(0);
        }

        var found = strips.Run(default);
        Assert.InRange(expected.Candidates.Count, 500, int.MaxValue);
        Assert.Equal(expected.Checks.Warnings, found.Checks.Warnings);
        Assert.All(
            (string[])["GLON", "SNR", "LN_ODDS", "FLUX"],
            column => Assert.Equal(expected.Candidates.Numbers(column), found.Candidates.Numbers(column)));
        static int Held(DetectionRun run) => Enumerable.Range(0, 12 * 512)
            .Count(i => !double.IsNaN(run.Plan.Geometry.Survey.Channels[0].Map.Pixels[512 * i]));
        Assert.Equal((12 * 512, 0), (Held(whole), Held(strips)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(40)]
    public void FlawsAreMarkedInEveryStripWithAnyNumberOfThreads(int threads)
    {
        RunSettings settings = SimulateSphere(nested: true);
        for (int i = 0; i < 96; i++)
        {
            float value = BitConverter.Int32BitsToSingle(0x3E000000 + (i << 16));
            Overwrite(settings.Channels[0].Map!.Path, (i * 32768) + 1000, 1, value);
        }

        var (expected, found) = RunWholeAndInStrips(settings, threads);
        Assert.Contains(expected.Checks.Warnings, warning => warning.Contains("96 pixel(s)"));
        Assert.Equal(expected.Checks.Warnings, found.Checks.Warnings);
        Assert.Equal(expected.Candidates.Numbers("LN_ODDS"), found.Candidates.Numbers("LN_ODDS"));
    }

    [Fact]
    public void AFillThatHoldsWholeStripsIsMarkedInThemToo()
    {
        RunSettings settings = SimulateSphere(nested: true);

        // The last eight faces hold all the southern sky.
        Overwrite(settings.Channels[0].Map!.Path, 4 * 512 * 512, 8 * 512 * 512, -999);
        var (expected, found) = RunWholeAndInStrips(settings, threads: 2);
        Assert.Contains(expected.Checks.Warnings, warning => warning.Contains("taken as missing"));
        Assert.Equal(expected.Checks.Areas, found.Checks.Areas);
        Assert.Equal(expected.Candidates.Numbers("LN_ODDS"), found.Candidates.Numbers("LN_ODDS"));
    }

    [Fact]
    public void AFailedSearchStopsTheReadingAndIsThrown()
    {
        using var strips = DetectionRun.OfFiles(SimulateSphere(nested: true), new() { Threads = 3 });
        strips.StripBytes = 1 << 21;
        int searched = 0;
        Assert.Throws<IOException>(() => strips.Search(
            strips.Plan.Patches,
            _ =>
            {
                if (Interlocked.Increment(ref searched) == 12)
                {
                    throw new IOException();
                }
            },
            default));
        Assert.InRange(searched, 12, strips.Plan.Patches.Count - 1);
    }

    private RunSettings SimulateSphere(bool nested)
    {
        SkyRecipe recipe = new()
        {
            Kind = SkyKind.Noise,
            Nside = 512,
            Nested = nested,
            Channels = [.. ChannelRecipe.Hfi.Take(1)],
            Density = 0.05,
        };
        using (var folder = SkyFiles.Open(Folder, overwrite: false))
        {
            SkyFiles.Simulate(recipe, folder, new());
        }

        return RunFile.Read(At(SkyFiles.Run));
    }

    /// <summary>Forty pixels of 0.125 K, at even steps through the image.</summary>
    private static void AddGlitches(string path)
    {
        long width = FitsFile.Open(path).Hdus.First().Axes[0];
        for (int i = 0; i < 40; i++)
        {
            Overwrite(path, (((50 * i) + 20) * width) + 20 + i, 1, 0.125f);
        }
    }

    /// <summary>Gives one value to a run of the floats in a file's last HDU.</summary>
    private static void Overwrite(string path, long first, int count, float value)
    {
        var (start, word) = (FitsFile.Open(path).Hdus.Last().DataStart, new byte[4]);
        BinaryPrimitives.WriteSingleBigEndian(word, value);
        using var stream = File.OpenWrite(path);
        stream.Position = start + (4 * first);
        for (int i = 0; i < count; i++)
        {
            stream.Write(word);
        }
    }

    private static (RunProducts Whole, RunProducts InStrips) RunWholeAndInStrips(RunSettings settings, int threads)
    {
        using var whole = DetectionRun.OfFiles(settings, new() { Threads = 2 });
        using var strips = DetectionRun.OfFiles(settings, new() { Threads = threads });
        strips.StripBytes = 1 << 21;
        Assert.InRange(strips.Plan.Patches.Count, 48, int.MaxValue);
        return (whole.Run(default), strips.Run(default));
    }
}
