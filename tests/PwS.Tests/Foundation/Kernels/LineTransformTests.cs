using System.Numerics;
using PwS.Foundation.Kernels;
using PwS.Tests.Support;
using PwS.Tests.Twins;

namespace PwS.Tests.Foundation.Kernels;

public class LineTransformTests
{
    private const int Lines = LineTransform.Lines, Pitch = LineTransform.Pitch;

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void EachLineIsItsDirectSumAtEveryLength(bool back, bool wide) =>
        Assert.All(Enumerable.Range(3, 7), power => Compare(1 << power, back, wide));

    private static void Compare(int length, bool back, bool wide)
    {
        var transform = new LineTransform(length);
        float[] values = ModeTwins.Noise(length * Pitch, length), lines = [.. values];
        Lookahead nothing = default;
        if (wide)
        {
            transform.Apply<Lanes16>(lines, back, ref nothing);
        }
        else
        {
            transform.Apply<Lanes8>(lines, back, ref nothing);
        }

        // Each wave is compared in one lane, and the lanes take turns.
        Complex Direct(int wave) => Enumerable.Range(0, length).Aggregate(Complex.Zero, (sum, place) => sum
            + (Read(values, (place * Pitch) + (wave % Lines))
                * Complex.FromPolarCoordinates(1, (back ? 2 : -2) * Math.PI * wave * place / length)));
        int[] waves = [.. Enumerable.Range(0, length)];
        Close.All(
            waves.Select(Direct).SelectMany(Parts),
            waves.Select(wave => Read(lines, transform.SlotOf(wave) + (wave % Lines))).SelectMany(Parts), 1e-6);
        Assert.All(waves.Where(wave => wave % 8 > 0), wave =>
            Assert.Equal(transform.WavePitch, transform.SlotOf(wave) - transform.SlotOf(wave - 1)));
    }

    private static Complex Read(float[] lines, int at) => new(lines[at], lines[at + Lines]);

    private static double[] Parts(Complex number) => [number.Real, number.Imaginary];
}
