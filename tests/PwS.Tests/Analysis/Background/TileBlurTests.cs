using PwS.Analysis.Background;
using PwS.Tests.Twins;

namespace PwS.Tests.Analysis.Background;

public class TileBlurTests
{
    [Theory]
    [InlineData(16)]
    [InlineData(64)]
    public void EveryWidthIsTheDirectSumWhateverCameBefore(int side)
    {
        var (blur, blurred) = (new TileBlur(side), new float[side * side]);
        float[] map = Array.ConvertAll(ModeTwins.Noise(side * side, side), value => 1 + (value * value));
        foreach (double sigma in new[] { 0.6, 40, 1.4, 3.5, 9, 2.9, 200, 6 })
        {
            blur.Apply(map, sigma, blurred);
            Assert.All(Enumerable.Range(0, map.Length / 29).Select(i => 29 * i), at =>
            {
                double direct = map.Select((value, i) => value * Math.Exp(
                    -(Math.Pow((i % side) - (at % side), 2) + Math.Pow((i / side) - (at / side), 2))
                    / (2 * sigma * sigma))).Sum();
                Assert.Equal(1, blurred[at] / direct, sigma < 2 ? 0.003 : 0.03);
            });
        }
    }
}
