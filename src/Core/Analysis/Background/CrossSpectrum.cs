using PwS.Analysis.Patches;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Background;

/// <summary>The multipoles that a channel holds, and the white noise that stands in if it has none.</summary>
internal readonly record struct ChannelRange(HeldBand Band, double AssumedNoise)
{
    /// <inheritdoc cref="Background.LongWaves.Share"/>
    public float LongWaves { get; init; } = float.NaN;
}

/// <summary>The channels' cross-power in one patch, as measured: summed over the modes of each node.</summary>
internal sealed class CrossSpectrum
{
    /// <summary>A map with no noise is given white noise against which its objects together have this S/N.</summary>
    private const double NoiselessSnr = 1000;

    /// <summary>In Jy²: modes of less mean power underflow.</summary>
    private const double LeastPower = 1e-34;

    /// <summary>Two channels are one if they share all but this much of their power at every multipole.</summary>
    private const double Unshared = 1e-6;

    /// <summary>Real modes per channel without which a patch is not searched.</summary>
    private const double LeastModes = 50;

    private readonly PatchImage _image;
    private readonly double[] _power;
    private readonly int _channels, _nodes;

    public CrossSpectrum(PatchImage image)
        : this(image, image.Modes, image.Coverage)
    {
    }

    /// <summary>Of other modes than the image's own.</summary>
    public CrossSpectrum(PatchImage image, ReadOnlySpan<float> modes, double coverage)
    {
        Coverage = coverage;
        (_image, _channels, _nodes) = (image, image.Geometry.Channels, image.Geometry.Layout.Nodes);
        _power = new double[_nodes * _channels * _channels];
        CrossPower.Sum(Geometry.Layout, modes, _channels, _power);
    }

    public PatchGeometry Geometry => _image.Geometry;

    /// <inheritdoc cref="PatchImage.Coverage"/>
    public double Coverage { get; }

    /// <summary>The lower triangle of [channel][channel].</summary>
    public ReadOnlySpan<double> this[int node] => _power.AsSpan(node * _channels * _channels, _channels * _channels);

    /// <summary>A channel's mean power in a mode at each node, as if the patch were all data.</summary>
    public double[] AutoPower(int channel) =>
        [.. Geometry.Layout.NodeModes
            .Select((modes, node) => this[node][channel * (_channels + 1)] / (modes * Coverage))];

    /// <summary>What would prevent a search, if anything.</summary>
    public SkipReason Inspect()
    {
        double modes = Geometry.Layout.NodeModes.Sum();
        if (Coverage * modes < LeastModes * _channels)
        {
            return new(SkipCause.FewModes);
        }

        for (int c = 0; c < _channels; c++)
        {
            double total = Total(c);
            if (!double.IsFinite(total) || total < modes * LeastPower || _image.IsConstant(c))
            {
                return new(double.IsFinite(total) ? SkipCause.NoPower : SkipCause.Overflow, c);
            }

            for (int other = 0; other < c && !_image.IsNoiseless; other++)
            {
                if (AreProportional(c, other))
                {
                    return new(SkipCause.Copy, c, other);
                }
            }
        }

        return default;
    }

    /// <summary>What the maps as they were loaded show of each channel.</summary>
    public ChannelRange[] Ranges() =>
    [
        .. Enumerable.Range(0, _channels).Select(c => _image.IsNoiseless
            ? new ChannelRange(HeldBand.Stated(Geometry, c), Total(c) / (Coverage * NoiselessSnr * NoiselessSnr))
            : Measured(c, HeldBand.Of(this, c))),
    ];

    private ChannelRange Measured(int channel, HeldBand band) =>
        new(band, 0) { LongWaves = LongWaves.Share(_image, AutoPower(channel), channel, band) };

    private double Total(int channel)
    {
        double total = 0;
        for (int node = 0; node < _nodes; node++)
        {
            total += this[node][channel * (_channels + 1)];
        }

        return total;
    }

    private bool AreProportional(int later, int earlier)
    {
        for (int node = 1; node < _nodes; node++)
        {
            ReadOnlySpan<double> power = this[node];
            double both = power[later * (_channels + 1)] * power[earlier * (_channels + 1)];
            if (Arithmetic.Square(power[(later * _channels) + earlier]) < (1 - Unshared) * both)
            {
                return false;
            }
        }

        return true;
    }
}
