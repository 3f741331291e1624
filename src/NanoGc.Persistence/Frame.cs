using System;
using NanoGc.Memory;

namespace NanoGc.Persistence;

/// <summary>
/// A checksummed piece of a record, and the buffer through which records are written and read. A frame is a head,
/// some extents and a CRC; an extent is a word's number, a count of words, and those words.
/// </summary>
internal sealed class Frame(IChecksum checksum)
{
    /// <summary>The length and the place in the record, with a CRC of their own: a frame that runs past its file's end was cut short, not damaged.</summary>
    public const int CheckedHeadBytes = 8;

    public const int HeadBytes = CheckedHeadBytes + 4;
    public const int ExtentHeadBytes = 3;
    public const int CrcBytes = 4;
    public const int MaxBytes = 1024;

    private const int Version1HeadBytes = 3;

    /// <summary>A word longer than any frame, so that its last bytes can be read as one.</summary>
    public readonly byte[] Bytes = new byte[MaxBytes + 8];

    /// <summary>Whether frames are read as version 1 wrote them. Those have too little redundancy for a repair to be certain.</summary>
    public bool IsVersion1;

    /// <summary>Counts the bits that have been put right.</summary>
    public int Repairs;

    // While writing: the bytes used, where the last extent starts, the address after its words, and the frames so far.
    private int _used;
    private int _extent;
    private int _nextAddress;
    private int _index;

    /// <summary>The length that the frame's head gives, head and CRC included.</summary>
    public int Length => Bytes[0] | (Bytes[1] << 8);

    public bool IsLast => (Bytes[2] & 1) != 0;

    /// <summary>How many frames of its record come before this one. Version 1 does not say.</summary>
    public int Index => (Bytes[2] >> 1) | (Bytes[3] << 7);

    /// <summary>Bounds the bytes of a record that holds a whole arena.</summary>
    public static int RecordBytes(int arenaBytes) => arenaBytes + (arenaBytes >> 4) + 32;

    public void StartRecord()
    {
        _used = HeadBytes;
        _nextAddress = -1;
        _index = 0;
    }

    /// <summary>Adds as many of the bytes as fit, in whole words, and returns how many that is.</summary>
    public int Add(byte[] arena, int address, int count)
    {
        bool continues = address == _nextAddress;
        int room = (MaxBytes - CrcBytes - _used - (continues ? 0 : ExtentHeadBytes)) & ~7;
        count = count < room ? count : room;
        if (count <= 0)
        {
            return 0;
        }

        if (!continues)
        {
            _extent = _used;
            LittleEndian.Write16(Bytes, _extent, address >> 3);
            Bytes[_extent + 2] = 0;
            _used += ExtentHeadBytes;
        }

        Array.Copy(arena, address, Bytes, _used, count);
        Bytes[_extent + 2] += (byte)(count >> 3);
        _used += count;
        _nextAddress = address + count;
        return count;
    }

    /// <summary>Finishes the frame and returns its length. The next <see cref="Add"/> starts another.</summary>
    public int Seal(bool isLast)
    {
        int length = _used + CrcBytes;
        LittleEndian.Write32(Bytes, 0, length | (_index++ << 17) | (isLast ? 1 << 16 : 0));
        LittleEndian.Write32(Bytes, 4, checksum.Compute(Bytes, 0, 4));
        Array.Clear(Bytes, CheckedHeadBytes, HeadBytes - CheckedHeadBytes);
        LittleEndian.Write32(Bytes, CheckedHeadBytes, Parity(_used));
        LittleEndian.Write32(Bytes, _used, checksum.Compute(Bytes, 0, _used));
        _used = HeadBytes;
        _nextAddress = -1;
        return length;
    }

    public bool HasSoundHead(bool mayRepair)
    {
        int syndrome = IsVersion1 ? 0 : checksum.Compute(Bytes, 0, CheckedHeadBytes) ^ BitErrors.Residue;
        return (syndrome == 0 || (mayRepair && Counted(BitErrors.TryFlip(Bytes, 0, CheckedHeadBytes, syndrome))))
            && Length > CheckedHeadBytes + CrcBytes && Length <= MaxBytes;
    }

    /// <summary>The CRC names a flipped bit, and the parity confirms it: alone, the CRC would take some bursts and triples for one bit.</summary>
    public bool IsSound(bool mayRepair)
    {
        int length = Length;
        int syndrome = checksum.Compute(Bytes, 0, length) ^ BitErrors.Residue;
        return syndrome == 0 || (mayRepair && !IsVersion1 && Counted(BitErrors.TryFlip(Bytes, 0, length, syndrome) && Parity(length - CrcBytes) == 0));
    }

    /// <summary>Copies each extent to its place in the arena, and returns the address at which the last one ends.</summary>
    public int Apply(byte[] arena, int arenaBytes, ChangeSet? written = null)
    {
        byte[] bytes = Bytes;
        int end = Length - CrcBytes;
        int address = 0;
        for (int at = IsVersion1 ? Version1HeadBytes : HeadBytes; at < end;)
        {
            address = (bytes[at] << 3) | (bytes[at + 1] << 11);
            int count = bytes[at + 2] << 3;
            at += ExtentHeadBytes;
            if (at + count > end || address + count > arenaBytes)
            {
                throw StoreException.Damaged("a record lies outside the arena");
            }

            Array.Copy(bytes, at, arena, address, count);
            written?.TouchRange(address, address + count);
            at += count;
            address += count;
        }

        return address;
    }

    private bool Counted(bool isRepaired)
    {
        Repairs += isRepaired ? 1 : 0;
        return isRepaired;
    }

    /// <summary>The exclusive or of the first so many bytes, taken four at a time.</summary>
    private int Parity(int count)
    {
        byte[] bytes = Bytes;
        int at = count & ~7;
        long parity = BitConverter.ToInt64(bytes, at) & ((1L << ((count & 7) << 3)) - 1);
        while (at > 0)
        {
            parity ^= BitConverter.ToInt64(bytes, at -= 8);
        }

        return (int)(parity ^ (parity >> 32));
    }
}
