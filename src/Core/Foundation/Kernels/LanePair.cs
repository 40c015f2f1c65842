using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PwS.Foundation.Kernels;

/// <summary>
/// Sixteen floats in two <see cref="Vector256{T}"/>. Without wider vectors, they share each weight that is loaded, and
/// neither waits for the other's sum.
/// </summary>
internal readonly unsafe struct LanePair(Vector256<float> low, Vector256<float> high) : ISums<LanePair>
{
    private readonly Vector256<float> _low = low, _high = high;

    public static int Count => 2 * Vector256<float>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator LanePair(float value)
    {
        Vector256<float> both = Vector256.Create(value);
        return new(both, both);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LanePair operator +(LanePair a, LanePair b) => new(a._low + b._low, a._high + b._high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LanePair operator *(LanePair a, LanePair b) => new(a._low * b._low, a._high * b._high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LanePair Load(float* source) => new(Vector256.Load(source), Vector256.Load(source + 8));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LanePair MultiplyAdd(LanePair a, LanePair b, LanePair c) => new(
        Vector256.MultiplyAddEstimate(a._low, b._low, c._low),
        Vector256.MultiplyAddEstimate(a._high, b._high, c._high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref LanePair sum, LanePair a, LanePair b)
    {
        Unsafe.AsRef(in sum._low) = Vector256.MultiplyAddEstimate(a._low, b._low, sum._low);
        Unsafe.AsRef(in sum._high) = Vector256.MultiplyAddEstimate(a._high, b._high, sum._high);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref LanePair sum, LanePair a, float b) => AddProduct(ref sum, a, (LanePair)b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref LanePair sum, LanePair a, float* b)
    {
        Unsafe.AsRef(in sum._low) = Vector256.MultiplyAddEstimate(a._low, Vector256.Load(b), sum._low);
        Unsafe.AsRef(in sum._high) = Vector256.MultiplyAddEstimate(a._high, Vector256.Load(b + 8), sum._high);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(float* destination)
    {
        _low.Store(destination);
        _high.Store(destination + 8);
    }
}
