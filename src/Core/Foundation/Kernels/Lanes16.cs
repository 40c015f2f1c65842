using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace PwS.Foundation.Kernels;

/// <summary>Sixteen floats in a <see cref="Vector512{T}"/>.</summary>
internal readonly unsafe struct Lanes16(Vector512<float> lanes) : ILanes<Lanes16>
{
    private readonly Vector512<float> _lanes = lanes;

    public static int Count => Vector512<float>.Count;

    public static bool IsAccelerated => Vector512.IsHardwareAccelerated;

    public static Lanes16 Indices => new(Vector512<float>.Indices);

    public static implicit operator Lanes16(float value) => new(Vector512.Create(value));

    public static Lanes16 operator +(Lanes16 a, Lanes16 b) => new(a._lanes + b._lanes);

    public static Lanes16 operator -(Lanes16 a, Lanes16 b) => new(a._lanes - b._lanes);

    public static Lanes16 operator *(Lanes16 a, Lanes16 b) => new(a._lanes * b._lanes);

    public static Lanes16 Load(float* source) => new(Vector512.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes16 Load(ReadOnlySpan<float> source) => new(Vector512.Create(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes16 AsPlaces(Lanes16 wholes) => new(Vector512.ConvertToInt32Native(wholes._lanes).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes16 Pick(float* values, Lanes16 places) =>
        new(Vector512.ShuffleNative(Vector512.Load(values), places._lanes.AsInt32()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes16 MultiplyAdd(Lanes16 a, Lanes16 b, Lanes16 c) =>
        new(Vector512.MultiplyAddEstimate(a._lanes, b._lanes, c._lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref Lanes16 sum, Lanes16 a, Lanes16 b) =>
        Unsafe.AsRef(in sum._lanes) = Vector512.MultiplyAddEstimate(a._lanes, b._lanes, sum._lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref Lanes16 sum, Lanes16 a, float b) =>
        Unsafe.AsRef(in sum._lanes) = Vector512.MultiplyAddEstimate(a._lanes, Vector512.Create(b), sum._lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref Lanes16 sum, Lanes16 a, float* b) =>
        Unsafe.AsRef(in sum._lanes) = Vector512.MultiplyAddEstimate(a._lanes, Vector512.Load(b), sum._lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes16 MultiplyTake(Lanes16 a, Lanes16 b, Lanes16 c) => Avx512F.IsSupported
        ? new(Avx512F.FusedMultiplyAddNegated(a._lanes, b._lanes, c._lanes))
        : MultiplyAdd(new(-a._lanes), b, c);

    public static Lanes16 Max(Lanes16 a, Lanes16 b) => new(Vector512.MaxNative(a._lanes, b._lanes));

    public static Lanes16 Min(Lanes16 a, Lanes16 b) => new(Vector512.MinNative(a._lanes, b._lanes));

    public static Lanes16 Sqrt(Lanes16 value) => new(Vector512.Sqrt(value._lanes));

    public static Lanes16 Round(Lanes16 value) => new(Vector512.Round(value._lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes16 Scale(Lanes16 value, Lanes16 exponent) => Avx512F.IsSupported
        ? new(Avx512F.Scale(value._lanes, exponent._lanes))
        : new(value._lanes * ((Vector512.ConvertToInt32Native(exponent._lanes) + Vector512.Create(127)) << 23)
            .AsSingle());

    public void Store(float* destination) => _lanes.Store(destination);

    public void StoreWhole(int* destination) => Vector512.ConvertToInt32Native(_lanes).Store(destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes8 FoldSum() => new(_lanes.GetLower() + _lanes.GetUpper());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes8 FoldLargest() => new(Vector256.MaxNative(_lanes.GetLower(), _lanes.GetUpper()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Sum() => FoldSum().Sum();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Largest() => FoldLargest().Largest();
}
