using PwS.Foundation.Common;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Patches;

/// <summary>A cell of the grid that stands out sharply in some channel.</summary>
/// <param name="Height">Its Laplacian over that channel's typical one, which is about its S/N there.</param>
internal readonly record struct Spike(int X, int Y, double Height);

/// <summary>Each channel's small-scale structure across a patch, block by block.</summary>
internal sealed class RoughnessMap
{
    /// <summary>Cells along a block's side.</summary>
    public const int Block = 16;

    /// <summary>A block with less than this share of the greatest roughness holds nothing but rounding.</summary>
    private const float Blank = 3e-5f;

    /// <summary>An object ends where no channel is this much rougher than round about, or at this radius.</summary>
    private const float Outstanding = 2.5f, WidestObject = 3 * Block;

    private static readonly (double X, double Y)[] Ring = Circle.Of(24);

    private readonly float[] _values;

    /// <summary>Each row of blocks is still to be measured.</summary>
    public RoughnessMap(int size, int channels)
    {
        (Side, Channels) = (size / Block, channels);
        _values = new float[Side * Side * channels];
    }

    /// <summary>Blocks along the patch's side.</summary>
    public int Side { get; }

    public int Channels { get; }

    /// <summary>Whether most of every channel is blank, as when objects were painted on a constant.</summary>
    public bool IsNoiseless => Enumerable.Range(0, Channels).All(IsMostlyBlank);

    /// <summary>[y][x]: the mean absolute Laplacian over a few cells; NaN where a block has little data.</summary>
    public ReadOnlySpan<float> this[int channel] => _values.AsSpan(channel * Side * Side, Side * Side);

    /// <summary>Measures one row of blocks. It reads the last row of cells before them too.</summary>
    public void Measure(LaneGrid grid, ReadOnlySpan<CellState> states, int row)
    {
        Span<float> sums = stackalloc float[grid.Lanes];
        for (int column = 0; column < Side; column++)
        {
            int count = Roughness.Sum(grid, states, column * Block, row * Block, Block, sums);
            for (int c = 0; c < Channels; c++)
            {
                _values[(((c * Side) + row) * Side) + column] = count >= 4 ? sums[c] / count : float.NaN;
            }
        }
    }

    /// <summary>NaN if no block was measured.</summary>
    public float Greatest(int channel)
    {
        float greatest = float.NaN;
        foreach (float each in this[channel])
        {
            greatest = float.MaxNumber(greatest, each);
        }

        return greatest;
    }

    /// <summary>The block where a channel is roughest, as a disc.</summary>
    public Disc Roughest(int channel)
    {
        int block = Math.Max(this[channel].IndexOf(Greatest(channel)), 0);
        return new(((block % Side) + 0.5) * Block, ((block / Side) + 0.5) * Block, Block);
    }

    /// <summary>The sharpest cell of each block in which a channel is far rougher than in a block beside it.</summary>
    public List<Spike> Spikes(LaneGrid grid, ReadOnlySpan<CellState> states)
    {
        List<Spike> spikes = [];
        float[] typical = [.. Enumerable.Range(0, Channels).Select(c => Ranking.QuantileOfPositive(this[c], 0.5f))];
        for (int block = 0; block < Side * Side; block++)
        {
            var (row, column) = Math.DivRem(block, Side);
            (int Channel, float Contrast) best = (-1, Outstanding);
            for (int c = 0; c < Channels; c++)
            {
                best = Contrast(c, column, row) is var own && own > best.Contrast ? (c, own) : best;
            }

            if (best.Channel >= 0)
            {
                var (x, y, size) = Roughness.Sharpest(grid, states, column * Block, row * Block, Block, best.Channel);
                spikes.Add(new(x, y, size / typical[best.Channel]));
            }
        }

        return spikes;
    }

    /// <summary>Widens a disc until it holds all of the object in it. Null if there is none.</summary>
    public Disc? Extent(LaneGrid grid, ReadOnlySpan<CellState> states, Disc disc)
    {
        float[] usual =
            [.. Enumerable.Range(0, Channels).Select(c => Near(c, (int)disc.X / Block, (int)disc.Y / Block))];
        Span<float> point = stackalloc float[grid.Lanes], ring = stackalloc float[grid.Lanes];
        bool rough = false, any = false;
        double radius = 1;
        for (; (rough || radius < disc.Radius + 2) && radius < WidestObject; radius += 2, any |= rough)
        {
            ring.Clear();
            int count = 0;
            foreach (var (cos, sin) in Ring)
            {
                int x = (int)(disc.X + (cos * radius)), y = (int)(disc.Y + (sin * radius));
                if ((uint)x < grid.Size - 1 && (uint)y < grid.Size - 1)
                {
                    count += Roughness.Sum(grid, states, x, y, 2, point);
                    Sums.AddScaled(point, 1, ring);
                }
            }

            rough = false;
            for (int c = 0; c < Channels; c++)
            {
                rough |= ring[c] > Outstanding * usual[c] * count;
            }
        }

        return any ? disc with { Radius = radius } : null;
    }

    /// <summary>A block over the least of the four beside it.</summary>
    private float Contrast(int channel, int x, int y)
    {
        ReadOnlySpan<float> values = this[channel];
        int at = (y * Side) + x;
        float across = float.MinNumber(values[x > 0 ? at - 1 : at], values[x < Side - 1 ? at + 1 : at]);
        float down = float.MinNumber(values[y > 0 ? at - Side : at], values[y < Side - 1 ? at + Side : at]);
        return values[at] / float.MinNumber(across, down);
    }

    /// <summary>The median of the blocks round one.</summary>
    private float Near(int channel, int x, int y)
    {
        Span<float> near = stackalloc float[49];
        int count = 0;
        for (int i = 0; i < near.Length; i++)
        {
            int column = x - 3 + (i % 7), row = y - 3 + (i / 7);
            near[count] = (uint)column < Side && (uint)row < Side ? this[channel][(row * Side) + column] : 0;
            count += near[count] > 0 ? 1 : 0;
        }

        return count > 0 ? Ranking.Select<float>(near[..count], count / 2) : float.NaN;
    }

    private bool IsMostlyBlank(int channel)
    {
        float greatest = Greatest(channel);
        int lead = 0;
        foreach (float each in this[channel])
        {
            lead += float.IsNaN(each) ? 0 : each <= Blank * greatest ? 1 : -1;
        }

        return lead > 0;
    }
}
