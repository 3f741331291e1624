using System;
using NanoGc.Memory;

namespace NanoGc.Persistence;

/// <summary>The CRC of each sector of an arena, and the image's checksum, which is made of them and so follows a change at small cost.</summary>
internal sealed class SectorSums(IChecksum checksum, byte[] window)
{
    public const int Shift = 8;
    public const int SectorBytes = 1 << Shift;

    public int ArenaBytes;
    public int[] Crcs = new int[0];
    public long Sum;

    /// <summary>The sectors that the last <see cref="Update"/> found changed.</summary>
    public ushort[] Changed = new ushort[0];
    public int ChangedCount;

    /// <summary>Returns a bit for each changed word of a sector.</summary>
    public static long ChangedWords(byte[] groups, int sector)
    {
        int first = sector << 2;
        if (first + 4 <= groups.Length)
        {
            return BitConverter.ToInt32(groups, first) & 0xFFFFFFFFL;
        }

        long words = 0;
        for (int group = groups.Length - 1; group >= first; group--)
        {
            words = (words << 8) + groups[group];
        }

        return words;
    }

    public int LengthOf(int sector) => ArenaBytes - (sector << Shift) < SectorBytes ? ArenaBytes - (sector << Shift) : SectorBytes;

    /// <summary>The ESP32's native CRC takes offsets of 16 bits, signed, so the far part of an arena goes through the window.</summary>
    public int CrcOf(byte[] arena, int start, int count)
    {
        if (start <= short.MaxValue)
        {
            return checksum.Compute(arena, start, count);
        }

        Array.Copy(arena, start, window, 0, count);
        return checksum.Compute(window, 0, count);
    }

    /// <summary>Sums a whole arena. The header's CRC is part of the sum, so that an arena never passes under another's header.</summary>
    public void Reset(byte[] arena, ImageHeader header)
    {
        ArenaBytes = header.ArenaBytes;
        int sectors = ((ArenaBytes - 1) >> Shift) + 1;
        if (Crcs.Length != sectors)
        {
            Crcs = new int[sectors];
            Changed = new ushort[sectors];
        }

        Array.Clear(Crcs, 0, sectors);
        Sum = header.Crc;
        for (int sector = 0; sector < sectors; sector++)
        {
            Add(arena, sector);
        }
    }

    public void Update(byte[] arena, ChangeSet changes)
    {
        byte[] groups = changes.Words;
        ChangedCount = 0;
        for (int index = 0; index < changes.GroupCount; index++)
        {
            // A sector has four groups, and is taken at the lowest that has changed.
            int group = changes.Groups[index];
            int lowest = group & ~3;
            while (groups[lowest] == 0)
            {
                lowest++;
            }

            if (lowest == group)
            {
                Add(arena, Changed[ChangedCount++] = (ushort)(group >> 2));
            }
        }
    }

    /// <summary>Flips the one bit of the arena that gives it the sum, if there is one. The sum's two halves together name the sector.</summary>
    public bool TryRepair(byte[] arena, long sum)
    {
        for (int sector = 0; sector < Crcs.Length; sector++)
        {
            int crc = Crcs[sector] + (int)(sum - Sum);
            if (((long)crc - Crcs[sector]) * Weight(sector) == sum - Sum && BitErrors.TryFlip(arena, sector << Shift, LengthOf(sector), crc ^ Crcs[sector]))
            {
                Add(arena, sector);
                return true;
            }
        }

        return false;
    }

    private static long Weight(int sector) => ((long)(sector + sector + 1) << 32) + 1;

    private void Add(byte[] arena, int sector)
    {
        long before = Crcs[sector];
        Crcs[sector] = CrcOf(arena, sector << Shift, LengthOf(sector));
        Sum += (Crcs[sector] - before) * Weight(sector);
    }
}
