using PwS.Foundation.Kernels;

namespace PwS.Analysis.Inference;

/// <summary>Weighted sums over positions, in cells from a region's centre.</summary>
internal struct PositionMoments
{
    private double _weight, _x, _y, _square, _fourth;

    public readonly (double X, double Y) Mean => (_x / _weight, _y / _weight);

    /// <summary>
    /// The radius about the mean that holds 95%. The square of the distance is taken as a gamma variable, which is
    /// exact for a Gaussian and follows the heavier tails of a faint or wide object.
    /// </summary>
    public readonly double Radius95
    {
        get
        {
            // Wilson and Hilferty's quantile is 2.969 where an exponential's is 2.996.
            double square = _square / _weight, about = square - (Mean.X * Mean.X) - (Mean.Y * Mean.Y);
            double spread = Math.Clamp((_fourth / _weight / (square * square)) - 1, 0.3, 3) / 9;
            return about > 0 ? Math.Sqrt(about * 1.009 * Math.Pow(1 - spread + (1.6449 * Math.Sqrt(spread)), 3)) : 0;
        }
    }

    /// <summary>Adds eight positions.</summary>
    public void Add(Lanes8 weight, Lanes8 x, Lanes8 y)
    {
        Lanes8 square = (x * x) + (y * y);
        (_weight, _x, _y) = (_weight + weight.Sum(), _x + (weight * x).Sum(), _y + (weight * y).Sum());
        (_square, _fourth) = (_square + (weight * square).Sum(), _fourth + (weight * square * square).Sum());
    }
}
