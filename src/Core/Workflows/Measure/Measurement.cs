using System.Collections.Concurrent;
using MathNet.Numerics.Distributions;
using PwS.Analysis.Calibration;
using PwS.Analysis.Checks;
using PwS.Analysis.Inference;
using PwS.Analysis.Patches;
using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Model.Sources;
using PwS.Output.Catalogues;
using PwS.Workflows.Masses;

namespace PwS.Workflows.Measure;

/// <summary>Forced measurement of a list of targets.</summary>
internal static class Measurement
{
    private const double LimitTail = 0.05, PlainSnr = 10;

    /// <summary>About this many patches, spread over the sky, show how quiet it can be.</summary>
    private const int References = 12;

    /// <summary>Those that hold a target, and the references.</summary>
    public static Patch[] PatchesFor(SearchPlan plan, IReadOnlyList<Target> targets)
    {
        int step = Math.Max(1, plan.Patches.Count / References);
        var held = targets.Select(target => plan.PatchAt(target.Direction)).OfType<Patch>();
        return [.. held.Union(plan.Patches.Where(patch => patch.Index % step == step / 2))];
    }

    /// <summary>Measures the targets that some patches hold. The survey must have those patches' pixels.</summary>
    public static MeasuredPart[] Measure(
        SearchPlan plan, IReadOnlyList<Target> targets, IReadOnlyList<Patch> patches, int threads,
        IProgress<RunProgress>? progress, CancellationToken cancellation)
    {
        var held = Enumerable.Range(0, targets.Count).ToLookup(i => plan.PatchAt(targets[i].Direction));
        ConcurrentQueue<MeasuredPart> parts = [];
        int done = 0;
        using var workers = new Workers<PatchPasses>(() => new(plan, anywhere: true));
        workers.Run(patches, threads, (passes, patch) =>
        {
            foreach (Pass pass in passes.Of(patch))
            {
                parts.Enqueue(new(MeasuredPart.WholePatch, Survey(pass)));
                var photometry = pass.Residual is { } residual ? new ForcedPhotometry(residual, pass.Plan) : null;
                foreach (int i in held[patch].Where(i => photometry is not null && pass.Holds(targets[i].Direction)))
                {
                    cancellation.ThrowIfCancellationRequested();
                    parts.Enqueue(new(i, photometry!.Measure(targets[i], i) with { Channels = pass.Plan.Channels }));
                }
            }

            lock (held)
            {
                progress?.Report(new("Measuring", ++done, patches.Count));
            }
        }, cancellation);
        return [.. parts];
    }

    /// <param name="parts">Of all the patches of <see cref="PatchesFor"/>, each patch's in their order.</param>
    public static (Table Table, MapChecks Checks) Assemble(
        SearchPlan plan, IReadOnlyList<Target> targets, IEnumerable<MeasuredPart> parts, int threads,
        CancellationToken cancellation)
    {
        var byTarget = parts.ToLookup(part => part.Target, part => part.Result);
        PatchResult?[] results = [.. targets.Select((_, i) => byTarget[i].LastOrDefault())];
        PatchResult[] wholes = [.. byTarget[MeasuredPart.WholePatch].OrderBy(whole => whole.Patch)];

        // Targets that merely lack data are flagged, row by row.
        if (results.All(result => result is null))
        {
            var reasons = wholes.Select(whole => whole.Checks.SkipReason);
            SkipReason.Refuse(reasons.Where(each => each.Cause > SkipCause.FewModes), plan.Geometry.Survey);
        }

        var rows = results.Select((result, i) => new Row(result ?? ForcedPhotometry.OffMap(plan, targets[i]), 0));
        Table table = new CandidateTable(plan, Calibrator.OfTargets(plan, [.. rows], wholes)).Build(threads);
        var names = new TextColumn("NAME", "as the target list has it", [.. targets.Select(target => target.Name)]);
        Column[] columns =
            [names, .. table.Columns.Skip(1), Limits(table, Quantities.ComptonY), Limits(table, Quantities.Flux)];
        Table measured = table with { Columns = columns };

        // A reference that was skipped is no loss.
        var held = targets.Select(target => plan.PatchAt(target.Direction)?.Index).ToHashSet();
        var shown = wholes.Where(whole => whole.Census.AreaSr > 0 || held.Contains(whole.Patch));
        var found = MapChecks.Of(plan, [.. shown.Select(whole => whole.Checks)]);
        if (!targets.Any(target => target.Redshift.IsKnown) || !plan.Classes.Any(kind => kind.IsCluster))
        {
            return (measured, found);
        }

        MassTables masses = ClusterMasses.Of(
            measured, plan.Settings, [.. targets.Select(target => target.Redshift)], new() { Curves = false },
            new() { MaxDegreeOfParallelism = threads, CancellationToken = cancellation });
        return (masses.Rows, found with { Warnings = [.. found.Warnings, .. masses.Warnings] });
    }

    /// <summary>The 95% limit under a uniform prior on amplitudes that are not negative.</summary>
    internal static double UpperLimit(double amplitude, double error)
    {
        double snr = amplitude / error;
        return snr < -25 ? error * Math.Log(LimitTail) / snr
            : double.IsFinite(snr) ? amplitude - (error * Normal.InvCDF(0, 1, LimitTail * Normal.CDF(0, 1, snr)))
            : double.NaN;
    }

    /// <summary>What a pass shows of the sky, with no rows.</summary>
    private static PatchResult Survey(Pass pass) => PatchResult.Empty(pass.Patch.Index) with
    {
        Channels = pass.Plan.Channels,
        Census = pass.Residual is null ? PatchCensus.None : PatchCensus.Take(pass.Residual, pass.Plan),
        Checks = pass.Residual is null
            ? PatchChecks.OfSkipped(pass.Plan, pass.Patch, pass.Reason)
            : PatchChecks.Of(pass.Plan, pass.Residual),
    };

    /// <summary>A plain detection's own spectrum and size may give it more than the median template does.</summary>
    private static NumberColumn Limits(Table table, Quantity amplitude)
    {
        IEnumerable<double> From(string suffix) => table.Numbers($"{amplitude.Column}{suffix}")
            .Zip(table.Numbers($"{amplitude.Column}{suffix}_ERR"), UpperLimit);
        return new(
            $"{amplitude.Column}_UPPER", amplitude.Unit, "95% upper limit, uniform prior",
            [
                .. From("_ML").Zip(From(""), table.Numbers("SNR"))
                    .Select(row => row.Third > PlainSnr ? double.MaxNumber(row.First, row.Second) : row.First),
            ]);
    }
}
