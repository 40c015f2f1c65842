using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace PwS.Model.Painting;

/// <summary>
/// A circular shape in real space, per steradian, made from its transform by a Fourier-Bessel series, which is exact
/// for a shape that ends within its reach. Distances are chords, in which the sphere's area is that of a plane.
/// </summary>
internal sealed class RadialShape
{
    // Nodes are even in the square root of the distance, so that they resolve the beam in the core of a large cluster.
    private const int Nodes = 256, MaxTerms = 8192;

    private static readonly Term?[] Terms = new Term?[MaxTerms];

    private readonly float[] _values = new float[Nodes + 2];
    private readonly float _perReachSquared;

    /// <param name="window">The transform as a function of ℓ; negligible beyond <paramref name="maxEll"/>.</param>
    public RadialShape(Func<double, double> window, double maxEll, double reach)
    {
        (Reach, _perReachSquared) = (reach, (float)(1 / (reach * reach)));
        for (int n = 0; n < Math.Min(MaxTerms, maxEll * reach / Math.PI); n++)
        {
            // Threads that race here store equal terms.
            var term = Terms[n] ??= Term.Create(n + 1);
            double k = term.Zero / reach, ell = Math.Sqrt((k * k) + 0.25) - 0.5;
            float weight = (float)(window(ell) / (reach * reach));
            for (int i = 0; i < term.Values.Length; i++)
            {
                _values[i] += weight * term.Values[i];
            }
        }
    }

    public double Reach { get; }

    /// <summary>The distance beyond which the shape stays below a share of its peak.</summary>
    public double ReachAbove(double share) =>
        Reach * Math.Pow((Array.FindLastIndex(_values, v => Math.Abs(v) > share * _values[0]) + 1.0) / Nodes, 2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float At(float chordSquared)
    {
        float place = MathF.Sqrt(MathF.Sqrt(chordSquared * _perReachSquared)) * Nodes;
        int i = float.ConvertToIntegerNative<int>(place);
        return place < Nodes ? _values[i] + ((place - i) * (_values[i + 1] - _values[i])) : 0;
    }

    /// <summary>J₀(zero × u) / (π J₁(zero)²) at the nodes u.</summary>
    private sealed record Term(double Zero, float[] Values)
    {
        public static Term Create(int n)
        {
            // McMahon's estimate of the nth zero of J₀, and a step of Newton's method.
            double b = (n - 0.25) * Math.PI, zero = b + (1 / (8 * b)) - (31 / (384 * b * b * b));
            zero += SpecialFunctions.BesselJ(0, zero) / SpecialFunctions.BesselJ(1, zero);
            double norm = Math.PI * Math.Pow(SpecialFunctions.BesselJ(1, zero), 2);
            return new(zero, [.. Enumerable.Range(0, Nodes).Select(i => (float)(At(i) / norm))]);

            double At(int i) => i == 0 ? 1 : SpecialFunctions.BesselJ(0, zero * i * i / (Nodes * Nodes));
        }
    }
}
