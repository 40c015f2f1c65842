using PwS.Analysis.Inference;
using PwS.Analysis.Likelihood;
using PwS.Analysis.Search;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Calibration;

/// <summary>The sky that a patch searched, and what the priors expect to be plain to see there.</summary>
/// <param name="AreaSr">Of the zone's cells with data.</param>
/// <param name="Expected">For each class, the objects above <see cref="DensityCheck.Snr"/>; NaN if uncounted.</param>
/// <param name="Noise">[place][class]: the amplitude error of each class's median template, at a few places.</param>
internal sealed record PatchCensus(double AreaSr, double[] Expected, float[] Noise)
{
    private const int Step = PeakScan.Run, Shapes = 16, PointsPerNoiseSample = 13;

    /// <summary>Of a patch that was not searched.</summary>
    public static PatchCensus None { get; } = new(0, [], []);

    public static PatchCensus Read(BinaryReader reader) =>
        new(reader.ReadDouble(), reader.ReadValues<double>(), reader.ReadValues<float>());

    /// <summary>Whether the class's objects were counted here.</summary>
    public bool Counts(int classIndex) => classIndex < Expected.Length && !double.IsNaN(Expected[classIndex]);

    public void Write(BinaryWriter writer)
    {
        writer.Write(AreaSr);
        writer.WriteValues(Expected);
        writer.WriteValues(Noise);
    }

    /// <summary>
    /// Samples the zone on a mesh, with each point taking the next of a few shapes that span the priors.
    /// </summary>
    public static PatchCensus Take(Residual residual, SearchPlan plan)
    {
        var (image, scanner, patch) = (residual.Image, residual.Scanner, residual.Patch);
        var errors = Array.ConvertAll(residual.Likelihood.Classes[..^1], Errors);
        double[] expected = [.. errors.Select((_, i) => Bystanders.IsCounted(i, residual, plan) ? 0 : double.NaN)];
        double each = Math.Pow(Step * image.Geometry.Plan.CellRadians, 2);
        int count = 0;
        List<float> noise = [];
        for (int i = 0, side = image.Size / Step; i < side * side; i++)
        {
            int x = (i % side * Step) + (Step / 2), y = (i / side * Step) + (Step / 2);
            if (image.StateAt(x, y) == CellState.Empty || patch.Depth(patch.Projection.ToSky(x, y)) < 0)
            {
                continue;
            }

            count++;
            for (int index = 0; index < errors.Length; index++)
            {
                var source = residual.Likelihood.Models[index].Source;
                var (radius, error) = errors[index][count % Shapes];
                error = error * scanner.DeviationAt(scanner.Typical(index), x, y) / image.GainAt(x, y);
                expected[index] +=
                    each * residual.Likelihood.DensityAt(index, x, y)
                    * source.Detection.ShareAbove(DensityCheck.Snr * error, radius);
                if (count % PointsPerNoiseSample == 1)
                {
                    noise.Add((float)residual.NoiseAt(index, x, y));
                }
            }
        }

        return new(each * Math.Max(count, 1), expected, [.. noise]);
    }

    /// <summary>The amplitude's error for shapes that form a Latin hypercube of the prior.</summary>
    private static (double Radius, double Error)[] Errors(ClassFilter filter)
    {
        var (space, errors) = (filter.Model.Detection, new (double, double)[Shapes]);
        Span<float> unit = stackalloc float[filter.Bank.Lanes];
        for (int i = 0; i < Shapes; i++)
        {
            Shape shape = space.Median;
            for (int a = 0, turn = i; a < space.Axes.Length; a++, turn = ((7 * turn) + a) % Shapes)
            {
                shape[space.Axes[a].Slot] = space.Axes[a].Prior.Quantile((turn + 0.5) / Shapes);
            }

            errors[i] = (shape[Shape.Radius], 1 / filter.Unit(shape, unit));
            if (filter.Model.Source.Size is { Share: 1 } sizes)
            {
                // Spreading a point over a variance a divides its (S/N)² by about 1 + a⟨k²⟩.
                errors[i].Item2 *= Math.Sqrt(
                    1 + (filter.Bank.Curvature(unit) * filter.Model.VarianceOf(sizes.MedianArcmin)));
            }
        }

        return errors;
    }
}
