namespace PwS.Foundation.Kernels;

/// <summary>Places at which a pattern is repeated, each with a weight. The rest of each vector has no weight.</summary>
internal sealed class Centres(int most)
{
    public float[] X { get; } = new float[Sums.Padded(most)];

    public float[] Y { get; } = new float[Sums.Padded(most)];

    public float[] Weights { get; } = new float[Sums.Padded(most)];

    public int Count { get; private set; }

    /// <summary>The greatest distance of any from the origin.</summary>
    public float Reach { get; private set; }

    public void Clear()
    {
        Weights.AsSpan(0, Count).Clear();
        (Count, Reach) = (0, 0);
    }

    public void Add(double x, double y, double weight)
    {
        (X[Count], Y[Count], Weights[Count]) = ((float)x, (float)y, (float)weight);
        (Count, Reach) = (Count + 1, float.MaxNative(Reach, (float)Math.Sqrt((x * x) + (y * y))));
    }
}
