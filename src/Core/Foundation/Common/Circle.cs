namespace PwS.Foundation.Common;

/// <summary>Points at even angles round a circle.</summary>
internal static class Circle
{
    /// <summary>Those of radius 1, from the x axis toward y.</summary>
    public static (double X, double Y)[] Of(int points) =>
        [.. Enumerable.Range(0, points).Select(i => (double.CosPi(2.0 * i / points), double.SinPi(2.0 * i / points)))];
}
