using System.Runtime.InteropServices;
using PwS.Data.Instrument;
using PwS.Data.Sky;
using PwS.Foundation.Kernels;
using PwS.Interop;

namespace PwS.Analysis.Patches;

/// <summary>Puts a patch's sky on a grid, in Jy per cell, without its trend and with its gaps filled.</summary>
internal sealed class Projector : IDisposable
{
    /// <summary>
    /// Even pixels cover a cell to within this; a cell covered less than <see cref="LeastCoverage"/> is empty.
    /// </summary>
    private const float CoverageRipple = 0.01f, LeastCoverage = 0.4f;

    private readonly PatchGeometry _geometry;
    private readonly Pinned<float> _kernel, _limits;
    private readonly GapFiller _filler;
    private CellState[]? _blanked;

    public Projector(PatchGeometry geometry)
    {
        _geometry = geometry;
        int size = geometry.Plan.Size;
        (Grid, States, _filler) = (new(size, geometry.Lanes), new CellState[size * size], new(size, geometry.Lanes));
        (Noise, _limits) = (new(geometry), new(geometry.Channels * Squares));
        Roughness = new(size, geometry.Channels);
        float[] kernel = SpreadKernel.Polynomials();
        kernel.CopyTo((_kernel = new(kernel.Length)).Span);
    }

    public LaneGrid Grid { get; }

    public NoisePattern Noise { get; }

    public RoughnessMap Roughness { get; }

    /// <summary>[y][x].</summary>
    public CellState[] States { get; }

    private int Squares => Grid.Size / VarianceLimits.Square * (Grid.Size / VarianceLimits.Square);

    /// <summary>
    /// Gives the constant that was taken out of each channel, in Jy per cell; null if the patch's zone has no data.
    /// </summary>
    public double[]? Project(Patch patch)
    {
        Span<Trend> trends = stackalloc Trend[_geometry.Channels];
        if (!Trend.TryFit(_geometry.Survey, patch, trends))
        {
            return null;
        }

        Grid.Clear();
        Noise.Clear();
        var offsets = new double[trends.Length];
        for (int g = 0; g < _geometry.Groups.Length; g++)
        {
            Spread(g, patch.Projection, trends, offsets);
        }

        Inspect();
        return offsets;
    }

    /// <summary>Fills some discs of the grid from their edges. Returns the states with those discs empty.</summary>
    public ReadOnlySpan<CellState> Blank(IEnumerable<Disc> discs)
    {
        CellState[] states = _blanked ??= new CellState[States.Length];
        States.CopyTo(states, 0);
        foreach (int cell in discs.SelectMany(disc => disc.Cells(Grid.Size)))
        {
            states[cell] = CellState.Empty;
        }

        _filler.Fill(states, Grid);
        return states;
    }

    public void Dispose()
    {
        Grid.Dispose();
        Noise.Dispose();
        _limits.Dispose();
        _kernel.Dispose();
        _filler.Dispose();
    }

    private void Spread(int index, Stereographic projection, ReadOnlySpan<Trend> trends, double[] offsets)
    {
        MapGroup group = _geometry.Groups[index];
        double cellSr = Math.Pow(_geometry.Plan.CellRadians, 2);
        List<SpreadLayer> layers = [];
        List<SkyMap> geometries = [];
        SkyMesh? squares = null;
        foreach (var (map, c) in group.Members)
        {
            if (c < 0)
            {
                Add(map, map.Pixels, new() { Role = LayerRole.Mask });
                continue;
            }

            Channel channel = _geometry.Survey.Channels[c];
            var signal = new SpreadLayer { Role = LayerRole.Signal, Scale = (float)(channel.JyPerSrPerUnit * cellSr) };
            (signal.Offset, signal.East, signal.North, signal.Bowl) = trends[c];
            (signal.Lane, offsets[c]) = (c, trends[c].Offset * signal.Scale);
            Add(map, map.Pixels, signal);
            if (channel.Flaws.Marks is { } marks)
            {
                Add(map, marks, new() { Role = LayerRole.Flaws });
            }

            if (channel.Variance is { } variance)
            {
                squares ??= VarianceLimits.MeshOf(projection);
                VarianceLimits.Find(_geometry.Survey, channel, squares, _limits.Span.Slice(c * Squares, Squares));
                nint limits = _limits.AddressOf(c * Squares);
                Add(variance, variance.Pixels, new() { Role = LayerRole.Variance, Lane = c, Limits = limits });
            }
        }

        var grid = new SpreadGrid
        {
            Cells = Grid.Origin,
            Kernel = _kernel.AddressOf(0),
            Variances = group.Variances.Count > 0 ? Noise.Origin : 0,
            CellsPerRadian = projection.CellsPerRadian,
            Size = Grid.Size,
            Stride = Grid.Stride,
            Lanes = Grid.Lanes,
            CoverageLane = _geometry.Channels + index,
        };
        group.Spread(projection, grid, CollectionsMarshal.AsSpan(layers), geometries);

        void Add(SkyMap geometry, PixelBuffer pixels, SpreadLayer layer)
        {
            layers.Add(layer with { Pixels = pixels.Address, Moves = pixels.Moves, Type = (int)pixels.Type });
            geometries.Add(geometry);
        }
    }

    /// <summary>
    /// Finds the cells' states, fills the gaps and measures the roughness: where there is no gap, while the rows are in
    /// the cache.
    /// </summary>
    private void Inspect()
    {
        const int Block = RoughnessMap.Block;
        List<int> waiting = [];
        Array.Clear(States);
        for (int row = 0; row < Roughness.Side; row++)
        {
            Classify(row * Block, (row + 1) * Block);
            int first = Math.Max((row * Block) - 1, 0);
            if (MemoryMarshal.AsBytes(States.AsSpan((first * Grid.Size)..((row + 1) * Block * Grid.Size)))
                .Contains((byte)CellState.Empty))
            {
                waiting.Add(row);
            }
            else
            {
                Roughness.Measure(Grid, States, row);
            }
        }

        _filler.Fill(States, Grid);
        waiting.ForEach(row => Roughness.Measure(Grid, States, row));
    }

    private void Classify(int top, int bottom)
    {
        const int Run = 32;
        ulong coverages = ((1UL << _geometry.Groups.Length) - 1) << _geometry.Channels;
        for (int y = top; y < bottom; y++)
        {
            for (int x = 0; x < Grid.Size; x += Run)
            {
                if (!Grid.AreNearOne(x, y, Run, coverages, CoverageRipple))
                {
                    Classify(x, x + Run, y);
                }
            }
        }
    }

    private void Classify(int start, int end, int y)
    {
        Span<float> row = Grid.Row(y);
        for (int g = 0, lanes = Grid.Lanes; g < _geometry.Groups.Length; g++)
        {
            for (int x = start, at = (start * lanes) + _geometry.Channels + g; x < end; x++, at += lanes)
            {
                if (row[at] < LeastCoverage)
                {
                    States[(y * Grid.Size) + x] = CellState.Empty;
                }
                else if (MathF.Abs(row[at] - 1) > CoverageRipple)
                {
                    Mend(_geometry.Groups[g], row[at], x, y);
                }
            }
        }
    }

    private void Mend(MapGroup group, float coverage, int x, int y)
    {
        ref CellState state = ref States[(y * Grid.Size) + x];
        state = state == CellState.Whole && coverage < 0.9f ? CellState.Partial : state;
        Span<float> cell = Grid.Cell(x, y);
        foreach (var (_, channel) in group.Members)
        {
            if (channel >= 0)
            {
                cell[channel] /= coverage;
            }
        }
    }
}
