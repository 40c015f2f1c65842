using PwS.Foundation.Common;
using PwS.Output.Catalogues;
using PwS.Output.Reports;

namespace PwS.Workflows.Detect;

/// <summary>The files of a run.</summary>
internal static class RunOutputs
{
    public const string Accepted = "catalogue.fits", Candidates = CandidatesFile.Name, Report = "report.html";
    public const string MassCurves = "mass_redshift.fits";

    private const string Csv = "catalogue.csv", Regions = "catalogue.reg", Grids = "grids.fits", Samples = "samples";

    /// <summary>Every file and folder that <see cref="Write"/> can make.</summary>
    public static IReadOnlyList<string> Names { get; } =
        [Accepted, Candidates, Csv, Regions, Report, Grids, Samples, .. ClusterNoiseFiles.Names];

    /// <summary>What a new cut replaces. Grids and samples refer to the candidates, so they stay valid.</summary>
    public static IReadOnlyList<string> RecutNames { get; } = [Accepted, Csv, Regions, Report, MassCurves];

    /// <summary>
    /// Cuts the candidates, and writes all that the settings ask for, bar maps, into an empty folder.
    /// </summary>
    public static Selection Write(string folder, RunProducts run)
    {
        // The largest file goes to the disk while the rest are made.
        Task flushed = Task.CompletedTask;
        try
        {
            return WriteRecut(folder, run, () =>
            {
                CatalogueFile.Write(Path.Combine(folder, Candidates), run.Candidates, HeaderOf(run));
                flushed = Task.Run(() => OutputFolder.Flush(Path.Combine(folder, Candidates)));
                ClusterNoiseFiles.Write(folder, run.ClusterNoise);
            });
        }
        finally
        {
            flushed.GetAwaiter().GetResult();
        }
    }

    /// <summary>The same, without the candidates' own file.</summary>
    public static Selection WriteRecut(string folder, RunProducts run) => WriteRecut(folder, run, () => { });

    /// <summary>One table as FITS, CSV and DS9 regions.</summary>
    public static void WriteCatalogue(string folder, Table table, CatalogueHeader header)
    {
        CatalogueFile.Write(Path.Combine(folder, Accepted), table, header);
        Array.ForEach(TextWriters(folder, table), write => write());
    }

    /// <summary>That of candidates.fits.</summary>
    public static CatalogueHeader HeaderOf(RunProducts run) => run.Saved ?? new(run.Toml)
    {
        Warnings = run.Checks.Warnings,
        Sky = run.Checks.Areas is [var searched, ..] areas
            ? (SquareDegrees(areas.Sum(each => each.AreaSr)), SquareDegrees(searched.AreaSr))
            : null,
    };

    private static Action[] TextWriters(string folder, Table table) =>
    [
        () => CsvFile.Write(Path.Combine(folder, Csv), table),
        () => RegionFile.Write(Path.Combine(folder, Regions), table),
    ];

    private static double SquareDegrees(double sr) => Math.Round(sr / (Angles.Degree * Angles.Degree), 4);

    private static Selection WriteRecut(string folder, RunProducts run, Action besides)
    {
        var (selection, output) = (Selection.Cut(run.Candidates, run.Settings.Cut), run.Settings.Output);
        var diagnostics = RowDiagnostics.Assign(selection.Accepted, run.Diagnostics);
        var inCandidates = diagnostics.Select(each => each with { Row = selection.Rows[each.Row] });
        var header = HeaderOf(run);

        // All the FITS files are one job, since CFITSIO need not be built for threads.
        WorkerPool.Share(run.Threads, [WriteTables, WritePages, .. TextWriters(folder, selection.Accepted)]);
        return selection;

        void WritePages()
        {
            if (output.Report)
            {
                new CatalogueReport(run, selection).Write(Path.Combine(folder, Report), diagnostics);
            }

            if (output.Samples)
            {
                PosteriorFiles.WriteSamples(Path.Combine(folder, Samples), run.Candidates, inCandidates);
            }
        }

        void WriteTables()
        {
            besides();
            CatalogueFile.Write(Path.Combine(folder, Accepted), selection.Accepted, header.After(selection));
            if (output.Grids)
            {
                PosteriorFiles.WriteGrids(Path.Combine(folder, Grids), run.Candidates, inCandidates, header);
            }
        }
    }
}
