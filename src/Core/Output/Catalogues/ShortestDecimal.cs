using System.Globalization;

namespace PwS.Output.Catalogues;

/// <summary>
/// The fewest digits that read back as the same double. They are those of the runtime's own format, which is several
/// times slower and is left the numbers that need an exponent.
/// </summary>
internal static class ShortestDecimal
{
    private const int FractionBits = 52, Bias = 1023, Digits = 17;

    private static readonly ulong[] PowersOfFive =
        [.. Enumerable.Range(0, Digits + 6).Select(n => Enumerable.Repeat(5UL, n).Aggregate(1UL, (a, b) => a * b))];

    /// <param name="room">At least 32 characters.</param>
    public static ReadOnlySpan<char> Format(double value, Span<char> room)
    {
        if (Math.Abs(value) is not (>= 1e-4 and < 1e15))
        {
            value.TryFormat(room, out int length, default, CultureInfo.InvariantCulture);
            return room[..length];
        }

        var (digits, places) = Of(Math.Abs(value));
        int start = room.Length;
        for (int place = places; digits > 0 || place >= 0; place--)
        {
            (digits, ulong last) = Math.DivRem(digits, 10);
            room[--start] = (char)('0' + last);
            if (place == 1)
            {
                room[--start] = '.';
            }
        }

        room[start - 1] = '-';
        return room[(value < 0 ? start - 1 : start)..];
    }

    /// <summary>
    /// Scales it and the halfway points on either side to 18 digits or more, exactly, and drops digits while a whole
    /// number still lies between those (Adams 2018, "Ryū: fast float-to-string conversion").
    /// </summary>
    private static (ulong Digits, int Places) Of(double size)
    {
        const ulong One = 1UL << FractionBits;
        ulong bits = BitConverter.DoubleToUInt64Bits(size), quarters = 4 * (One | (bits & (One - 1)));
        int exponent = (int)(bits >> FractionBits) - Bias;
        int places = Digits - (int)Math.Floor(exponent * Math.Log10(2)), shift = FractionBits + 2 - exponent - places;
        ulong five = PowersOfFive[places];
        UInt128 scaled = Math.BigMul(quarters, five);
        ulong own = (ulong)(scaled >> shift), high = (ulong)((scaled + (2 * five) - 1) >> shift), dropped = 0;
        ulong low = (ulong)((scaled - (quarters == 4 * One ? five : 2 * five)) >> shift);
        bool isRestZero = (UInt128)own << shift == scaled;
        for (; places > 0 && high / 10 > low / 10; places--)
        {
            isRestZero &= dropped == 0;
            (low, high, (own, dropped)) = (low / 10, high / 10, Math.DivRem(own, 10));
        }

        bool roundsUp = dropped == 5 && isRestZero ? own % 2 == 1 : dropped >= 5;
        return (own == low || roundsUp ? own + 1 : own, places);
    }
}
