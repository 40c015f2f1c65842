using System.Buffers.Binary;
using System.Runtime.InteropServices;
using PwS.Foundation.Kernels;

namespace PwS.Data.Fits;

/// <summary>How numbers are stored: big-endian, with the value Zero + Scale × the stored number.</summary>
/// <param name="Code">The type's letter in TFORM.</param>
internal sealed record CellFormat(char Code)
{
    /// <summary>HEALPix's UNSEEN is −1.6375e30, in single precision or widened.</summary>
    private const double Largest = 1e30;

    public double Scale { get; init; } = 1;

    public double Zero { get; init; }

    /// <summary>The stored number that means "missing": TNULL or BLANK.</summary>
    public double Null { get; init; } = double.NaN;

    /// <summary>The value that means "missing": BAD_DATA.</summary>
    public double Bad { get; init; } = double.NaN;

    /// <summary>Whether an exact zero is a measurement. In floating-point maps it marks unobserved sky.</summary>
    public bool ZeroIsMeasured { get; init; } = Code is not ('E' or 'D');

    public int Bytes => Size(Code);

    public bool IsPlainSingle => Code == 'E' && Scale == 1 && Zero == 0;

    public bool IsPlainByte => Code == 'B' && Scale == 1 && Zero == 0 && double.IsNaN(Null) && !(Bad is > 0 and < 256);

    /// <summary>The bytes in one element; 0 for a letter that FITS does not have, and for bits.</summary>
    public static int Size(char code) => code switch
    {
        'L' or 'B' or 'A' => 1,
        'I' => 2,
        'J' or 'E' => 4,
        'K' or 'D' or 'C' or 'P' => 8,
        'M' or 'Q' => 16,
        _ => 0,
    };

    /// <summary>The letter for an image's BITPIX or ZBITPIX.</summary>
    public static char CodeOf(FitsHeader header, string keyword) => header.Integer(keyword) switch
    {
        8 => 'B',
        16 => 'I',
        32 => 'J',
        64 => 'K',
        -32 => 'E',
        -64 => 'D',
        _ => throw header.Error($"is damaged: {keyword} is not one of 8, 16, 32, 64, -32 and -64."),
    };

    /// <summary>Physical values, with NaN for every kind of missing one.</summary>
    public void Decode(ReadOnlySpan<byte> cells, Span<double> values)
    {
        Widen(cells, values);
        var (scale, zero, storedNull, bad, narrowBad) = (Scale, Zero, Null, Bad, (double)(float)Bad);
        foreach (ref double value in values)
        {
            double physical = (value * scale) + zero;
            bool missing = value == storedNull || physical == bad || physical == narrowBad
                || !(Math.Abs(physical) < Largest);
            value = missing ? double.NaN : physical;
        }
    }

    /// <summary>
    /// The fast path for <see cref="IsPlainSingle"/>. Zeros of either sign and BAD_DATA become +0.0; NaN, UNSEEN and
    /// the infinities stay as they are.
    /// </summary>
    public void DecodeSingles(BigEndianWords cells, Span<float> values) =>
        cells.CopyTo(values, Math.Abs(Bad) < Largest ? (float)Bad : 0);

    /// <summary>
    /// The greatest stored word that is surely a positive value, as are all from 1 to it; null if that cannot be told.
    /// Positive floats are in the same order as their bits.
    /// </summary>
    public int? GreatestPositiveWord() => Code is not ('J' or 'E') || Scale != 1 || Zero != 0 || Null > 0 || Bad > 0
        ? null
        : Code == 'J' ? int.MaxValue : BitConverter.SingleToInt32Bits((float)Largest / 2);

    private void Widen(ReadOnlySpan<byte> cells, Span<double> values)
    {
        switch (Code)
        {
            case 'D':
                BinaryPrimitives.ReverseEndianness(
                    MemoryMarshal.Cast<byte, long>(cells), MemoryMarshal.Cast<double, long>(values));
                break;
            case 'E':
                var singles = MemoryMarshal.Cast<byte, int>(cells);
                for (int i = 0; i < values.Length; i++)
                {
                    values[i] = BitConverter.Int32BitsToSingle(BinaryPrimitives.ReverseEndianness(singles[i]));
                }

                break;
            case 'J':
                var integers = MemoryMarshal.Cast<byte, int>(cells);
                for (int i = 0; i < values.Length; i++)
                {
                    values[i] = BinaryPrimitives.ReverseEndianness(integers[i]);
                }

                break;
            default:
                WidenOthers(cells, values);
                break;
        }
    }

    private void WidenOthers(ReadOnlySpan<byte> cells, Span<double> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = Code switch
            {
                'I' => BinaryPrimitives.ReadInt16BigEndian(cells[(2 * i)..]),
                'K' => BinaryPrimitives.ReadInt64BigEndian(cells[(8 * i)..]),
                'L' => cells[i] == 'T' ? 1.0 : 0.0,
                _ => cells[i],
            };
        }
    }
}
