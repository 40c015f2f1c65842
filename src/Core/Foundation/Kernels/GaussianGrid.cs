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
        double fall = (covariance.Yy - (lean * covariance.Xy)) * (2 * Math.PI * Math.PI / (_size * _size));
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
                if (band * Block * band * Block * blob.Fall < Depth)
                {
                    Paint<T>(blob, flux, share, band, first);
                }

                flux += _channels;
                share += blob.Columns;
            }
        }
    }

    [SkipLocalsInit]
    private void Paint<T>(in Blob blob, float* fluxes, float* shares, int band, float* lines)
        where T : struct, ILanes<T>
    {
        // A column's transform for unit flux, as [real, imaginary][16]. Only a lean changes it from one to the next.
        float* unaligned = stackalloc float[3 * Block];
        float* wave = Aligned.LineFrom(unaligned), end = fluxes + _channels;
        for (nint i = 0, set = ForwardTransform.Offset(_size, 1, 0); i < blob.Columns; i++)
        {
            for (int lane = 0; (i == 0 || blob.Lean != 0) && lane < Block; lane += T.Count)
            {
                // The floor keeps the sums clear of numbers too small for the hardware's fast path.
                T cycles = T.Indices + ((band * Block) + lane), turns = cycles * blob.Turns;
                T height = LaneMath.Exp(T.Max(cycles * cycles * -blob.Fall, -30f));
                LaneMath.Phase(T.MultiplyAdd(cycles, i * blob.Lean, turns - T.Round(turns)), out T cos, out T sin);
                (height * cos).Store(wave + lane);
                (height * sin).Store(wave + Block + lane);
            }

            float* to = lines + (((blob.Left + i) & (_size - 1)) * LineTransform.Pitch);
            if (T.Count == Block)
            {
                Add<T>(wave, shares[i], fluxes, end, to, set);
            }
            else
            {
                Add<LanePair>(wave, shares[i], fluxes, end, to, set);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add<T>(float* wave, float share, float* flux, float* end, float* to, nint set)
        where T : struct, ISums<T>
    {
        T real = T.MultiplyAdd(share, T.Load(wave), 0f), imag = T.MultiplyAdd(share, T.Load(wave + Block), 0f);
        for (; flux < end; flux++, to += set)
        {
            T own = *flux;
            T.MultiplyAdd(real, own, T.Load(to)).Store(to);
            T.MultiplyAdd(imag, own, T.Load(to + Block)).Store(to + Block);
        }
    }

    /// <param name="Turns">Of its phase in the first column, for each cycle down the grid.</param>
    /// <param name="Lean">What each further column adds to those.</param>
    /// <param name="Fall">Of its transform's logarithm, over the square of the cycles.</param>
    private readonly record struct Blob(int Left, int Columns, float Turns, float Lean, float Fall);
}
