using System;
using NanoGc.Memory;

namespace NanoGc.Collectors;

/// <summary>
/// What the copying collectors share: two spaces that change places at the start of each cycle.
///
/// To-space fills from both ends. Copies go at the low end, and so do new objects between cycles; objects
/// allocated during a cycle go at the high end, where the scan never comes. They are allowed only the room that
/// would be left if all of from-space survived, so a cycle can always finish.
/// </summary>
[Kernel]
internal abstract class SemispaceCollector : Collector
{
    public readonly int SpaceBytes;

    /// <summary>To-space starts here, and is unused from <see cref="Low"/> up to <see cref="High"/>.</summary>
    public int ToSpace;
    public int Low;
    public int High;

    /// <summary>From-space and its unused middle, during a cycle.</summary>
    public int FromSpace;
    public int FromLow;
    public int FromHigh;

    /// <summary>The next object of to-space to scan. The copies from here up to <see cref="Low"/> are grey.</summary>
    public int Scan;

    /// <summary>The next slot of the object being scanned, and the end of its slots. Equal between objects.</summary>
    public int ScanSlot;
    public int ScanEnd;

    // Copying a one-word object, and forwarding the slot that names it.
    private const int WordCopyUnits = 3;

    protected SemispaceCollector(Arena arena)
        : base(arena)
    {
        SpaceBytes = ((arena.Layout.Size - arena.Layout.Objects) >> 1) & ~7;
        Low = ToSpace = arena.Layout.Objects;
        FromSpace = High = ToSpace + SpaceBytes;
    }

    public override int CapacityBytes => SpaceBytes;

    public override int FreeBytes => Phase == CollectorPhase.Idle ? High - Low : FromHigh - FromLow - (ToSpace + SpaceBytes - High);

    public override bool Copies => true;

    public bool IsInFromSpace(int address) => address >= FromSpace && address < FromSpace + SpaceBytes;

    public override int Reserve(int size, int wanted, bool thoroughly)
    {
        if (Phase != CollectorPhase.Idle)
        {
            if (size > FromHigh - FromLow - (ToSpace + SpaceBytes - High))
            {
                return 0;
            }

            // No more than the object itself: an unused end could not be taken back here.
            ReservedEnd = High;
            return High -= size;
        }

        int start = Low;
        if (size > High - start)
        {
            return 0;
        }

        ReservedEnd = Low = wanted < High - start ? start + wanted : High;
        return start;
    }

    public override bool HasRoom(int size) => size <= FreeBytes;

    public override int LargestBlock(int unusedStart, int unusedEnd) => FreeBytes + unusedEnd - unusedStart;

    public override void Release(int start, int end) => Low = start;

    /// <summary>START: everything but the root turns white.</summary>
    public override void StartCycle(bool full)
    {
        int emptySpace = FromSpace;
        FromSpace = ToSpace;
        FromLow = Low;
        FromHigh = High;
        Scan = Low = ToSpace = emptySpace;
        High = emptySpace + SpaceBytes;
        Phase = CollectorPhase.Marking;
        Arena.Roots.Restart();
    }

    /// <summary>Walks to-space, then the objects of from-space that have not been copied.</summary>
    public override int NextObject(int previous)
    {
        int next = previous == 0 ? ToSpace : previous + Arena.SizeOf(previous);
        if (!IsInFromSpace(previous))
        {
            next = next == Low ? High : next;
            if (next < ToSpace + SpaceBytes)
            {
                return next;
            }

            if (Phase == CollectorPhase.Idle)
            {
                return 0;
            }

            next = FromSpace;
        }

        next = next == FromLow ? FromHigh : next;
        while (next < FromSpace + SpaceBytes && Arena.Bytes[next] == Header.Forwarded)
        {
            next += Arena.SizeOf(next);
            next = next == FromLow ? FromHigh : next;
        }

        return next < FromSpace + SpaceBytes ? next : 0;
    }

    public override void Exchange(StateBlock state)
    {
        base.Exchange(state);
        ToSpace = state.Exchange(ToSpace);
        FromSpace = ToSpace == Arena.Layout.Objects ? ToSpace + SpaceBytes : Arena.Layout.Objects;
        Low = state.Exchange(Low);
        High = state.Exchange(High);
        FromLow = state.Exchange(FromLow);
        FromHigh = state.Exchange(FromHigh);
        Scan = state.Exchange(Scan);
        ScanSlot = state.Exchange(ScanSlot);
        ScanEnd = state.Exchange(ScanEnd);
    }

    /// <summary>
    /// Scans copies, until the units are spent, none is left, or <see cref="CopyStart"/> takes over. An object whose
    /// words fit the units is copied in one go. It is all in line, because calls would treble the interpreter's time.
    /// </summary>
    protected int ScanCopies(int units)
    {
        byte[] bytes = Arena.Bytes;
        ChangeSet? changes = Arena.Changes;
        int from = FromSpace;
        int fromEnd = from + SpaceBytes;
        int slot = ScanSlot;
        int end = ScanEnd;
        int scan = Scan;
        int low = Low;
        int left = units;
        do
        {
            int tag;
            if (slot >= end)
            {
                if (scan >= low)
                {
                    break;
                }

                // SCANSTART. Slots come before bytes, so SCANINT and SCANDONE are just the end of the slots.
                tag = bytes[scan];
                slot = tag < Header.SmallLimit ? scan + Header.SmallBytes : scan + Header.LargeBytes;
                end = tag < Header.SmallLimit ? slot + tag + tag : Arena.SlotsEnd(scan);
                scan = tag < Header.SmallLimit ? (end + bytes[scan + 1] + 7) & ~7 : scan + Arena.SizeOf(scan);
                continue;
            }

            // SCANADDR passes a target that is not white.
            int target = (bytes[slot] << 3) | (bytes[slot + 1] << 11);
            if (target >= from && target < fromEnd)
            {
                tag = bytes[target];
                if (tag != Header.Forwarded)
                {
                    int size = tag < Header.SmallLimit ? (tag + tag + bytes[target + 1] + 9) & ~7 : Arena.SizeOf(target);
                    if ((size >> 3) + 2 > left && !StopsTheWorld)
                    {
                        // Where not even one word fits, the object waits: the next slice can copy it in one go.
                        if (left < WordCopyUnits && left < units)
                        {
                            left = 0;
                            break;
                        }

                        CopyStart(target);
                        left--;
                        break;
                    }

                    // COPYSTART, each COPYWORD and COPYDONE.
                    Array.Copy(bytes, target, bytes, low, size);
                    bytes[target] = Header.Forwarded;
                    bytes[target + 2] = (byte)(low >> 3);
                    bytes[target + 3] = (byte)(low >> 11);
                    if (changes != null)
                    {
                        changes.TouchRange(low, low + size);
                        changes.Touch(target);
                        Arena.Transaction?.Moved(target, low);
                    }

                    low += size;
                    left -= (size >> 3) + 1;
                }

                // FORWARD.
                bytes[slot] = bytes[target + 2];
                bytes[slot + 1] = bytes[target + 3];
                changes?.Touch(slot);
            }

            slot += 2;
        }
        while (--left > 0);

        ScanSlot = slot;
        ScanEnd = end;
        Scan = scan;
        Low = low;
        return units - left;
    }

    /// <summary>Starts to copy a white object a word at a time. A collector that stops the world is never asked to.</summary>
    protected virtual void CopyStart(int node)
    {
    }

    /// <summary>Makes the whole copy at <see cref="Low"/> the object, and leaves its address in the original.</summary>
    protected void LeaveForwardingAddress(int original, int size)
    {
        int copy = Low;
        Low = copy + size;
        Arena.Bytes[original] = Header.Forwarded;
        Arena.Write16(original + 2, copy >> 3);
        Arena.Transaction?.Moved(original, copy);
    }

    /// <summary>DONE: from-space is forgotten.</summary>
    protected void FinishCycle()
    {
        Phase = CollectorPhase.Idle;
        FromLow = FromHigh = Scan = ScanSlot = ScanEnd = 0;
    }
}
