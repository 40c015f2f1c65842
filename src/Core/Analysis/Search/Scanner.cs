using System.Runtime.InteropServices;
using PwS.Analysis.Background;
using PwS.Analysis.Likelihood;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Search;

/// <summary>A cell that is an extreme of one scan filter's map.</summary>
/// <param name="Snr">Its height, or for a trough its depth.</param>
/// <param name="Sign">−1 for a trough.</param>
internal readonly record struct Peak(float Snr, int X, int Y, int Filter, float Sign)
{
    /// <summary>Highest first. Those of one height fall in an order that depends on the list alone.</summary>
    public static List<Peak> Sort(List<Peak> peaks)
    {
        Span<Peak> all = CollectionsMarshal.AsSpan(peaks);
        var depths = new float[all.Length];
        for (int i = 0; i < all.Length; i++)
        {
            depths[i] = -all[i].Snr;
        }

        depths.AsSpan().Sort(all);
        return peaks;
    }
}

/// <summary>
/// Makes S/N maps for a few templates of each class, measures their local variance, and finds their peaks.
/// </summary>
internal sealed class Scanner(PatchLikelihood likelihood, bool localBackground)
{
    /// <summary>A likely template gets a filter of its own unless another keeps this share of its S/N.</summary>
    private const float LeastOverlap = 0.94f;

    /// <summary>
    /// A filter takes a kindred class's map that keeps this share of its S/N. The Planck twin loses nothing
    /// by it, and at 0.97 it loses 0.6% of its dusty sources.
    /// </summary>
    private const float SharedOverlap = 0.98f;

    private readonly List<ScanFilter> _filters = [];
    private readonly List<ScanMap> _maps = [];
    private readonly List<Peak> _peaks = [];
    private readonly TileSpace _tiles = new(likelihood.Image.Size);

    /// <summary>Where each class's filters start, and where the last's end.</summary>
    private readonly int[] _firsts = new int[likelihood.Models.Length + 1];
    private int _count, _mapCount;

    /// <summary>Class by class, each class's median template first.</summary>
    public ReadOnlySpan<ScanFilter> Filters => CollectionsMarshal.AsSpan(_filters)[.._count];

    /// <summary>The independent samples in the patch of the sharpest class's typical map.</summary>
    public double Samples =>
        likelihood.Image.Coverage * likelihood.Image.Size * likelihood.Image.Size
        / Typical(likelihood.Negative).CorrelationArea;

    private ReadOnlySpan<ScanMap> Maps => CollectionsMarshal.AsSpan(_maps)[.._mapCount];

    private bool IsLocal => localBackground && !likelihood.Image.IsNoiseless;

    /// <summary>Builds a covariance's filters, makes the maps to scan, and measures their local variance.</summary>
    /// <param name="rough">Whether they need only serve to subtract the bright objects.</param>
    public void Filter(Covariance covariance, bool rough, StageClock clock)
    {
        likelihood.Bank.Build(covariance, likelihood.Models, rough);
        (_count, _mapCount) = (0, 0);
        for (int index = 0; index < likelihood.Models.Length; index++)
        {
            ChooseFilters(index);
            ChooseMaps(index);
        }

        clock.Lap(Stage.Covariance);
        likelihood.Maps.Choose([.. _maps.Take(_mapCount).SelectMany(map => map.Filter.Unit.ToArray())]);
        Refresh(clock);
    }

    /// <summary>Makes the same maps from the modes as they now are, and measures their local variance.</summary>
    public void Refresh(StageClock clock)
    {
        Covariance covariance = likelihood.Bank.Whitener.Covariance;
        likelihood.Maps.Refresh((map, strip) =>
        {
            if (map < _mapCount)
            {
                _maps[map].Write(strip);
            }
            else
            {
                strip.CopyTo(likelihood.Maps[map]);
            }
        });
        clock.Lap(Stage.Filtering);
        Span<float> whiteNoise = stackalloc float[Sums.Padded(likelihood.Geometry.Channels)];
        for (int c = 0; likelihood.Image.Noise.IsKnown && c < likelihood.Geometry.Channels; c++)
        {
            whiteNoise[c] = (float)covariance.WhiteNoise(c);
        }

        foreach (ScanMap map in Maps)
        {
            map.FitVariance(whiteNoise);
        }
    }

    /// <summary>The peaks above a local S/N, in a list that the next call fills again.</summary>
    public List<Peak> FindPeaks(double minSnr)
    {
        _peaks.Clear();
        foreach (ScanMap map in Maps)
        {
            Scan(_filters.IndexOf(map.Filter), minSnr, sign: 1, _peaks);
        }

        return _peaks;
    }

    /// <summary>The negative peaks of a class's typical filter, with their depths as S/N.</summary>
    public List<Peak> FindTroughs(int classIndex, double minSnr)
    {
        List<Peak> troughs = [];
        Scan(_filters.IndexOf(Typical(classIndex)), minSnr, sign: -1, troughs);
        return troughs;
    }

    /// <summary>The filter of a class that responds most to some outputs, or is most like a unit template.</summary>
    public (ScanFilter Filter, float Response) Strongest(int classIndex, ReadOnlySpan<float> outputs)
    {
        (ScanFilter? Filter, float Response) best = (null, 0);

        // Negative sources have no filters of their own, and borrow any class's, with either sign.
        bool borrowed = classIndex == likelihood.Negative;
        foreach (ScanFilter filter in borrowed ? Filters : Filters[_firsts[classIndex].._firsts[classIndex + 1]])
        {
            float along = Sums.Dot(filter.Unit, outputs), response = borrowed ? Math.Abs(along) : along;
            best = best.Filter is null || response > best.Response ? (filter, response) : best;
        }

        return (best.Filter!, best.Response);
    }

    /// <summary>The filter of a class's median template. Negative sources borrow the sharpest such.</summary>
    public ScanFilter Typical(int classIndex)
    {
        if (classIndex < likelihood.Negative)
        {
            return _filters[_firsts[classIndex]];
        }

        int index = 0;
        foreach (int first in _firsts.AsSpan(..^1))
        {
            index = _filters[first].Moments.Second > _filters[index].Moments.Second ? first : index;
        }

        return _filters[index];
    }

    public Level LevelAt(ScanFilter filter, double x, double y) => IsLocal
        ? filter.Map.LevelAt(likelihood.Image.Nearest(x), likelihood.Image.Nearest(y))
        : Level.Even;

    /// <summary>The rough standard deviation of a filter's map round a cell.</summary>
    public double DeviationAt(ScanFilter filter, int x, int y) =>
        IsLocal ? filter.Map.Variance.Deviations(y)[x / PeakScan.Run] : 1;

    public double DeviationAt(Peak peak) => DeviationAt(_filters[peak.Filter], peak.X, peak.Y);

    /// <summary>
    /// Starts with the median template, and adds the one that is seen worst until all are seen well. The first pass
    /// needs them too: under wide priors, bright objects are lost if it has only the median.
    /// </summary>
    private void ChooseFilters(int classIndex)
    {
        ClassFilter templates = likelihood.Classes[classIndex];
        Shape[] shapes = templates.Model.ScanShapes;
        Span<float> unit = stackalloc float[likelihood.Bank.Lanes];
        for (int added = 0, next = 0; next >= 0 && added < PatchLikelihood.MostViewsOfAClass; added++)
        {
            if (_count == _filters.Count)
            {
                _filters.Add(new(likelihood));
            }

            _filters[_count++].Choose(classIndex, shapes[next]);
            _firsts[classIndex + 1] = _count;
            float worst = LeastOverlap;
            next = -1;
            for (int i = 0; i < shapes.Length; i++)
            {
                templates.Unit(shapes[i], unit);
                float overlap = Strongest(classIndex, unit).Response;
                (next, worst) = overlap < worst ? (i, overlap) : (next, worst);
            }
        }
    }

    /// <summary>
    /// A class's median template has its own map, which is written out and gives the class's troughs. Its other filters
    /// share maps that are made already, so long as those see all its likely templates well.
    /// </summary>
    private void ChooseMaps(int classIndex)
    {
        Typical(classIndex).Map = AddMap(Typical(classIndex));
        foreach (ScanFilter filter in Filters[(_firsts[classIndex] + 1)..])
        {
            filter.Map = Nearest(classIndex, filter.Unit, SharedOverlap) ?? AddMap(filter);
        }

        Span<float> unit = stackalloc float[likelihood.Bank.Lanes];
        foreach (ref readonly Shape shape in likelihood.Models[classIndex].ScanShapes.AsSpan())
        {
            likelihood.Classes[classIndex].Unit(shape, unit);
            ScanFilter filter = Strongest(classIndex, unit).Filter;
            if (filter.Map.Filter != filter && Nearest(classIndex, unit, LeastOverlap) is null)
            {
                filter.Map = AddMap(filter);
            }
        }
    }

    /// <summary>Of the maps of a class and its kin, that which sees most of a template, if that is enough.</summary>
    private ScanMap? Nearest(int classIndex, ReadOnlySpan<float> unit, float least)
    {
        ScanMap? nearest = null;
        foreach (ScanMap map in Maps)
        {
            float overlap = Sums.Dot(map.Filter.Unit, unit);
            bool isKin = likelihood.Families[map.Filter.Class] == likelihood.Families[classIndex];
            (nearest, least) = isKin && overlap >= least ? (map, overlap) : (nearest, least);
        }

        return nearest;
    }

    private ScanMap AddMap(ScanFilter filter)
    {
        if (_mapCount == _maps.Count)
        {
            _maps.Add(new(likelihood, _mapCount, _tiles));
        }

        _maps[_mapCount].Choose(filter);
        return _maps[_mapCount++];
    }

    private void Scan(int index, double minSnr, float sign, List<Peak> peaks)
    {
        ScanMap map = _filters[index].Map;
        map.Scan(minSnr, IsLocal, sign, (x, y) => peaks.Add(new(sign * map.Values[x, y], x, y, index, sign)));
    }
}
