using System;
using NanoGc.Memory;
using NanoGc.Persistence;

namespace NanoGc.Rescue;

/// <summary>Finds a header, and then an arena that one of the stored sums vouches for: either copy, or parts of each.</summary>
internal sealed class ChipSearch(ByteStore store) : Search
{
    // Every mixture of so many differing stretches is tried.
    private const int MostStretches = 10;

    private readonly Mirror _copies = store.Copies;
    private readonly ImageHeader _header = store.Header;
    private readonly byte[] _seals = new byte[2 * Mirror.SealBytes];
    private Arena? _arena;

    private byte[] Bytes => _arena!.Bytes;

    private int Size => _header.ArenaBytes;

    public override bool TryFind(ImageHeader? given)
    {
        int capacity = _copies.Storage.Capacity;
        if (capacity < ByteStore.BytesNeeded(0))
        {
            return false;
        }

        // The second copy's header lies as far in as its arena is long. The lowest is the present one; higher ones are from before an upgrade.
        for (int address = 0; address <= Mirror.ArenaOffset + HeapOptions.MaxArenaBytes && address < capacity >> 1; address += 8)
        {
            _copies.Storage.Read(address, _header.Bytes, 0, ImageHeader.Length);
            if (ImageHeader.StartsAt(_header.Bytes, 0, ImageHeader.Length) && IsUsable(_header) && _header.Generation == 0
                && (address == 0 || address == Mirror.ArenaOffset + Size) && TryUnderHeader(_header.Version))
            {
                return true;
            }
        }

        if (given == null)
        {
            return false;
        }

        Array.Copy(given.Bytes, _header.Bytes, ImageHeader.Length);
        return TryUnderHeader(ImageHeader.CurrentVersion) || TryUnderHeader(1);
    }

    public override bool TryRestore()
    {
        if (_header.Version == 1)
        {
            // The journal stays until the first copy is whole without it.
            _copies.Sums.Reset(Bytes, _header);
            return JournalledImage.TryFinish(_copies, Bytes) && _copies.Put(0, _header.Bytes, 0, ImageHeader.Length);
        }

        // Each write only brings a copy nearer to the commit, and the arenas come before the labels that vouch for them.
        for (int sector = 0; sector < _copies.Sums.Crcs.Length; sector++)
        {
            if (!_copies.MendSector(0, sector, Bytes) || !_copies.MendSector(1, sector, Bytes))
            {
                return false;
            }
        }

        store.MakeNextLabel();
        return _copies.MendLabel(1) && _copies.MendLabel(0);
    }

    private bool TryUnderHeader(int version)
    {
        if (_copies.Storage.Capacity < ByteStore.BytesNeeded(Size))
        {
            return false;
        }

        _arena = null;
        _arena = NewArena(Size);
        _copies.Sums.ArenaBytes = Size;
        _header.Bytes[6] = (byte)version;
        LittleEndian.Write32(_header.Bytes, 16, store.Checksum.Compute(_header.Bytes, 0, 16));
        return version == 1 ? TryVersion1() : TryCopies();
    }

    private bool TryCopies()
    {
        for (int copy = 0; copy < 2; copy++)
        {
            _copies.Storage.Read(_copies.StartOf(copy) + Mirror.Seal, _seals, copy * Mirror.SealBytes, Mirror.SealBytes);
        }

        if (TryCopy(1) || TryCopy(0))
        {
            return true;
        }

        int[] bounds = new int[2 * MostStretches];
        int count = -1;
        for (int gap = 0; count < 0; gap += gap + 8)
        {
            count = FindDifferences(bounds, gap);
        }

        if (TryMixtures(bounds, count))
        {
            return true;
        }

        // An arena has free-list heads or collector state, so two copies that were wiped alike show by being one byte throughout.
        bool areAlike = count == 0 && !BitErrors.AreSame(Bytes, 0, Bytes, 1, Size - 1) && SumOfSeal(0) != SumOfSeal(1);
        Doubt = areAlike ? "no checksum vouches for it, but its two copies are alike" : null;
        return areAlike;
    }

    private long SumOfSeal(int copy) => BitConverter.ToInt64(_seals, (copy * Mirror.SealBytes) + 1);

    private bool IsVouchedFor() => _copies.Sums.Sum == SumOfSeal(0) || _copies.Sums.Sum == SumOfSeal(1);

    private bool TryCopy(int copy)
    {
        Take(copy, 0, Size);
        _copies.Sums.Reset(Bytes, _header);
        return IsVouchedFor();
    }

    private void Take(int copy, int start, int end) => _copies.Storage.Read(_copies.StartOf(copy) + Mirror.ArenaOffset + start, Bytes, start, end - start);

    /// <summary>Lists where the second copy differs from the arena, joining stretches up to a gap apart. Returns how many, or -1 if too many.</summary>
    private int FindDifferences(int[] bounds, int gap)
    {
        int used = 0;
        for (int address = 0; address < Size; address += 8)
        {
            int inSector = address & (SectorSums.SectorBytes - 1);
            if (inSector == 0 && _copies.HasSector(1, address >> SectorSums.Shift))
            {
                address += SectorSums.SectorBytes - 8;
            }
            else if (!BitErrors.AreSame(_copies.Buffer, inSector, Bytes, address, 8))
            {
                if (used == 0 || address - bounds[used - 1] > gap)
                {
                    if (used == bounds.Length)
                    {
                        return -1;
                    }

                    bounds[used] = address;
                    used += 2;
                }

                bounds[used - 1] = address + 8;
            }
        }

        return used >> 1;
    }

    /// <summary>Goes through the mixtures in the order of a Gray code, which changes one stretch at a time.</summary>
    private bool TryMixtures(int[] bounds, int count)
    {
        ChangeSet changes = _arena!.Changes!;
        for (int step = 1, fromSecond = 0; step < 1 << count; step++)
        {
            int stretch = Bits.Lowest(step);
            fromSecond ^= 1 << stretch;
            Take((fromSecond >> stretch) & 1, bounds[2 * stretch], bounds[(2 * stretch) + 1]);
            changes.Clear();
            changes.TouchRange(bounds[2 * stretch], bounds[(2 * stretch) + 1]);
            _copies.Sums.Update(Bytes, changes);
            if (IsVouchedFor())
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The journal outlasts its commit, so it also mends damage to the words of the last one.</summary>
    private bool TryVersion1()
    {
        var image = new JournalledImage(_copies, store.Checksum);
        if (image.TryRead(Bytes, withJournal: true) || image.TryRead(Bytes, withJournal: false))
        {
            return true;
        }

        return JournalledImage.Sum(_copies.Sums, Bytes) == image.ReadInt(JournalledImage.JournalSum) || TryFlipUnderVersion1(image.ReadInt(JournalledImage.ImageSum));
    }

    /// <summary>Version 1 has only 32 bits of checksum: worse damage passes for one flipped bit about once in 2³² / (8 × the arena's size).</summary>
    private bool TryFlipUnderVersion1(int sum)
    {
        int lack = sum - JournalledImage.Sum(_copies.Sums, Bytes);
        for (int start = 0, weight = 1; start < Size; start += JournalledImage.SectorBytes, weight += 2)
        {
            // Each round of Newton's method doubles the right bits of the weight's inverse modulo 2³².
            int inverse = weight;
            for (int round = 0; round < 4; round++)
            {
                inverse *= 2 - (weight * inverse);
            }

            int count = Size - start < JournalledImage.SectorBytes ? Size - start : JournalledImage.SectorBytes;
            int crc = _copies.Sums.CrcOf(Bytes, start, count);
            if (BitErrors.TryFlip(Bytes, start, count, crc ^ (crc + (lack * inverse))))
            {
                Doubt = Version1Repair;
                return true;
            }
        }

        return false;
    }
}
