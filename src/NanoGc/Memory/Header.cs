namespace NanoGc.Memory;

/// <summary>
/// The first bytes of a block. A small object starts with its count of slots and its count of bytes, one byte
/// each; any other block starts with one of these tags. Slots follow the header, then bytes. A slot holds its
/// target's address divided by 8, in two bytes, and 0 for null.
/// </summary>
[Kernel]
internal static class Header
{
    /// <summary>Both counts of a small object are below this.</summary>
    public const int SmallLimit = 128;

    /// <summary>An object whose counts are 16 bits each, at offsets 2 and 4.</summary>
    public const int Large = 0x80;

    /// <summary>An object that has been copied; the slot at offset 2 names the copy.</summary>
    public const int Forwarded = 0x81;

    /// <summary>Free space: its size in words at offset 2, then the next and previous block of its free list.</summary>
    public const int Free = 0x82;

    public const int SmallBytes = 2;
    public const int LargeBytes = 6;

    /// <summary>Returns the bytes that an object takes, or 0 if none has that shape.</summary>
    public static int SizeOf(int refs, int bytes)
    {
        int size = (refs + refs + bytes + 7 + ((refs | bytes) < SmallLimit ? SmallBytes : LargeBytes)) & ~7;
        return ((refs | bytes) & ~0xFFFF) != 0 || size > Heap.MaxObjectBytes ? 0 : size;
    }
}
