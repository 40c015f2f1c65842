using System.Runtime.CompilerServices;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Likelihood;

/// <summary>An object's radius in arcmin, then its spectral parameters: all but its position and amplitude.</summary>
[InlineArray(Length)]
internal struct Shape
{
    public const int Length = 5, Radius = 0, FirstSpectral = 1;

    /// <summary>
    /// The last slot is no parameter. It is the share by which the filters of point sources are turned down, for a
    /// cluster under a bright one whose remains lie in them; usually 0.
    /// </summary>
    public const int Damping = Length - 1;

    private double _element;

    /// <summary>False if either holds a NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool IsSameAs(in Shape other) => this[0] == other[0] && this[1] == other[1] && this[2] == other[2]
        && this[3] == other[3] && this[Damping] == other[Damping];
}

/// <summary>Eight shapes, slot by slot.</summary>
[InlineArray(Shape.Length)]
internal struct Shapes
{
    public const int Count = 8;

    private Lanes8 _element;

    /// <summary>One shape, eight times over.</summary>
    public Shapes(in Shape shape)
    {
        for (int slot = 0; slot < Shape.Length; slot++)
        {
            this[slot] = (float)shape[slot];
        }
    }

    public readonly Shape One(int index)
    {
        Shape shape = default;
        for (int slot = 0; slot < Shape.Length; slot++)
        {
            shape[slot] = this[slot][index];
        }

        return shape;
    }
}
