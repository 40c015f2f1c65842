using MathNet.Numerics.LinearAlgebra;
using PwS.Analysis.Patches;
using PwS.Foundation.Kernels;

namespace PwS.Analysis.Likelihood;

/// <summary>
/// Orthonormal whitened vectors that span every class's templates: first one for each channel's point source, then
/// the few principal components that the other templates need.
/// </summary>
internal sealed class TemplateBasis(PatchGeometry geometry)
{
    public const int MaxCount = 48;

    /// <summary>
    /// The share of a template's (S/N)² that may lie outside the basis. It costs depth, and makes no bias.
    /// </summary>
    private const float Loss = 3e-3f;

    /// <summary>A rough basis bears this many times the loss.</summary>
    private const float Thrift = 10;

    /// <summary>What lies outside the basis also lets a deprojected spectrum in, so less may.</summary>
    private const float DeprojectedLoss = 1e-4f;

    private readonly Aligned _vectors = new(MaxCount * Whitener.LengthOf(geometry));
    private readonly int _length = Whitener.LengthOf(geometry);
    private readonly List<float[]> _templates = [];

    public int Count { get; private set; }

    /// <summary>The greatest share of a template's (S/N)² that is lost because the basis is full; usually 0.</summary>
    public double Shortfall { get; private set; }

    public Span<float> this[int index] => _vectors.AsSpan(index * _length, _length);

    public void Build(Whitener whitener, IEnumerable<ClassModel> models, bool rough)
    {
        (Count, Shortfall) = (0, 0);
        for (int c = 0; c < geometry.Channels; c++)
        {
            Span<float> vector = this[Count];
            vector.Clear();
            for (int at = c; at < geometry.Windows.Length; at += geometry.Channels)
            {
                vector[at] = geometry.Windows[at];
            }

            whitener.Whiten(vector);
            Accept();
        }

        foreach (var model in models.Where(model => !model.IsPlainPoint))
        {
            if (model.Source.Deprojected is { Count: > 0 } deprojected)
            {
                Extend(SampleTemplates(whitener, model, deprojected), DeprojectedLoss, rough);
            }

            Extend(SampleTemplates(whitener, model, []), Loss, rough);
        }
    }

    private void RemoveSpanned(Span<float> vector)
    {
        for (int k = 0; k < Count; k++)
        {
            Sums.AddScaled(this[k], -Sums.Dot(this[k], vector), vector);
        }
    }

    /// <summary>Adds the vector in the next free place. Twice, since once leaves rounding along the others.</summary>
    private void Accept()
    {
        for (int round = 0; round < 2; round++)
        {
            RemoveSpanned(this[Count]);
            Sums.Normalise(this[Count]);
        }

        Count++;
    }

    /// <summary>Puts what the basis misses of some unit templates in the list, and says how many there are.</summary>
    private int SampleTemplates(Whitener whitener, ClassModel model, IReadOnlyList<double[]> deprojected)
    {
        int count = 0, radii = Math.Min(model.Radii.Length, (model.Radii.Length / 3) + 2);
        foreach (Shape spectrum in model.Detection.Around([], [0.02, 0.98]))
        {
            for (int i = 0; i < radii; i++, count++)
            {
                if (count == _templates.Count)
                {
                    _templates.Add(new float[_length]);
                }

                Shape shape = spectrum;
                shape[Shape.Radius] = Math.Clamp(
                    model.Radii[i * (model.Radii.Length - 1) / Math.Max(radii - 1, 1)],
                    model.MinRadiusArcmin, model.MaxRadiusArcmin);
                Span<float> template = _templates[count];
                model.Signal(1, shape, template);
                whitener.Deproject(deprojected, template);
                whitener.Whiten(template);
                Sums.Normalise(template);
                RemoveSpanned(template);
            }
        }

        return count;
    }

    private void Extend(int templates, float loss, bool rough)
    {
        var gram = Matrix<double>.Build.Dense(templates, templates, (i, j) => Sums.Dot(_templates[i], _templates[j]));
        var components = gram.Evd(Symmetricity.Symmetric);
        double[] missed = [.. gram.Diagonal()];
        for (int k = templates - 1; k >= 0 && missed.Max() > loss * (rough ? Thrift : 1) && Count < MaxCount; k--)
        {
            this[Count].Clear();
            for (int i = 0; i < templates; i++)
            {
                double share = components.EigenVectors[i, k];
                Sums.AddScaled(_templates[i], (float)share, this[Count]);
                missed[i] -= share * share * components.EigenValues[k].Real;
            }

            Accept();
        }

        Shortfall = Count == MaxCount && missed.Max() > loss ? Math.Max(Shortfall, missed.Max()) : Shortfall;
    }
}
