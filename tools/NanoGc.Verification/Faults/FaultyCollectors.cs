using NanoGc.Collectors;
using NanoGc.Memory;

namespace NanoGc.Verification.Faults;

internal sealed class MarkSweepWithoutBarrier(Arena arena) : MarkSweepCollector(arena)
{
    public override void RecordStore(int holder, int slot, int target)
    {
    }
}

/// <summary>Takes the slot that was scanned last for one that is yet to be.</summary>
internal sealed class MarkSweepThatSkipsScannedSlot(Arena arena) : MarkSweepCollector(arena)
{
    public override void RecordStore(int holder, int slot, int target)
    {
        if (ScanSlot >= ScanEnd || slot != ScanSlot - 2)
        {
            base.RecordStore(holder, slot, target);
        }
    }
}

internal sealed class CopyingThatSkipsScannedSlot(Arena arena) : CopyingCollector(arena)
{
    public override void RecordStore(int holder, int slot, int target)
    {
        if (ScanSlot >= ScanEnd || slot != ScanSlot - 2)
        {
            base.RecordStore(holder, slot, target);
        }
    }
}

/// <summary>Compacts with the old objects' marks and the remembered set still in the bitmaps.</summary>
internal sealed class GenerationalThatCompactsTheOld(Arena arena) : GenerationalCollector(arena)
{
    public override void StartCompaction(bool isUrgent)
    {
        base.StartCompaction(isUrgent);
        WhitenCursor = 0;
    }
}

internal sealed class CopyingWithoutBarrier(Arena arena) : CopyingCollector(arena)
{
    public override void RecordStore(int holder, int slot, int target)
    {
    }
}

internal sealed class BenAriWithoutBarrier(Arena arena) : BenAriCollector(arena)
{
    public override void RecordStore(int holder, int slot, int target)
    {
    }
}

/// <summary>
/// The paper's alloc, which links the new node with no barrier, but colouring it white. The barrier must be left
/// out to show this fault: the shipped one would shade the node when the program stores it.
/// </summary>
internal sealed class WhiteWhileMarking(Arena arena) : MarkSweepCollector(arena)
{
    private bool _isLinkingNewNode;

    public override int Reserve(int size, int wanted, bool thoroughly)
    {
        int block = base.Reserve(size, wanted, thoroughly);
        _isLinkingNewNode = block != 0 && Phase == CollectorPhase.Marking;
        MarksNewObjects &= !_isLinkingNewNode;
        return block;
    }

    public override void RecordStore(int holder, int slot, int target)
    {
        if (!_isLinkingNewNode)
        {
            base.RecordStore(holder, slot, target);
        }

        _isLinkingNewNode = false;
    }
}

internal sealed class WhiteWhileSweeping(Arena arena) : MarkSweepCollector(arena)
{
    public override int Reserve(int size, int wanted, bool thoroughly)
    {
        int block = base.Reserve(size, wanted, thoroughly);
        MarksNewObjects &= Phase != CollectorPhase.Sweeping;
        return block;
    }
}

/// <summary>WRITE as the paper has it: a slot's store reaches a half-made copy, and a write of data does not.</summary>
internal sealed class CopyingThatLosesWrites(Arena arena) : CopyingCollector(arena)
{
    public override void RecordWrite(int holder, int address, int count)
    {
        if (holder != 0 && address < Arena.SlotsEnd(holder))
        {
            base.RecordWrite(holder, address, count);
        }
    }
}

/// <summary>COPYRESTART as the paper has it: the whole copy starts again.</summary>
internal sealed class CopyingThatRestarts(Arena arena) : CopyingCollector(arena)
{
    public override void RecordWrite(int holder, int address, int count) => CopiedBytes = holder == Copying ? 0 : CopiedBytes;
}

/// <summary>Remembers stores between cycles, and misses those made during the sweep.</summary>
internal sealed class GenerationalThatForgets(Arena arena) : GenerationalCollector(arena)
{
    public override void RecordStore(int holder, int slot, int target)
    {
        if (Phase != CollectorPhase.Sweeping)
        {
            base.RecordStore(holder, slot, target);
        }
    }
}

internal sealed class MarkSweepThatKeepsGarbage(Arena arena) : MarkSweepCollector(arena)
{
    public override void StartCycle(bool full)
    {
        base.StartCycle(full);
        if (NextObject(0) is > 0 and int first)
        {
            RecordStore(0, 0, first);
        }
    }
}

internal sealed class CopyingThatKeepsGarbage(Arena arena) : CopyingCollector(arena)
{
    public override void StartCycle(bool full)
    {
        base.StartCycle(full);
        RecordStore(0, 0, NextObject(0));
    }
}

internal sealed class CheneyThatKeepsGarbage(Arena arena) : CheneyCollector(arena)
{
    public override void StartCycle(bool full)
    {
        base.StartCycle(full);
        if (NextObject(0) is > 0 and int first)
        {
            Array.Copy(Arena.Bytes, first, Arena.Bytes, Low, Arena.SizeOf(first));
            LeaveForwardingAddress(first, Arena.SizeOf(first));
        }
    }
}

/// <summary>Works in the arena, and keeps what it changed from the next commit.</summary>
internal sealed class MarkSweepThatHidesChanges(Arena arena) : MarkSweepCollector(arena)
{
    public override int Advance(int units)
    {
        int done = base.Advance(units);
        Arena.Changes?.Clear();
        return done;
    }
}

/// <summary>After a reboot it does not know that its pass had coloured a node.</summary>
internal sealed class BenAriThatForgetsItsCount(Arena arena) : BenAriCollector(arena)
{
    public override void Exchange(StateBlock state)
    {
        base.Exchange(state);
        NewlyBlack = state.IsLoading ? 0 : NewlyBlack;
    }
}
