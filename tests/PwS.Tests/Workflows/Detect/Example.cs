using PwS.Analysis.Inference;
using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Output.Reports;
using PwS.Tests.Support;
using static PwS.Tests.Support.Tables;

namespace PwS.Tests.Workflows.Detect;

/// <summary>A run's products, made up: 60 likely objects in two classes, and 10 unlikely ones.</summary>
internal static class Example
{
    public const string Markup = "</script><img src=x>&\"";

    public static RunProducts Run()
    {
        var table = Candidates(
            [.. Enumerable.Range(0, 70).Select(i => (i % 2 == 0 ? "sz" : Markup, i < 60 ? 0.0025 * (i + 1) : 0.99))]);
        table.Texts("NAME")[1] = Markup;
        return new(
            table.With(
                Numbers("FLUX_100", [.. Enumerable.Repeat(-0.1, 70)]), new IntegerColumn("FLAGS", "", new int[70])),
            new() { Output = new() { Grids = true, Samples = true } },
            $"name = '{Markup}'")
        {
            ClusterNoise = new("sz", [1, 2], [new(0.1, [1e-4f, 2e-4f])]),
            Diagnostics = [ObjectDiagnostics(2, 41), ObjectDiagnostics(0, 31), ObjectDiagnostics(68, 31)],
        };
    }

    /// <summary>A Gaussian posterior with deviations of 1 and 0.1, on a grid of ±5 of them.</summary>
    public static PosteriorGrid Grid(int nodes)
    {
        double[] steps = [.. Enumerable.Range(0, nodes).Select(i => (10.0 * i / (nodes - 1)) - 5)];
        return new(
            new("THETA_S", "arcmin", [.. steps.Select(x => 6 + x)]),
            new("Y5R500", "arcmin2", [.. steps.Select(y => 1 + (0.1 * y))]),
            [.. steps.SelectMany(y => steps.Select(x => (float)Math.Exp(-((x * x) + (y * y)) / 2)))]);
    }

    public static ObjectDiagnostics ObjectDiagnostics(int row, int nodes)
    {
        var stamp = new Stamp(
            9, 1.5, [.. Enumerable.Range(0, 81).Select(i => i % 9 == 0 ? float.NaN : 6 - (i / 9 * 1.5f))]);
        return new(Direction.FromDegrees(row, 0), "sz")
        {
            Filtered = stamp,
            Channels = [new("100", 100, stamp)],
            Posterior = Grid(nodes),
            Samples =
                new([0.1, 0.4], [7, 8.5], [new("THETA_S", "arcmin", [5, 6]), new("Y5R500", "arcmin2", [1e-3, 2e-3])])
                {
                    Ranges = [new(5e-4, 0.2)],
                },
        };
    }
}
