using System.Runtime.InteropServices;
using PwS.Analysis.Likelihood;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Search;

/// <summary>A patch's detections, and the data with all of them taken out but the one in question.</summary>
internal sealed class Scene(PatchLikelihood likelihood)
{
    private readonly List<Detection> _detections = [];
    private readonly Stack<Detection> _spare = new();
    private readonly List<SourceParameters> _changes = [];
    private readonly Stack<IsolatedPeak> _cutouts = new();
    private readonly Influences _influences = new();
    private int _generation;

    /// <summary>
    /// Those given up stay until the modes are brought up to date. Under new filters, each starts again from what was
    /// subtracted of it.
    /// </summary>
    public ReadOnlySpan<Detection> Detections
    {
        get
        {
            if (_generation != likelihood.Bank.Generation)
            {
                _generation = likelihood.Bank.Generation;
                _detections.ForEach(detection => detection.Rebase());
            }

            return CollectionsMarshal.AsSpan(_detections);
        }
    }

    /// <summary>The detections that may matter to a peak of some width, in cells.</summary>
    public Nearby Near(double x, double y, double width) =>
        new(Detections, _influences, (float)x, (float)y, (float)width);

    public Nearby Near(in Fit fit) => Near(fit.Object.X, fit.Object.Y, fit.Width);

    public void Clear()
    {
        _detections.ForEach(_spare.Push);
        _detections.Clear();
        _influences.Clear();
    }

    public Detection Add(in LocalFit found)
    {
        Detection detection = _spare.Count > 0 ? _spare.Pop() : new(likelihood, _influences);
        detection.Start(found, Detections.Length);
        _detections.Add(detection);
        return detection;
    }

    /// <summary>The residual round a place, with one detection's own signal if given.</summary>
    /// <param name="lanes">As for <see cref="Cutout.Cut"/>.</param>
    public IsolatedPeak Isolate(double x, double y, int reach, Detection? own, int lanes = 0)
    {
        IsolatedPeak data = Cut(x, y, reach, own, lanes);
        foreach (Detection each in Near(x, y, reach))
        {
            if (each != own && !(each.ChangeReaches(x, y, reach) && each.ChangeShows(x, y, reach)))
            {
                continue;
            }

            if (each.Subtracted.Object.Amplitude > 0)
            {
                data.Cutout.Add(each.Subtracted, 1);
            }

            if (each != own && each.IsLive)
            {
                data.Cutout.Add(each.Current, -1);
            }
        }

        return data;
    }

    /// <summary>
    /// The brightest detection that is taken to be a class's object at a place, give or take some cells: one of the
    /// same kind, compact or extended, within its own width.
    /// </summary>
    public Detection? At(int classIndex, double x, double y, double slack)
    {
        bool extended = likelihood.Classes[classIndex].Model.IsExtended;
        return Detections.ToArray()
            .Where(each => each.IsLive && likelihood.Classes[each.Fit.Object.Class].Model.IsExtended == extended
                && each.Fit.Object.DistanceTo(x, y) < each.Fit.Width + slack)
            .MaxBy(each => each.Fit.Snr);
    }

    /// <summary>What the changes not yet in the maps add to a unit template's map at a place.</summary>
    public double Pending(ReadOnlySpan<float> unit, double x, double y)
    {
        Span<float> outputs = stackalloc float[unit.Length];
        foreach (Detection each in Near(x, y, 0))
        {
            if (each.ChangeReaches(x, y, 0))
            {
                each.AddChange(x, y, outputs);
            }
        }

        return Sums.Dot(unit, outputs);
    }

    /// <summary>The residual at a few places, without painting a whole cutout.</summary>
    /// <param name="places">Within a reach, in cells, of the first.</param>
    /// <param name="outputs">[place][lane].</param>
    public void Read(ReadOnlySpan<(double X, double Y)> places, int reach, Span<float> outputs)
    {
        var ((x, y), lanes) = (places[0], likelihood.Bank.Lanes);
        using IsolatedPeak data = Cut(x, y, reach, own: null, lanes);
        for (int i = 0; i < places.Length; i++)
        {
            data.Cutout.Read(places[i].X, places[i].Y, outputs[(i * lanes)..]);
        }

        foreach (Detection each in Near(x, y, reach))
        {
            for (int i = 0; i < places.Length && each.ChangeReaches(x, y, reach); i++)
            {
                each.AddChange(places[i].X, places[i].Y, outputs.Slice(i * lanes, lanes));
            }
        }
    }

    /// <summary>How many patterns the changes not yet in the maps add to a cutout, on average over the patch.</summary>
    public double PendingPatterns()
    {
        double sum = 0;
        foreach (Detection each in Detections)
        {
            int points = each.Current.Points.Count + each.Subtracted.Points.Count;
            sum += each.HasChanged ? points * Math.PI * each.ChangeReach * each.ChangeReach : 0;
        }

        return sum / (likelihood.Image.Size * likelihood.Image.Size);
    }

    /// <summary>Brings the modes up to date with the fits, and forgets the detections that were given up.</summary>
    public void Subtract() => likelihood.Subtract(TakeChanges(), likelihood.Image.Modes);

    /// <summary>The same, but the caller is to subtract what this returns. It lasts until the next call.</summary>
    public ReadOnlySpan<SourceParameters> TakeChanges()
    {
        _changes.Clear();
        foreach (Detection each in Detections)
        {
            if (!each.HasChanged && each.IsLive)
            {
                continue;
            }

            if (each.Subtracted.Object is { Amplitude: > 0 } old)
            {
                _changes.Add(old with { Amplitude = -old.Amplitude });
            }

            if (each.IsLive)
            {
                _changes.Add(each.Fit.Object);
                each.MarkSubtracted();
            }
            else
            {
                _spare.Push(each);
            }
        }

        _detections.RemoveAll(each => !each.IsLive);
        for (int i = 0; i < _detections.Count; i++)
        {
            _detections[i].MoveTo(i);
        }

        return CollectionsMarshal.AsSpan(_changes);
    }

    private IsolatedPeak Cut(double x, double y, int reach, Detection? own, int lanes)
    {
        IsolatedPeak data = (_cutouts.Count > 0 ? _cutouts.Pop() : new(new(likelihood.Bank), _cutouts)).Lease(own);
        data.Cutout.Cut(likelihood.Maps, x, y, reach, lanes);
        return data;
    }
}

/// <summary>Walks the detections that reach a place, without allocating.</summary>
internal ref struct Nearby(ReadOnlySpan<Detection> all, Influences influences, float x, float y, float width)
{
    private readonly ReadOnlySpan<Detection> _all = all;
    private Influences.Walk _walk = influences.Near(all.Length, x, y, width);

    public readonly Detection Current => _all[_walk.Current];

    public readonly Nearby GetEnumerator() => this;

    public bool MoveNext() => _walk.MoveNext();
}
