using System.Numerics;

namespace PwS.Foundation.Kernels;

/// <summary>A vector of floats, with all that a weighted sum needs.</summary>
internal unsafe interface ISums<T> : IAdditionOperators<T, T, T>, IMultiplyOperators<T, T, T>
    where T : struct, ISums<T>
{
    static abstract int Count { get; }

    static abstract implicit operator T(float value);

    static abstract T Load(float* source);

    /// <summary>a·b + c, fused where the hardware can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    /// <summary>
    /// sum += a·b. The compiler makes one instruction of this and its load, but three of <see cref="MultiplyAdd"/>.
    /// </summary>
    static abstract void AddProduct(ref T sum, T a, T b);

    /// <inheritdoc cref="AddProduct(ref T, T, T)"/>
    static abstract void AddProduct(ref T sum, T a, float b);

    /// <summary>The same with the vector that lies at b.</summary>
    static abstract void AddProduct(ref T sum, T a, float* b);

    void Store(float* destination);
}

/// <summary>A vector of floats, so that a streaming kernel is written once for 256 and 512 bits.</summary>
internal unsafe interface ILanes<T> : ISums<T>, ISubtractionOperators<T, T, T>
    where T : struct, ILanes<T>
{
    /// <summary>0, 1, 2 and so on.</summary>
    static abstract T Indices { get; }

    // The compiler does not look for conversions in a base interface.
    static abstract implicit operator T(float value);

    static abstract T Load(ReadOnlySpan<float> source);

    /// <summary>Whole numbers, in the form that <see cref="Pick"/> takes.</summary>
    static abstract T AsPlaces(T wholes);

    /// <summary>For each lane, one of a vector of values.</summary>
    static abstract T Pick(float* values, T places);

    /// <summary>c − a·b, fused where the hardware can.</summary>
    static abstract T MultiplyTake(T a, T b, T c);

    /// <summary>Neither argument may be NaN.</summary>
    static abstract T Max(T a, T b);

    /// <inheritdoc cref="Max"/>
    static abstract T Min(T a, T b);

    static abstract T Sqrt(T value);

    static abstract T Round(T value);

    /// <summary>A value times 2 to a whole power between −126 and 127.</summary>
    static abstract T Scale(T value, T exponent);

    /// <summary>For lanes that hold whole numbers.</summary>
    void StoreWhole(int* destination);

    /// <summary>The sum of its runs of eight lanes.</summary>
    Lanes8 FoldSum();

    /// <summary>The largest of them, lane by lane.</summary>
    Lanes8 FoldLargest();

    float Sum();

    float Largest();
}
