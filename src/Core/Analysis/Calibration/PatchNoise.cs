using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using PwS.Analysis.Inference;
using PwS.Analysis.Likelihood;
using PwS.Analysis.Search;
using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;
using PwS.Model.Sources;

namespace PwS.Analysis.Calibration;

/// <summary>One patch's part of the <see cref="ClusterNoise"/>.</summary>
/// <param name="AreaSr">Of its zone, less what is masked, has no data, or is left to other channels.</param>
/// <param name="Sigmas">The error of Y500 at each of the <see cref="Radii"/>: the median over that area.</param>
internal sealed record PatchNoise(double AreaSr, float[] Sigmas)
{
    private const int Sizes = 32;

    /// <summary>The mesh's steps along a side. The noise is sampled at about as many places in all.</summary>
    private const int Steps = 40;

    public static PatchNoise None { get; } = new(0, []);

    public static PatchNoise Read(BinaryReader reader) => new(reader.ReadDouble(), reader.ReadValues<float>());

    /// <summary>The first class of clusters that is reported, unless its size is fixed.</summary>
    public static ClassModel? ModelOf(SearchPlan plan) => plan.Models.Where((_, i) => plan.Reported[i])
        .FirstOrDefault(model => model.Source.IsCluster && model.MaxRadiusArcmin > model.MinRadiusArcmin);

    /// <summary>θs in arcmin, in even ratios.</summary>
    public static double[] Radii(ClassModel model) => Generate.LogSpaced(
        Sizes, Math.Log10(Math.Max(model.MinRadiusArcmin, model.MaxRadiusArcmin / 1000)),
        Math.Log10(model.MaxRadiusArcmin));

    public static PatchNoise Measure(Residual residual, SearchPlan plan)
    {
        if (ModelOf(plan) is not { } model)
        {
            return None;
        }

        var (image, patch, index) = (residual.Image, residual.Patch, Array.IndexOf(plan.Models, model));
        int zone = 0;
        List<(float X, float Y)> kept = new(Steps * Steps);
        for (int i = 0; i < Steps * Steps; i++)
        {
            double x = ((i % Steps) + 0.5) * image.Size / Steps, y = ((i / Steps) + 0.5) * image.Size / Steps;
            Direction place = patch.Projection.ToSky(x, y);
            if (patch.Zone.Depth(patch.Frame.Apply(place)) >= 0)
            {
                zone++;
                if (image.StateAt(x, y) != CellState.Empty && (patch.Territory is null || patch.Depth(place) >= 0))
                {
                    kept.Add(((float)x, (float)y));
                }
            }
        }

        (float X, float Y)[] places = [.. kept.Where((_, i) => i % ((kept.Count / Steps) | 1) == 0)];
        ClassFilter filter = residual.Likelihood.Classes[index];
        Dictionary<ScanMap, double> levels = [];
        var unit = new float[filter.Bank.Lanes];
        return kept.Count == 0
            ? None
            : new(patch.Zone.AreaSr * kept.Count / zone, [.. Radii(model).Select(Sigma)]);

        float Sigma(double radius)
        {
            // Planck's tables, and the scaling relations that go with them, are for the non-relativistic spectrum.
            Shape shape = model.Detection.Median;
            shape[Shape.Radius] = radius;
            shape[Shape.FirstSpectral] = model.Source.Spectrum is ClusterSpectrum ? 0 : shape[Shape.FirstSpectral];
            double norm = filter.Unit(shape, unit);
            ScanFilter like = residual.Scanner.Strongest(index, unit).Filter;
            if (!levels.TryGetValue(like.Map, out double level))
            {
                level = levels[like.Map] = places.Select(at =>
                    Math.Sqrt(residual.Scanner.LevelAt(like, at.X, at.Y).Variance) / image.GainAt(at.X, at.Y)).Median();
            }

            return (float)(level / norm * model.Source.Profile.Y500Ratio);
        }
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(AreaSr);
        writer.WriteValues(Sigmas);
    }
}
