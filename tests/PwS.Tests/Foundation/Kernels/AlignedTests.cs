using PwS.Foundation.Kernels;

namespace PwS.Tests.Foundation.Kernels;

public unsafe class AlignedTests
{
    [Fact]
    public void ItStartsALineAndKeepsItsValuesAsItGrows()
    {
        Aligned values = default;
        Assert.True(values.Span.IsEmpty);
        for (int length = 1; length < 200; length++)
        {
            values = values.AtLeast(length);
            Assert.Equal(0, values[length - 1]);
            values[length - 1] = length;
            fixed (float* first = values.Span)
            {
                Assert.Equal(0u, (nuint)first % 64);
            }
        }

        GC.Collect();
        Assert.Equal(Enumerable.Range(1, 199).Select(i => (float)i), values.AsSpan(0, 199).ToArray());
        Assert.Throws<IndexOutOfRangeException>(() => values[values.Length]);
    }
}
