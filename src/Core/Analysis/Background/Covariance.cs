using PwS.Analysis.Patches;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Background;

/// <summary>
/// The channels' cross-power matrix N(ℓ) in one patch, factored at each node. Multipoles and channels that are not to
/// be used are given a huge variance, reached gradually so that the filters do not ring.
/// </summary>
internal sealed class Covariance
{
    /// <summary>Real modes per channel that an estimate must have, and that it takes if they are near in ℓ.</summary>
    private const double NeededModes = 10, WantedModes = 200;

    /// <summary>
    /// Fewer channels want as many modes as this many would. An estimate's scatter from node to node makes the filters
    /// ring, which carries whatever is left of a bright object across the patch.
    /// </summary>
    private const int LeastChannels = 6;

    /// <summary>How far, as a share of ℓ, an estimate reaches for the modes that it wants.</summary>
    private const double Reach = 0.15;

    /// <summary>The modes are single precision, so smaller eigenvalues are rounding.</summary>
    private const double Ridge = 2e-7;

    private const double Unused = 1e-8;

    private readonly ModeLayout _layout;
    private readonly int _channels;
    private readonly double[] _factors;

    private Covariance(PatchGeometry geometry)
    {
        (_layout, _channels) = (geometry.Layout, geometry.Channels);
        _factors = new double[_layout.Nodes * _channels * _channels];
    }

    /// <summary>Null if it is singular.</summary>
    public static Covariance? Estimate(CrossSpectrum spectrum, ChannelRange[] ranges)
    {
        var (covariance, channels) = (new Covariance(spectrum.Geometry), spectrum.Geometry.Channels);

        // Outside its band a channel has no power of its own to make huge, so it takes the most that it has inside.
        double[] greatest = [.. ranges.Select((_, c) => spectrum.AutoPower(c).Max())];
        for (int node = 0; node < spectrum.Geometry.Layout.Nodes; node++)
        {
            Span<double> matrix = covariance.Matrix(node);
            covariance.Average(spectrum, ranges, node, matrix);
            for (int c = 0; c < channels; c++)
            {
                double inside = Math.Min(ranges[c].Band.Inside(node), WithinField(spectrum, node));
                ref double own = ref matrix[c * (channels + 1)];
                own = inside > 0 ? own : Math.Max(own, greatest[c]);
                own *= (1 + Ridge) / Math.Max(Use(spectrum.Geometry, node, c) * Fade(inside), Unused * Unused);
            }

            if (!Cholesky.Factor(matrix, channels))
            {
                return null;
            }
        }

        return covariance;
    }

    /// <summary>L, where N = L Lᵀ at a node.</summary>
    public ReadOnlySpan<double> Factor(int node) => Matrix(node);

    /// <summary>N's diagonal at a node: a channel's own power in a mode, or a huge one if it is not used.</summary>
    public double Power(int node, int channel)
    {
        double sum = 0;
        foreach (double part in Factor(node).Slice(channel * _channels, channel + 1))
        {
            sum += part * part;
        }

        return sum;
    }

    /// <summary>
    /// A channel's white noise power: the least that the other channels leave unexplained at any multipole.
    /// </summary>
    public double WhiteNoise(int channel)
    {
        Span<double> column = stackalloc double[_channels];
        double least = double.MaxValue;
        for (int first = _layout.Nodes / 8,
            run = Math.Max(1, _layout.Nodes / 10); first + run < _layout.Nodes; first += run)
        {
            double sum = 0;
            for (int node = first; node < first + run; node++)
            {
                sum += 1 / Cholesky.InverseDiagonal(Factor(node), channel, column);
            }

            least = Math.Min(least, sum / run);
        }

        return least;
    }

    /// <summary>From 1 down to nearly 0, as a channel's beam dies away or its pixels begin to alias.</summary>
    private static double Use(PatchGeometry geometry, int node, int channel)
    {
        double sampled = GridPlan.SampledEll(geometry.Survey.Channels[channel].Map);
        double window = Math.Abs(geometry.Windows[(node * geometry.Channels) + channel]);
        return Fade(5 - (4 * geometry.Ell(node) / sampled)) * Fade(window / 0.01);
    }

    /// <summary>
    /// Waves longer than the data are wide have gone with the trend and the filling, and an object's share with them.
    /// They fade out from 4/3 to 2/3 of a wave across the data.
    /// </summary>
    private static double WithinField(CrossSpectrum spectrum, int node) =>
        (1.5 * ModeLayout.NodeCycles(node) * Math.Sqrt(spectrum.Coverage)) - 1;

    private static double Fade(double place) =>
        place >= 1 ? 1 : Math.Max(Unused, Arithmetic.Square(Math.Sin(Math.PI / 2 * Math.Max(place, 0))));

    private Span<double> Matrix(int node) => _factors.AsSpan(node * _channels * _channels, _channels * _channels);

    /// <summary>The mean power in a triangular window of nodes, as narrow as the number of modes allows.</summary>
    private void Average(CrossSpectrum spectrum, ChannelRange[] ranges, int node, Span<double> matrix)
    {
        double coverage = spectrum.Coverage;
        int width = 1;
        while (width < _layout.Nodes && coverage * ModesWithin(node, width) <
            (width <= Reach * (node + 1) ? Math.Max(_channels, LeastChannels) * WantedModes : _channels * NeededModes))
        {
            width++;
        }

        matrix.Clear();
        double ends = node == 0 ? Unused : Fade((_layout.Nodes - 1 - node) / (0.08 * _layout.Nodes));
        double scale = 1 / (ends * coverage * ModesWithin(node, width));
        for (int c = 0; c < _channels; c++)
        {
            matrix[c * (_channels + 1)] = ranges[c].AssumedNoise / ends;
        }

        for (int j = Math.Max(1, node - width + 1); j < Math.Min(_layout.Nodes, node + width); j++)
        {
            ReadOnlySpan<double> power = spectrum[j];
            double weight = scale * (1 - (Math.Abs(j - node) / (double)width));
            for (int i = 0; i < matrix.Length; i++)
            {
                matrix[i] += weight * power[i];
            }
        }
    }

    private double ModesWithin(int node, int width)
    {
        double modes = 0;
        for (int j = Math.Max(1, node - width + 1); j < Math.Min(_layout.Nodes, node + width); j++)
        {
            modes += _layout.NodeModes[j] * (1 - (Math.Abs(j - node) / (double)width));
        }

        return modes;
    }
}
