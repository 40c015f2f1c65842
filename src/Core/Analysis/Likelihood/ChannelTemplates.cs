using PwS.Foundation.Kernels;

namespace PwS.Analysis.Likelihood;

/// <summary>
/// Estimators of an object's flux in each channel from the filters' outputs, with no spectrum assumed.
/// </summary>
internal sealed class ChannelTemplates(PatchLikelihood likelihood)
{
    private readonly int _channels = likelihood.Geometry.Channels;
    private readonly float[] _profile = new float[Sums.Padded(likelihood.Geometry.Layout.Nodes)];
    private readonly float[] _templates = new float[likelihood.Geometry.Channels * TemplateBasis.MaxCount];
    private readonly float[] _points = new float[likelihood.Geometry.Channels * TemplateBasis.MaxCount];
    private int _generation;

    /// <summary>[channel][lane]. Those of an extended profile are put in <paramref name="space"/>.</summary>
    public ReadOnlySpan<float> Estimators(int classIndex, double radiusArcmin, Span<float> space)
    {
        if (_generation != likelihood.Bank.Generation)
        {
            _generation = likelihood.Bank.Generation;
            Build(0, 0, _points);
        }

        return radiusArcmin == 0 ? _points : Build(classIndex, radiusArcmin, space);
    }

    /// <summary>(G Gᵀ)⁻¹ G, where G's rows are the outputs of 1 Jy in one channel.</summary>
    private Span<float> Build(int classIndex, double radiusArcmin, Span<float> estimators)
    {
        int lanes = likelihood.Bank.Lanes;
        likelihood.Classes[classIndex].Model.Profile(radiusArcmin, 0, _profile);
        likelihood.Bank.RespondByChannel(_profile, _templates);

        Span<double> normal = stackalloc double[_channels * _channels], column = stackalloc double[_channels];
        for (int a = 0; a < _channels; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                for (int k = 0; k < lanes; k++)
                {
                    normal[(a * _channels) + b] += (double)_templates[(a * lanes) + k] * _templates[(b * lanes) + k];
                }
            }
        }

        bool definite = Cholesky.Factor(normal, _channels);
        Span<float> weights = stackalloc float[_channels];
        for (int c = 0; c < _channels; c++)
        {
            Cholesky.InverseColumn(normal, c, column);
            for (int b = 0; b < _channels; b++)
            {
                weights[b] = definite ? (float)column[b] : float.NaN;
            }

            Sums.Mix(weights, _templates, lanes, estimators.Slice(c * lanes, lanes));
        }

        return estimators;
    }
}
