using MathNet.Numerics.Interpolation;
using OxyPlot;
using OxyPlot.Series;
using PwS.Analysis.Inference;

namespace PwS.Output.Reports.Plots;

/// <summary>The highest-density regions that hold 68% and 95% of a posterior.</summary>
internal static class ContourPlot
{
    private const int Refinement = 4, LeastSplineNodes = 5;

    public static string ToSvg(PosteriorGrid coarse, int colour, int width, int height)
    {
        var grid = Refined(coarse);
        int columns = grid.X.Values.Length;
        double[] levels = Levels(grid, 0.6827, 0.9545, 0.995);
        int[] inside = [.. Enumerable.Range(0, grid.Density.Length).Where(i => grid.Density[i] >= levels[2])];
        var model = Figure.WithAxes(
            Axis(grid.X, inside.Select(i => i % columns)), Axis(grid.Y, inside.Select(i => i / columns)));
        model.Series.Add(Contour(grid, levels[0], Figure.Colour(colour), 2.2));
        model.Series.Add(Contour(grid, levels[1], Figure.Colour(colour), 1));
        return model.ToSvg(width, height);
    }

    /// <summary>The density above which each of some shares of the probability lies.</summary>
    public static double[] Levels(PosteriorGrid grid, params double[] shares)
    {
        var (density, above) = (grid.Density.ToArray(), grid.Probabilities());
        Array.Sort(density, above);
        for (int i = above.Length - 2; i >= 0; i--)
        {
            above[i] += above[i + 1];
        }

        return Array.ConvertAll(
            shares, share => Array.FindLastIndex(above, sum => sum >= share) is >= 0 and var i ? density[i] : 0.0);
    }

    /// <summary>More nodes along X, by splines of the logarithm: a narrow posterior may span only a few.</summary>
    public static PosteriorGrid Refined(PosteriorGrid grid)
    {
        double[] x = grid.X.Values;
        if (x.Length < LeastSplineNodes)
        {
            return grid;
        }

        double floor = 1e-12 * grid.Density.Max();
        var places = Enumerable.Range(0, (Refinement * (x.Length - 1)) + 1).Select(i => (double)i / Refinement);
        double[] nodes = [.. x.Select((_, i) => (double)i)];
        var density = grid.Density.Chunk(x.Length)
            .Select(row => CubicSpline.InterpolateAkimaSorted(nodes, Array.ConvertAll(row, d => Math.Log(d + floor))))
            .SelectMany(spline => places.Select(at => (float)Math.Exp(spline.Interpolate(at))));
        double[] fine = [.. places.Select(LinearSpline.InterpolateSorted(nodes, x).Interpolate)];
        return new(grid.X with { Values = fine }, grid.Y, [.. density]);
    }

    /// <summary>The nodes in use, and one more at each end.</summary>
    private static ChartAxis Axis(ParameterValues axis, IEnumerable<int> used)
    {
        int[] nodes = [.. used.DefaultIfEmpty()];
        double min = axis.Values[Math.Max(nodes.Min() - 1, 0)];
        double max = axis.Values[Math.Min(nodes.Max() + 1, axis.Values.Length - 1)];
        return new(Numerals.Titled(axis.Name, axis.Unit), min > 0 && max > 30 * min, min, max);
    }

    private static ContourSeries Contour(PosteriorGrid grid, double level, OxyColor colour, double thickness)
    {
        // Logarithms make a Gaussian's contours smooth on a coarse grid, and any scale of density suit the tracer.
        int columns = grid.X.Values.Length;
        var heights = new double[columns, grid.Y.Values.Length];
        for (int i = 0; i < grid.Density.Length; i++)
        {
            heights[i % columns, i / columns] = double.MaxNumber(Math.Log(grid.Density[i] / level), -20) + 1e-6;
        }

        return new()
        {
            ColumnCoordinates = grid.X.Values,
            RowCoordinates = grid.Y.Values,
            Data = heights,
            ContourLevels = [0],
            Color = colour,
            StrokeThickness = thickness,
            TextColor = OxyColors.Transparent,
            LabelBackground = OxyColors.Transparent,
        };
    }
}
