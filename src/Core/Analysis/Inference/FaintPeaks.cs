using PwS.Analysis.Search;

namespace PwS.Analysis.Inference;

/// <summary>The places of the peaks that were examined but left in the data, so that none is examined twice.</summary>
/// <param name="families">A number for each class, which it shares with its kin.</param>
internal sealed class FaintPeaks(int[] families)
{
    /// <summary>Peaks of two families are one within this share of the narrower's width.</summary>
    public const float OtherClassWidths = 0.6f;

    private readonly List<Mark> _marks = [];
    private readonly Influences _influences = new();

    public void Clear()
    {
        _marks.Clear();
        _influences.Clear();
    }

    public void Add(in Fit fit)
    {
        _influences.Set(_marks.Count, fit.Object.X, fit.Object.Y, fit.Width, 1);
        _marks.Add(new(fit));
    }

    /// <summary>Whether a fit is one of them over again.</summary>
    public bool Holds(in Fit fit)
    {
        var own = new Mark(fit);
        foreach (int i in _influences.Near(_marks.Count, own.X, own.Y, own.Width))
        {
            Mark other = _marks[i];
            float dx = other.X - own.X, dy = other.Y - own.Y;
            if (MathF.Sqrt((dx * dx) + (dy * dy)) <
                (families[other.Class] == families[own.Class]
                    ? MathF.Max(other.Width, own.Width)
                    : OtherClassWidths * MathF.Min(other.Width, own.Width)))
            {
                return true;
            }
        }

        return false;
    }

    private readonly record struct Mark(int Class, float X, float Y, float Width)
    {
        public Mark(in Fit fit)
            : this(fit.Object.Class, (float)fit.Object.X, (float)fit.Object.Y, (float)fit.Width)
        {
        }
    }
}
