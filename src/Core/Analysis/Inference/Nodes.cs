using PwS.Analysis.Likelihood;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Inference;

/// <summary>Eight shapes of a posterior, with the amplitude's posterior for each.</summary>
internal struct Nodes
{
    public Shapes Shapes;

    public Lanes8 Weight;

    /// <summary>The amplitude's likelihood is a Gaussian of this mean and deviation.</summary>
    public Lanes8 Likeliest, Sigma;

    /// <summary>The amplitude's posterior mean and variance.</summary>
    public Lanes8 Mean, Variance;

    /// <summary>The factor by which the likelihood is wider than <see cref="Sigma"/>, for a tied temperature.</summary>
    public Lanes8 Stretch;
}

/// <summary>One of them.</summary>
internal record struct Node(Shape Shape, double Likeliest, double Sigma, double Mean, double Variance, double Stretch)
{
    /// <summary>Puts it in one lane of a batch, or in all of them if that is the first.</summary>
    public readonly void CopyTo(ref Nodes nodes, int lane, double weight)
    {
        for (int slot = 0; slot < Shape.Length; slot++)
        {
            Put(ref nodes.Shapes[slot], Shape[slot]);
        }

        nodes.Weight = (lane == 0 ? 0f : nodes.Weight).With(lane, (float)weight);
        Put(ref nodes.Likeliest, Likeliest);
        Put(ref nodes.Sigma, Sigma);
        Put(ref nodes.Mean, Mean);
        Put(ref nodes.Variance, Variance);
        Put(ref nodes.Stretch, Stretch);

        void Put(ref Lanes8 field, double value) => field = lane == 0 ? (float)value : field.With(lane, (float)value);
    }
}
