using PwS.Analysis.Inference;
using PwS.Data.Fits;
using PwS.Data.Sky;
using PwS.Output.Catalogues;
using PwS.Output.Reports;
using PwS.Output.Reports.Plots;
using PwS.Tests.Support;
using PwS.Workflows.Detect;

namespace PwS.Tests.Workflows.Detect;

public class RunOutputsTests : FolderTest
{
    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 1)]
    [InlineData(70, 60)]
    public void ARunWritesEveryFileThatItDeclares(int candidates, int accepted)
    {
        var run = Example.Run();
        RunOutputs.Write(Folder, run with { Candidates = run.Candidates.Take([.. Enumerable.Range(0, candidates)]) });
        Assert.Equal(RunOutputs.Names.Order(), Directory.GetFileSystemEntries(Folder).Select(Path.GetFileName).Order());
        Assert.All(Directory.GetFiles(Folder, "*.fits"), path => AssertValidFits(Path.GetFileName(path)));
        Assert.Equal(candidates, CandidatesFile.Read(At("candidates.fits")).Table.Count);
        Assert.Equal(accepted, CatalogueFile.Read(At("catalogue.fits")).Table.Count);
        string page = File.ReadAllText(At("report.html"));
        Assert.Equal(accepted == 0, page.Contains("catalogue is empty", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("10**14 solMass", "10¹⁴ solMass")]
    [InlineData("10^-3 arcmin^2", "10⁻³ arcmin²")]
    [InlineData("Jy/arcmin2", "Jy/arcmin²")]
    public void UnitsAreShownWithTheirPowers(string unit, string shown) => Assert.Equal(shown, Numerals.Unit(unit));

    [Fact]
    public void OptionalFilesAreLeftOut()
    {
        RunOutputs.Write(
            Folder, Example.Run() with { Settings = new() { Output = new() { Report = false } }, ClusterNoise = null });
        Assert.Equal(
            ["candidates.fits", "catalogue.csv", "catalogue.fits", "catalogue.reg"],
            Directory.GetFileSystemEntries(Folder).Select(Path.GetFileName).Order());
    }

    [Fact]
    public void AcceptedObjectsGetGridsAndChains()
    {
        RunOutputs.Write(Folder, Example.Run());
        Assert.Equal([1, 3], CatalogueFile.Read(At("grids.fits")).Table.Integers("ROW"));
        var hdu = FitsFile.Open(At("grids.fits")).Hdus.ElementAt(1);
        double[][] grids = [.. CfitsioReader.ReadColumn(hdu, hdu.ColumnNamed("PROBABILITY")!).Chunk(41 * 41)];
        Assert.All(grids, grid => Assert.Equal(1, grid.Where(double.IsFinite).Sum(), 1e-6));
        Assert.Equal(1 / (9 * 2 * Math.PI), grids[0][(15 * 41) + 15], 1e-6);
        Assert.Equal(6, Directory.GetFiles(At("samples")).Length);
        Assert.Equal(["Y5R500 0.0005 0.2"], File.ReadAllLines(At("samples/00003_object_3.ranges")));
        Assert.Equal(
            ["# weight minuslogL THETA_S Y5R500", "0.25 -7 5 0.001", "1 -8.5 6 0.002"],
            File.ReadAllLines(At("samples/00003_object_3.txt")));
        Assert.StartsWith("THETA_S\t", File.ReadAllText(At("samples/00003_object_3.paramnames")));
    }

    [Fact]
    public void APortraitSurvivesAStream()
    {
        using var stream = new MemoryStream();
        Example.ObjectDiagnostics(3, 5).Write(new(stream));
        stream.Position = 0;
        var (expected, shown) = (Example.ObjectDiagnostics(3, 5), ObjectDiagnostics.Read(new(stream)));
        Assert.Equal((expected.Position, stream.Length), (shown.Position, stream.Position));
        Assert.Equal(expected.Filtered!.Values, shown.Channels[0].Stamp.Values);
        Assert.Equal(expected.Posterior!.Probabilities(), shown.Posterior!.Probabilities());
        Assert.Equal(expected.Samples!.Columns[1].Values, shown.Samples!.Columns[1].Values);
        Assert.Equal(expected.Samples.Ranges, shown.Samples.Ranges);
    }

    [Fact]
    public void AStampHasNorthUpAndEastOnTheLeft()
    {
        var centre = Direction.FromDegrees(40, 60);
        Assert.Equal(40 + (2 / 60.0), Stamp.Sample(centre, 3, 1, at => at.LongitudeDegrees).Values[3], 1e-4);
        Assert.Equal(60 + (1 / 60.0), Stamp.Sample(centre, 3, 1, at => at.LatitudeDegrees).Values[1], 1e-4);
    }

    [Theory]
    [InlineData(0.6827)]
    [InlineData(0.9545)]
    public void AGaussianContourLiesAtOneMinusItsShare(double share) =>
        Assert.Equal(1 - share, ContourPlot.Levels(Example.Grid(201), share)[0], 0.005);

    [Fact]
    public void RefiningACoarseGaussianKeepsItsShape()
    {
        var grid = ContourPlot.Refined(Example.Grid(11));
        Assert.Equal(6.5, grid.X.Values[22], 1e-12);
        Assert.Equal(Math.Exp(-0.125), grid.Density[(5 * 41) + 22], 1e-5);
    }

    [Theory]
    [InlineData(0, 0, 5, false)]
    [InlineData(200, 89, 1, false)]
    [InlineData(0, 0, 100, true)]
    public void TheViewHoldsItsPointsWithEastOnTheLeft(double l, double b, double spread, bool wholeSky)
    {
        var view = SkyView.Holding([Direction.FromDegrees(l - spread, b), Direction.FromDegrees(l + spread, b - 1)]);
        var (west, east) = (view.Project(l - spread, b), view.Project(l + spread, b - 1));
        Assert.Equal(wholeSky, view is SkyView.WholeSky);
        Assert.True(-view.Half.X < east.X && east.X < west.X && west.X < view.Half.X && east.Y < west.Y);
        Assert.Contains(view.Graticule(), line => line.Label.Length > 0);
    }

    [Theory]
    [InlineData(16, 3, null)]
    [InlineData(16, 4, "4 of the 30 sz rows are poor fits")]
    [InlineData(64, 7, "7 of the 30 sz rows press against a prior's bound")]
    [InlineData(4, 30, null)]
    public void ManyFlaggedRowsGiveAWarning(int flag, int rows, string? warning)
    {
        var table = Example.Run().Candidates;
        Array.ForEach(table.RowsOf("sz")[..rows], row => table.Integers("FLAGS")[row] = flag);
        Assert.Equal(
            warning, CatalogueAdvice.About(table, Selection.Cut(table, new())).SingleOrDefault()?.Split('.')[0]);
    }

    [Fact]
    public void ABrightCandidateThatIsRejectedGivesAWarning()
    {
        var table = Example.Run().Candidates;
        table.Numbers("SNR")[68] = 21;
        Assert.StartsWith(
            "The cut rejects 1 of the sz", CatalogueAdvice.About(table, Selection.Cut(table, new())).Single());
    }

    [Fact]
    public void TheSummaryOfNoCandidatesSaysSo()
    {
        var none = Tables.Candidates();
        Assert.StartsWith("The catalogue is empty", CutSummary.Lines(none, Selection.Cut(none, new())).Single());
    }

    [Fact]
    public void ALoweredDensityIsStatedOnThePageAndInTheSummary()
    {
        var table = Example.Run().Candidates;
        table = table.With(
            Tables.Numbers("DENSITY_FACTOR", [.. table.Texts("CLASS").Select(name => name == "sz" ? 0.79 : 0.8)]));
        var selection = Selection.Cut(table, new());
        string warning = Assert.Single(CatalogueAdvice.About(table, selection));
        Assert.Matches("fewer bright sz objects .* by 0.79 ", warning);
        Assert.Equal(warning, CutSummary.Lines(table, selection).Last());
    }
}
