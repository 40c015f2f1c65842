using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PwS.Foundation.Kernels;

/// <summary>Reads a square of vectors between its cells, on a grid of places.</summary>
internal static unsafe class SquareGrid
{
    private const int Taps = Interpolation.Taps;

    /// <param name="cells">[y][x][lane].</param>
    /// <param name="side">Cells along the square's side.</param>
    /// <param name="xs">Ascending: each place's first cell, and its offset for the interpolation.</param>
    /// <param name="wanted">How many of the first lanes.</param>
    /// <param name="outputs">[lane][y][x], with an equal share for each lane that is wanted.</param>
    [SkipLocalsInit]
    public static void Read(
        ReadOnlySpan<float> cells, int side, ReadOnlySpan<(int First, float Past)> xs,
        ReadOnlySpan<(int First, float Past)> ys, int wanted, Span<float> outputs)
    {
        nint lanes = cells.Length / (side * side), pitch = outputs.Length / wanted, count = xs.Length * ys.Length;
        int left = xs[0].First, columns = xs[^1].First + Taps - left;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Math.Max(xs[^1].First, ys[^1].First) + Taps, side);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Sums.Padded((int)count), pitch);
        float* across = stackalloc float[xs.Length * Taps], down = stackalloc float[Taps];
        float* row = stackalloc float[columns * 8], read = stackalloc float[Sums.Padded((int)count) * 8];
        float* turned = stackalloc float[8 * 8];
        for (int i = 0; i < xs.Length; i++)
        {
            Interpolation.BandLimited(xs[i].Past, new(across + (i * Taps), Taps));
        }

        new Span<float>(read + (8 * count), 8 * (Sums.Padded((int)count) - (int)count)).Clear();
        fixed (float* first = cells, result = outputs)
        {
            for (nint lane = 0; lane < wanted; lane += 8)
            {
                float* to = read;
                foreach (var (top, past) in ys)
                {
                    Interpolation.BandLimited(past, new(down, Taps));
                    float* cell = first + (((top * side) + left) * lanes) + lane;
                    Down(cell, lanes, side * lanes, down, new(row, 8 * columns));
                    for (int i = 0; i < xs.Length; i++, to += 8)
                    {
                        Weighted(row + (8 * (xs[i].First - left)), 8, across + (i * Taps)).Store(to);
                    }
                }

                for (nint at = 0, filters = Math.Min(wanted - lane, 8); at < count; at += 8)
                {
                    Transpose.Eight(read + (8 * at), 8, turned, 8);
                    for (nint k = 0; k < filters; k++)
                    {
                        Lanes8.Load(turned + (8 * k)).Store(result + ((lane + k) * pitch) + at);
                    }
                }
            }
        }
    }

    /// <summary>Sums down each of some columns.</summary>
    private static void Down(float* near, nint lanes, nint pitch, float* taps, Span<float> columns)
    {
        Lanes8 a = taps[0], b = taps[1], c = taps[2], d = taps[3], e = taps[4], f = taps[5], g = taps[6], h = taps[7];
        float* far = near + (4 * pitch);
        nint two = 2 * pitch, three = 3 * pitch;
        foreach (ref Lanes8 column in MemoryMarshal.Cast<float, Lanes8>(columns))
        {
            Lanes8 upper = a * Lanes8.Load(near), lower = e * Lanes8.Load(far);
            Lanes8.AddProduct(ref upper, b, near + pitch);
            Lanes8.AddProduct(ref lower, f, far + pitch);
            Lanes8.AddProduct(ref upper, c, near + two);
            Lanes8.AddProduct(ref lower, g, far + two);
            Lanes8.AddProduct(ref upper, d, near + three);
            Lanes8.AddProduct(ref lower, h, far + three);
            column = upper + lower;
            near += lanes;
            far += lanes;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes8 Weighted(float* near, nint pitch, float* taps)
    {
        float* far = near + (4 * pitch);
        Lanes8 a = Lanes8.Load(near) * taps[0], b = Lanes8.Load(far) * taps[4];
        Lanes8.AddProduct(ref a, taps[1], near + pitch);
        Lanes8.AddProduct(ref b, taps[5], far + pitch);
        Lanes8.AddProduct(ref a, taps[2], near + (2 * pitch));
        Lanes8.AddProduct(ref b, taps[6], far + (2 * pitch));
        Lanes8.AddProduct(ref a, taps[3], near + (3 * pitch));
        Lanes8.AddProduct(ref b, taps[7], far + (3 * pitch));
        return a + b;
    }
}
