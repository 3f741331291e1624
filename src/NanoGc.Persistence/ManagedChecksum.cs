namespace NanoGc.Persistence;

/// <summary>CRC-32 in managed code, for where no native one is supplied.</summary>
internal sealed class ManagedChecksum : IChecksum
{
    public const int ReflectedPolynomial = unchecked((int)0xEDB88320);

    private static int[]? s_table;

    // A static initialiser would run at every boot, and take 1 KiB from a board that has a native CRC.
    public ManagedChecksum() => s_table ??= BuildTable();

    // The shifts are masked and all stays signed: nanoCLR does not honour casts between int and uint.
    [Kernel]
    public int Compute(byte[] buffer, int offset, int count)
    {
        int[] table = s_table!;
        int crc = -1;
        for (int end = offset + count; offset < end; offset++)
        {
            crc = table[(crc ^ buffer[offset]) & 0xFF] ^ ((crc >> 8) & 0xFFFFFF);
        }

        return ~crc;
    }

    private static int[] BuildTable()
    {
        int[] table = new int[256];
        for (int index = 0; index < table.Length; index++)
        {
            int crc = index;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = ((crc >> 1) & int.MaxValue) ^ ((crc & 1) != 0 ? ReflectedPolynomial : 0);
            }

            table[index] = crc;
        }

        return table;
    }
}
