using System.Numerics;
using PwS.Data.Maps;
using PwS.Data.Sky;
using PwS.Foundation.Common;
using PwS.Foundation.Kernels;
using PwS.Interop;

namespace PwS.Workflows.Simulate;

/// <summary>A small TAN image, taken as flat and periodic, with the modes of the Hartley transform.</summary>
internal sealed class FieldGrid(FieldRecipe shape) : SkyGrid
{
    public override int PixelCount => shape.Width * shape.Height;

    public override int ModeCount => PixelCount;

    public override double PixelRadians => shape.PixelArcmin * Angles.Arcmin;

    public override Cap Bounds => new(
        Direction.FromDegrees(shape.LongitudeDegrees, shape.LatitudeDegrees),
        Math.Atan(double.Hypot(shape.Width, shape.Height) * PixelRadians / 2));

    public override void Filter(Span<float> modes, Func<double, double> gain)
    {
        var (width, height) = (shape.Width, shape.Height);
        var gains = new float[(width / 2) + 1];
        for (int y = 0; y <= height / 2; y++)
        {
            for (int x = 0; x < gains.Length; x++)
            {
                gains[x] =
                    (float)gain(2 * Math.PI / PixelRadians * double.Hypot((double)x / width, (double)y / height));
            }

            foreach (int row in new[] { y, (height - y) % height }.Distinct())
            {
                for (int x = 0; x < width; x++)
                {
                    modes[(row * width) + x] *= gains[Math.Min(x, width - x)];
                }
            }
        }
    }

    public override void Synthesise(ReadOnlySpan<float> modes, Span<float> pixels) =>
        Hartley(modes, pixels, 1 / PixelRadians);

    public override void Analyse(ReadOnlySpan<float> pixels, Span<float> modes) => Hartley(pixels, modes, PixelRadians);

    protected override SkyMap MapOf(PixelBuffer pixels) => new FlatMap(
        shape.Width, shape.Height, ImageCoordinates.FromHeader(shape.WorldCards(), shape.Width, shape.Height), pixels);

    /// <summary>The unitary Hartley transform, which is its own inverse, times a scale.</summary>
    private void Hartley(ReadOnlySpan<float> input, Span<float> output, double scale)
    {
        var values = new Vector2[PixelCount];
        for (int i = 0; i < values.Length; i++)
        {
            values[i].X = input[i];
        }

        values = TransformRowsAndTranspose(TransformRowsAndTranspose(values, shape.Width), shape.Height);
        scale /= Math.Sqrt(PixelCount);
        for (int i = 0; i < values.Length; i++)
        {
            output[i] = (float)(scale * (values[i].X - values[i].Y));
        }
    }

    /// <param name="values">Complex numbers.</param>
    private static Vector2[] TransformRowsAndTranspose(Vector2[] values, int length)
    {
        using Pinned<Vector2> row = new(length), modes = new(length);
        using var plan = new FftwPlan(length, 1, length, -1, row.AddressOf(0), modes.AddressOf(0));
        var (rows, result) = (values.Length / length, new Vector2[values.Length]);
        for (int y = 0; y < rows; y++)
        {
            values.AsSpan(y * length, length).CopyTo(row.Span);
            plan.Execute(row.AddressOf(0), modes.AddressOf(0));
            Span<Vector2> done = modes.Span;
            for (int x = 0; x < length; x++)
            {
                result[(x * rows) + y] = done[x];
            }
        }

        return result;
    }
}
