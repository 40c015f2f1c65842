using System.Runtime.Intrinsics;

namespace PwS.Foundation.Kernels;

/// <summary>What tells even, white noise from any other in a few consecutive pixels.</summary>
internal static class ChunkSums
{
    public const int Length = 16;

    /// <summary>The greatest size, and the sums of squares and of neighbours' products; NaN if any pixel is.</summary>
    public static (double Greatest, double Square, double Lagged) Of(ReadOnlySpan<double> pixels)
    {
        Vector256<double> first = Vector256.Create(pixels), greatest = Vector256.Abs(first), square = first * first;
        Vector256<double> lagged = first * Vector256.Create(0, pixels[0], pixels[1], pixels[2]);
        for (int i = 4; i < Length; i += 4)
        {
            Vector256<double> own = Vector256.Create(pixels[i..]);
            greatest = Vector256.MaxNative(greatest, Vector256.Abs(own));
            square += own * own;
            lagged += own * Vector256.Create(pixels[(i - 1)..]);
        }

        Vector128<double> two = Vector128.MaxNative(greatest.GetLower(), greatest.GetUpper());
        double sum = Vector256.Sum(square);
        return (double.IsNaN(sum) ? sum : double.MaxNative(two[0], two[1]), sum, Vector256.Sum(lagged));
    }
}
