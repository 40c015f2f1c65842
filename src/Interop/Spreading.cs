using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PwS.Interop;

/// <summary>The batched projection of native/src/spread.h, which documents the structures.</summary>
internal static partial class Spreading
{
    public const int Block = 16, Border = 4, KernelTerms = 7;

    [LibraryImport(Libraries.Native, EntryPoint = "pwsn_spread_healpix")]
    public static partial void Healpix(in SpreadGrid grid, ReadOnlySpan<SpreadLayer> layers, int count, int order);

    [LibraryImport(Libraries.Native, EntryPoint = "pwsn_spread_image")]
    public static partial void Image(
        in SpreadGrid grid, ReadOnlySpan<SpreadLayer> layers, int count, in SpreadWindow window,
        ReadOnlySpan<double> lattice);
}

internal enum LayerRole
{
    Mask,
    Flaws,
    Variance,
    Signal,
}

[InlineArray(9)]
internal struct SpreadAxes
{
    private double _element;
}

[StructLayout(LayoutKind.Sequential)]
internal struct SpreadGrid
{
    public nint Cells, Kernel, Variances;
    public SpreadAxes Axes;
    public double CellsPerRadian;
    public int Size, Stride, Lanes, CoverageLane;
}

[StructLayout(LayoutKind.Sequential)]
internal struct SpreadLayer
{
    public nint Pixels, Moves, Limits;
    public double Offset, East, North, Bowl;
    public float Scale;
    public int Type;
    public LayerRole Role;
    public int Lane, Nested, Order;
}

[StructLayout(LayoutKind.Sequential)]
internal struct SpreadWindow
{
    public int Width, Height, Split, FirstX, FirstY, Columns, Rows;
}
