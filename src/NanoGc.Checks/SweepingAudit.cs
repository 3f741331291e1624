using NanoGc.Collectors;
using NanoGc.Memory;

namespace NanoGc.Checks;

/// <summary>What holds under every collector that sweeps: its free lists, its mark bits and its cursor are sound.</summary>
internal abstract class SweepingAudit(Heap heap, SweepingCollector collector) : StateAudit(heap)
{
    private const int PreviousLink = 6;

    private readonly CompactionAudit _compaction = new(collector);

    /// <summary>The sweep clears marks behind its cursor, so there and between cycles an unmarked object is black.</summary>
    protected bool IsWhite(int address) => address != 0 && !Arena.IsMarked(address) && !IsSwept(address);

    protected override int Meaning(int value, bool isName) => isName ? _compaction.AddressOf(value) : value;

    protected override void MapBlocks()
    {
        _compaction.Check();
        MapRange(Arena.Layout.Objects, _compaction.GapStart, Header.Free);
        MapRange(_compaction.GapEnd, Arena.Layout.Size, Header.Free);
        if (collector.Compactor.Step == CompactionStep.Rename && collector.Compactor.Cursor != Arena.Layout.Size && KindAt(collector.Compactor.Cursor) == 0)
        {
            throw new HeapAuditException(Property.BlocksTile, "the compaction is at " + collector.Compactor.Cursor + ", where no block starts");
        }

        if (collector.Phase == CollectorPhase.Sweeping && KindAt(collector.SweepCursor) == 0)
        {
            throw new HeapAuditException(Property.BlocksTile, "the sweep is at " + collector.SweepCursor + ", where no block starts");
        }

        CheckFreeLists();
    }

    protected override void CheckInvariants()
    {
        bool keepsMarks = collector is GenerationalCollector generational && (collector.Phase != CollectorPhase.Compacting || generational.WhitenCursor != 0);
        for (int address = 0; (address = NextBit(0, address)) >= 0; address += 8)
        {
            if (!IsObject(address) || (IsSwept(address) && !keepsMarks))
            {
                throw new HeapAuditException(Property.NoStrayMarks, "address " + address + " is marked, and is no object that the sweep has yet to pass");
            }
        }

        for (int index = 0; index < ObjectCount; index++)
        {
            // What the sweep is about to free may name what it has freed.
            if (collector.Phase != CollectorPhase.Sweeping || !IsWhite(Objects[index] << 3))
            {
                CheckSlots(Objects[index] << 3);
            }
        }
    }

    protected void CheckAccessibleAreBlack(string property)
    {
        for (int index = 0; index < AccessibleCount; index++)
        {
            if (IsWhite(Accessible[index] << 3))
            {
                throw new HeapAuditException(property, "nothing is left to scan, and the accessible object at " + (Accessible[index] << 3) + " is white");
            }
        }
    }

    protected void CheckScannedRoots(string property)
    {
        for (int root = NextRoot(0); root != 0 && root < Arena.Roots.Cursor; root = NextRoot(root))
        {
            if (IsWhite(RootTarget(root)))
            {
                throw BadEdge(property, 0, RootTarget(root), "which is white, in a slot that has been scanned");
            }
        }
    }

    /// <summary>A black object names no white one, except in the slots that the scan is about to take.</summary>
    protected void CheckBlack(string property, int holder, int unscanned, int unscannedEnd)
    {
        for (int slot = Arena.FirstSlot(holder), end = Arena.SlotsEnd(holder); slot < end; slot += 2)
        {
            if ((slot < unscanned || slot >= unscannedEnd) && IsWhite(Arena.Target(slot)))
            {
                throw BadEdge(property, holder, Arena.Target(slot), "which is white, in a slot that has been scanned");
            }
        }
    }

    private bool IsSwept(int address) => collector.Phase is CollectorPhase.Idle or CollectorPhase.Compacting || (collector.Phase == CollectorPhase.Sweeping && address < collector.SweepCursor);

    private void CheckFreeLists()
    {
        FreeLists lists = collector.Free;
        int listed = 0;
        for (int bin = FreeLists.BinOf(Arena.Layout.Size); bin >= 0; bin--)
        {
            for (int previous = 0, block = lists.First(bin); block != 0; previous = block, block = lists.After(block))
            {
                // A list that loops fails here too, because a block has only one previous.
                if (KindAt(block) != FreeBlock || FreeLists.BinOf(Arena.SizeOf(block)) != bin || Arena.Target(block + PreviousLink) != previous)
                {
                    throw new HeapAuditException(Property.FreeListsAgree, "list " + bin + " holds address " + block + ", which is not a free block of its size and linked back");
                }

                if (previous == 0 && lists.Find(Arena.SizeOf(block), thoroughly: false) != block)
                {
                    throw new HeapAuditException(Property.FreeListsAgree, "the allocator cannot find the free block at " + block);
                }

                listed += Arena.SizeOf(block);
            }
        }

        int free = 0;
        for (int block = Arena.Layout.Objects; block < Arena.Layout.Size; block += 8)
        {
            free += KindAt(block) == FreeBlock ? Arena.SizeOf(block) : 0;
        }

        if (listed != free || lists.FreeBytes != free)
        {
            throw new HeapAuditException(Property.FreeListsAgree, free + " bytes are free, " + listed + " are on the lists and " + lists.FreeBytes + " are counted");
        }
    }
}
