using System.Runtime.InteropServices;
using PwS.Analysis.Background;
using PwS.Analysis.Patches;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Likelihood;

/// <summary>
/// The matched filters of a patch's template basis. Their outputs u(X) are uncorrelated with unit variance, and an
/// object at X adds A g to them, so ln L/L₀ = A g·u − ½ A² g·g: the paper's equation (15) with no sum over modes left.
/// </summary>
internal sealed class FilterBank
{
    private const int MaxCount = TemplateBasis.MaxCount;

    private readonly PatchGeometry _geometry;
    private readonly TemplateBasis _basis;
    private readonly Aligned _weights, _responses, _curvature = new(MaxCount * MaxCount), _scratch;

    /// <summary>The last <see cref="PowerSpectrum"/>, and its template, which is often asked for again.</summary>
    private readonly Aligned _spectrum, _spectrumUnit = new(MaxCount);

    /// <summary>[channel][node][lane]: the parts of the response to a point of 1 Jy.</summary>
    private readonly Aligned _points;

    /// <summary>[filter][channel][node], with the nodes padded: the basis.</summary>
    private readonly Aligned _byChannel;
    private Whitener? _whitener;

    public FilterBank(PatchGeometry geometry)
    {
        (_geometry, _basis, SignalLength) = (geometry, new(geometry), Whitener.LengthOf(geometry));
        (_weights, _responses) = (new(MaxCount * SignalLength), new(MaxCount * SignalLength));
        (_scratch, _points) = (new(Channels * NodePitch), new(MaxCount * SignalLength));
        (_byChannel, _spectrum) = (new(MaxCount * Channels * NodePitch), new(NodePitch));
    }

    /// <summary>Of a filter or a whitened signal.</summary>
    public int SignalLength { get; }

    /// <summary>Rises with each build, so that what is derived from the filters can tell when it is stale.</summary>
    public int Generation { get; private set; }

    public Whitener Whitener => _whitener ?? throw new InvalidOperationException("The bank has no filters.");

    public int Channels => _geometry.Channels;

    public int Count => _basis.Count;

    /// <inheritdoc cref="TemplateBasis.Shortfall"/>
    public double Shortfall => _basis.Shortfall;

    /// <summary>The length of every vector over the filters: <see cref="Count"/>, padded with zeros.</summary>
    public int Lanes { get; private set; }

    private int NodePitch => Sums.Padded(_geometry.Layout.Nodes);

    /// <param name="rough">Whether the filters need only serve to subtract the bright objects.</param>
    public void Build(Covariance covariance, IEnumerable<ClassModel> models, bool rough)
    {
        (_whitener, Generation) = (new(_geometry, covariance), Generation + 1);
        _basis.Build(_whitener, models, rough);
        Lanes = Sums.Padded(Count);
        _responses.AsSpan(0, Lanes * SignalLength).Clear();
        _points.AsSpan(0, Lanes * SignalLength).Clear();
        _curvature.Span.Clear();
        _spectrumUnit[0] = float.NaN;
        for (int k = 0; k < Count; k++)
        {
            Whitener.ToFilter(_basis[k], _weights.AsSpan(k * SignalLength));
            TabulateResponse(k);
            TabulateCurvature(k);
        }
    }

    /// <summary>The filter of a unit template, [node][channel], padded like a whitened signal.</summary>
    public void Weights(ReadOnlySpan<float> unit, Span<float> weights) =>
        Sums.Mix(unit[..Count], _weights, SignalLength, weights);

    /// <summary>The filters' outputs at the centre of a signal, [node][channel].</summary>
    public void Respond(ReadOnlySpan<float> signal, Span<float> outputs) =>
        Sums.Mix(signal[.._geometry.Windows.Length], _responses, Lanes, outputs[..Lanes]);

    /// <summary>The parts of an object's response that come from each node, as [node][lane].</summary>
    /// <param name="fluxes">In each channel.</param>
    /// <param name="profile">Its transform at the nodes that are wanted.</param>
    public void RespondByNode(ReadOnlySpan<float> fluxes, ReadOnlySpan<float> profile, Span<float> outputs)
    {
        outputs = outputs[..(profile.Length * Lanes)];
        Sums.Mix(fluxes[..Channels], _points, _geometry.Layout.Nodes * Lanes, outputs);
        Products.ScaleRows(profile, outputs);
    }

    /// <summary>The same for a point of 1 Jy in one channel.</summary>
    public ReadOnlySpan<float> PointByNode(int channel) =>
        _points.AsSpan(channel * _geometry.Layout.Nodes * Lanes, _geometry.Layout.Nodes * Lanes);

    /// <summary>The responses to 1 Jy in each channel alone, as [channel][lane].</summary>
    /// <param name="profile">The object's transform at each node.</param>
    public void RespondByChannel(ReadOnlySpan<float> profile, Span<float> outputs)
    {
        for (int c = 0, nodes = _geometry.Layout.Nodes; c < Channels; c++)
        {
            Sums.Mix(profile[..nodes], PointByNode(c), Lanes, outputs.Slice(c * Lanes, Lanes));
        }
    }

    /// <summary>The mean square wavenumber, in radians per cell, of a unit template's filtered map.</summary>
    public double Curvature(ReadOnlySpan<float> unit)
    {
        Span<float> mixed = stackalloc float[Lanes];
        Sums.Mix(unit[..Count], _curvature, Lanes, mixed);
        return Sums.Dot(mixed, unit);
    }

    /// <summary>Each node's share of the variance of a unit template's filtered map.</summary>
    public void PowerSpectrum(ReadOnlySpan<float> unit, Span<float> shares)
    {
        if (!MemoryMarshal.AsBytes(unit[..Count]).SequenceEqual(MemoryMarshal.AsBytes(_spectrumUnit.AsSpan(0, Count))))
        {
            unit[..Count].CopyTo(_spectrumUnit);
            MeasureSpectrum(unit[..Math.Max(unit[..Count].LastIndexOfAnyExcept(0) + 1, 1)]);
        }

        _spectrum.AsSpan(0, shares.Length).CopyTo(shares);
    }

    /// <summary>The variance of a unit template's filtered map per unit of white noise power in each channel.</summary>
    public void NoiseGains(ReadOnlySpan<float> unit, Span<float> gains)
    {
        Weights(unit, _scratch.AsSpan(0, SignalLength));
        gains.Clear();
        for (int node = 0, at = 0, channels = Channels; node < _geometry.Layout.Nodes; node++)
        {
            for (int c = 0; c < channels; c++, at++)
            {
                gains[c] += (float)_geometry.Layout.NodeModes[node] * _scratch[at] * _scratch[at];
            }
        }
    }

    private void MeasureSpectrum(ReadOnlySpan<float> unit)
    {
        Sums.Mix(unit, _byChannel, _scratch.Length, _scratch);
        for (int node = 0, pitch = NodePitch; node < pitch; node += Lanes8.Count)
        {
            Lanes8 sum = 0f;
            for (int at = node; at < _scratch.Length; at += pitch)
            {
                Lanes8 part = Lanes8.Load(_scratch.AsSpan(at));
                sum = Lanes8.MultiplyAdd(part, part, sum);
            }

            sum.CopyTo(_spectrum.AsSpan(node));
        }
    }

    /// <summary>
    /// Filter and signal are both linear between nodes, so their sum over modes joins neighbouring nodes.
    /// </summary>
    private void TabulateResponse(int filter)
    {
        var (layout, channels) = (_geometry.Layout, _geometry.Channels);
        ReadOnlySpan<float> weights = _weights.AsSpan(filter * SignalLength);
        for (int node = 0, at = 0; node < layout.Nodes; node++)
        {
            for (int c = 0; c < channels; c++, at++)
            {
                double sum = layout.NodeModes[node] * weights[at];
                sum += node > 0 ? layout.SharedModes[node - 1] * (weights[at - channels] - weights[at]) : 0;
                sum += node < layout.Nodes - 1 ? layout.SharedModes[node] * (weights[at + channels] - weights[at]) : 0;
                _responses[(at * Lanes) + filter] = (float)sum;
                _points[(((c * layout.Nodes) + node) * Lanes) + filter] = (float)sum * _geometry.Windows[at];
                _byChannel[(((filter * channels) + c) * NodePitch) + node] = _basis[filter][at];
            }
        }
    }

    private void TabulateCurvature(int filter)
    {
        ReadOnlySpan<float> vector = _basis[filter];
        for (int node = 0, at = 0; node < _geometry.Layout.Nodes; node++)
        {
            float wavenumber = (float)_geometry.Layout.Wavenumber(node);
            for (int c = 0; c < _geometry.Channels; c++, at++)
            {
                _scratch[at] = wavenumber * wavenumber * vector[at];
            }
        }

        _scratch.AsSpan(_geometry.Windows.Length).Clear();
        for (int k = 0; k < Count; k++)
        {
            _curvature[(filter * Lanes) + k] = Sums.Dot(_basis[k], _scratch);
        }
    }
}
