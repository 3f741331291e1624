using System;
using NanoGc.Memory;

namespace NanoGc.Persistence;

/// <summary>
/// An image on byte-writable memory such as FRAM, kept twice. A change goes to the second copy and then to the first,
/// so one of them is always whole. Between commits they are alike, and each can repair the other.
/// </summary>
public sealed partial class ByteStore : Store
{
    private const int Neither = -1;

    // A seal starts and ends with one of these, by turns. So a seal that a cut left half written is never one bit from the other.
    private const byte EvenStamp = 0x5A;
    private const byte OddStamp = 0xC3;

    private const int DefaultIdleCallsPerScrub = 8;

    internal readonly Mirror Copies;

    private readonly byte[] _seal = new byte[Mirror.SealBytes];

    // The copy that is not yet like the other. The sums describe the other.
    private int _behind = Neither;

    // Set after a save that failed: the sums then describe neither copy.
    private bool _areSumsAhead;

    private int _scrubbed;

    /// <summary>Creates a store. It touches the storage only when a heap is formatted or opened.</summary>
    /// <param name="storage">At least <see cref="BytesNeeded"/> bytes.</param>
    /// <param name="checksum">A native CRC, where there is one.</param>
    public ByteStore(IByteStorage storage, IChecksum? checksum = null)
        : base(checksum)
    {
        Copies = new Mirror(storage ?? throw new ArgumentNullException(nameof(storage)), Checksum);
        IdleCallsPerScrub = DefaultIdleCallsPerScrub;
    }

    /// <summary>Returns the storage that an arena needs: a little over twice its size.</summary>
    /// <param name="arenaBytes">The arena's size.</param>
    public static int BytesNeeded(int arenaBytes) => Mirror.ArenaOffset + arenaBytes + Frame.RecordBytes(arenaBytes);

    internal override Store Twin() => new ByteStore(Copies.Storage, Checksum);

    internal override void Save(Arena arena, ChangeSet changes)
    {
        Mirror copies = Copies;
        if (_behind != Neither)
        {
            Require(TryCatchUp(arena.Bytes));
        }

        _areSumsAhead = true;
        copies.Sums.Update(arena.Bytes, changes);
        MakeNextSeal();

        // Seals that differ tell recovery that a save was under way, so one is written first and the other last.
        int secondSeal = copies.StartOf(1) + Mirror.Seal;
        Require(copies.Put(secondSeal, _seal, 0, Mirror.SealBytes) && copies.PutChanges(1, arena.Bytes, changes));
        Array.Copy(_seal, 0, copies.Label, Mirror.Seal, Mirror.SealBytes);
        _areSumsAhead = false;
        _behind = 0;
        if (copies.PutChanges(0, arena.Bytes, changes) && copies.Put(Mirror.Seal, _seal, 0, Mirror.SealBytes))
        {
            _behind = Neither;
        }
        else
        {
            // The commit now rests on the second copy alone, so all of that must be sound.
            Require(copies.Mend(1, arena.Bytes));
        }
    }

    internal override bool Scrub(Arena arena)
    {
        // The next save puts these states right.
        if (_behind != Neither || _areSumsAhead)
        {
            return false;
        }

        Mirror copies = Copies;
        int sector = _scrubbed;
        bool isLabel = sector >= copies.Sums.Crcs.Length;
        _scrubbed = isLabel ? 0 : sector + 1;
        for (int copy = 0; copy < 2; copy++)
        {
            // It is read twice, so that a bit that was flipped only on its way here is not counted.
            if (!IsSound(copy, sector, isLabel) && !IsSound(copy, sector, isLabel) && (isLabel ? copies.MendLabel(copy) : copies.MendSector(copy, sector, arena.Bytes)))
            {
                CountRepairs(1);
            }
        }

        return !isLabel;
    }

    /// <summary>Makes the label from the header and the sums. Its stamp is the other one, so that half written it is never the old label.</summary>
    internal void MakeNextLabel()
    {
        MakeNextSeal();
        MakeLabel();
    }

    private static void Require(bool isStored)
    {
        if (!isStored)
        {
            throw new StoreException(StoreFault.NotStored, "The memory did not keep what was written to it: check the chip's power and its wires.");
        }
    }

    private bool IsSound(int copy, int sector, bool isLabel) => isLabel ? Copies.HasLabel(copy) : Copies.HasSector(copy, sector);

    private void MakeNextSeal() => MakeSeal(Copies.Label[Mirror.Seal] == EvenStamp ? OddStamp : EvenStamp);

    private void MakeSeal(byte stamp)
    {
        _seal[0] = _seal[Mirror.SealBytes - 1] = stamp;
        LittleEndian.Write64(_seal, 1, Copies.Sums.Sum);
    }

    /// <summary>Takes the header, and the seal that was last made, as what the labels should hold.</summary>
    private void MakeLabel()
    {
        Array.Copy(Header.Bytes, Copies.Label, ImageHeader.Length);
        Array.Copy(_seal, 0, Copies.Label, Mirror.Seal, Mirror.SealBytes);
    }

    /// <summary>Makes the copies alike. An image of version 1 has only the first, and becomes one of version 2 here.</summary>
    private bool TryCatchUp(byte[] arena)
    {
        if (_isVersion1)
        {
            if (!Copies.Mend(1, arena) || !TrySwitchToSecondCopy())
            {
                return false;
            }

            _isVersion1 = false;
            _behind = 0;
        }

        if (_behind != Neither && Copies.Mend(_behind, arena) && (FlipsFound > 0 ? Copies.Mend(1 - _behind, arena) : Copies.MendLabel(1 - _behind)))
        {
            _behind = Neither;
        }

        return _behind == Neither;
    }
}
