using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace PwS.Foundation.Kernels;

/// <summary>
/// A small band-limited image under Gaussian weights of any width. A Gaussian narrower than a cell cannot be sampled,
/// so the image is sharpened by a fixed variance, and the weights are wider by as much.
/// </summary>
internal sealed class GaussianSums
{
    /// <summary>In cells²: that fixed variance, and how far below 0 a weight's own may then go.</summary>
    public const double Sharpening = 0.7, LeastVariance = -0.2;

    public const int MaxSide = 36;

    /// <summary>The cells at each edge that the sharpening spoils.</summary>
    private const int Edge = 3, Pitch = 40, Start = (Edge + 1) * Pitch;

    private static readonly float[] Taps = FitTaps();

    /// <summary>cos² of eight even angles from the major axis.</summary>
    private static readonly Vector256<float> Along =
        (Vector256<float>.One + Vector256.Cos(Vector256.CreateSequence(0.5f, 1) * (MathF.PI / 8))) / 2;

    private readonly Aligned _raw = new((MaxSide * Pitch) + (2 * Start));
    private readonly Aligned _across = new((MaxSide * Pitch) + (2 * Start));
    private readonly Aligned _image = new(MaxSide * Pitch), _weights = new(MaxSide * Pitch);
    private int _side;

    /// <summary>
    /// The sums over some power of the square of an elliptical Gaussian's transform, times 1, kᵤ², kᵥ², kᵤ⁴, kᵥ⁴ and
    /// kᵤ²kᵥ².
    /// </summary>
    /// <param name="step">The wavenumber of the first node, and between nodes.</param>
    /// <param name="shares">Each node's power.</param>
    /// <param name="means">Receives the mean of that square round each node, unless it is empty.</param>
    public static (double M, double U, double V, double Uu, double Vv, double Uv) Moments(
        double first, double second, float step, ReadOnlySpan<float> shares, Span<float> means)
    {
        Vector256<float> across = Vector256<float>.One - Along;
        Vector256<float> rate = step * step * ((-(float)first * Along) - ((float)second * across));
        means.Clear();
        var (plain, two, four) = ByAngle(LaneMath.ExpLessOne(new(rate)).Vector, shares, means);
        (two, four) = (two * (step * step), four * (step * step * step * step));
        return (Vector256.Sum(plain), Vector256.Dot(two, Along), Vector256.Dot(two, across),
            Vector256.Dot(four, Along * Along), Vector256.Dot(four, across * across),
            Vector256.Dot(four, Along * across));
    }

    /// <summary>Takes the image that a vector makes of a square of vectors, [y][x][lane].</summary>
    public void Load(ReadOnlySpan<float> square, int side, ReadOnlySpan<float> unit)
    {
        _side = side;
        ClearRaw();
        for (int y = 0, lanes = square.Length / (side * side); y < side; y++)
        {
            Products.Dots(square.Slice(y * side * lanes, side * lanes), unit, _raw.AsSpan(Start + (y * Pitch), side));
        }

        Sharpen(_image);
        for (int y = 0; y < side; y++)
        {
            _image.AsSpan(y * Pitch, Edge).Clear();
            _image.AsSpan(((y + 1) * Pitch) - (Pitch - side + Edge), Pitch - side + Edge).Clear();
        }
    }

    /// <summary>The image's sum under a round Gaussian of unit area.</summary>
    [SkipLocalsInit]
    public double Round(double x, double y, double variance)
    {
        float rate = (float)(-0.5 / (variance + Sharpening));
        Span<float> across = stackalloc float[Pitch], down = stackalloc float[Pitch], row = stackalloc float[Pitch];
        int width = Sums.Padded(_side - Edge);
        for (int i = 0; i < width; i += 8)
        {
            Vector256<float> dx = Vector256.CreateSequence(i - (float)x, 1);
            Vector256<float> dy = Vector256.CreateSequence(i - (float)y, 1);
            Exp(rate * dx * dx).CopyTo(across[i..]);
            Exp(rate * dy * dy).CopyTo(down[i..]);
        }

        Sums.Mix(down[Edge..(_side - Edge)], _image.AsSpan(Edge * Pitch), Pitch, row[..width]);
        return Sums.Dot(across[..width], row) * -rate / Math.PI;
    }

    /// <summary>
    /// Its sum under an elliptical one, and that sum's slopes. u runs along the first axis, and v across it.
    /// </summary>
    /// <param name="angle">Of the first axis, from x toward y.</param>
    /// <returns>The sum, then its slopes by the centre's u and v, and by the covariance's uu, vv and uv.</returns>
    public (double Sum, double U, double V, double Uu, double Vv, double Uv) Ellipse(
        double x, double y, double first, double second, double angle)
    {
        var (sin, cos) = MathF.SinCos((float)angle);
        float p = (float)(1 / (first + Sharpening)), q = (float)(1 / (second + Sharpening));
        float norm = MathF.Sqrt(p * q) / (2 * MathF.PI), reach = 5 / MathF.Sqrt(Math.Min(p, q));
        Vector256<float> sum = default, su = default, sv = default, suu = default, svv = default, suv = default;
        _weights.AsSpan(0, _side * Pitch).Clear();
        for (int j = Math.Max(Edge, (int)(y - reach)); j < Math.Min(_side - Edge, y + reach); j++)
        {
            for (int i = Math.Max(0, (int)(x - reach)) / 8 * 8; i < Math.Min(_side - Edge, x + reach); i += 8)
            {
                Vector256<float> dx = Vector256.CreateSequence(i - (float)x, 1), dy = Vector256.Create(j - (float)y);
                Vector256<float> u = (cos * dx) + (sin * dy), v = (cos * dy) - (sin * dx);
                Vector256<float> weight = norm * Exp(-0.5f * ((p * u * u) + (q * v * v)));
                weight.CopyTo(_weights.AsSpan((j * Pitch) + i));
                Vector256<float> term = weight * Lanes8.Load(_image.AsSpan((j * Pitch) + i)).Vector;
                (sum, su, sv) = (sum + term, su + (term * u), sv + (term * v));
                (suu, svv, suv) = (suu + (term * u * u), svv + (term * v * v), suv + (term * u * v));
            }
        }

        double total = Vector256.Sum(sum);
        return (total, p * Vector256.Sum(su), q * Vector256.Sum(sv), p * ((p * Vector256.Sum(suu)) - total) / 2,
            q * ((q * Vector256.Sum(svv)) - total) / 2, p * q * Vector256.Sum(suv));
    }

    /// <summary>
    /// Sums the first lanes of the loaded square under the weights of the last <see cref="Ellipse"/>.
    /// </summary>
    public void Lanes(ReadOnlySpan<float> square, Span<float> sums)
    {
        ClearRaw();
        for (int y = Edge; y < _side - Edge; y++)
        {
            _weights.AsSpan((y * Pitch) + Edge, _side - (2 * Edge)).CopyTo(_raw.AsSpan(Start + (y * Pitch) + Edge));
        }

        // The sharpening is symmetric, so it may act on the weights instead.
        Sharpen(_weights);
        Span<float> row = stackalloc float[sums.Length];
        sums.Clear();
        for (int y = 0, lanes = square.Length / (_side * _side); y < _side; y++)
        {
            Sums.Mix(_weights.AsSpan(y * Pitch, _side), square[(y * _side * lanes)..], lanes, row);
            Sums.AddScaled(row, 1, sums);
        }
    }

    /// <summary>The power's sums at each angle, times 1, n² and n⁴, for the nth node.</summary>
    /// <param name="rise">The Gaussian's square at the first node, less 1.</param>
    /// <remarks>On its own it makes no call, and so its sums stay in registers.</remarks>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (Vector256<float>, Vector256<float>, Vector256<float>) ByAngle(
        Vector256<float> rise, ReadOnlySpan<float> shares, Span<float> means)
    {
        // The nodes are evenly spaced, so the ratios from one to the next are a geometric series. Its first terms
        // are kept as their differences from 1, which rounding would lose.
        Vector256<float> power = Vector256.Create(0.125f), floor = Vector256.Create(1e-14f);
        Vector256<float> ratio = rise, growth = rise * (rise + Vector256.Create(2f)), spent = Vector256.Create(1e-10f);
        Vector256<float> plain = default, two = default, four = default, number = default;
        for (int node = 0; node < shares.Length && (node % 4 > 0 || Vector256.GreaterThanAny(power, spent)); node++)
        {
            power = Vector256.MaxNative(Vector256.MultiplyAddEstimate(power, ratio, power), floor);
            ratio = Vector256.MultiplyAddEstimate(ratio, growth, ratio + growth);
            if (!means.IsEmpty)
            {
                means[node] = new Lanes8(power).Sum();
            }

            number += Vector256<float>.One;
            Vector256<float> share = power * shares[node], square = number * number, weighted = share * square;
            (plain, two, four) = (plain + share, two + weighted, Vector256.MultiplyAddEstimate(weighted, square, four));
        }

        return (plain, two, four);
    }

    /// <summary>It stops short of numbers too small for the hardware's fast path.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Exp(Vector256<float> x) =>
        LaneMath.Exp(new Lanes8(Vector256.MaxNative(x, Vector256.Create(-30f)))).Vector;

    /// <summary>Least squares up to the grid's highest wavenumber, 2, weighted like a filtered point source.</summary>
    private static float[] FitTaps()
    {
        double[] waves = Generate.LinearSpaced(60, 0, 2);
        double Weight(int i) => Math.Exp(-waves[i] * waves[i] * (1 + (Sharpening / 2)));
        var cosines = Matrix<double>.Build.Dense(
            waves.Length, Edge + 1, (i, lag) => Weight(i) * Math.Cos(lag * waves[i]) * (lag > 0 ? 2 : 1));
        var taps = cosines.QR().Solve(
            Vector<double>.Build.Dense(waves.Length, i => Weight(i) * Math.Exp(Sharpening * waves[i] * waves[i] / 2)));
        return [.. Enumerable.Range(-Edge, (2 * Edge) + 1).Select(lag => (float)taps[Math.Abs(lag)])];
    }

    private void ClearRaw() => _raw.AsSpan(0, (_side * Pitch) + (2 * Start)).Clear();

    private void Sharpen(Span<float> into)
    {
        Sums.Mix(Taps, _raw.AsSpan(Pitch - Edge), 1, _across.AsSpan(0, (_side + (2 * Edge)) * Pitch));
        Sums.Mix(Taps, _across, Pitch, into[..(_side * Pitch)]);
    }
}
