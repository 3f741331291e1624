using System;

namespace NanoGc.Persistence;

/// <summary>A byte store of version 1: one copy of the arena, and after it a journal that a mark makes part of the image.</summary>
internal sealed class JournalledImage(Mirror copies, IChecksum checksum)
{
    public const int ImageSum = Mark + 4;
    public const int JournalSum = ImageSum + 4;
    public const int SectorBytes = 512;

    private const int Mark = ImageHeader.Length;
    private const byte Clean = 0x5A;
    private const byte Committed = 0xC3;

    public bool IsMarkFlipped { get; private set; }

    /// <summary>Completes a commit that a cut stopped after its mark. The arena has the journal applied.</summary>
    public static bool TryFinish(Mirror copies, byte[] arena)
    {
        for (int sector = 0; sector < copies.Sums.Crcs.Length; sector++)
        {
            if (!copies.MendSector(0, sector, arena))
            {
                return false;
            }
        }

        byte[] sum = BitConverter.GetBytes(Sum(copies.Sums, arena));
        return copies.Put(ImageSum, sum, 0, sum.Length) && copies.PutByte(Mark, Clean);
    }

    /// <summary>Each sector has its own odd weight, so that sectors which change places change the sum.</summary>
    public static int Sum(SectorSums sums, byte[] arena)
    {
        int sum = 0;
        for (int start = 0, weight = 1; start < sums.ArenaBytes; start += SectorBytes, weight += 2)
        {
            sum += sums.CrcOf(arena, start, sums.ArenaBytes - start < SectorBytes ? sums.ArenaBytes - start : SectorBytes) * weight;
        }

        return sum;
    }

    /// <summary>Returns whether the journal is part of the image.</summary>
    public bool ReadMark()
    {
        int mark = ReadInt(Mark) & 0xFF;
        IsMarkFlipped = mark != Clean && mark != Committed;
        return BitErrors.IsAtMostOneBit(mark ^ Committed)
            || (BitErrors.IsAtMostOneBit(mark ^ Clean) ? false : throw StoreException.Damaged("its commit mark is neither set nor clear"));
    }

    /// <summary>Fills the arena, and returns whether it has its sum.</summary>
    public bool TryRead(byte[] arena, bool withJournal)
    {
        copies.Storage.Read(Mirror.ArenaOffset, arena, 0, copies.Sums.ArenaBytes);
        return (!withJournal || TryApplyJournal(arena)) && Sum(copies.Sums, arena) == ReadInt(withJournal ? JournalSum : ImageSum);
    }

    public int ReadInt(int address)
    {
        copies.Storage.Read(address, copies.Buffer, 0, 4);
        return BitConverter.ToInt32(copies.Buffer, 0);
    }

    private bool TryApplyJournal(byte[] arena)
    {
        var frame = new Frame(checksum) { IsVersion1 = true };
        int size = copies.Sums.ArenaBytes;
        int end = ByteStore.BytesNeeded(size);
        int at = Mirror.ArenaOffset + size;
        do
        {
            copies.Storage.Read(at, frame.Bytes, 0, 2);
            if (!frame.HasSoundHead(mayRepair: false) || at + frame.Length + 2 > end)
            {
                return false;
            }

            copies.Storage.Read(at, frame.Bytes, 0, frame.Length);
            if (!frame.IsSound(mayRepair: false))
            {
                return false;
            }

            frame.Apply(arena, size);
            at += frame.Length;
        }
        while (!frame.IsLast);

        return true;
    }
}
