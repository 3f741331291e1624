namespace NanoGc.Memory;

[Kernel]
internal static class Bits
{
    // The powers of two up to 2^62 all leave different remainders when divided by 67.
    private static readonly byte[] ExponentByRemainder = BuildExponents();

    /// <summary>Returns the position of the lowest set bit of a positive number.</summary>
    public static int Lowest(long bits) => ExponentByRemainder[(int)((bits & -bits) % 67)];

    /// <summary>Returns how many bits are set in a number that is not negative.</summary>
    public static int Count(long bits)
    {
        bits -= (bits >> 1) & 0x5555555555555555;
        bits = (bits & 0x3333333333333333) + ((bits >> 2) & 0x3333333333333333);
        bits = (bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0F;
        bits += bits >> 32;
        bits += bits >> 16;
        return (int)((bits + (bits >> 8)) & 0x7F);
    }

    /// <summary>Returns the position of the set bit that has so many set bits below it.</summary>
    public static int Select(long bits, int rank)
    {
        int position = 0;
        for (int width = 32; width > 0; width >>= 1)
        {
            int below = Count((bits >> position) & ((1L << width) - 1));
            if (below <= rank)
            {
                rank -= below;
                position += width;
            }
        }

        return position;
    }

    /// <summary>Sets a bitmap's bit for each word from one address up to another.</summary>
    public static void SetRange(byte[] bytes, int bitmap, int start, int end)
    {
        while (start < end)
        {
            int next = (start | 63) + 1;
            bytes[bitmap + (start >> 6)] |= (byte)((0xFF << ((start >> 3) & 7)) & (next > end ? 0xFF >> ((next - end) >> 3) : 0xFF));
            start = next;
        }
    }

    private static byte[] BuildExponents()
    {
        byte[] exponents = new byte[67];
        for (int exponent = 0; exponent < 63; exponent++)
        {
            exponents[(int)((1L << exponent) % 67)] = (byte)exponent;
        }

        return exponents;
    }
}
