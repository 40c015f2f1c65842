using PwS.Data.Instrument;
using PwS.Foundation.Common;
using PwS.Foundation.Configuration;
using PwS.Model.Painting;
using PwS.Model.Sources;
using PwS.Output.Catalogues;
using PwS.Output.Reports;
using PwS.Workflows.Detect;

namespace PwS.Workflows.Inject;

/// <summary>
/// Searches the maps as they are, and again with each realisation's objects added. Every search starts from freshly
/// read maps, so the results do not depend on how the searches are shared among ranks.
/// </summary>
internal sealed class InjectionRun
{
    private readonly RunSettings _run;
    private readonly InjectionSettings _settings;
    private readonly ParallelOptions _options;
    private readonly IReadOnlyList<SourceClass> _classes;
    private readonly InjectionPlan _plan;

    /// <summary>Checks the settings and the files' headers.</summary>
    public InjectionRun(RunSettings run, InjectionSettings settings, ParallelOptions options)
    {
        if (settings.Realisations is < 1 or > InjectionSettings.MaxRealisations)
        {
            throw new InputException(
                $"--realisations must be from 1 to {InjectionSettings.MaxRealisations}.");
        }

        using var files = SurveyFiles.Open(run);
        (_settings, _options) = (settings, options);
        (_classes, _run) = SourceClasses.Both(run, files.Survey.Channels);
        _plan = new(_classes, files.Survey.Channels, settings);
    }

    /// <summary>All that was asked for, as text.</summary>
    public string Request => string.Join('\n',
    [
        $"--seed {_settings.Seed}", $"--realisations {_settings.Realisations}",
        $"--classes {string.Join(',', _settings.Classes)}",
        $"--range {string.Join(' ', _settings.Ranges.Select(r => $"{r.Class}={r.Amplitudes.Min}:{r.Amplitudes.Max}"))}",
        RunFile.Format(_run),
    ]);

    private int Threads => _options.MaxDegreeOfParallelism is > 0 and var given ? given : Environment.ProcessorCount;

    /// <summary>The selection function on the root, and null on the other ranks.</summary>
    public SelectionFunction? Measure(Ranks ranks, IProgress<RunProgress>? progress = null)
    {
        // The root keeps every realisation's objects, so only what was recovered has to travel.
        progress?.Report(new("Placing objects", 0, 1));
        var trials = ranks.IsRoot ? Place() : [];
        int count = BitConverter.ToInt32(ranks.Broadcast(BitConverter.GetBytes(trials.Length)));
        progress?.Report(new("Placing objects", 1, 1));

        // Search 0 is of the maps as they are. The root takes it, since it makes the cut.
        int[] mine = [.. Enumerable.Range(0, count + 1).Where(search => search % ranks.Count == ranks.Rank)];
        RunProducts? baseline = null;
        List<Outcome> recoveries = [];
        foreach (var (done, search) in mine.Index())
        {
            progress?.Report(new("Searching", done, mine.Length));
            var (found, objects) = Search(search);
            baseline = search == 0 ? found : baseline;
            var matched = Recovery.Match(found.Candidates, objects, _plan.Rule);
            recoveries.AddRange(matched.Zip(objects.Select(Backdrop.Of(found)), (one, its) => new Outcome(one, its)));
        }

        progress?.Report(new("Searching", mine.Length, mine.Length));
        var parts =
            ranks.Gather(recoveries, (each, to) => to.WriteValues([each]), from => from.ReadValues<Outcome>()[0]);
        return baseline is null
            ? null
            : new(_plan.Designs, Judge(trials, parts, baseline), RunFile.Format(_run), _settings.Seed)
            {
                Warnings = baseline.Checks.Warnings,
                Noise = baseline.ClusterNoise,
            };
    }

    private DetectionRun Open() => DetectionRun.OfFiles(
        _run, new() { Threads = Threads, Classes = [.. _plan.Designs.Select(design => design.Class.Name)] });

    private Trial[][] Place()
    {
        using var run = Open();
        Survey survey = run.Read(run.Plan.Patches, _options.CancellationToken);
        var trials = new Trial[_settings.Realisations ?? _plan.UsualRealisations(survey)][];
        Parallel.For(0, trials.Length, _options, i => trials[i] = _plan.Trials(survey, i + 1));
        return trials.Any(realisation => realisation.Length > 0)
            ? trials
            : throw new InputException("No object fell on unmasked sky with data. If there is such "
                + "sky, ask for more --realisations.");
    }

    private (RunProducts Found, SkyObject[] Objects) Search(int realisation)
    {
        using var run = Open();
        Survey survey = run.Read(run.Plan.Patches, _options.CancellationToken);
        SkyObject[] objects = realisation == 0
            ? []
            : [.. _plan.Trials(survey, realisation).Select(t => t.Object)];
        new Painter(survey.Channels, _options).Add(objects);
        return (run.Run(_options.CancellationToken), objects);
    }

    /// <param name="parts">Each rank's recoveries, in the order of its searches.</param>
    private Trial[] Judge(Trial[][] trials, IReadOnlyList<IReadOnlyList<Outcome>> parts, RunProducts asTheyAre)
    {
        var (baseline, own) = (asTheyAre.Candidates, Backdrop.Of(asTheyAre));
        Queue<Outcome>[] queues = [.. parts.Select(part => new Queue<Outcome>(part))];
        double[] lnOdds = baseline.Numbers("LN_ODDS");
        var cuts = _classes.ToDictionary(
            kind => kind.Name, kind => new Acceptance(baseline.RowsOf(kind.Name).Select(row => lnOdds[row]), _run.Cut));
        return
        [
            .. trials.SelectMany(realisation => realisation).Select(trial =>
            {
                var (found, backdrop) = queues[trial.Realisation % queues.Length].Dequeue();
                Recovery recovery = backdrop.Restore(found, own(trial.Object));
                return trial with { Recovery = recovery, Found = cuts[trial.Object.Class.Name].Keeps(recovery.LnOdds) };
            }),
        ];
    }

    private readonly record struct Outcome(Recovery Recovery, Backdrop Backdrop);
}
