using System.Runtime.InteropServices;
using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Patches;

/// <summary>One patch of every channel, weighted and transformed. A worker loads patch after patch into it.</summary>
internal sealed class PatchImage : IDisposable
{
    /// <summary>What the removal of its trend may leave of a constant map, as a share of its level.</summary>
    private const double Rounding = 1e-10;

    private readonly Projector _projector;
    private readonly BrightRegionGain _gain;
    private readonly Pinned<float> _weights, _modes;
    private readonly bool[] _constant;

    /// <summary>Whether any gain is not 1, and whether every cell is whole. They spare the cache many looks.</summary>
    private bool _isScaled, _isWhole;
    private double? _meanSquareGain;

    public PatchImage(PatchGeometry geometry)
    {
        (Geometry, Size) = (geometry, geometry.Plan.Size);
        (_projector, _gain, Transform) = (new(geometry), new(Size), new(geometry.Layout, geometry.Channels));
        (_weights, _modes) = (new(Size * Size), new(2 * geometry.Layout.Count * geometry.Channels));
        (Usable, _constant) = (new(Size), new bool[geometry.Channels]);
    }

    public PatchGeometry Geometry { get; }

    public int Size { get; }

    public ForwardTransform Transform { get; }

    public Stereographic Projection { get; private set; }

    public UsableCells Usable { get; }

    public NoisePattern Noise => _projector.Noise;

    public RoughnessMap Roughness => _projector.Roughness;

    /// <summary>In Jy: a point source of flux S adds S·B(ℓ)·e^(−ik·X), times the gain at its place.</summary>
    public Span<float> Modes => _modes.Span;

    /// <summary>[y][x]: the taper times the gain.</summary>
    public ReadOnlySpan<float> Weights => _weights.Span;

    /// <summary>Rises with each patch that is loaded.</summary>
    public int Generation { get; private set; }

    /// <summary>[y][x].</summary>
    public ReadOnlySpan<CellState> States => _projector.States;

    /// <summary>The mean square of the taper over cells with data: the share of the patch that has power.</summary>
    public double Coverage { get; private set; }

    /// <summary>Whether the patch holds objects alone, with no background to measure.</summary>
    public bool IsNoiseless { get; private set; }

    /// <summary>Its modes cannot tell, since they hold the rounding of the channel transformed with it.</summary>
    public bool IsConstant(int channel) => _constant[channel];

    /// <summary>Projects, weights and transforms a patch. False if its zone has no data.</summary>
    /// <param name="equalise">Whether to turn down its bright regions.</param>
    public bool Load(Patch patch, bool equalise, StageClock clock)
    {
        (Projection, Generation, _meanSquareGain) = (patch.Projection, Generation + 1, null);
        double[]? offsets = _projector.Project(patch);
        clock.Lap(Stage.Projection);
        if (offsets is null)
        {
            return false;
        }

        _isWhole = !MemoryMarshal.AsBytes(States).ContainsAnyExcept((byte)CellState.Whole);
        (Coverage, IsNoiseless) = (CoverageOf(States), Roughness.IsNoiseless);
        for (int y = 0; y < Size; y++)
        {
            Sums.Scale(Geometry.Taper, Geometry.Taper[y], _weights.Span.Slice(y * Size, Size));
        }

        for (int c = 0; c < offsets.Length; c++)
        {
            _constant[c] = Roughness.Greatest(c) <= Rounding * Math.Abs(offsets[c]);
        }

        _isScaled = equalise && !IsNoiseless && _gain.Apply(Roughness, _weights.Span);
        ToModes(Modes);
        Usable.Mark(States, Geometry.Plan.Taper);
        Noise.Finish(Usable, _isScaled ? Weights : []);
        clock.Lap(Stage.Transforms);
        return true;
    }

    /// <summary>
    /// Fills in the modes that the patch would have if some discs were gaps, and returns its coverage then. The discs
    /// stay blank on the grid until the next patch.
    /// </summary>
    public double ModesWithout(IEnumerable<Disc> discs, Span<float> modes)
    {
        double coverage = CoverageOf(_projector.Blank(discs));
        ToModes(modes);
        return coverage;
    }

    /// <inheritdoc cref="RoughnessMap.Extent"/>
    public Disc? Extent(Disc least) => Roughness.Extent(_projector.Grid, States, least);

    /// <inheritdoc cref="RoughnessMap.Spikes"/>
    /// <remarks>Their heights are times the gain.</remarks>
    public Spike[] Spikes() =>
    [
        .. Roughness.Spikes(_projector.Grid, States).Select(at => at with { Height = at.Height * GainAt(at.X, at.Y) }),
    ];

    /// <summary>The factor by which the bright-region gain scaled the sky at a place.</summary>
    public double GainAt(double x, double y)
    {
        int column = Nearest(x), row = Nearest(y);
        return _isScaled ? _weights.Span[(row * Size) + column] / (Geometry.Taper[column] * Geometry.Taper[row]) : 1;
    }

    public double WeightAt(double x, double y)
    {
        var (left, top) = (Math.Clamp((int)x, 0, Size - 2), Math.Clamp((int)y, 0, Size - 2));
        double Along(int row) => double.Lerp(Weights[(row * Size) + left], Weights[(row * Size) + left + 1], x - left);
        return double.Lerp(Along(top), Along(top + 1), y - top);
    }

    /// <summary>Over the cells with data: the share of the sky's power that the gain leaves.</summary>
    public double MeanSquareGain() => _meanSquareGain ??= _isScaled ? SampleGain() : 1;

    public CellState StateAt(double x, double y) =>
        _isWhole ? CellState.Whole : States[(Nearest(y) * Size) + Nearest(x)];

    /// <summary>
    /// The shares of the cells within a distance along each axis that are empty, and that are partial.
    /// </summary>
    public (double Empty, double Partial) GapsNear(double x, double y, double distance)
    {
        if (_isWhole)
        {
            return default;
        }

        int left = Nearest(x - distance), width = Nearest(x + distance) - left + 1, empty = 0, partial = 0, rows = 0;
        for (int row = Nearest(y - distance); row <= Nearest(y + distance); row++, rows++)
        {
            var states = MemoryMarshal.AsBytes(States.Slice((row * Size) + left, width));
            if (states.ContainsAnyExcept((byte)CellState.Whole))
            {
                empty += states.Count((byte)CellState.Empty);
                partial += states.Count((byte)CellState.Partial);
            }
        }

        return ((double)empty / (width * rows), (double)partial / (width * rows));
    }

    /// <summary>The cell nearest a coordinate, within the grid.</summary>
    public int Nearest(double coordinate) => Math.Clamp((int)(coordinate + 0.5), 0, Size - 1);

    public void Dispose()
    {
        _projector.Dispose();
        Usable.Dispose();
        Transform.Dispose();
        _weights.Dispose();
        _modes.Dispose();
    }

    private double SampleGain()
    {
        const int Step = 8;
        double sum = 0, count = 1e-9;
        for (int y = 0; y < Size; y += Step)
        {
            for (int x = 0; x < Size; x += Step)
            {
                double gain = GainAt(x, y);
                (sum, count) = Usable.Weights[x, y] > 0 ? (sum + (gain * gain), count + 1) : (sum, count);
            }
        }

        return sum / count;
    }

    private void ToModes(Span<float> modes)
    {
        Transform.Apply(_projector.Grid, Weights, Geometry.Deconvolution, modes);
        PixelShapes.MakeRound(Geometry, Projection, modes);
    }

    private double CoverageOf(ReadOnlySpan<CellState> all)
    {
        float[] taper = Geometry.Taper;
        Span<double> before = stackalloc double[Size + 1];
        for (int x = 0; x < Size; x++)
        {
            before[x + 1] = before[x] + (taper[x] * taper[x]);
        }

        double power = 0;
        for (int y = 0; y < Size; y++)
        {
            double row = before[Size];
            foreach (var (start, end) in new Gaps(all.Slice(y * Size, Size)))
            {
                row -= before[end] - before[start];
            }

            power += row * taper[y] * taper[y];
        }

        return power / (Size * Size);
    }
}
