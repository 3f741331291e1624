namespace NanoGc.Card;

/// <summary>Byte array helpers that the core library lacks. Numbers are big-endian, as everywhere on a card.</summary>
internal static class Bytes
{
    public static int U16(byte[] bytes, int at) => (bytes[at] << 8) | bytes[at + 1];

    public static int S16(byte[] bytes, int at) => (short)((bytes[at] << 8) | bytes[at + 1]);

    public static int S32(byte[] bytes, int at) => (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];

    [Kernel]
    public static void Put16(byte[] bytes, int at, int value)
    {
        bytes[at] = (byte)(value >> 8);
        bytes[at + 1] = (byte)value;
    }

    [Kernel]
    public static void Put32(byte[] bytes, int at, int value)
    {
        Put16(bytes, at, value >> 16);
        Put16(bytes, at + 2, value);
    }

    public static int Min(int first, int second) => first < second ? first : second;

    public static int Max(int first, int second) => first > second ? first : second;

    public static bool Equal(byte[] first, int firstAt, byte[] second, int secondAt, int count)
    {
        int difference = 0;
        for (int i = 0; i < count; i++)
        {
            difference |= first[firstAt + i] ^ second[secondAt + i];
        }

        return difference == 0;
    }

    public static bool Equal(byte[] first, byte[] second) => first.Length == second.Length && Equal(first, 0, second, 0, first.Length);

    public static byte[] Slice(byte[] bytes, int at, int count)
    {
        byte[] slice = new byte[count];
        System.Array.Copy(bytes, at, slice, 0, count);
        return slice;
    }

    public static string Hex(byte[] bytes)
    {
        char[] digits = new char[2 * bytes.Length];
        for (int i = 0; i < digits.Length; i++)
        {
            int digit = (bytes[i >> 1] >> ((i & 1) == 0 ? 4 : 0)) & 15;
            digits[i] = (char)(digit < 10 ? '0' + digit : 'A' + digit - 10);
        }

        return new string(digits);
    }

    public static byte[] Ascii(string text)
    {
        byte[] bytes = new byte[text.Length];
        for (int i = 0; i < bytes.Length; i++)
        {
            bytes[i] = (byte)text[i];
        }

        return bytes;
    }

    /// <summary>Reads upper-case hex digits that are known to be well formed.</summary>
    public static byte[] FromHex(string digits)
    {
        byte[] bytes = new byte[digits.Length / 2];
        for (int i = 0; i < digits.Length; i++)
        {
            bytes[i >> 1] = (byte)((bytes[i >> 1] << 4) | (digits[i] <= '9' ? digits[i] - '0' : digits[i] - 'A' + 10));
        }

        return bytes;
    }
}
