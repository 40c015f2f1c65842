using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace PwS.Foundation.Kernels;

/// <summary>Eight floats in a <see cref="Vector256{T}"/>.</summary>
internal readonly unsafe struct Lanes8(Vector256<float> lanes) : ILanes<Lanes8>
{
    private readonly Vector256<float> _lanes = lanes;

    public Vector256<float> Vector => _lanes;

    public static int Count => Vector256<float>.Count;

    public static Lanes8 Indices => new(Vector256<float>.Indices);

    public float this[int lane]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Unsafe.Add(ref Unsafe.As<Vector256<float>, float>(ref Unsafe.AsRef(in _lanes)), lane & 7);
    }

    public static implicit operator Lanes8(float value) => new(Vector256.Create(value));

    public static Lanes8 operator +(Lanes8 a, Lanes8 b) => new(a._lanes + b._lanes);

    public static Lanes8 operator -(Lanes8 a, Lanes8 b) => new(a._lanes - b._lanes);

    public static Lanes8 operator *(Lanes8 a, Lanes8 b) => new(a._lanes * b._lanes);

    public static Lanes8 operator /(Lanes8 a, Lanes8 b) => new(a._lanes / b._lanes);

    public static Lanes8 operator -(Lanes8 a) => new(-a._lanes);

    public static Lanes8 Load(float* source) => new(Vector256.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes8 AsPlaces(Lanes8 wholes) => new(Vector256.ConvertToInt32Native(wholes._lanes).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes8 Pick(float* values, Lanes8 places) =>
        new(Vector256.ShuffleNative(Vector256.Load(values), places._lanes.AsInt32()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes8 Load(ReadOnlySpan<float> source) => new(Vector256.Create(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes8 MultiplyAdd(Lanes8 a, Lanes8 b, Lanes8 c) =>
        new(Vector256.MultiplyAddEstimate(a._lanes, b._lanes, c._lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref Lanes8 sum, Lanes8 a, Lanes8 b) =>
        Unsafe.AsRef(in sum._lanes) = Vector256.MultiplyAddEstimate(a._lanes, b._lanes, sum._lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref Lanes8 sum, Lanes8 a, float b) =>
        Unsafe.AsRef(in sum._lanes) = Vector256.MultiplyAddEstimate(a._lanes, Vector256.Create(b), sum._lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref Lanes8 sum, Lanes8 a, float* b) =>
        Unsafe.AsRef(in sum._lanes) = Vector256.MultiplyAddEstimate(a._lanes, Vector256.Load(b), sum._lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes8 MultiplyTake(Lanes8 a, Lanes8 b, Lanes8 c) =>
        Fma.IsSupported ? new(Fma.MultiplyAddNegated(a._lanes, b._lanes, c._lanes)) : MultiplyAdd(-a, b, c);

    public static Lanes8 Max(Lanes8 a, Lanes8 b) => new(Vector256.MaxNative(a._lanes, b._lanes));

    public static Lanes8 Min(Lanes8 a, Lanes8 b) => new(Vector256.MinNative(a._lanes, b._lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes8 Clamp(Lanes8 value, Lanes8 least, Lanes8 most) => Min(Max(value, least), most);

    public static Lanes8 Sqrt(Lanes8 value) => new(Vector256.Sqrt(value._lanes));

    /// <summary>Lane by lane, a > b ? above : otherwise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes8 IfAbove(Lanes8 a, Lanes8 b, Lanes8 above, Lanes8 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.GreaterThan(a._lanes, b._lanes), above._lanes, otherwise._lanes));

    /// <summary>One vector's lanes where their bits are set, and elsewhere another's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes8 Where(uint bits, Lanes8 set, Lanes8 otherwise) => new(Vector256.ConditionalSelect(
        Vector256.IsZero(Vector256.Create(bits) & Vector256.Create(1u, 2, 4, 8, 16, 32, 64, 128)).AsSingle(),
        otherwise._lanes, set._lanes));

    public static Lanes8 Round(Lanes8 value) => new(Vector256.Round(value._lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes8 Scale(Lanes8 value, Lanes8 exponent) => Avx512F.VL.IsSupported
        ? new(Avx512F.VL.Scale(value._lanes, exponent._lanes))
        : new(value._lanes * ((Vector256.ConvertToInt32Native(exponent._lanes) + Vector256.Create(127)) << 23)
            .AsSingle());

    /// <summary>In each half: the sums of neighbouring lanes of a's half, and then of b's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes8 SumsOfPairs(Lanes8 a, Lanes8 b) => Evens(a, b) + Odds(a, b);

    /// <summary>The same, with the greater of each pair.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes8 GreaterOfPairs(Lanes8 a, Lanes8 b) => Max(Evens(a, b), Odds(a, b));

    /// <summary>The sum of a's two halves, and then of b's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes8 SumsOfHalves(Lanes8 a, Lanes8 b) =>
        new(Vector256.Create(a._lanes.GetLower() + a._lanes.GetUpper(), b._lanes.GetLower() + b._lanes.GetUpper()));

    /// <summary>A bit for each lane in which a exceeds b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Above(Lanes8 a, Lanes8 b) =>
        (uint)Vector256.GreaterThan(a._lanes, b._lanes).ExtractMostSignificantBits();

    public void Store(float* destination) => _lanes.Store(destination);

    public void StoreWhole(int* destination) => Vector256.ConvertToInt32Native(_lanes).Store(destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyTo(Span<float> destination) => _lanes.CopyTo(destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes8 With(int lane, float value) => new(Vector256.ConditionalSelect(
        Vector256.Equals(Vector256<int>.Indices, Vector256.Create(lane)).AsSingle(), Vector256.Create(value), _lanes));

    /// <summary>The lanes that some whole numbers name, modulo 8.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes8 Pick(Lanes8 lanes) =>
        new(Vector256.ShuffleNative(_lanes, Vector256.ConvertToInt32Native(lanes._lanes) & Vector256.Create(7)));

    /// <summary>Fills in the whole numbers below the lanes, and returns what is left of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes8 Split(Span<int> wholes)
    {
        Vector256<float> floor = Vector256.Floor(_lanes);
        Vector256.ConvertToInt32Native(floor).CopyTo(wholes);
        return new(_lanes - floor);
    }

    public Lanes8 FoldSum() => this;

    public Lanes8 FoldLargest() => this;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Sum() => Vector128.Sum(_lanes.GetLower() + _lanes.GetUpper());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Largest()
    {
        var four = Vector128.MaxNative(_lanes.GetLower(), _lanes.GetUpper());
        var two = Vector128.MaxNative(four, Vector128.Shuffle(four, Vector128.Create(2, 3, 0, 1)));
        return Vector128.MaxNative(two, Vector128.Shuffle(two, Vector128.Create(1, 0, 3, 2))).ToScalar();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes8 Evens(Lanes8 a, Lanes8 b) => new(Avx.IsSupported
        ? Avx.Shuffle(a._lanes, b._lanes, 0x88)
        : Vector256.Create(a[0], a[2], b[0], b[2], a[4], a[6], b[4], b[6]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes8 Odds(Lanes8 a, Lanes8 b) => new(Avx.IsSupported
        ? Avx.Shuffle(a._lanes, b._lanes, 0xDD)
        : Vector256.Create(a[1], a[3], b[1], b[3], a[5], a[7], b[5], b[7]));
}
