using PwS.Data.Instrument;
using PwS.Data.Sky;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Patches;

/// <summary>
/// Shares a patch among the sets of channels that cover it. Each place goes to the richest set that has data there,
/// except that a poorer one also takes the rim of the richer one's gap, where it has no edge of its own.
/// </summary>
/// <param name="usable">The channels that the patch's grid can take.</param>
/// <param name="isForeign">Whether a place is left to the patches of another grid; null if none is.</param>
internal sealed class PatchCoverage(Survey survey, Patch patch, ChannelSet usable, Func<Direction, bool>? isForeign)
{
    /// <summary>Each set costs a whole search of the patch.</summary>
    public const int MostSets = 8;

    /// <summary>A set is worth its search if it gains this many squares, which hold about four beams.</summary>
    private const int LeastSquares = 2;

    /// <summary>In squares: about three beams. Nearer a filled gap, a steep background makes false peaks.</summary>
    private const int Rim = 2, Span = (2 * Rim) + 1;

    private const int Square = Territory.Square, Glance = 32, Foreign = -1, Unowned = -2;

    private readonly int _size = (int)(2 * patch.Projection.Centre), _channels = survey.Channels.Count;
    private readonly List<ChannelSet> _tried = [usable];
    private ChannelSet[]? _glimpsed;

    /// <summary>The richest untried set, from a coarse mesh over the zone; null if there is none.</summary>
    public ChannelSet? NextLead()
    {
        double step = (double)_size / Glance;
        _glimpsed ??= ChannelsAt(Array.FindAll(
            new SkyMesh(patch.Projection, Glance, step / 2, step).Places,
            place => patch.Depth(place) >= 0 && isForeign?.Invoke(place) != true));
        return _tried.Count < MostSets ? Choose(_glimpsed, least: 1, widest: false) : null;
    }

    /// <summary>The sets and their parts of the patch, the lead first.</summary>
    /// <param name="lead">The richest set that could be searched.</param>
    /// <param name="image">The lead's.</param>
    /// <param name="mayOverlap">Whether places that the lead covers can be foreign.</param>
    public (ChannelSet Channels, Patch Part)[] Divide(ChannelSet lead, PatchImage image, bool mayOverlap)
    {
        if (!mayOverlap && !image.Usable.HasGaps)
        {
            return [(lead, patch)];
        }

        int side = _size / Square;
        var (owners, present) = (new int[side * side], new ChannelSet[side * side]);
        List<(int Square, Direction Place)> gaps = [];
        Array.Fill(present, lead);
        for (int i = 0; i < owners.Length; i++)
        {
            int x = (i % side * Square) + (Square / 2), y = (i / side * Square) + (Square / 2);
            bool empty = image.States[(y * _size) + x] == CellState.Empty;
            Direction place = empty || mayOverlap ? patch.Projection.ToSky(x, y) : default;
            owners[i] = (empty || mayOverlap) && isForeign?.Invoke(place) == true ? Foreign : 0;
            if (empty && owners[i] != Foreign)
            {
                gaps.Add((i, place));
            }
        }

        List<int> wanting = [];
        foreach (var ((i, place), channels) in gaps.Zip(ChannelsAt([.. gaps.Select(gap => gap.Place)])))
        {
            (present[i], owners[i]) = (channels, channels.Holds(lead) ? 0 : Unowned);
            if (owners[i] == Unowned && channels.Bits(_channels) != 0 && patch.Depth(place) >= 0)
            {
                wanting.Add(i);
            }
        }

        List<ChannelSet> sets = [lead];
        while (sets.Count < MostSets
            && Choose([.. wanting.Select(i => present[i])], LeastSquares, sets.Count == MostSets - 1) is { } next)
        {
            sets.Add(next);
            wanting.RemoveAll(i => present[i].Holds(next));
        }

        if (sets.Count == 1 && !owners.Contains(Foreign))
        {
            return [(lead, patch)];
        }

        int[] settled = Settle(owners, present, sets);
        return [.. sets.Select((set, k) => (set, patch with { Territory = new(settled, k) }))];
    }

    private ChannelSet[] ChannelsAt(Direction[] places)
    {
        var (mesh, values, sets) = (new SkyMesh(places), new double[places.Length], new ChannelSet[places.Length]);
        for (int c = 0; c < _channels; c++)
        {
            survey.Channels[c].Sample(mesh, values);
            for (int i = 0; i < sets.Length; i++)
            {
                sets[i] = usable.Has(c) && !double.IsNaN(values[i]) ? sets[i] : new(sets[i].Omitted | (1 << c));
            }
        }

        Array.Clear(values);
        mesh.Mask(survey.Masks, values);
        return [.. sets.Select((set, i) => double.IsNaN(values[i]) ? new(~0) : set)];
    }

    /// <param name="places">The channels at each place that wants a set.</param>
    /// <param name="widest">Whether to cover the most places, instead of using the most channels.</param>
    private ChannelSet? Choose(ChannelSet[] places, int least, bool widest)
    {
        var kinds = places.CountBy(set => set).ToArray();
        ChannelSet[] ranked =
        [
            .. from kind in kinds
            where kind.Key.Bits(_channels) != 0 && !_tried.Contains(kind.Key)
            let covered = kinds.Where(other => other.Key.Holds(kind.Key)).Sum(other => other.Value)
            where covered >= least
            orderby widest ? 0 : int.PopCount(kind.Key.Omitted), covered descending, kind.Key.Omitted
            select kind.Key,
        ];
        _tried.AddRange(ranked.Take(1));
        return ranked.Length > 0 ? ranked[0] : null;
    }

    /// <summary>Gives every square an owner. Those that no set covers go to a neighbour's, or to the lead.</summary>
    private int[] Settle(int[] owners, ChannelSet[] present, List<ChannelSet> sets)
    {
        int side = _size / Square;
        for (int i = 0; i < owners.Length; i++)
        {
            for (int k = 1; owners[i] == Unowned && k < sets.Count; k++)
            {
                owners[i] = present[i].Holds(sets[k]) ? k : Unowned;
            }
        }

        int[] settled = Array.ConvertAll(owners, owner => owner == Unowned ? 0 : owner);
        for (int i = 0; i < owners.Length; i++)
        {
            for (int way = 0; owners[i] > 0 && way < Span * Span; way++)
            {
                int x = (i % side) + (way % Span) - Rim, y = (i / side) + (way / Span) - Rim, near = (y * side) + x;
                if ((uint)x < side && (uint)y < side && owners[near] != Foreign
                    && (owners[near] == Unowned || present[near].Holds(sets[owners[i]])))
                {
                    settled[near] = Math.Max(settled[near], owners[i]);
                }
            }
        }

        return settled;
    }
}
