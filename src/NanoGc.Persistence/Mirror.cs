using System;
using NanoGc.Memory;

namespace NanoGc.Persistence;

/// <summary>
/// The two copies of a byte store, and writes to them that are read back. A copy is a label and an arena; a label is
/// the header and a seal, which holds the arena's sum. Each method that writes returns whether the bytes are there.
/// </summary>
internal sealed class Mirror
{
    public const int Seal = ImageHeader.Length;
    public const int SealBytes = 10;
    public const int LabelBytes = Seal + SealBytes;
    public const int ArenaOffset = 32;

    // Up to here, comparing words is quicker than reading their whole sector for its CRC.
    private const int MostComparedBytes = 64;

    // Where the right contents of a sector go in the buffer, after what was found there.
    private const int Wanted = SectorSums.SectorBytes;

    public readonly IByteStorage Storage;
    public readonly SectorSums Sums;
    public readonly byte[] Buffer = new byte[2 * SectorSums.SectorBytes];

    /// <summary>What both labels hold between commits.</summary>
    public readonly byte[] Label = new byte[LabelBytes];

    private readonly IChecksum _checksum;
    private readonly byte[] _byte = new byte[1];

    public Mirror(IByteStorage storage, IChecksum checksum)
    {
        Storage = storage;
        _checksum = checksum;
        Sums = new SectorSums(checksum, Buffer);
    }

    public int StartOf(int copy) => copy * (ArenaOffset + Sums.ArenaBytes);

    /// <summary>Whether the storage has these bytes, at most a sector of them.</summary>
    public bool Has(int address, byte[] bytes, int offset, int count)
    {
        Storage.Read(address, Buffer, 0, count);
        return BitErrors.AreSame(Buffer, 0, bytes, offset, count);
    }

    public bool HasLabel(int copy) => Has(StartOf(copy), Label, 0, LabelBytes);

    /// <summary>Whether a copy's sector has its CRC. What it holds is left at the start of the buffer.</summary>
    public bool HasSector(int copy, int sector) => ReadSector(copy, sector, 0) == Sums.Crcs[sector];

    public bool Put(int address, byte[] bytes, int offset, int count)
    {
        for (int attempt = 0; attempt < Store.Attempts; attempt++)
        {
            Storage.Write(address, bytes, offset, count);
            if (Has(address, bytes, offset, count))
            {
                return true;
            }
        }

        return false;
    }

    public bool PutByte(int address, int value)
    {
        _byte[0] = (byte)value;
        return Put(address, _byte, 0, 1);
    }

    /// <summary>Writes each run of changed words in the sectors that the sums have just listed.</summary>
    public bool PutChanges(int copy, byte[] arena, ChangeSet changes)
    {
        IByteStorage storage = Storage;
        SectorSums sums = Sums;
        int home = StartOf(copy) + ArenaOffset;
        for (int index = 0; index < sums.ChangedCount; index++)
        {
            int sector = sums.Changed[index];
            int address = sector << SectorSums.Shift;
            int first = -1;
            for (long words = SectorSums.ChangedWords(changes.Words, sector); words != 0;)
            {
                int skipped = Bits.Lowest(words);
                int count = Bits.Lowest((words >> skipped) + 1);
                words >>= skipped + count;
                address += skipped << 3;
                first = first < 0 ? address : first;
                storage.Write(home + address, arena, address, count << 3);
                address += count << 3;
            }

            if ((address - first > MostComparedBytes || !Has(home + first, arena, first, address - first)) && !MendSector(copy, sector, arena))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Makes a copy what the sums and the label describe, writing only what differs. Its very first byte comes last.</summary>
    public bool Mend(int copy, byte[] arena)
    {
        // Twice, because a wire that is loose for a moment reads as zeros, and most sectors should be zeros.
        for (int pass = 0; pass < 2; pass++)
        {
            for (int sector = 0; sector < Sums.Crcs.Length; sector++)
            {
                if (!MendSector(copy, sector, arena))
                {
                    return false;
                }
            }
        }

        return MendLabel(copy);
    }

    public bool MendLabel(int copy)
    {
        int start = StartOf(copy);
        return HasLabel(copy) || (MendLabelPart(start, 1, Seal) && MendLabelPart(start, Seal, LabelBytes) && MendLabelPart(start, 0, 1));
    }

    public bool MendSector(int copy, int sector, byte[] arena)
    {
        for (int attempt = 0; !HasSector(copy, sector); attempt++)
        {
            if (attempt == Store.Attempts)
            {
                return false;
            }

            if (TryFindSector(1 - copy, sector, arena))
            {
                WriteDifferences(StartOf(copy) + ArenaOffset + (sector << SectorSums.Shift), Sums.LengthOf(sector));
            }
        }

        return true;
    }

    private bool MendLabelPart(int start, int from, int to) => Has(start + from, Label, from, to - from) || Put(start + from, Label, from, to - from);

    private int ReadSector(int copy, int sector, int offset)
    {
        int length = Sums.LengthOf(sector);
        Storage.Read(StartOf(copy) + ArenaOffset + (sector << SectorSums.Shift), Buffer, offset, length);
        return _checksum.Compute(Buffer, offset, length);
    }

    /// <summary>Takes a sector from RAM, or from the other copy where the program has changed it there since the last save.</summary>
    private bool TryFindSector(int otherCopy, int sector, byte[] arena)
    {
        int length = Sums.LengthOf(sector);
        Array.Copy(arena, sector << SectorSums.Shift, Buffer, Wanted, length);
        if (_checksum.Compute(Buffer, Wanted, length) == Sums.Crcs[sector])
        {
            return true;
        }

        int syndrome = ReadSector(otherCopy, sector, Wanted) ^ Sums.Crcs[sector];
        return syndrome == 0 || BitErrors.TryFlip(Buffer, Wanted, length, syndrome);
    }

    private void WriteDifferences(int address, int length)
    {
        for (int start = 0, end = 0; start < length; start = end += 8)
        {
            while (end < length && BitConverter.ToInt64(Buffer, end) != BitConverter.ToInt64(Buffer, Wanted + end))
            {
                end += 8;
            }

            if (end > start)
            {
                Storage.Write(address + start, Buffer, Wanted + start, end - start);
            }
        }
    }
}
