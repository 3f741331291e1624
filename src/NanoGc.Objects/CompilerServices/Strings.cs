namespace NanoGc.Objects.CompilerServices;

/// <summary>
/// Strings in the arena: objects of UTF-8 that never change. A surrogate without its partner takes three bytes, so every
/// string reads back as it was. For rewritten code only.
/// </summary>
public static class Strings
{
    private const int ChunkBytes = 64;

    private static byte[]? s_encoded;
    private static char[]? s_decoded;

    // Where Next reads, where the string ends, and the second half of a pair that it has begun.
    private static int s_at;
    private static int s_end;
    private static int s_pending;

    /// <summary>Makes a stored string, and may run the collector.</summary>
    public static int Encode(string? text)
    {
        if (text is null)
        {
            return 0;
        }

        int length = text.Length;
        byte[] chunk = s_encoded ??= new byte[ChunkBytes + 4];
        int size = 0;
        int chunks = 0;
        for (int index = 0; index < length; chunks++)
        {
            size += Fill(chunk, text, ref index, length);
        }

        int stored = size <= Arrays.MaxBytes ? Runtime.Allocate(0, size) : throw Faults.TooLarge("A string of " + size + " bytes in UTF-8");
        int address = stored + Values.SlotsOffset(stored);

        // A short string is still in the chunk.
        if (chunks == 1)
        {
            Runtime.Barriers.WriteBytes(stored, address, chunk, 0, size);
            return stored;
        }

        for (int index = 0; index < length; address += size)
        {
            Runtime.Barriers.WriteBytes(stored, address, chunk, 0, size = Fill(chunk, text, ref index, length));
        }

        return stored;
    }

    /// <summary>Makes a platform string.</summary>
    public static string? Decode(int stored)
    {
        if (stored == 0)
        {
            return null;
        }

        int size = Start(stored);
        char[] letters = size <= ChunkBytes ? s_decoded ??= new char[ChunkBytes] : new char[size];
        int count = 0;
        for (int letter; (letter = Next()) >= 0;)
        {
            letters[count++] = (char)letter;
        }

        return count == 0 ? "" : new string(letters, 0, count);
    }

    /// <summary>Compares a stored string with a platform string.</summary>
    public static bool Matches(int stored, string? text)
    {
        if (text is null)
        {
            return stored == 0;
        }

        int length = text.Length;
        int size = stored == 0 ? -1 : Start(stored);
        if (size < length)
        {
            return false;
        }

        // As many bytes as letters can match only as ASCII, which needs no call to decode.
        if (size == length && !Runtime.Barriers.WatchesLoads)
        {
            byte[] bytes = Runtime.Bytes;
            int start = s_at;
            while (--length >= 0 && bytes[start + length] == text[length] && bytes[start + length] < 0x80)
            {
            }

            return length < 0;
        }

        for (int index = 0; index < length; index++)
        {
            if (Next() != text[index])
            {
                return false;
            }
        }

        return Next() < 0;
    }

    /// <summary>Compares two stored strings.</summary>
    [Kernel]
    public static bool AreEqual(int first, int second)
    {
        if (first == second || first == 0 || second == 0)
        {
            return first == second;
        }

        int size = Values.ByteCount(first);
        if (size != Values.ByteCount(second))
        {
            return false;
        }

        for (int offset = Values.SlotsOffset(first), end = offset + size; offset < end; offset++)
        {
            if (Values.ReadByte(first + offset) != Values.ReadByte(second + offset))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>What <see cref="Hashes.OfString"/> gives for the same text.</summary>
    public static int Hash(int stored)
    {
        if (stored == 0)
        {
            return 0;
        }

        Start(stored);
        int hash = Hashes.TextSeed;
        for (int letter; (letter = Next()) >= 0;)
        {
            hash = (hash ^ letter) * Hashes.TextPrime;
        }

        return Hashes.Finish(hash);
    }

    /// <summary>Encodes letters until the chunk is full, and returns how many bytes they took.</summary>
    internal static int Fill(byte[] chunk, string text, ref int index, int length)
    {
        int size = 0;
        while (index < length && size < ChunkBytes)
        {
            int point = text[index++];
            if (point < 0x80)
            {
                chunk[size++] = (byte)point;
                continue;
            }

            if ((point & 0xFC00) == 0xD800 && index < length && (text[index] & 0xFC00) == 0xDC00)
            {
                point = 0x10000 + ((point & 0x3FF) << 10) + (text[index++] & 0x3FF);
            }

            int more = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
            chunk[size++] = (byte)((0xFF80 >> more) | (point >> (6 * more)));
            while (--more >= 0)
            {
                chunk[size++] = (byte)(0x80 | ((point >> (6 * more)) & 0x3F));
            }
        }

        return size;
    }

    [Kernel]
    private static int Start(int stored)
    {
        int size = Values.ByteCount(stored);
        s_at = stored + Values.SlotsOffset(stored);
        s_end = s_at + size;
        s_pending = 0;
        return size;
    }

    /// <summary>Returns the next UTF-16 unit, or -1 at the end.</summary>
    [Kernel]
    private static int Next()
    {
        int point = s_pending;
        if (point != 0 || s_at >= s_end)
        {
            s_pending = 0;
            return point != 0 ? point : -1;
        }

        point = Runtime.Barriers.WatchesLoads ? Values.ReadByte(s_at++) : Runtime.Bytes[s_at++];
        if (point < 0x80)
        {
            return point;
        }

        int more = point < 0xE0 ? 1 : point < 0xF0 ? 2 : 3;
        for (point &= 0x3F >> more; more > 0 && s_at < s_end; more--)
        {
            point = (point << 6) | (Values.ReadByte(s_at++) & 0x3F);
        }

        if (point < 0x10000)
        {
            return point;
        }

        s_pending = 0xDC00 | (point & 0x3FF);
        return 0xD800 | (((point - 0x10000) >> 10) & 0x3FF);
    }
}
