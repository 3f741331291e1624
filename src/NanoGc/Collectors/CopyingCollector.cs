using System;
using NanoGc.Memory;

namespace NanoGc.Collectors;

/// <summary>
/// An incremental copying collector, from a paper that models it as transitions of a heap; they keep their names.
/// From-space is white, the copies not yet scanned are grey, and the rest of to-space is black unless it is dirty.
/// The read barrier is <see cref="Kernel.Barriers.Load"/>, which follows a forwarding address.
///
/// The paper has two gaps. Its WRITE leaves a half-copied node clean, and so loses the write; here every write
/// to that node causes a COPYRESTART. And a busy mutator can force restarts for ever; here COPYRESTART copies
/// again only the bytes that were written, and SCANRESTART waits until no white node is accessible. That moment
/// comes, because the barrier also asks for the white node that it sees stored, and no node is asked for twice.
/// After it the barrier has nothing to act on, so no node is scanned more than twice.
/// </summary>
[Kernel]
internal class CopyingCollector(Arena arena) : SemispaceCollector(arena)
{
    /// <summary>White nodes that the barrier has asked for. Each has its mark bit set while it waits.</summary>
    public readonly GreyStack Wanted = new(arena);

    /// <summary>Nodes that the barrier has turned from black back to grey, as mark bits in to-space.</summary>
    public readonly ObjectSet Dirty = new(arena, 0);

    public bool IsRootDirty;

    /// <summary>The white node being copied to <see cref="SemispaceCollector.Low"/>, or 0, and the bytes copied so far.</summary>
    public int Copying;
    public int CopiedBytes;

    // The rarer transitions are calls, which cost the interpreter as much as three in line.
    private const int CallingUnits = 3;

    public override void StartCycle(bool full)
    {
        base.StartCycle(full);
        WatchesStores = true;
    }

    public override int Advance(int units)
    {
        int done = 0;
        while (done < units && Phase != CollectorPhase.Idle)
        {
            if (Copying != 0)
            {
                done += CopyWords(units - done);
                continue;
            }

            if (ScanSlot < ScanEnd || Scan < Low)
            {
                done += ScanCopies(units - done);
                continue;
            }

            done += CallingUnits;
            if (!Wanted.IsEmpty)
            {
                CopyWanted(Wanted.Pop());
            }
            else if (Arena.Roots.Slot() is > 0 and int slot)
            {
                ScanRoot(slot);
            }
            else if (IsRootDirty || !Dirty.IsEmpty)
            {
                ScanRestart();
            }
            else
            {
                WatchesStores = false;
                FinishCycle();
            }
        }

        return done < units ? done : units;
    }

    /// <summary>MUTB and MUTG. A white holder (MUTW), and a slot that the scan has yet to reach, need nothing.</summary>
    public override void RecordStore(int holder, int slot, int target)
    {
        bool willBeScanned = IsInFromSpace(holder) || (holder >= Scan && holder < Low) || (slot >= ScanSlot && slot < ScanEnd);
        if (willBeScanned || !IsInFromSpace(target))
        {
            return;
        }

        if (holder == 0)
        {
            IsRootDirty = true;
        }
        else
        {
            Dirty.Add(holder);
        }

        if (!Arena.IsMarked(target))
        {
            Arena.FlipMark(target);
            Wanted.Push(target);
        }
    }

    /// <summary>COPYRESTART, for the written bytes alone: the copy must not keep their old values.</summary>
    public override void RecordWrite(int holder, int address, int count)
    {
        int offset = address - holder;
        if (holder == Copying && offset < CopiedBytes)
        {
            CopyBytes(offset, count < CopiedBytes - offset ? count : CopiedBytes - offset);
        }
    }

    public override int EstimateCycle(int lastUnits, int newWork, int newBytes)
    {
        // A word costs its copy, and four slots that are each scanned twice; or a node's start, slots and second look.
        int used = SpaceBytes - FreeBytes;
        int most = used + (used >> 2);
        int estimate = lastUnits + newWork + (newBytes >> 3);
        return estimate < most ? estimate : most;
    }

    public override void Exchange(StateBlock state)
    {
        base.Exchange(state);
        Wanted.Exchange(state);
        Dirty.Exchange(state);
        Copying = state.Exchange(Copying);
        int progress = state.Exchange(CopiedBytes | (IsRootDirty ? 1 : 0));
        CopiedBytes = progress & ~1;
        IsRootDirty = (progress & 1) != 0;
        WatchesStores = Phase != CollectorPhase.Idle;
        WatchesWrites = Copying != 0;
    }

    protected override void CopyStart(int node)
    {
        Copying = node;
        WatchesWrites = true;
    }

    /// <summary>SCANADDR or FORWARD, which finish a slot of the root; or COPYSTART, after which the scan comes back to it.</summary>
    private void ScanRoot(int slot)
    {
        int target = Arena.Target(slot);
        if (target != 0 && IsInFromSpace(target))
        {
            if (Arena.Bytes[target] != Header.Forwarded)
            {
                CopyStart(target);
                return;
            }

            Arena.Roots.Store(slot, Arena.Resolve(target));
        }

        Arena.Roots.Advance();
    }

    /// <summary>SCANRESTART. All that is accessible has been copied, so it finds only forwarding addresses.</summary>
    private void ScanRestart()
    {
        if (IsRootDirty)
        {
            IsRootDirty = false;
            Arena.Roots.Restart();
        }
        else if (Dirty.Take() is > 0 and int node)
        {
            ScanSlot = Arena.FirstSlot(node);
            ScanEnd = Arena.SlotsEnd(node);
        }
    }

    private void CopyWanted(int node)
    {
        if (node == 0)
        {
            return;
        }

        Arena.FlipMark(node);
        if (Arena.Bytes[node] != Header.Forwarded)
        {
            CopyStart(node);
        }
    }

    /// <summary>COPYWORD, as often as the units allow, and COPYDONE after the last. Returns the units that took.</summary>
    private int CopyWords(int units)
    {
        int size = Arena.SizeOf(Copying);
        int words = (size - CopiedBytes) >> 3;
        words = words < units ? words : units;
        CopyBytes(CopiedBytes, words << 3);
        CopiedBytes += words << 3;
        if (CopiedBytes == size)
        {
            LeaveForwardingAddress(Copying, size);
            Copying = CopiedBytes = 0;
            WatchesWrites = false;
        }

        return words + CallingUnits;
    }

    private void CopyBytes(int offset, int count)
    {
        Array.Copy(Arena.Bytes, Copying + offset, Arena.Bytes, Low + offset, count);
        Arena.Changes?.TouchRange(Low + offset, Low + offset + count);
    }
}
