using System.Numerics;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Search;

/// <summary>
/// How far each of a list of objects may matter to a peak, as by its ringing, its remains or blending. They lie side by
/// side, since every peak asks of them all.
/// </summary>
internal sealed class Influences
{
    private Eight[] _all = new Eight[32];

    /// <param name="reach">In cells, for a peak of no width.</param>
    /// <param name="factor">The peak's width times this is added.</param>
    public void Set(int index, double x, double y, double reach, double factor)
    {
        if (index / Lanes8.Count == _all.Length)
        {
            Array.Resize(ref _all, 2 * _all.Length);
        }

        ref Eight own = ref _all[index / Lanes8.Count];
        int lane = index % Lanes8.Count;
        own = new(
            own.X.With(lane, (float)x), own.Y.With(lane, (float)y), own.Reach.With(lane, (float)reach),
            own.Factor.With(lane, (float)factor));
    }

    /// <summary>
    /// The first from an index on that reaches a peak of some width; at least the count if there is none.
    /// </summary>
    public int Next(int index, int count, float x, float y, float width)
    {
        uint wanted = 0xFFu << (index % Lanes8.Count);
        for (int first = index & -Lanes8.Count; first < count; first += Lanes8.Count, wanted = 0xFF)
        {
            ref Eight own = ref _all[first / Lanes8.Count];
            Lanes8 dx = own.X - x, dy = own.Y - y, reach = Lanes8.MultiplyAdd(own.Factor, width, own.Reach);
            if ((Lanes8.Above(reach * reach, Lanes8.MultiplyAdd(dx, dx, dy * dy)) & wanted) is not 0 and var near)
            {
                return first + BitOperations.TrailingZeroCount(near);
            }
        }

        return count;
    }

    private readonly record struct Eight(Lanes8 X, Lanes8 Y, Lanes8 Reach, Lanes8 Factor);
}
