using System.Buffers.Binary;
using System.Numerics;

namespace HpcMopso.Studies.Text;

/// <summary>
/// Writes the shortest decimal that reads back as a double, by the Schubfach method (Giulietti, 2020). It only takes
/// everyday sizes, which need no exponent, and for which the products are exact in 128 bits.
/// </summary>
internal static class ShortestDigits
{
    /// <summary>The room that it needs, of which the number takes up to 23 bytes.</summary>
    public const int Room = 48;

    private const int FractionBits = 52;
    private const int MostDigits = 17;
    private const ulong EightDigits = 100_000_000;
    private static readonly ulong[] s_powersOfFive =
    [
        .. Enumerable.Range(0, 22).Select(n => (ulong)BigInteger.Pow(5, n)),
    ];

    public static bool Takes(double value) => Math.Abs(value) is >= 1e-4 and < 1e15;

    /// <summary>Returns the number of bytes. Those after them may be overwritten.</summary>
    public static int Write(double value, Span<byte> text)
    {
        (ulong digits, int decimals) = Shortest(Math.Abs(value));
        text[0] = (byte)'-';
        int sign = value < 0 ? 1 : 0;
        return sign + Spell(digits, decimals, text[sign..]);
    }

    /// <summary>The value is nearest to digits / 10^decimals, where digits has 16 or 17 figures.</summary>
    private static (ulong Digits, int Decimals) Shortest(double value)
    {
        // value = significand / 2^halvings
        ulong bits = BitConverter.DoubleToUInt64Bits(value);
        ulong significand = (bits & ((1UL << FractionBits) - 1)) | (1UL << FractionBits);
        int halvings = 1075 - (int)(bits >> FractionBits);

        // ⌈halvings · log₁₀ 2⌉ decimals make the gap between two doubles from 1 to 10 units. The gap below a power of
        // two is only half that, but at these sizes such a value is itself a multiple of ten units.
        int decimals = ((halvings * 315_653) >> 20) + 1;
        ulong five = s_powersOfFive[decimals];
        int shift = halvings - decimals;

        // In quarters of a unit: the value, and the ends of the interval that rounds to it. An odd one lacks its ends.
        ulong open = significand & 1;
        ulong middle = StickyProduct(4 * significand, five, shift);
        ulong low = StickyProduct((4 * significand) - 2, five, shift) + open;
        ulong high = StickyProduct((4 * significand) + 2, five, shift) - open;

        // At most one multiple of ten lies within, and it is the shortest. Otherwise the nearest unit is, ties to even.
        ulong tens = high / 40;
        ulong nearest = (middle + 1 + ((middle >> 2) & 1)) >> 2;
        return (40 * tens >= low ? 10 * tens : nearest, decimals);
    }

    /// <summary>a · b / 2^shift, rounded down, with its last bit set if it was not exact.</summary>
    private static ulong StickyProduct(ulong a, ulong b, int shift)
    {
        ulong upper = Math.BigMul(a, b, out ulong lower);
        ulong sticky = lower << (64 - shift) != 0 ? 1UL : 0;
        return (upper << (64 - shift)) | (lower >> shift) | sticky;
    }

    private static int Spell(ulong digits, int decimals, Span<byte> text)
    {
        bool isShort = digits < EightDigits * EightDigits;
        digits *= isShort ? 10UL : 1;
        int whole = MostDigits - decimals - (isShort ? 1 : 0);

        // Below 1 the figures follow "0." and some zeros. Otherwise the whole ones then make way for the point.
        int start = whole > 0 ? 1 : 2 - whole;
        "0.000000"u8.CopyTo(text);
        int end = start + WriteFigures(digits, text[start..]);
        if (whole <= 0)
        {
            return end;
        }

        text.Slice(1, whole).CopyTo(text);
        text[whole] = (byte)'.';
        return end > whole + 1 ? end : whole;
    }

    /// <summary>Writes all 17, and returns how many there are before the trailing zeros.</summary>
    private static int WriteFigures(ulong digits, Span<byte> text)
    {
        const ulong Zeros = 0x3030_3030_3030_3030;
        (ulong upper, ulong lower) = Math.DivRem(digits, EightDigits);
        (ulong first, ulong middle) = Math.DivRem(upper, EightDigits);
        middle = FigureBytes(middle);
        lower = FigureBytes(lower);
        text[0] = (byte)('0' + first);
        BinaryPrimitives.WriteUInt64LittleEndian(text[1..], middle + Zeros);
        BinaryPrimitives.WriteUInt64LittleEndian(text[9..], lower + Zeros);
        int zeroBits =
            BitOperations.LeadingZeroCount(lower) + (lower == 0 ? BitOperations.LeadingZeroCount(middle) : 0);
        return MostDigits - (zeroBits / 8);
    }

    /// <summary>
    /// Eight figures, one to a byte with the first lowest. It splits them into fours, pairs and ones, all side by side;
    /// each multiply and shift is an exact division of numbers that small.
    /// </summary>
    private static ulong FigureBytes(ulong value)
    {
        ulong fours = (value / 10_000) | ((value % 10_000) << 32);
        ulong hundreds = ((fours * 10_486) >> 20) & 0x0000_007F_0000_007F;
        ulong pairs = hundreds | ((fours - (100 * hundreds)) << 16);
        ulong tens = ((pairs * 103) >> 10) & 0x000F_000F_000F_000F;
        return tens | ((pairs - (10 * tens)) << 8);
    }
}
