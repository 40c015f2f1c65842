using PwS.Data.Sky;
using PwS.Foundation.Kernels;
using PwS.Tests.Twins;

namespace PwS.Tests.Data.Sky;

/// <summary>Pixels that are read together, against the same read one at a time.</summary>
public class SkyMeshTests
{
    [Fact]
    public void MapsShareASearchOnlyIfTheyHaveTheSamePixels()
    {
        var random = new Random(1);
        var mesh = new SkyMesh([.. Enumerable.Range(0, 500).Select(_ =>
            Direction.FromDegrees(360 * random.NextDouble(), (180 * random.NextDouble()) - 90))]);
        var values = new double[mesh.Places.Length];
        foreach (var (nside, nested, frame) in (ReadOnlySpan<(int, bool, Frame)>)
            [
                (16, true, Frame.Galactic), (16, true, Frame.Galactic), (16, false, Frame.Galactic),
                (32, true, Frame.Galactic), (16, true, Frame.Ecliptic),
            ])
        {
            using var map = DirectProjection.Map(nside, nested, frame, at => at.Z > 0.5 ? double.NaN : 2 + at.X);
            mesh.Sample(map, values);
            Assert.Equal(mesh.Places.Select(map.ValueAt), values);
            Array.Fill(values, 7);
            mesh.Mask([map], values);
            Assert.Equal(mesh.Places.Select(at => double.IsNaN(map.ValueAt(at)) ? double.NaN : 7), values);
        }
    }

    [Fact]
    public void RunsAndScatteredPixelsAreMissingWhereEachOneIs()
    {
        float[] kinds = [0f, -0f, 1.5f, -3f, float.NaN, float.PositiveInfinity, -1.6375e30f, 9e29f];
        var random = new Random(1);
        using var buffer = PixelBuffer.Allocate(200, PixelType.Single);
        random.GetItems(kinds, buffer.Slice<float>(0, 200));
        for (int round = 0; round < 50; round++)
        {
            var (first, values) = (random.Next(100), new double[random.Next(100)]);
            buffer.Read(first, values);
            Assert.Equal(values.Select((_, i) => buffer[first + i]), values);
            long[] pixels = [.. values.Select(_ => random.NextInt64(-20, 200))];
            buffer.Gather(pixels, values);
            Assert.Equal(pixels.Select(pixel => pixel < 0 ? double.NaN : buffer[pixel]), values);
        }
    }
}
