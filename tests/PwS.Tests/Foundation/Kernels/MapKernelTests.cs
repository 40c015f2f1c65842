using CsCheck;
using PwS.Foundation.Kernels;
using PwS.Output.Catalogues;
using PwS.Tests.Support;
using PwS.Tests.Twins;

namespace PwS.Tests.Foundation.Kernels;

public class MapKernelTests
{
    [Theory]
    [InlineData(1, 3.5f)]
    [InlineData(-1, 3.5f)]
    [InlineData(1, 0)]
    public void ThePeakScanMatchesItsTwinTiesAndGapsIncluded(float sign, float threshold)
    {
        const int Size = 64, Tiles = Size / PeakScan.Tile;
        using var stack = new PlaneStack(Size, 2);
        float[] totals = new float[Tiles * Tiles], expected = new float[totals.Length];
        float[] actual = new float[totals.Length];
        foreach (var (i, value) in ModeTwins.Noise(Size * Size, 1).Index())
        {
            int x = i % Size, y = i / Size;
            stack[0].Row(y)[x] = MathF.Round(3.55f * value);
            totals[(y / 8 * Tiles) + (x / 8)] += stack[1].Row(y)[x] = x + y < 45 ? 0 : 1;
        }

        var peaks = MapTwins.Scan(stack[0], stack[1], threshold, sign, expected);
        Assert.True(peaks.Count > 10);
        Assert.Equal(peaks.Order(), MapTwins.FastScan(stack[0], stack[1], totals, threshold, sign, actual).Order());
        Assert.Equal(expected, actual);
    }

    [Fact]
    public void MixingMatchesAPlainSumAtEveryLength()
    {
        foreach (var (length, count) in Enumerable.Range(1, 20)
            .SelectMany(i => Enumerable.Range(1, 9).Select(n => (8 * i, n))))
        {
            int pitch = length + 3;
            float[] weights = ModeTwins.Noise(count, length), rows = ModeTwins.Noise(count * pitch, count);
            float[] actual = new float[length + 1];
            Sums.Mix(weights, rows, pitch, actual.AsSpan(0, length));
            Close.All(
                Enumerable.Range(0, length).Select(k => weights.Select((w, i) => w * rows[(i * pitch) + k]).Sum())
                    .Append(0),
                actual, 1e-6);
            Assert.Equal(rows.Zip(actual, (a, b) => (double)a * b).Take(length).Sum(),
                Sums.Dot(rows.AsSpan(0, length), actual), 1e-4);
        }
    }

    [Fact]
    public void TheExponentialAndThePhaseHoldTheirStatedAccuracy() => Gen.Float[-79, 79].Check(2000, x =>
    {
        Assert.Equal(1, LaneMath.Exp<Lanes8>(x).Largest() / Math.Exp(x), 1e-5);
        Assert.Equal(x, LaneMath.Log((float)Math.Exp(x))[0], 3e-7 * (1 + Math.Abs(x)));
        Assert.Equal(Math.Exp(x / 100.0) - 1, LaneMath.ExpLessOne(x / 100)[0], 1e-15 + (3e-7 * Math.Abs(x)));
        LaneMath.Phase<Lanes16>(x, out var cos, out var sin);
        Assert.Equal(double.CosPi(2 * x), cos.Largest(), 1e-5);
        Assert.Equal(double.SinPi(2 * x), sin.Largest(), 1e-5);
    });

    [Theory]
    [InlineData(16)]
    [InlineData(144)]
    public void ThePositionSumMatchesItsTwin(int length)
    {
        float[] values = [.. ModeTwins.Noise(8 * length, 1).Select(x => 3 + (3 * x))];
        float[] lnPrior = ModeTwins.Noise(length, 2);
        var cubic = new LnCubic(4 + Lanes8.Indices, 0.4f, 0.02f * Lanes8.Indices, -2 - (0.1f * Lanes8.Indices));
        var narrow = PositionSum.Weigh<Lanes8>(lnPrior, PositionSum.Largest<Lanes8>(values), cubic, values.ToArray());
        var wide = PositionSum.Weigh<Lanes16>(lnPrior, PositionSum.Largest<Lanes16>(values), cubic, values.ToArray());
        foreach (var (i, own) in values.Chunk(length).Index())
        {
            var (sum, first, second) =
                MapTwins.Weigh(lnPrior, own.Max(), (cubic.Slope[i], 0.4f, cubic.Cube[i], cubic.Floor[i]), own);
            Close.All([sum, first, second], [narrow.Sum[i], narrow.First[i], narrow.Second[i]], 1e-5);
            Close.All([sum, first, second], [wide.Sum[i], wide.First[i], wide.Second[i]], 1e-5);
        }
    }

    [Theory]
    [InlineData(3, 5, 7, 10)]
    [InlineData(11, 9, -4, 14)]
    [InlineData(8, -3, 25, 12)]
    [InlineData(17, 20, 20, 12)]
    public void GatheringMixesASquareAndWrapsRound(int planes, int left, int top, int side)
    {
        const int Size = 32;
        using var stack = new PlaneStack(Size, planes);
        ModeTwins.Noise(planes * stack.Pitch, 1).CopyTo(stack.From(0, 0, 0));
        int lanes = Sums.Padded(planes);
        float[] mixing = ModeTwins.Noise(planes * lanes, 2), square = new float[side * side * lanes];
        stack.Gather(mixing, square.Length / (side * side), (left, top), side, square);
        Close.All(
            square.Select((_, i) => Enumerable.Range(0, planes).Sum(p => mixing[(p * lanes) + (i % lanes)]
                * stack[p][(left + (i / lanes % side) + Size) % Size, (top + (i / lanes / side) + Size) % Size])),
            square, 1e-6);
    }

    [Theory]
    [InlineData(8, 1)]
    [InlineData(16, 1)]
    [InlineData(24, 11)]
    public void ThePainterAddsATabulatedPatternAtEachCellsDistance(int lanes, int count)
    {
        const int Side = 9;
        double Pattern(double distance, int lane) => Math.Cos(distance * (lane + 1) / lanes);
        double Sum(double x, double y, int lane) => Enumerable.Range(0, count)
            .Sum(p => Pattern(double.Hypot(x - (0.2 * p), y + (0.1 * p)), lane) / (1 + p));
        float[] table =
            [.. Enumerable.Range(0, RadialPainter.EntriesFor(14) * lanes)
                .Select(i => (float)Pattern(((i / lanes) - 1) / 3.0, i % lanes))];
        var (centres, square) = (new Centres(count), new float[Side * Side * lanes]);
        float[] before = ModeTwins.Noise(lanes, 1);
        for (int p = 0; p < count; p++)
        {
            centres.Add(0.2 * p, -0.1 * p, 1.0 / (1 + p));
        }

        RadialPainter.Add(table, lanes, centres, (2.3f, -0.6f), -1, Side, square);
        Close.All(
            square.Select((_, i) => (float)-Sum((i / lanes % Side) - 2.3, (i / lanes / Side) + 0.6, i % lanes)),
            square, 4e-4);
        float[] cell = [.. before];
        RadialPainter.AddAt(table, centres, (30, 0), 1, cell);
        Assert.Equal(before, cell);
        RadialPainter.AddAt(table, centres, (3.1f, -2), -1, cell);
        Assert.All(cell, (value, lane) => Assert.Equal(before[lane] - Sum(3.1, -2, lane), value, 2e-3));
    }

    [Fact]
    public void TheWindowedPowerMatchesAPlainSum()
    {
        const int Stride = 40, Width = 32, Rows = 7;
        float[] map = ModeTwins.Noise(Stride * Rows, 1), weights = ModeTwins.Noise(Stride * Rows, 2);
        float[] kernel = ModeTwins.Noise(2 * Width * Rows, 3);
        double power = 0, expected = 0;
        for (int i = 0; i < Width * Rows; i++)
        {
            int at = (i / Width * Stride) + (i % Width), entry = (i / Width * 2 * Width) + (i % Width);
            power += kernel[entry] * weights[at] * Math.Pow(map[at] - (3 * kernel[entry + Width]), 2);
            expected += kernel[entry] * weights[at] * (1 - Math.Pow(kernel[entry + Width], 2));
        }

        var narrow = WindowedPower.Without<Lanes8>(map, weights, Stride, kernel, Width, 3);
        var wide = WindowedPower.Without<Lanes16>(map, weights, Stride, kernel, Width, 3);
        Close.All([power, expected, power, expected], [narrow.Power, narrow.Expected, wide.Power, wide.Expected], 1e-5);
        Assert.Equal(
            WindowedPower.Without(map, [.. weights.Select(_ => 1f)], Stride, kernel, Width, 3).Power,
            WindowedPower.Without(map, [], Stride, kernel, Width, 3).Power);
    }

    [Theory]
    [InlineData(0.05, 1e-3)]
    [InlineData(0.15, 1e-3)]
    [InlineData(0.25, 5e-3)]
    public void AWaveIsReadBetweenItsCells(double cycles, double tolerance)
    {
        var weights = new float[Interpolation.Taps];
        for (float offset = 0; offset < 1; offset += 0.07f)
        {
            Interpolation.BandLimited(offset, weights);
            double read = weights.Select((w, i) =>
                w * Math.Cos((2 * Math.PI * cycles * (i - Interpolation.TapsBefore)) + 1)).Sum();
            Assert.Equal(Math.Cos((2 * Math.PI * cycles * offset) + 1), read, tolerance);
        }
    }

    [Fact]
    public void AGapIsFilledCloseToTheSlopeRoundItAndDataAreKept()
    {
        const int Size = 64;
        using var grid = new LaneGrid(Size, 8);
        using var filler = new GapFiller(Size, 8);
        var states = new CellState[Size * Size];
        for (int i = 0; i < states.Length; i++)
        {
            states[i] = double.Hypot((i % Size) - 30, (i / Size) - 35) < 9 ? CellState.Empty : CellState.Whole;
            grid.Cell(i % Size, i / Size).Fill(states[i] == CellState.Empty ? 1e6f : 100 + (i % Size));
        }

        filler.Fill(states, grid);
        for (int i = 0; i < states.Length; i++)
        {
            Assert.Equal(100 + (i % Size), grid.Cell(i % Size, i / Size)[5], states[i] == CellState.Empty ? 1.5 : 0);
        }
    }

    [Fact]
    public void GapsAreTheLongestRunsOfEmptyCells()
    {
        var random = new Random(1);
        for (int length = 0; length < 100; length++)
        {
            CellState[] row = random.GetItems<CellState>(Enum.GetValues<CellState>(), length);
            bool IsEmpty(int x) => x >= 0 && x < row.Length && row[x] == CellState.Empty;
            List<int> edges = [];
            foreach (var (start, end) in new Gaps(row))
            {
                edges.AddRange(start, end);
            }

            Assert.Equal(Enumerable.Range(0, length + 1).Where(x => IsEmpty(x) != IsEmpty(x - 1)), edges);
        }
    }

    [Fact]
    public void FourRowsAreInterleaved()
    {
        float[][] rows = [.. Enumerable.Range(1, 4).Select(seed => ModeTwins.Noise(24, seed))];
        var fours = new float[4 * 24];
        Transpose.Interleave(rows[0], rows[1], rows[2], rows[3], fours);
        Assert.Equal(fours.Select((_, i) => rows[i % 4][i / 4]), fours);
    }

    [Fact]
    public void CholeskyInvertsAPositiveMatrixAndRefusesAnother()
    {
        double[] matrix = [4, 2, 0, 2, 5, 1, 0, 1, 3], factor = [.. matrix], column = new double[3];
        Assert.True(Cholesky.Factor(factor, 3));
        Cholesky.InverseColumn(factor, 1, column);
        Close.All([0.0, 1, 0], matrix.Chunk(3).Select(row => row.Zip(column, (a, b) => a * b).Sum()), 1e-12);
        Assert.Equal(column[1], Cholesky.InverseDiagonal(factor, 1, new double[3]), 1e-12);
        Assert.False(Cholesky.Factor([1, 2, 2, 1], 2));
    }
}
