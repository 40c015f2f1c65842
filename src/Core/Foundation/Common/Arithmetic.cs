namespace PwS.Foundation.Common;

internal static class Arithmetic
{
    /// <summary><see cref="Math.Pow"/> calls the C library even for this.</summary>
    public static double Square(double value) => value * value;
}
