using PwS.Foundation.Kernels;

namespace PwS.Analysis.Background;

/// <summary>What a <see cref="LocalVariance"/> needs only while it is fitted.</summary>
/// <param name="size">Cells along the patch's side.</param>
internal sealed class TileSpace(int size)
{
    public TilePower Power { get; } = new(size);

    public TileBlur Blur { get; } = new(size / PeakScan.Tile);

    public TileWindow Wide { get; } = new(size / PeakScan.Tile);

    public TileWindow Middle { get; } = new(size / PeakScan.Tile);
}

/// <summary>A map's power, and the cells that it is over, in a window of one width round each tile.</summary>
internal sealed class TileWindow(int tiles)
{
    public float[] Power { get; } = new float[tiles * tiles];

    public float[] Cells { get; } = new float[tiles * tiles];

    public double Scatter { get; private set; }

    public double Trust { get; private set; }

    /// <summary>The mean power round eight tiles, where they have any.</summary>
    public Lanes8 Ratio(int tile, Lanes8 otherwise)
    {
        Lanes8 power = Lanes8.Load(Power.AsSpan(tile)), cells = Lanes8.Load(Cells.AsSpan(tile));
        return Lanes8.IfAbove(cells, 1f, Lanes8.IfAbove(power, 0f, power / cells, otherwise), otherwise);
    }

    /// <summary>A wider window's estimates, moved toward this one's as far as it is trusted.</summary>
    public Lanes8 Refine(int tile, Lanes8 wider) =>
        Lanes8.MultiplyAdd(Ratio(tile, wider) - wider, (float)Trust, wider);

    public void Set(double scatter, double noise) =>
        (Scatter, Trust) = scatter > 0 ? (scatter, scatter / (scatter + noise)) : (0, 0);
}
