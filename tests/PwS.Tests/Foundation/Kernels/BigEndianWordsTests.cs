using System.Buffers.Binary;
using PwS.Foundation.Kernels;

namespace PwS.Tests.Foundation.Kernels;

public class BigEndianWordsTests
{
    private static byte[] Rows(int[] words, int rowBytes)
    {
        var rows = new byte[((words.Length - 1) * rowBytes) + sizeof(int)];
        new Random(rowBytes).NextBytes(rows);
        for (int i = 0; i < words.Length; i++)
        {
            BinaryPrimitives.WriteInt32BigEndian(rows.AsSpan(i * rowBytes), words[i]);
        }

        return rows;
    }

    [Theory]
    [InlineData(4)]
    [InlineData(7)]
    [InlineData(40)]
    public void EveryLengthIsCopiedWithItsBlanksAsZeros(int rowBytes)
    {
        float[] odd = [-0f, 0, float.NaN, -1.6375e30f, -99];
        for (int count = 1; count < 28; count++)
        {
            var random = new Random(count);
            float[] stored =
                [.. Enumerable.Range(0, count).Select(_ => random.Next(10) is < 5 and var i ? odd[i] : random.Next())];
            var copied = new float[count];
            byte[] rows = Rows(Array.ConvertAll(stored, BitConverter.SingleToInt32Bits), rowBytes);
            new BigEndianWords(rows, rowBytes, count).CopyTo(copied, blank: -99);
            Assert.Equal(
                stored.Select(value => value is 0 or -99 ? 0 : BitConverter.SingleToInt32Bits(value)),
                copied.Select(BitConverter.SingleToInt32Bits));
        }
    }

    [Theory]
    [InlineData(4)]
    [InlineData(13)]
    public void OneWordOutOfRangeIsSeenInAnyPlace(int rowBytes)
    {
        for (int count = 1; count < 20; count++)
        {
            int[] words = [.. Enumerable.Range(0, count).Select(i => i % 2 == 0 ? 1 : 1000)];
            Assert.True(new BigEndianWords(Rows(words, rowBytes), rowBytes, count).ArePositive(1000));
            foreach (int wrong in new[] { 0, -1, int.MinValue, 1001 })
            {
                Assert.All(Enumerable.Range(0, count), place => Assert.False(
                    new BigEndianWords(Rows([.. words[..place], wrong, .. words[(place + 1)..]], rowBytes), rowBytes,
                        words.Length).ArePositive(1000)));
            }
        }
    }

    [Fact]
    public void RowsThatAreTooShortAreRefused() =>
        Assert.Throws<ArgumentOutOfRangeException>(() => { _ = new BigEndianWords(new byte[17], 7, 3); });
}
