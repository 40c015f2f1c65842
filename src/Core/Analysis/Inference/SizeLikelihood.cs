using System.Runtime.CompilerServices;
using PwS.Analysis.Likelihood;

namespace PwS.Analysis.Inference;

[InlineArray(SizeLikelihood.Nodes)]
internal struct SizeNodes
{
    private float _element;
}

/// <summary>
/// A cluster's likelihood in Y and θs with its position integrated out, which is all that a mass needs of the maps:
/// ln L = ν Y/σ − Y²/2σ² + tilt ln θs, with ν and σ given at a few radii in even ratios.
/// </summary>
internal struct SizeLikelihood
{
    public const int Nodes = 5;

    /// <summary>The radii span this many of the posterior's deviations on either side.</summary>
    private const double Reach = 3.5;

    /// <summary>The first and last radius in arcmin; 0 for an object that is no cluster.</summary>
    public float Smallest, Largest;

    public float Tilt;
    public SizeNodes Snr, Sigma;

    /// <summary>Any other free parameter is held at its posterior mean.</summary>
    /// <param name="means">The posterior's mean shape.</param>
    /// <param name="radiusError">Its standard deviation in the radius.</param>
    /// <param name="positions">Working space.</param>
    public static SizeLikelihood Of(in Problem problem, in Shape means, double radiusError, PositionGrid positions)
    {
        var (model, mean) = (problem.Filter.Model, means[Shape.Radius]);
        double spread = Math.Sqrt(Math.Log(1 + (radiusError * radiusError / (mean * mean))));
        double middle = mean * Math.Exp(-spread * spread / 2), factor = Math.Exp(Reach * spread);
        var made = new SizeLikelihood
        {
            Smallest = (float)Math.Max(middle / factor, model.MinRadiusArcmin),
            Largest = (float)Math.Min(middle * factor, model.MaxRadiusArcmin),
        };
        positions.Start(problem);
        Span<float> weights = stackalloc float[Shapes.Count * positions.Length];
        Span<double> lnArea = stackalloc double[Shapes.Count];
        double step = Math.Log(made.Largest / made.Smallest) / (Nodes - 1);
        var nodes = new Nodes { Shapes = new(means) };
        for (int i = 0; i < Nodes; i++)
        {
            nodes.Shapes[Shape.Radius] =
                nodes.Shapes[Shape.Radius].With(i, (float)(made.Smallest * Math.Exp(i * step)));
        }

        positions.Integrate(ref nodes, weights, lnArea);
        for (int i = 0; i < Nodes; i++)
        {
            float sigma = made.Sigma[i] = nodes.Sigma[i], snr = made.Snr[i] = nodes.Likeliest[i] / sigma;
            lnArea[i] -= problem.Priors.At(nodes.Shapes[Shape.Radius][i]).At(snr, sigma, Math.Log(sigma)).LnIntegral;
        }

        made.Tilt = step > 0 ? (float)((lnArea[Nodes - 2] - lnArea[1]) / ((Nodes - 3) * step)) : 0;
        return made;
    }
}
