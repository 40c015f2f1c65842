using System.Runtime.CompilerServices;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Likelihood;

/// <summary>The filters' outputs in a small square round one peak: all the data that its likelihood needs.</summary>
internal sealed class Cutout(FilterBank bank)
{
    /// <summary>In cells: the reach that any fit of a position needs, and that of the widest resolved object.</summary>
    public const int MaxReach = 9, WidestReach = 14;

    public const int MaxSide = (2 * WidestReach) + Taps;

    private const int Taps = Interpolation.Taps, MaxLanes = TemplateBasis.MaxCount;

    private readonly Aligned _values = new(MaxSide * MaxSide * MaxLanes);
    private int _left, _top, _side, _lanes;

    /// <summary>Rises whenever its contents change.</summary>
    public long Edition { get; private set; }

    /// <summary>The middle of the square in which it can be read.</summary>
    public (double X, double Y) Centre => (_left + ((_side - 1) / 2.0), _top + ((_side - 1) / 2.0));

    /// <summary>How far from the centre, along each axis, it can be read.</summary>
    public double Reach => (_side - Taps + 0.998) / 2;

    /// <summary>The distance from the centre to a corner cell.</summary>
    public double Radius => _side * 0.71;

    /// <summary>Its first cell, and the cells along a side.</summary>
    public (int Left, int Top, int Side) Square => (_left, _top, _side);

    /// <summary>[y][x][lane].</summary>
    public Span<float> Values => _values.AsSpan(0, _side * _side * _lanes);

    /// <summary>Copies enough cells to read anywhere within a whole number of cells of a place.</summary>
    /// <param name="lanes">How many of the first filters are wanted; 0 for all. The rest read as 0.</param>
    public void Cut(FilteredMaps maps, double x, double y, int reach, int lanes = 0)
    {
        _left = (int)Math.Floor(x) - reach - Interpolation.TapsBefore;
        _top = (int)Math.Floor(y) - reach - Interpolation.TapsBefore;
        (_side, _lanes) = ((2 * reach) + Taps, lanes > 0 ? Sums.Padded(lanes) : bank.Lanes);
        Edition++;
        maps.Copy(_left, _top, _side, Values);
    }

    /// <summary>Adds an object's response to the data, or takes it away: the paper's cross-term.</summary>
    public void Add(Response response, float sign)
    {
        Edition++;
        var (x, y) = (response.Object.X, response.Object.Y);
        RadialPainter.Add(
            response.Table(response.Object.DistanceTo(Centre.X, Centre.Y) + Radius), bank.Lanes, response.Points,
            ((float)(x - _left), (float)(y - _top)), sign, _side, Values);
    }

    /// <summary>u at a place, which is moved to the nearest within reach.</summary>
    /// <param name="outputs">All the lanes, or a multiple of 8 of the first.</param>
    public void Read(double x, double y, Span<float> outputs)
    {
        var ((column, across), (row, down)) = (Locate(x - _left), Locate(y - _top));
        int lanes = Math.Min(outputs.Length, _lanes);
        SquareSlopes.Values(
            _values.AsSpan(((row * _side) + column) * _lanes), (_lanes, _side * _lanes), (across, down),
            outputs[..lanes]);
        outputs[lanes..Math.Min(outputs.Length, bank.Lanes)].Clear();
    }

    /// <summary>A template's map at a place within reach, with its <see cref="SquareSlopes"/>.</summary>
    public float Slopes(double x, double y, ReadOnlySpan<float> unit, Span<double> slopes)
    {
        var ((column, across), (row, down)) = (Locate(x - _left), Locate(y - _top));
        return SquareSlopes.At(
            _values.AsSpan(((row * _side) + column) * _lanes), (_lanes, _side * _lanes), unit, (across, down), slopes);
    }

    /// <summary>
    /// The first few outputs on a square grid of ascending places, as [filter][y][x] with filters a pitch apart,
    /// which is a multiple of 8.
    /// </summary>
    [SkipLocalsInit]
    public void ReadGrid(ReadOnlySpan<double> xs, ReadOnlySpan<double> ys, int filters, int pitch, Span<float> outputs)
    {
        Span<(int, float)> places = stackalloc (int, float)[xs.Length + ys.Length];
        for (int i = 0; i < places.Length; i++)
        {
            places[i] = Locate(i < xs.Length ? xs[i] - _left : ys[i - xs.Length] - _top);
        }

        SquareGrid.Read(
            Values, _side, places[..xs.Length], places[xs.Length..], filters, outputs[..(filters * pitch)]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int First, float Past) Locate(double offset)
    {
        float place = float.ClampNative((float)(offset - Interpolation.TapsBefore), 0, _side - Taps + 0.999f);
        int first = float.ConvertToIntegerNative<int>(place);
        return (first, place - first);
    }
}
