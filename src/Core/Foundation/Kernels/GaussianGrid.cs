using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PwS.Foundation.Kernels;

/// <summary>
/// The transform of many points and elliptical Gaussians at once. Each is widened until the cells sample it, and the
/// widening is divided out of the modes. Up to a wavenumber of 2 radians a cell, the error is under 2×10⁻⁴ of a flux.
/// The grid is never held whole: each strip is painted as the transform asks for it.
/// </summary>
internal sealed class GaussianGrid
{
    /// <summary>In cells². The alias at a wavenumber of 2 is exp(−7.2 times this) of the signal.</summary>
    private const double Widening = 1.6;

    /// <summary>A Gaussian is laid down until its logarithm has fallen by this.</summary>
    private const double Depth = 13;

    private const int Lines = PairTransform.Lines;

    private readonly List<Blob> _blobs = [];
    private readonly List<float> _fluxes = [];
    private readonly float[] _narrowing;
    private readonly int _size, _channels;

    public GaussianGrid(ModeLayout layout, int channels)
    {
        (_size, _channels) = (layout.Size, channels);
        double rate = Widening * Math.Pow(2 * Math.PI / layout.Size, 2) / 2;
        _narrowing = [.. layout.CyclesX.Zip(layout.CyclesY, (x, y) => (float)Math.Exp(rate * ((x * x) + (y * y))))];
    }

    /// <param name="covariance">In cells²; zero for a point.</param>
    /// <param name="fluxes">In each channel.</param>
    public void Add(double x, double y, (double Xx, double Xy, double Yy) covariance, ReadOnlySpan<float> fluxes)
    {
        _blobs.Add(new(x, y, covariance.Xx + Widening, covariance.Xy, covariance.Yy + Widening));
        _fluxes.AddRange(fluxes[.._channels]);
    }

    /// <summary>Adds all that was laid down to some modes, through each channel's window, and forgets it.</summary>
    /// <param name="windows">[node][channel].</param>
    public void MoveTo(Span<float> modes, ReadOnlySpan<float> windows, PairTransform transform)
    {
        transform.Forward(Paint, _narrowing, modes, windows);
        _blobs.Clear();
        _fluxes.Clear();
    }

    private void Paint(int x, Span<float> strip)
    {
        strip[..PairTransform.Offset(_size, (_channels + 1) & ~1, 0)].Clear();
        for (int i = 0; i < _blobs.Count; i++)
        {
            Blob blob = _blobs[i];
            for (int left = x - _size; left <= x + _size; left += _size)
            {
                if (blob.X + blob.Columns > left && blob.X - blob.Columns < left + Lines - 1)
                {
                    Paint(blob, left, CollectionsMarshal.AsSpan(_fluxes).Slice(i * _channels, _channels), strip);
                }
            }
        }
    }

    private void Paint(in Blob blob, int left, ReadOnlySpan<float> fluxes, Span<float> strip)
    {
        // Along each row it is a Gaussian of one variance, whose centre moves with the row.
        double lean = blob.Xy / blob.Yy, across = blob.Xx - (lean * blob.Xy), rows = Math.Sqrt(2 * Depth * blob.Yy);
        double lnPeak = -Math.Log(2 * Math.PI * Math.Sqrt(across * blob.Yy));
        for (int y = (int)Math.Ceiling(blob.Y - rows); y < blob.Y + rows; y++)
        {
            float ln = (float)(lnPeak - ((y - blob.Y) * (y - blob.Y) / (2 * blob.Yy)));
            for (int column = 0; column < Lines; column += Lanes8.Count)
            {
                Lanes8 dx = Lanes8.Indices + (float)(left + column - blob.X - (lean * (y - blob.Y)));

                // The floor keeps the sums clear of numbers too small for the hardware's fast path.
                Lanes8 exponent = Lanes8.Max(Lanes8.MultiplyAdd(dx * dx, (float)(-0.5 / across), ln), -30f);
                Lanes8 weights = LaneMath.Exp(exponent);
                for (int c = 0; c < fluxes.Length; c++)
                {
                    Span<float> cells = strip[(PairTransform.Offset(_size, c, y & (_size - 1)) + column)..];
                    (Vector256.Create<float>(cells) + (weights.Vector * fluxes[c])).CopyTo(cells);
                }
            }
        }
    }

    private readonly record struct Blob(double X, double Y, double Xx, double Xy, double Yy)
    {
        public double Columns { get; } = Math.Sqrt(2 * Depth * Xx);
    }
}
