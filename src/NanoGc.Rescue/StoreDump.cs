using NanoGc.Persistence;

namespace NanoGc.Rescue;

/// <summary>Takes one line of text, such as for the debugger's console.</summary>
/// <param name="line">The text, without a line end.</param>
public delegate void LinePrinter(string line);

/// <summary>
/// Prints every byte of a store's device as text, sound or not. Save the terminal's output, and <c>nanogc image</c> reads
/// the image from it. Each line is <c>nanogc-dump</c>, the part's name and length, an offset, bytes in hex, and their CRC.
/// </summary>
public static class StoreDump
{
    private const int LineBytes = 64;

    /// <summary>Prints a chip.</summary>
    /// <param name="storage">The chip. It is only read.</param>
    /// <param name="print">Takes each line.</param>
    public static void Print(IByteStorage storage, LinePrinter print)
    {
        byte[] bytes = new byte[LineBytes + 4];
        for (int offset = 0; offset < storage.Capacity; offset += LineBytes)
        {
            storage.Read(offset, bytes, 0, CountAt(offset, storage.Capacity));
            print(Line("chip", storage.Capacity, offset, bytes));
        }
    }

    /// <summary>Prints a drive's two files.</summary>
    /// <param name="storage">The files. They are only read.</param>
    /// <param name="print">Takes each line.</param>
    public static void Print(IFileStorage storage, LinePrinter print)
    {
        var reader = new LogReader(storage, new ManagedChecksum());
        for (int file = 0; file < 2; file++)
        {
            reader.Select(file);
            try
            {
                // An absent file has a line too, so that a log which lacks a file shows it.
                for (int offset = 0; offset == 0 || offset < reader.Length; offset += LineBytes)
                {
                    if (reader.Length > 0)
                    {
                        reader.Read(offset, 0, CountAt(offset, reader.Length));
                    }

                    print(Line("file" + file, reader.Length, offset, reader.Frame.Bytes));
                }
            }
            finally
            {
                reader.Close();
            }
        }
    }

    private static int CountAt(int offset, int length) => length - offset < LineBytes ? length - offset : LineBytes;

    private static string Line(string part, int length, int offset, byte[] bytes)
    {
        int count = CountAt(offset, length);
        LittleEndian.Write32(bytes, count, new ManagedChecksum().Compute(bytes, 0, count));
        char[] digits = new char[2 * (count + 4)];
        for (int index = 0; index < digits.Length; index++)
        {
            int digit = (bytes[index >> 1] >> ((index & 1) == 0 ? 4 : 0)) & 15;
            digits[index] = (char)(digit + (digit < 10 ? '0' : 'A' - 10));
        }

        return "nanogc-dump " + part + " " + length + " " + offset + " " + new string(digits);
    }
}
