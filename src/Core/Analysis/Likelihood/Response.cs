using PwS.Foundation.Kernels;

namespace PwS.Analysis.Likelihood;

/// <summary>One object's parameters: its place in cells, and its amplitude as the weighted grid shows it.</summary>
internal readonly record struct SourceParameters(int Class, double X, double Y, double Amplitude, Shape Shape)
{
    public Extent Extent { get; init; }

    /// <summary>Whether it is a cluster that is fitted under a bright source.</summary>
    public bool IsCovered => Shape[Likelihood.Shape.Damping] > 0;

    public double DistanceTo(double x, double y) => Math.Sqrt(((X - x) * (X - x)) + ((Y - y) * (Y - y)));
}

/// <summary>
/// What one object adds to the filters' outputs, against distance. It is tabulated only as far as it is read.
/// </summary>
internal sealed class Response(PatchLikelihood likelihood)
{
    private readonly float[] _fluxes = new float[Sums.Padded(likelihood.Geometry.Channels)];

    /// <summary>[node][lane], and [entry][lane].</summary>
    private Aligned _shares, _table;
    private int _entries, _generation, _nodes;
    private bool _ownFluxes;

    public SourceParameters Object { get; private set; }

    /// <summary>The response is a sum of the table's pattern about these places, from the object's own.</summary>
    public Centres Points { get; } = new((2 * Extent.MaxSteps) + 1);

    public void Reset(in SourceParameters source)
    {
        (Object, _generation, _ownFluxes) = (source, 0, false);
        source.Extent.Points(Points);
    }

    /// <summary>For an object with a flux of its own in each channel, whatever its amplitude and spectrum.</summary>
    public void Reset(in SourceParameters source, ReadOnlySpan<float> fluxes)
    {
        Reset(source);
        fluxes.CopyTo(_fluxes);
        _ownFluxes = true;
    }

    /// <summary>
    /// [entry][lane], for <see cref="RadialPainter"/>, to serve as far as a distance from the object.
    /// </summary>
    public ReadOnlySpan<float> Table(double distance)
    {
        int lanes = likelihood.Bank.Lanes;
        int wanted = Math.Min(RadialPainter.EntriesFor(distance + Points.Reach), likelihood.Radial.Entries);
        if (_generation != likelihood.Bank.Generation)
        {
            (_entries, _generation) = (0, likelihood.Bank.Generation);
            Decompose();
        }

        while (_entries < wanted)
        {
            Extend();
        }

        return _table.AsSpan(0, _entries * lanes);
    }

    /// <summary>Its effect on the output of a unit template's filter at a place.</summary>
    public float Along(ReadOnlySpan<float> unit, double x, double y)
    {
        Span<float> outputs = stackalloc float[unit.Length];
        AddAt(x, y, 1, outputs);
        return Sums.Dot(unit, outputs);
    }

    /// <summary>Adds it to the filters' outputs at a place, or takes it away.</summary>
    public void AddAt(double x, double y, float sign, Span<float> outputs) => RadialPainter.AddAt(
        Table(Object.DistanceTo(x, y)), Points, ((float)(x - Object.X), (float)(y - Object.Y)), sign, outputs);

    /// <summary>Finds its fluxes; and unless it is a point, each node's part of the response at the centre.</summary>
    private void Decompose()
    {
        ClassModel model = likelihood.Classes[Object.Class].Model;
        if (!_ownFluxes)
        {
            model.Fluxes(Object.Shape, _fluxes);
            Sums.Scale(_fluxes, (float)Object.Amplitude, _fluxes);
        }

        var (radius, variance) = (_ownFluxes ? 0 : Object.Shape[Shape.Radius], Object.Extent.Minor);
        _nodes = 0;
        if (radius != 0 || variance != 0)
        {
            _shares = _shares.AtLeast(likelihood.Bank.Lanes * likelihood.Geometry.Layout.Nodes);
            Span<float> profile = stackalloc float[Sums.Padded(likelihood.Geometry.Layout.Nodes)];
            _nodes = model.Profile(radius, variance, profile);
            likelihood.Bank.RespondByNode(_fluxes, profile[.._nodes], _shares);
        }
    }

    private void Extend()
    {
        int lanes = likelihood.Bank.Lanes;
        _table = _table.AtLeast((_entries + Products.Rows) * lanes);
        Span<float> entries = _table.AsSpan(_entries * lanes, Products.Rows * lanes);
        if (_nodes > 0)
        {
            likelihood.Radial.Apply(_shares.AsSpan(0, _nodes * lanes), lanes, _entries, entries);
        }
        else
        {
            likelihood.Points.Mix(_fluxes, _entries, entries);
        }

        _entries += Products.Rows;
    }
}
