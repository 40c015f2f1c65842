using System.Runtime.CompilerServices;
using PwS.Analysis.Likelihood;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Search;

/// <summary>
/// The S/N of some outputs against a class's shape. Each coordinate runs from −1 to 1 across its axis. The derivatives
/// come from the templates of a few shapes round each point, which are made together.
/// </summary>
/// <param name="start">Gives the slots that are not free.</param>
internal readonly ref struct ShapeObjective(
    ClassFilter filter, Axis[] axes, in Shape start, ReadOnlySpan<float> outputs)
    : ISmoothObjective
{
    /// <summary>The shapes of one batch serve this many axes.</summary>
    public const int MostAxes = 3;

    /// <summary>
    /// Wide enough for second differences in single precision, and narrow beside any bend: a share of half an axis, or
    /// of a unit of its coordinate if that is less, since a template bends within a unit however wide its prior is.
    /// </summary>
    private const float Step = 0.06f;

    private readonly Shapes _start = new(start);
    private readonly ReadOnlySpan<float> _outputs = outputs;

    /// <summary>
    /// With u the unit template and r what it leaves of the outputs, the slope is r·u′ and the bend r·u″ − ν u′·u′.
    /// Neither is then a small difference of large numbers, however bright the object.
    /// </summary>
    [SkipLocalsInit]
    public double At(scoped ReadOnlySpan<double> point, scoped Span<double> slopes)
    {
        // Lane 0 has the point, each axis has two beside it, and the last that is used moves along two axes.
        int n = point.Length, both = (2 * n) + 1, span = filter.Span;
        Span<(float A, float B)> steps = stackalloc (float, float)[n];
        Span<Lanes8> units = stackalloc Lanes8[Sums.Padded(span)];
        Shapes shapes = _start;
        for (int i = 0; i < n; i++)
        {
            float step = Step / (float)Math.Max(axes[i].HalfRange, 1);
            var (a, b) = steps[i] = Math.Abs(point[i]) <= 1 - step ? (-step, step)
                : point[i] > 0 ? (-2 * step, -step) : (2 * step, step);
            Lanes8 offsets = ((Lanes8)0f).With((2 * i) + 1, a).With((2 * i) + 2, b).With(both, i < 2 ? b : 0);
            shapes[axes[i].Slot] =
                axes[i].Values(Lanes8.MultiplyAdd(offsets, (float)axes[i].HalfRange, (float)axes[i].At(point[i])));
        }

        filter.Units(shapes, n > 1 ? both + 1 : both, 1, units);
        double snr = 0;
        for (int k = 0; k < span; k++)
        {
            snr += (double)units[k][0] * _outputs[k];
        }

        // Lane i of the tangents is axis i's. It mixes the two shapes beside the point on that axis.
        Lanes8 gains = 0f, ofFirst = 0f, ofSecond = 0f, firsts = (2 * Lanes8.Indices) + 1;
        for (int i = 0; i < n; i++)
        {
            (ofFirst, ofSecond) = (ofFirst.With(i, Slope(steps[i], 1, 0)), ofSecond.With(i, Slope(steps[i], 0, 1)));
        }

        Lanes8 top = 0f, middle = 0f, bottom = 0f;
        float damping = _start[Shape.Damping][0], heavier = 1 / ((1 - damping) * (1 - damping));
        for (int k = 0, channels = filter.Bank.Channels; k < span; k++)
        {
            // A damped template has unit length only if its first parts count for more.
            float weight = (float)snr * (k < channels ? heavier : 1), own = units[k][0];
            Lanes8 changes = units[k] - own;
            Lanes8 tangents = (changes.Pick(firsts) * ofFirst) + (changes.Pick(firsts + 1) * ofSecond);
            Lanes8 weighted = tangents * -weight;
            gains = Lanes8.MultiplyAdd(changes, _outputs[k] - (weight * own), gains);
            top = Lanes8.MultiplyAdd(weighted, tangents[0], top);
            middle = Lanes8.MultiplyAdd(weighted, tangents[1], middle);
            bottom = Lanes8.MultiplyAdd(weighted, tangents[2], bottom);
        }

        for (int i = 0; i < n; i++)
        {
            Lanes8 row = i == 0 ? top : i == 1 ? middle : bottom;
            for (int j = 0; j <= i; j++)
            {
                slopes[((i + 1) * n) + j] = row[j];
            }
        }

        AddGains(gains, steps, slopes);
        return snr;
    }

    private static void AddGains(Lanes8 gains, ReadOnlySpan<(float A, float B)> steps, Span<double> slopes)
    {
        int n = steps.Length;
        if (n > 1)
        {
            slopes[2 * n] += (gains[(2 * n) + 1] - gains[2] - gains[4]) / (steps[0].B * steps[1].B);
        }

        for (int i = 0; i < n; i++)
        {
            var ((a, b), first, second) = (steps[i], gains[(2 * i) + 1], gains[(2 * i) + 2]);
            slopes[i] = Slope(steps[i], first, second);
            slopes[((i + 1) * n) + i] += 2 * ((b * first) - (a * second)) / (a * b * (a - b));
            for (int j = 0; j < i; j++)
            {
                slopes[((j + 1) * n) + i] = slopes[((i + 1) * n) + j];
            }
        }
    }

    /// <summary>That at 0 of the parabola through 0 and two other places.</summary>
    private static float Slope((float A, float B) at, float first, float second) =>
        ((at.B * at.B * first) - (at.A * at.A * second)) * (1 / (at.A * at.B * (at.B - at.A)));
}
