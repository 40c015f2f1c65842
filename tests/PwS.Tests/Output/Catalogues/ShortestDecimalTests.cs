using System.Globalization;
using PwS.Output.Catalogues;

namespace PwS.Tests.Output.Catalogues;

public class ShortestDecimalTests
{
    private static string Format(double value) => ShortestDecimal.Format(value, new char[32]).ToString();

    [Theory]
    [InlineData(0.1, "0.1")]
    [InlineData(-0.0001, "-0.0001")]
    [InlineData(1200, "1200")]
    [InlineData(-12.5, "-12.5")]
    [InlineData(0, "0")]
    [InlineData(2.5e-7, "2.5E-07")]
    [InlineData(double.NegativeInfinity, "-Infinity")]
    public void PlainNumbersAreWrittenPlainly(double value, string text) => Assert.Equal(text, Format(value));

    [Fact]
    public void EveryNumberIsWrittenAsTheRuntimeWritesIt()
    {
        var random = new Random(1);
        double[] drawn = [.. Enumerable.Range(0, 50_000).Select(_ => Math.Pow(10, (24 * random.NextDouble()) - 6))];
        double[] round = [.. Enumerable.Range(-20, 80).SelectMany(n => new[] { Math.Pow(2, n), Math.Pow(10, n) })];
        double[][] kinds =
        [
            drawn, [.. drawn.Select(x => (double)(float)-x)], [.. drawn.Select(x => Math.Round(x, random.Next(6)))],
            round, [.. round.Select(Math.BitIncrement)], [.. round.Select(Math.BitDecrement)],
        ];
        Assert.All(kinds.SelectMany(kind => kind), value =>
            Assert.Equal(value.ToString(CultureInfo.InvariantCulture), Format(value)));
    }
}
