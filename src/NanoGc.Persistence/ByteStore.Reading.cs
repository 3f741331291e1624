using System;
using NanoGc.Memory;

namespace NanoGc.Persistence;

// Recovery: which copy is whole, and whether the other's difference from it comes of a cut, a flipped bit or worse.
public sealed partial class ByteStore
{
    private readonly byte[] _labels = new byte[2 * Mirror.LabelBytes];

    private bool _isSwitched;
    private bool _isVersion1;
    private bool _hasUnfinishedJournal;

    private protected override void ReadHeader()
    {
        if (IsBlank)
        {
            throw StoreException.Blank();
        }

        IByteStorage storage = Copies.Storage;
        byte[] header = Header.Bytes;
        int capacity = storage.Capacity;
        storage.Read(0, header, 0, capacity < ImageHeader.Length ? capacity : ImageHeader.Length);
        bool isOurs = capacity >= Mirror.ArenaOffset && HasRestOfMagic(header, mayBeErased: false);
        _isSwitched = isOurs && BitErrors.IsAtMostOneBit(header[0] ^ Switched);
        if (_isSwitched)
        {
            storage.Read(SecondCopyPointer, header, 0, 2);
            int start = Mirror.ArenaOffset + 8 + (header[0] << 3) + (header[1] << 11);
            storage.Read(start + ImageHeader.Length <= capacity ? start : throw StoreException.Truncated("its second copy is missing"), header, 0, ImageHeader.Length);
        }
        else if (isOurs && header[0] == Formatting)
        {
            header[0] = (byte)ImageHeader.MagicByte(0);
        }

        Header.Check(capacity);
        if (capacity < BytesNeeded(Header.ArenaBytes))
        {
            throw StoreException.Truncated("it needs " + BytesNeeded(Header.ArenaBytes) + " bytes, and the store has " + capacity);
        }
    }

    private protected override void ReadImage(Arena arena)
    {
        byte[] bytes = arena.Bytes;
        Copies.Sums.ArenaBytes = Header.ArenaBytes;
        _areSumsAhead = _hasUnfinishedJournal = false;
        _isVersion1 = Header.Version == 1;
        if (_isVersion1)
        {
            ReadVersion1(arena);
            return;
        }

        Copies.Storage.Read(0, _labels, 0, Mirror.LabelBytes);
        Copies.Storage.Read(Copies.StartOf(1), _labels, Mirror.LabelBytes, Mirror.LabelBytes);
        int flips = BitErrors.CountDifferences(_labels, 0, _labels, Mirror.LabelBytes, Mirror.LabelBytes);
        bool wasSaving = flips > 1;

        // Where both are whole the second is the newer, so a bad read must not pass it over. Repair comes last: a half-written copy could pass for one flipped bit.
        int whole = TryCopy(1, bytes) || TryCopy(1, bytes) ? 1
            : !_isSwitched && (TryCopy(0, bytes) || TryCopy(0, bytes) || (wasSaving && TryRepairCopy(bytes))) ? 0
            : wasSaving && (TryCopy(1, bytes) || TryRepairCopy(bytes)) ? 1
            : throw StoreException.Damaged("neither copy of its arena has the right checksum");
        MakeLabel();
        if (!wasSaving)
        {
            FlipsFound = flips + CountFlips(1 - whole, bytes);
            if (FlipsFound > 1)
            {
                throw StoreException.Damaged("its two copies differ in more than one bit");
            }
        }

        _behind = wasSaving || FlipsFound > 0 ? 1 - whole : Neither;
    }

    private protected override void Settle(Arena arena)
    {
        if (_hasUnfinishedJournal)
        {
            Require(JournalledImage.TryFinish(Copies, arena.Bytes));
        }

        // An image of version 1 stays so until it is saved to, or has needed repair. Should this fail, a save tries again.
        if (!_isVersion1 || FlipsFound > 0)
        {
            TryCatchUp(arena.Bytes);
        }
    }

    private void ReadVersion1(Arena arena)
    {
        var image = new JournalledImage(Copies, Checksum);
        _hasUnfinishedJournal = image.ReadMark();
        if (!image.TryRead(arena.Bytes, _hasUnfinishedJournal))
        {
            throw StoreException.Damaged("the arena's checksum is wrong");
        }

        FlipsFound = (image.IsMarkFlipped ? 1 : 0) + (Copies.Has(0, Header.Bytes, 0, ImageHeader.Length) ? 0 : 1);
        Describe(arena, Header.Collector);
        _isVersion1 = true;
        _behind = 1;
    }

    /// <summary>Reads a copy's arena, and returns whether either seal vouches for it.</summary>
    private bool TryCopy(int copy, byte[] arena)
    {
        Copies.Storage.Read(Copies.StartOf(copy) + Mirror.ArenaOffset, arena, 0, Header.ArenaBytes);
        Copies.Sums.Reset(arena, Header);
        for (int seal = Mirror.Seal; seal < _labels.Length; seal += Mirror.LabelBytes)
        {
            if (BitConverter.ToInt64(_labels, seal + 1) == Copies.Sums.Sum)
            {
                AdoptSeal(seal);
                return true;
            }
        }

        return false;
    }

    /// <summary>After a cut the other copy cannot help, so a flipped bit in the arena just read, or in its seal, is found from the sum.</summary>
    private bool TryRepairCopy(byte[] arena)
    {
        for (int seal = Mirror.Seal; seal < _labels.Length; seal += Mirror.LabelBytes)
        {
            long sum = BitConverter.ToInt64(_labels, seal + 1);
            if (BitErrors.IsAtMostOneBit(sum ^ Copies.Sums.Sum) || Copies.Sums.TryRepair(arena, sum))
            {
                AdoptSeal(seal);
                FlipsFound = 1;
                return true;
            }
        }

        return false;
    }

    private void AdoptSeal(int seal) => MakeSeal(BitErrors.IsAtMostOneBit(_labels[seal] ^ EvenStamp) ? EvenStamp : OddStamp);

    /// <summary>Counts the bits in which a copy differs from the arena, until they are too many.</summary>
    private int CountFlips(int copy, byte[] arena)
    {
        int flips = 0;
        for (int sector = 0; sector < Copies.Sums.Crcs.Length && flips <= 1; sector++)
        {
            if (!Copies.HasSector(copy, sector) && !Copies.HasSector(copy, sector))
            {
                flips += BitErrors.CountDifferences(Copies.Buffer, 0, arena, sector << SectorSums.Shift, Copies.Sums.LengthOf(sector));
            }
        }

        return flips;
    }
}
