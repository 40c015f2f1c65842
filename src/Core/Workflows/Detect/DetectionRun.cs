using PwS.Analysis.Calibration;
using PwS.Analysis.Checks;
using PwS.Analysis.Inference;
using PwS.Data.Instrument;
using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Foundation.Configuration;
using PwS.Model.Sources;
using PwS.Output.Catalogues;
using PwS.Output.Reports;
using PwS.Workflows.Checkpoints;

namespace PwS.Workflows.Detect;

/// <summary>One search of one survey, which it owns. Opening one checks all that needs no pixels.</summary>
internal sealed class DetectionRun : IDisposable
{
    private readonly SurveyFiles? _files;
    private readonly IProgress<RunProgress>? _progress;
    private readonly HashSet<Patch> _loaded = [];

    /// <param name="files">Fills the plan's survey; null if its pixels are there already.</param>
    public DetectionRun(SearchPlan plan, DetectionOptions options, SurveyFiles? files = null)
    {
        (Plan, _files, _progress) = (plan, files, options.Progress);
        Threads = options.Threads > 0 ? options.Threads : Environment.ProcessorCount;
    }

    public SearchPlan Plan { get; }

    public int Threads { get; }

    /// <summary>
    /// Maps that would take over four times this are read in strips of about this size. A strip of a wide survey then
    /// has about thirty patches, which keep the threads busy while the next is read.
    /// </summary>
    public long StripBytes { get; set; } = 128 << 20;

    public StepTimer Steps { get; private init; } = new();

    /// <summary>All that was asked for, as text.</summary>
    public string Request => $"classes: {ReportedClasses}\n{RunFile.Format(Settings)}";

    private RunSettings Settings => Plan.Settings;

    /// <summary>The [[class]] tables before presets and defaults filled them in.</summary>
    private IReadOnlyList<SettingTable> WrittenClasses { get; init; } = [];

    private string ReportedClasses =>
        string.Join(", ", Plan.Classes.Where((_, i) => Plan.Reported[i]).Select(kind => kind.Name));

    public static DetectionRun Of(
        Survey survey, RunSettings settings, DetectionOptions options, SurveyFiles? files = null)
    {
        var steps = new StepTimer();
        var plan = steps.Time("Planning", () =>
        {
            var (classes, complete) = SourceClasses.Both(settings, survey.Channels);
            return new SearchPlan(survey, classes, complete, options.Classes);
        });
        return new(plan, options, files) { Steps = steps, WrittenClasses = settings.Classes };
    }

    public static DetectionRun OfFiles(RunSettings settings, DetectionOptions options)
    {
        var files = SurveyFiles.Open(settings);
        try
        {
            return Of(files.Survey, settings, options, files);
        }
        catch
        {
            files.Dispose();
            throw;
        }
    }

    /// <summary>What was understood of each file, and what will be looked for.</summary>
    public IEnumerable<string> Describe() => [.. _files?.Describe() ?? [], $"Classes: {ReportedClasses}"];

    public RunIdentity Identify()
    {
        var curves = Settings.Channels.SelectMany(channel => new[] { channel.Beam, channel.Bandpass, channel.Transfer })
            .Select(curve => curve?.Written is null ? curve?.Path : null);
        var identity = RunIdentity.Of(Request, [.. _files?.MapPaths ?? [], .. curves.OfType<string>()]);
        return identity.Chosen(Settings, WrittenClasses) with { Channels = Plan.Geometry.Survey.Channels };
    }

    /// <summary>The whole search, with nothing written.</summary>
    public RunProducts Run(CancellationToken cancellation)
    {
        var results = new PatchResult[Plan.Patches.Count];
        Search(Plan.Patches, result => results[result.Patch] = result, cancellation);
        return Assemble(results);
    }

    /// <summary>The survey, holding the pixels that some patches need. Those read already are not read again.</summary>
    public Survey Read(IReadOnlyList<Patch> patches, CancellationToken cancellation)
    {
        if (_files is not null && !_loaded.IsSupersetOf(patches))
        {
            using var step = Steps.Begin("Reading maps", 1, _progress);
            Cap[] needed = [.. _loaded.Union(patches).Select(patch => patch.Footprint)];
            _files.Load(needed.Length == Plan.Patches.Count ? null : needed, Threads, cancellation);
            _loaded.UnionWith(patches);
            step.Advance();
        }
        else if (_files is null && _loaded.Count == 0)
        {
            _loaded.UnionWith(Plan.Patches);
            foreach (Channel channel in Plan.Geometry.Survey.Channels)
            {
                channel.Screen(read: null, Threads, cancellation);
            }
        }

        return Plan.Geometry.Survey;
    }

    /// <summary>Reads and searches some patches. Several threads call <paramref name="found"/> at once.</summary>
    public void Search(IReadOnlyList<Patch> patches, Action<PatchResult> found, CancellationToken cancellation)
    {
        SurveyStrips? strips = ReadAllButStrips(patches, cancellation);
        using var step = Steps.Begin("Searching patches", patches.Count, patches.Count > 0 ? _progress : null);
        using var workers = new Workers<PatchSearch>(() => new(Plan));
        if (strips is null)
        {
            workers.Run(patches, Threads, Detect, cancellation);
            return;
        }

        strips.Search(
            strips.Divide(patches, (double)_files!.StripBytes / StripBytes),
            patch => workers.Job(worker => Detect(worker, patch)), Threads, Plan.Clock, cancellation);

        void Detect(PatchSearch worker, Patch patch)
        {
            found(worker.Detect(patch));
            step.Advance();
        }
    }

    /// <param name="results">One for each patch, in their order.</param>
    public RunProducts Assemble(IReadOnlyList<PatchResult> results)
    {
        using var step = Steps.Begin("Merging patches", 1, null);
        results = [.. results.SelectMany(result => result.Parts)];
        CalibratedRow[] rows = Calibrator.Calibrate(Plan, results, Threads);
        var (candidates, checks) = WorkerPool.Both(
            Threads, () => new CandidateTable(Plan, rows).Build(Threads),
            () => MapChecks.Of(Plan, [.. results.Select(result => result.Checks)]));
        return new(candidates, Settings, RunFile.Format(Settings))
        {
            Checks = checks with { Warnings = [.. checks.Warnings, .. CatalogueAdvice.AboutClasses(Plan, candidates)] },
            Classes = Plan.Classes,
            ClusterNoise = ClusterNoise.Of(Plan, results),
            Threads = Threads,
            Diagnostics = [.. results.SelectMany(result => result.Diagnostics)],
        };
    }

    /// <summary>The maps that [output] asks for.</summary>
    public void WriteMaps(string folder, Table accepted, CancellationToken cancellation)
    {
        Read(Plan.Patches, cancellation);
        using var step = Steps.Begin("Writing maps", 1, _progress);
        var options = new ParallelOptions { MaxDegreeOfParallelism = Threads, CancellationToken = cancellation };
        MapOutputs.Write(folder, Plan, accepted, options);
        step.Advance();
    }

    public void Dispose() => Plan.Geometry.Survey.Dispose();

    /// <summary>Null if all that the patches need has been read: it is small, or will be needed whole.</summary>
    private SurveyStrips? ReadAllButStrips(IReadOnlyList<Patch> patches, CancellationToken cancellation)
    {
        if (_loaded.Count > 0 || Settings.Output.Maps || _files is null
            || (double)_files.StripBytes * patches.Count / Plan.Patches.Count <= 4 * StripBytes)
        {
            Read(patches, cancellation);
            return null;
        }

        using var step = Steps.Begin("Reading maps", 1, _progress);
        Cap[]? needed = patches.Count == Plan.Patches.Count ? null : [.. patches.Select(patch => patch.Footprint)];
        SurveyStrips strips = _files.LoadAllButStrips(needed, Threads, cancellation);
        step.Advance();
        return strips;
    }
}
