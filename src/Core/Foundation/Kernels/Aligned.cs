using System.Runtime.CompilerServices;

namespace PwS.Foundation.Kernels;

/// <summary>
/// An array of floats that starts a line of the cache. In an ordinary array, up to every vector lies across two lines,
/// and costs two loads. The default is empty.
/// </summary>
internal readonly unsafe struct Aligned
{
    private const int LineBytes = Prefetch.Line * sizeof(float);

    /// <summary>Held so that it is not collected. It is pinned, and so never moves.</summary>
    private readonly float[] _memory;
    private readonly float* _first;

    public Aligned(int length)
    {
        (_memory, Length) = (GC.AllocateArray<float>(length + Prefetch.Line, pinned: true), length);
        _first = LineFrom((float*)Unsafe.AsPointer(ref _memory[0]));
    }

    public int Length { get; }

    public Span<float> Span => new(_first, Length);

    public ref float this[int index] => ref Span[index];

    public static implicit operator Span<float>(in Aligned values) => values.Span;

    public static implicit operator ReadOnlySpan<float>(in Aligned values) => values.Span;

    /// <summary>The first start of a line, at or after a place.</summary>
    public static float* LineFrom(float* place) => (float*)(((nuint)place + LineBytes - 1) & ~(nuint)(LineBytes - 1));

    public Span<float> AsSpan(int start) => Span[start..];

    public Span<float> AsSpan(int start, int length) => Span.Slice(start, length);

    /// <summary>Itself if it is long enough, or else a longer copy.</summary>
    public Aligned AtLeast(int length)
    {
        if (length <= Length)
        {
            return this;
        }

        var longer = new Aligned(Math.Max(length, 2 * Length));
        Span.CopyTo(longer);
        return longer;
    }
}
