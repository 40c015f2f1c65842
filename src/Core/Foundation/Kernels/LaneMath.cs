using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PwS.Foundation.Kernels;

/// <summary>Elementary functions without branches, for the arguments that the kernels give them.</summary>
internal static class LaneMath
{
    /// <summary>eˣ to 4 parts in a million, for x below 88. Below −80 it is e⁻⁸⁰.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Exp<T>(T x)
        where T : struct, ILanes<T>
    {
        T power = T.Max(x, -80f) * 1.44269504f, whole = T.Round(power), t = power - whole;
        T sum = T.MultiplyAdd(t, 1.33335581e-3f, 9.61812911e-3f);
        sum = T.MultiplyAdd(sum, t, 5.55041087e-2f);
        sum = T.MultiplyAdd(sum, t, 0.240226507f);
        sum = T.MultiplyAdd(sum, t, 0.693147181f);
        return T.Scale(T.MultiplyAdd(sum, t, 1f), whole);
    }

    /// <summary>eˣ − 1, for x below 88. It keeps its precision near 0.</summary>
    public static Lanes8 ExpLessOne(Lanes8 x)
    {
        Lanes8 series =
            Lanes8.MultiplyAdd(Lanes8.MultiplyAdd(Lanes8.MultiplyAdd(x, 1f / 120, 1f / 24), x, 1f / 6), x, 0.5f);
        return Lanes8.IfAbove(x * x, 0.04f, Exp(x) - 1, Lanes8.MultiplyAdd(series, x * x, x));
    }

    /// <summary>ln x to a few parts in ten million, for a normal, positive x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes8 Log(Lanes8 x)
    {
        // x is a power of two times a number within √2 of 1, whose logarithm is 2 atanh s.
        Vector256<int> power = (x.Vector.AsInt32() - Vector256.Create(0.70710678f).AsInt32()) >> 23;
        Lanes8 rest = new((x.Vector.AsInt32() - (power << 23)).AsSingle()), s = (rest - 1) / (rest + 1), square = s * s;
        Lanes8 sum = Lanes8.MultiplyAdd(Lanes8.MultiplyAdd(square, 2f / 7, 2f / 5), square, 2f / 3);
        return Lanes8.MultiplyAdd(
            new(Vector256.ConvertToSingle(power)), 0.69314718f, s * Lanes8.MultiplyAdd(sum, square, 2f));
    }

    /// <summary>The cosine and sine of 2π·turns, to 10⁻⁵: Taylor series of half the angle, then doubled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Phase<T>(T turns, out T cos, out T sin)
        where T : struct, ILanes<T>
    {
        T x = (turns - T.Round(turns)) * MathF.PI, square = x * x;
        T s = T.MultiplyAdd(square, 1f / 362880, -1f / 5040), c = T.MultiplyAdd(square, -1f / 3628800, 1f / 40320);
        s = T.MultiplyAdd(s, square, 1f / 120);
        c = T.MultiplyAdd(c, square, -1f / 720);
        s = T.MultiplyAdd(s, square, -1f / 6);
        c = T.MultiplyAdd(c, square, 1f / 24);
        s = T.MultiplyAdd(s, square, 1f) * x;
        c = T.MultiplyAdd(T.MultiplyAdd(c, square, -0.5f), square, 1f);
        cos = (c - s) * (c + s);
        sin = (s + s) * c;
    }
}
