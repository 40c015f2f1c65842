namespace PwS.Data.Maps.Flaws;

/// <summary>Consecutive pixels of one value.</summary>
internal readonly record struct Plateau(long First, int Count);

/// <summary>Finds regions that were filled with a constant, such as −999 or the map's mean.</summary>
internal sealed class Plateaus(PixelLattice lattice)
{
    /// <summary>A run this long is no chance, unless the block's usual run is over an eighth of it.</summary>
    private const int LongRun = 32;

    /// <summary>Nor is a region of this many pixels, if under this share of neighbours elsewhere are equal.</summary>
    private const int LeastRegion = 6;
    private const double RarelyEqual = 0.03;

    /// <summary>
    /// Where objects were painted on a constant with no noise, over this share of the ways out of it climb steadily.
    /// Into noise at most one in six does.
    /// </summary>
    private const double Smooth = 0.7;

    /// <summary>
    /// Even if half of the ways out of a fill climbed, that share of this many would do so one time in 1,300.
    /// </summary>
    private const int EnoughWays = 64;

    /// <summary>Adds the plateaus among a block's pixels to a list.</summary>
    public void Find(long first, int count, List<Plateau> found)
    {
        Span<double> values = stackalloc double[count];
        lattice.Read(first, values);
        List<(int Start, int Length, double Value)> runs = [];
        for (int start = 0, end; start < count; start = end)
        {
            for (end = start + 1; end < count && values[end] == values[start]; end++)
            {
            }

            if (!double.IsNaN(values[start]))
            {
                runs.Add((start, end - start, values[start]));
            }
        }

        var repeated = runs.FindAll(run => run.Length > 1);
        int usual = 2 * repeated.Count > runs.Count + 1
            ? runs.Select(run => run.Length).Order().ElementAt(runs.Count / 2)
            : 1;
        HashSet<double> fills =
            [.. repeated.Where(run => run.Length >= Math.Max(LongRun, 8 * usual)).Select(run => run.Value)];
        int others =
            repeated.Count - repeated.CountBy(run => run.Value).Select(each => each.Value).DefaultIfEmpty().Max();
        if (others <= RarelyEqual * runs.Count)
        {
            fills.UnionWith([.. repeated.Where(run => !fills.Contains(run.Value) && IsInRegion(first + run.Start))
                .Select(run => run.Value)]);
        }

        found.AddRange(
            runs.Where(run => fills.Contains(run.Value)).Select(run => new Plateau(first + run.Start, run.Length)));
    }

    /// <summary>Marks the pixels of the same value that join the ends of marked plateaus.</summary>
    public void Extend(List<Plateau> plateaus, PixelFlaws flaws)
    {
        var ends = new Stack<long>(plateaus.SelectMany(run => new[] { run.First, run.First + run.Count - 1 }));
        while (ends.TryPop(out long end))
        {
            for (int way = 0; way < 4; way++)
            {
                long pixel = lattice.Step(end, way / 2, (2 * (way % 2)) - 1);
                if (lattice.ValueAt(pixel) == lattice.ValueAt(end) && flaws[pixel] == Flaw.None)
                {
                    flaws.Mark(lattice, pixel, 1, Flaw.Fill);
                    ends.Push(pixel);
                }
            }
        }
    }

    /// <summary>Whether the plateaus are the blank sky of a simulation with no noise, and so are data.</summary>
    /// <param name="screened">How many of the map's pixels they were sought among.</param>
    public bool AreBlankSky(List<Plateau> plateaus, long screened)
    {
        int ways = 0, steady = 0;
        for (int i = 0; i < plateaus.Count; i += 1 + (plateaus.Count / 20_000))
        {
            for (int way = 0; way < 8; way++)
            {
                long pixel = plateaus[i].First + (way < 4 ? 0 : plateaus[i].Count - 1);
                double Out(int steps) =>
                    lattice.ValueAt(lattice.Step(pixel, way / 2 % 2, steps * ((2 * (way % 2)) - 1)));
                var (first, second, third) = (Out(1) - Out(0), Out(2) - Out(1), Out(3) - Out(2));
                if (first != 0 && double.IsFinite(first + second + third))
                {
                    // A painter's rounding may ripple at the foot of an object, far below its flank.
                    double foot = Math.Abs(first) + Math.Abs(second) + Math.Abs(third);
                    bool climbs = (first * second >= 0 && first * third >= 0)
                        || Enumerable.Range(2, 4).Any(k => Math.Abs(Out(1 << k) - Out(0)) > 30 * foot);
                    (ways, steady) = (ways + 1, steady + (climbs ? 1 : 0));
                }
            }
        }

        // With no way out they are a fill, unless they are all that the map holds: it is then refused as constant.
        bool isMost = 2 * plateaus.Sum(run => (long)run.Count) > screened;
        return ways == 0
            ? screened == lattice.Map.Pixels.Length && IsConstant()
            : steady >= Smooth * ways && (ways >= EnoughWays || isMost);
    }

    /// <summary>Judged by one pixel in some thousands, at a step that no row's length is likely to share.</summary>
    private bool IsConstant()
    {
        const int Step = 2039;
        return Enumerable.Range(0, (int)(lattice.Map.Pixels.Length / Step)).Select(i => lattice.ValueAt((long)i * Step))
            .Where(value => !double.IsNaN(value)).Distinct().Take(2).Count() < 2;
    }

    private bool IsInRegion(long start)
    {
        List<long> region = [start];
        for (int next = 0; next < region.Count && region.Count < LeastRegion; next++)
        {
            for (int way = 0; way < 4; way++)
            {
                long pixel = lattice.Step(region[next], way / 2, (2 * (way % 2)) - 1);
                if (lattice.ValueAt(pixel) == lattice.ValueAt(start) && !region.Contains(pixel))
                {
                    region.Add(pixel);
                }
            }
        }

        return region.Count >= LeastRegion;
    }
}
