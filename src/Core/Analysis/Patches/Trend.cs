using MathNet.Numerics.Statistics;
using PwS.Data.Instrument;
using PwS.Data.Sky;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Patches;

/// <summary>
/// A map's best monopole and dipole across a patch, in map units, which is removed before spreading. With x and y
/// running from −1 to 1 across the patch, it is Offset + (East x + North y + Bowl (x² + y²)) / stretch.
/// </summary>
internal readonly record struct Trend(double Offset, double East, double North, double Bowl)
{
    private const int Terms = 4;

    /// <summary>
    /// Fits each channel at the points of a mesh where all have data, on a finer mesh if those are few.
    /// False if the patch's zone has no data.
    /// </summary>
    public static bool TryFit(Survey survey, Patch patch, Span<Trend> trends) =>
        TryFit(survey, patch, side: 12, fewest: 30, trends) || TryFit(survey, patch, side: 48, fewest: 1, trends);

    public double At(Stereographic projection, double x, double y)
    {
        Span<double> terms = stackalloc double[Terms];
        Expand(projection, x, y, terms);
        return Offset + (East * terms[1]) + (North * terms[2]) + (Bowl * terms[3]);
    }

    private static void Expand(Stereographic projection, double x, double y, Span<double> terms)
    {
        double stretch = projection.Stretch(x, y), east = (x / projection.Centre) - 1;
        double north = (y / projection.Centre) - 1;
        (terms[0], terms[1], terms[2], terms[3]) =
            (1, east / stretch, north / stretch, ((east * east) + (north * north)) / stretch);
    }

    private static bool TryFit(Survey survey, Patch patch, int side, int fewest, Span<Trend> trends)
    {
        Span<double> values = stackalloc double[trends.Length], sums = stackalloc double[Terms * trends.Length];
        Span<double> terms = stackalloc double[Terms], normal = stackalloc double[Terms * Terms];
        double step = 2 * patch.Projection.Centre / side;
        var mesh = new SkyMesh(patch.Projection, side, step / 2, step);
        double[][] samples = [.. survey.Channels.Select(channel => Sample(survey, channel, mesh))];
        bool[]? noisy = null;
        bool owned = false;
        for (int point = 0; point < side * side; point++)
        {
            if (!TryTake(samples, point, values))
            {
                continue;
            }

            owned =
                owned || patch.Depth(mesh.Places[point]) * patch.Projection.CellsPerRadian > (fewest > 1 ? 0 : -step);
            if (!(noisy ??= Noisy(survey, mesh, samples))[point])
            {
                Expand(patch.Projection, ((point % side) + 0.5) * step, ((point / side) + 0.5) * step, terms);
                AddProducts(terms, terms, normal);
                AddProducts(values, terms, sums);
            }
        }

        // The ridge holds near zero what a thin strip or a few points leave open.
        double count = normal[0];
        for (int i = 1; i < Terms; i++)
        {
            normal[i * (Terms + 1)] += fewest > 1 ? 1e-4 : 1e-2;
        }

        bool fitted = owned && count >= fewest && Cholesky.Factor(normal, Terms);
        for (int c = 0; fitted && c < trends.Length; c++)
        {
            Span<double> fit = sums.Slice(c * Terms, Terms);
            Cholesky.Solve(normal, fit);
            Cholesky.SolveTransposed(normal, fit);
            trends[c] = new(fit[0], fit[1], fit[2], fit[3]);
        }

        return fitted;
    }

    /// <summary>The points that are over three times noisier, in some channel, than its median point.</summary>
    private static bool[] Noisy(Survey survey, SkyMesh mesh, double[][] samples)
    {
        var (noisy, variances) = (new bool[mesh.Places.Length], new double[mesh.Places.Length]);
        foreach (var (channel, values) in survey.Channels.Zip(samples).Where(each => each.First.Variance is not null))
        {
            mesh.Sample(channel.Variance!, variances);
            double limit = 9 * variances.Where((variance, i) => variance > 0 && !double.IsNaN(values[i])).Median();
            for (int i = 0; i < noisy.Length; i++)
            {
                noisy[i] |= variances[i] > limit && !double.IsNaN(values[i]);
            }
        }

        return noisy;
    }

    private static void AddProducts(ReadOnlySpan<double> rows, ReadOnlySpan<double> terms, Span<double> sums)
    {
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] += rows[i / Terms] * terms[i % Terms];
        }
    }

    private static double[] Sample(Survey survey, Channel channel, SkyMesh mesh)
    {
        var values = new double[mesh.Places.Length];
        channel.Sample(mesh, values);
        mesh.Mask(survey.Masks, values);
        return values;
    }

    private static bool TryTake(double[][] samples, int point, Span<double> values)
    {
        bool kept = true;
        for (int c = 0; kept && c < values.Length; c++)
        {
            kept = !double.IsNaN(values[c] = samples[c][point]);
        }

        return kept;
    }
}
