namespace PwS.Foundation.Kernels;

/// <summary>
/// The Fourier modes in use, one of each conjugate pair, as the transforms leave them. A block has one wavenumber along
/// x and sixteen along y, and a band is the blocks that share those sixteen. Every radial function is linear between
/// nodes, and ring j lies between nodes j and j + 1. A mode that is not in use is padding, and its value is zero.
/// </summary>
internal sealed class ModeLayout
{
    public const int Block = 16;

    /// <summary>Between nodes, in cycles across the grid. The first node is one step from zero.</summary>
    public const double NodeStep = 1.5;

    private readonly int[] _ringModes;

    public ModeLayout(int size, double maxCycles)
    {
        (Size, Nodes) = (size, (int)(maxCycles / NodeStep));
        MaxCycles = (int)Math.Ceiling(Nodes * NodeStep) - 1;
        Bands = new (int, int)[(MaxCycles / Block) + 1];
        for (int band = 0; band < Bands.Length; band++)
        {
            int reach = Enumerable.Range(0, MaxCycles + 1).Last(x => PlaceOf(x, band * Block) < Nodes - 1);
            Bands[band] = (Count + (reach * Block), reach);
            Count += ((2 * reach) + 1) * Block;
        }

        (CyclesX, CyclesY, Rings) = (new float[Count], new float[Count], new int[Count]);
        (LowShare, HighShare) = (new float[Count], new float[Count]);
        (Places, FirstRings) = (new(Count), new short[Count / Lanes8.Count]);
        (NodeModes, SharedModes, _ringModes) = (new double[Nodes], new double[Nodes], new int[Nodes]);
        foreach (var (band, (middle, reach)) in Bands.Index())
        {
            for (int i = 0, first = middle - (reach * Block); i < ((2 * reach) + 1) * Block; i++)
            {
                Place(first + i, (i / Block) - reach, (band * Block) + (i % Block));
            }
        }
    }

    /// <summary>Cells along the grid's side.</summary>
    public int Size { get; }

    public int Nodes { get; }

    /// <summary>The largest wavenumber along an axis.</summary>
    public int MaxCycles { get; }

    public int Count { get; }

    /// <summary>The first mode of each band's block at x = 0, and how many blocks lie on either side of that.</summary>
    public (int Middle, int Reach)[] Bands { get; }

    public float[] CyclesX { get; }

    public float[] CyclesY { get; }

    /// <summary>Each mode's ring, or for padding the nearest. It never falls within a block.</summary>
    public int[] Rings { get; }

    /// <summary>Padding has no share in either node.</summary>
    public float[] LowShare { get; }

    public float[] HighShare { get; }

    /// <summary>Each mode's ring plus its high share, or −1 for padding: all that a kernel need fetch.</summary>
    public Aligned Places { get; }

    /// <summary>The ring of every eighth mode.</summary>
    public short[] FirstRings { get; }

    /// <summary>Each node's share of the whole plane's modes, which is its number of real degrees of freedom.</summary>
    public double[] NodeModes { get; }

    /// <summary>The sum over the whole plane of the product of the shares of nodes j and j + 1.</summary>
    public double[] SharedModes { get; }

    public static double NodeCycles(int node) => (node + 1) * NodeStep;

    /// <summary>
    /// Where a plane's real part of mode m is, among values stored as [block][plane][real, imaginary][16].
    /// </summary>
    public static int Offset(int mode, int plane, int planes) =>
        (((mode / Block * planes) + plane) * 2 * Block) + (mode % Block);

    /// <summary>Asks for one band of some planes' modes, if there is such a band, in a number of steps.</summary>
    public unsafe Lookahead Band(int band, float* modes, int planes, int steps) =>
        band < Bands.Length && Bands[band] is var (middle, reach)
            ? Lookahead.Over(
                modes + (2 * planes * (middle - (reach * Block))), 2 * planes * Block * ((2 * reach) + 1), steps)
            : default;

    public bool IsUsed(int mode) => LowShare[mode] + HighShare[mode] > 0;

    /// <summary>A ring's modes in the half plane.</summary>
    public double ModesInRing(int ring) => _ringModes[ring];

    /// <summary>A node's wavenumber in radians per cell.</summary>
    public double Wavenumber(int node) => 2 * Math.PI * NodeCycles(node) / Size;

    private static double PlaceOf(int x, int y) => (Math.Sqrt((x * x) + (y * y)) / NodeStep) - 1;

    private void Place(int mode, int x, int y)
    {
        double place = PlaceOf(x, y), share = place - (int)place;
        int ring = Rings[mode] = Math.Clamp((int)place, 0, Nodes - 2);
        (CyclesX[mode], CyclesY[mode]) = (x, y);
        Places[mode] = -1;
        if (mode % Lanes8.Count == 0)
        {
            FirstRings[mode / Lanes8.Count] = (short)ring;
        }

        if (place >= 0 && place < Nodes - 1 && (y > 0 || x > 0))
        {
            (LowShare[mode], HighShare[mode]) = ((float)(1 - share), (float)share);
            Places[mode] = (float)place;
            NodeModes[ring] += 2 * (1 - share);
            NodeModes[ring + 1] += 2 * share;
            SharedModes[ring] += 2 * share * (1 - share);
            _ringModes[ring]++;
        }
    }
}
