using PwS.Foundation.Kernels;

namespace PwS.Analysis.Likelihood;

/// <summary>The elliptical Gaussian over which a compact object is spread. The default is a point.</summary>
/// <param name="Major">Its variance along the major axis, in cells².</param>
/// <param name="Minor">That across it. It may be a little below 0, where the true beam is narrower than ours.</param>
/// <param name="Angle">Of the major axis, in radians from x toward y.</param>
internal readonly record struct Extent(double Major, double Minor, double Angle)
{
    /// <summary>Enough for a line with a deviation of 6 cells.</summary>
    public const int MaxSteps = 8;

    /// <summary>
    /// Each of Gauss and Hermite's points after the second serves this much of a line's variance, as a share of that of
    /// the round Gaussian and a filtered point together. ExtentTests holds them to their error.
    /// </summary>
    private const double Stretch = 0.2;

    /// <summary>Their rules of three to six points.</summary>
    private static readonly (double Place, double Weight)[][] Hermite =
    [
        [(-1.73205081, 1.0 / 6), (0, 2.0 / 3), (1.73205081, 1.0 / 6)],
        [(-2.33441422, 0.04587585), (-0.74196378, 0.45412415), (0.74196378, 0.45412415), (2.33441422, 0.04587585)],
        [
            (-2.85697001, 0.01125741), (-1.35562618, 0.22207592), (0, 8.0 / 15), (1.35562618, 0.22207592),
            (2.85697001, 0.01125741),
        ],
        [
            (-3.32425743, 0.00255578), (-1.88917588, 0.08861575), (-0.61670659, 0.40882847), (0.61670659, 0.40882847),
            (1.88917588, 0.08861575), (3.32425743, 0.00255578),
        ],
    ];

    public bool IsPoint => Major == 0 && Minor == 0;

    public double Mean => (Major + Minor) / 2;

    /// <summary>It is a round Gaussian of the minor variance, drawn out along this vector of one deviation.</summary>
    public (double X, double Y) Line =>
        Math.Sqrt(Major - Minor) is var length ? (length * Math.Cos(Angle), length * Math.Sin(Angle)) : default;

    /// <summary>The parts of its covariance that a turn changes: (xx − yy)/2 and xy.</summary>
    public (double Plus, double Cross) Shear =>
        Major != Minor && Math.SinCos(2 * Angle) is var (sin, cos)
            ? ((Major - Minor) / 2 * cos, (Major - Minor) / 2 * sin)
            : default;

    /// <summary>The mean of its transform round a circle of wavenumber, in radians per cell.</summary>
    public double MeanWindow(double k)
    {
        const int Angles = 8;
        if (IsPoint)
        {
            return 1;
        }

        double sum = 0;
        for (int i = 0; i < Angles; i++)
        {
            sum += Math.Exp(-k * k * (Major - Minor) * (1 + Math.Cos(Math.PI * (i + 0.5) / Angles)) / 4);
        }

        return Math.Exp(-k * k * Minor / 2) * sum / Angles;
    }

    /// <summary>
    /// About the product of two filtered objects, over that of two points at one place. The filter's power is taken to
    /// go as k² exp(−2k²/c), since a foreground leaves it none at low k.
    /// </summary>
    /// <param name="offset">Between their centres, in cells.</param>
    /// <param name="curvature">c, the filter's mean square wavenumber.</param>
    public double Overlap(in Extent other, (double X, double Y) offset, double curvature)
    {
        var (own, theirs, point) = (Shear, other.Shear, 4 / curvature);
        double mean = point + Mean + other.Mean, plus = own.Plus + theirs.Plus, cross = own.Cross + theirs.Cross;
        double determinant = (mean * mean) - (plus * plus) - (cross * cross);
        double apart = (((mean - plus) * offset.X * offset.X) - (2 * cross * offset.X * offset.Y)
            + ((mean + plus) * offset.Y * offset.Y)) / determinant;
        return point * point / determinant * (apart > 0 ? Math.Exp(-apart) : 1);
    }

    /// <summary>
    /// Gives points that stand for the line: Gauss and Hermite's for a short one, or else evenly spaced. They miss a
    /// filtered peak by under about 0.5%, and the widest by 1%.
    /// </summary>
    public void Points(Centres points)
    {
        points.Clear();
        double square = Major - Minor, deviation = Math.Sqrt(square), total = 0;
        if (!(square > 0))
        {
            points.Add(0, 0, 1);
            return;
        }

        var (x, y) = Line;
        if (2 + (int)Math.Ceiling(square / (Stretch * (Minor + 2))) is var count && count < Hermite.Length + 3)
        {
            foreach (var (place, weight) in Hermite[count - 3])
            {
                points.Add(place * x, place * y, weight);
            }

            return;
        }

        double step = 2 * Math.PI / Math.Min((2 * deviation) + 3.6, 3.6 * Math.Sqrt(Major / Math.Max(Minor, 1e-9)));
        int steps = Math.Min((int)(3.8 / step), MaxSteps);
        Span<double> weights = stackalloc double[steps + 1];
        for (int i = 0; i <= steps; i++)
        {
            total += (weights[i] = Math.Exp(-i * i * step * step / 2)) * (i == 0 ? 1 : 2);
        }

        for (int i = -steps; i <= steps; i++)
        {
            points.Add(i * step * x, i * step * y, weights[Math.Abs(i)] / total);
        }
    }
}
