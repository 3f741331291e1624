namespace NanoGc.Persistence;

/// <summary>Writes numbers in place; BitConverter.GetBytes would allocate.</summary>
internal static class LittleEndian
{
    public static void Write16(byte[] bytes, int index, int value)
    {
        bytes[index] = (byte)value;
        bytes[index + 1] = (byte)(value >> 8);
    }

    public static void Write32(byte[] bytes, int index, int value)
    {
        Write16(bytes, index, value);
        Write16(bytes, index + 2, value >> 16);
    }

    public static void Write64(byte[] bytes, int index, long value)
    {
        Write32(bytes, index, (int)value);
        Write32(bytes, index + 4, (int)(value >> 32));
    }
}
