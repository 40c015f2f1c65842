using PwS.Analysis.Likelihood;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Inference;

/// <summary>Errors from the likelihood's curvature at its peak (section 3.2), in expectation over the noise.</summary>
internal static class Hessian
{
    /// <summary>Of an axis's range: wide enough for single precision, and narrow enough for a derivative.</summary>
    private const double Step = 0.01;

    /// <summary>
    /// The errors of the amplitude and then of each free parameter, with the others free. The position is uncorrelated
    /// with them. They are NaN if the channels cannot tell the parameters apart.
    /// </summary>
    public static void Errors(in Problem problem, in SourceParameters peak, Span<double> errors)
    {
        var (axes, lanes, n) = (problem.Priors.Shapes.Axes, problem.Filter.Bank.Lanes, errors.Length);
        Span<float> slopes = stackalloc float[n * lanes], below = stackalloc float[lanes];
        problem.Filter.Template(peak.Shape, slopes[..lanes]);
        for (int i = 1; i < n; i++)
        {
            var (axis, low, high) = (axes[i - 1], peak.Shape, peak.Shape);
            double centre = axis.Coordinate(peak.Shape[axis.Slot]), step = Step * (axis.Max - axis.Min);
            low[axis.Slot] = axis.Value(Math.Max(centre - step, axis.Min));
            high[axis.Slot] = axis.Value(Math.Min(centre + step, axis.Max));
            Span<float> slope = slopes.Slice(i * lanes, lanes);
            problem.Filter.Template(low, below);
            problem.Filter.Template(high, slope);
            Sums.AddScaled(below, -1, slope);
            Sums.Scale(slope, (float)(peak.Amplitude / (high[axis.Slot] - low[axis.Slot])), slope);
        }

        Span<double> fisher = stackalloc double[n * n], column = stackalloc double[n];
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                fisher[(i * n) + j] = Sums.WideDot(slopes.Slice(i * lanes, lanes), slopes[(j * lanes)..]);
            }
        }

        bool definite = n <= problem.Filter.Span && Cholesky.Factor(fisher, n);
        for (int i = 0; i < n; i++)
        {
            double variance = problem.Variance * Cholesky.InverseDiagonal(fisher, i, column);
            errors[i] = definite ? Math.Sqrt(variance) / (i == 0 ? problem.Gain : 1) : double.NaN;
        }
    }
}
