namespace PwS.Analysis.Search;

/// <summary>What a peak's size says of one class.</summary>
/// <param name="LnFactor">On the evidence of a point.</param>
/// <param name="IsResolved">Whether the posterior prefers a size.</param>
/// <param name="Variance">The typical one, in cells².</param>
internal readonly record struct SizeOdds(double LnFactor, bool IsResolved, double Variance)
{
    /// <summary>The share of its flux that a point's template misses: the posterior's mean and deviation.</summary>
    public double Missed { get; init; }

    /// <inheritdoc cref="Missed"/>
    public double MissedError { get; init; }
}
