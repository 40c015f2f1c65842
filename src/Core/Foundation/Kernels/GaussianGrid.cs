using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PwS.Foundation.Kernels;

/// <summary>
/// The transform of many points and elliptical Gaussians at once. Down each column it is known in closed form. Along
/// the rows each is widened until the cells sample it, and the widening is divided out of the modes. Up to a
/// wavenumber of 2 radians a cell, the error is under 2×10⁻⁴ of a flux.
/// </summary>
internal sealed unsafe class GaussianGrid
{
    /// <summary>In cells². The alias at a wavenumber of 2 is exp(−7.2 times this) of the signal.</summary>
    private const double Widening = 1.6;

    /// <summary>A Gaussian is laid down until its logarithm has fallen by this.</summary>
    private const double Depth = 13;

    private const int Block = ModeLayout.Block;

    private readonly List<Blob> _blobs = [];

    /// <summary>Each one's flux in each channel, and its share in each of its columns.</summary>
    private readonly List<float> _fluxes = [], _shares = [];
    private readonly float[] _narrowing;
    private readonly int _size, _channels;

    public GaussianGrid(ModeLayout layout, int channels)
    {
        (_size, _channels) = (layout.Size, channels);
        double rate = Widening * Math.Pow(2 * Math.PI / layout.Size, 2) / 2;
        _narrowing = Array.ConvertAll(layout.CyclesX, x => (float)Math.Exp(rate * x * x));
    }

    /// <param name="covariance">In cells²; zero for a point.</param>
    /// <param name="fluxes">In each channel.</param>
    public void Add(double x, double y, (double Xx, double Xy, double Yy) covariance, ReadOnlySpan<float> fluxes)
    {
        // Down each column it is a Gaussian of one variance, whose centre moves with the column.
        double across = covariance.Xx + Widening, lean = covariance.Xy / across, reach = Math.Sqrt(2 * Depth * across);
        int left = (int)Math.Ceiling(x - reach), columns = (int)Math.Ceiling(x + reach) - left;
        double fall = (covariance.Yy - (lean * covariance.Xy)) * Math.Pow(2 * Math.PI / _size, 2) / 2;
        double turns = -(y + (lean * (left - x))) / _size;
        _blobs.Add(new(left, columns, (float)turns, (float)(-lean / _size), (float)fall));
        _fluxes.AddRange(fluxes[.._channels]);
        for (int i = left; i < left + columns; i++)
        {
            _shares.Add((float)(Math.Exp(-(i - x) * (i - x) / (2 * across)) / Math.Sqrt(2 * Math.PI * across)));
        }
    }

    /// <summary>Adds all that was laid down to some modes, through each channel's window, and forgets it.</summary>
    /// <param name="windows">[node][channel].</param>
    public void MoveTo(Span<float> modes, ReadOnlySpan<float> windows, ForwardTransform transform)
    {
        transform.Add(Lanes16.IsAccelerated ? Paint<Lanes16> : Paint<Lanes8>, _narrowing, windows, modes);
        _blobs.Clear();
        _fluxes.Clear();
        _shares.Clear();
    }

    private void Paint<T>(int band, Span<float> lines)
        where T : struct, ILanes<T>
    {
        lines.Clear();
        fixed (float* first = lines[..ForwardTransform.Offset(_size, _channels, 0)])
        fixed (float* fluxes = CollectionsMarshal.AsSpan(_fluxes), shares = CollectionsMarshal.AsSpan(_shares))
        {
            float* flux = fluxes, share = shares;
            foreach (ref readonly Blob blob in CollectionsMarshal.AsSpan(_blobs))
            {
                for (int y = band * Block, lane = 0; lane < Block && y * y * blob.Fall < Depth; lane += T.Count)
                {
                    Paint(blob, flux, share, T.Indices + (y + lane), first + lane);
                }

                flux += _channels;
                share += blob.Columns;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Paint<T>(in Blob blob, float* fluxes, float* shares, T cycles, float* lines)
        where T : struct, ILanes<T>
    {
        // The floor keeps the sums clear of numbers too small for the hardware's fast path.
        T height = LaneMath.Exp(T.Max(cycles * cycles * -blob.Fall, -30f)), turns = cycles * blob.Turns;
        T cos = 0f, sin = 0f;
        turns -= T.Round(turns);
        for (nint i = 0, set = ForwardTransform.Offset(_size, 1, 0); i < blob.Columns; i++)
        {
            if (i == 0 || blob.Lean != 0)
            {
                LaneMath.Phase(T.MultiplyAdd(cycles, i * blob.Lean, turns), out cos, out sin);
            }

            T real = height * shares[i] * cos, imag = height * shares[i] * sin;
            float* to = lines + (((blob.Left + i) & (_size - 1)) * LineTransform.Pitch);
            for (float* flux = fluxes, end = fluxes + _channels; flux < end; flux++, to += set)
            {
                T.MultiplyAdd(real, *flux, T.Load(to)).Store(to);
                T.MultiplyAdd(imag, *flux, T.Load(to + Block)).Store(to + Block);
            }
        }
    }

    /// <param name="Turns">Of its phase in the first column, for each cycle down the grid.</param>
    /// <param name="Lean">What each further column adds to those.</param>
    /// <param name="Fall">Of its transform's logarithm, over the square of the cycles.</param>
    private readonly record struct Blob(int Left, int Columns, float Turns, float Lean, float Fall);
}
