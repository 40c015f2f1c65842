using PwS.Data.Fits;
using PwS.Tests.Support;

namespace PwS.Tests.Data.Fits;

public sealed class ByteWindowTests : FolderTest
{
    [Fact]
    public void BytesReadPastTheCacheAreTheFilesWhereverTheyStartAndEnd()
    {
        var (random, bytes) = (new Random(1), new byte[1_000_003]);
        random.NextBytes(bytes);
        File.WriteAllBytes(At("bytes"), bytes);
        using var window = new ByteWindow(At("bytes"), gzipped: false) { BypassesCache = true };
        for (int i = 0; i < 60; i++)
        {
            int start = random.Next(bytes.Length) & (i % 3 == 0 ? ~4095 : ~0), count = random.Next(1, 700_000);
            Assert.True(bytes.AsSpan(start..Math.Min(start + count, bytes.Length))
                .SequenceEqual(window.ReadUpTo(start, count)));
        }

        var error = Assert.Throws<InputException>(() => window.Read(bytes.Length - 50_000, 50_001).Length);
        Assert.Contains("is truncated", error.Message);
    }
}
