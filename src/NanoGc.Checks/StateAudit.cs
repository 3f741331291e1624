using System;
using NanoGc.Collectors;
using NanoGc.Kernel;
using NanoGc.Memory;

namespace NanoGc.Checks;

/// <summary>
/// Checks one state of a heap. It maps the blocks and traces what is accessible by itself, trusting no header
/// and no slot, and leaves the map for others to read. A subclass adds its collector's invariants.
/// </summary>
internal abstract class StateAudit
{
    public readonly Heap Heap;
    public readonly Arena Arena;

    /// <summary>The words at which objects start, in the order of the walk. Forwarding addresses are not objects.</summary>
    public readonly ushort[] Objects;
    public int ObjectCount;

    /// <summary>The words at which the accessible objects start, breadth first.</summary>
    public readonly ushort[] Accessible;
    public int AccessibleCount;

    protected const byte ObjectBlock = 1;
    protected const byte FreeBlock = 2;
    protected const byte ForwardedBlock = 3;
    protected const byte UnusedBuffer = 4;

    private const byte KindMask = 7;
    private const byte Reached = 8;
    private const byte Noted = 16;

    // For each word, the kind of block that starts there, or 0; and flags.
    private readonly byte[] _map;
    private readonly ushort[] _numbers;

    protected StateAudit(Heap heap)
    {
        Heap = heap;
        Arena = heap.Arena;
        _map = new byte[Arena.Layout.Size >> 3];
        _numbers = new ushort[_map.Length];
        Objects = new ushort[_map.Length];
        Accessible = new ushort[_map.Length];
    }

    public static StateAudit For(Heap heap) => heap.Collector switch
    {
        SemispaceCollector collector => new SemispaceAudit(heap, collector),
        BenAriCollector collector => new BenAriAudit(heap, collector),
        _ => new TricolourAudit(heap, (MarkSweepCollector)heap.Collector),
    };

    /// <summary>The property that an accessible slot breaks when it names no object.</summary>
    protected abstract string DanglingProperty { get; }

    public void Check()
    {
        CheckSafety();
        if (Heap.Allocator.IsAllLive && AccessibleCount != ObjectCount)
        {
            throw new HeapAuditException(Property.AllLive, "the heap would refuse an allocation without collecting, and " + (ObjectCount - AccessibleCount) + " objects are garbage");
        }
    }

    /// <summary>Leaves out whether garbage remains, of which the audit of a cycle can say more.</summary>
    public void CheckSafety()
    {
        Array.Clear(_map, 0, _map.Length);
        ObjectCount = AccessibleCount = 0;
        MapBlocks();
        TraceAccessible();
        CheckInvariants();
    }

    public bool IsObject(int address) => KindAt(address) == ObjectBlock;

    public bool IsAccessible(int address) => (_map[address >> 3] & Reached) != 0;

    /// <summary>Walks the root node in the positions of <see cref="RootSet.Cursor"/>: from 0, and to 0 after the last.</summary>
    public int NextRoot(int position)
    {
        RootSet roots = Arena.Roots;
        position = position == 0 ? Arena.Layout.Roots : position + (position < roots.TempsEnd ? 2 : 1);
        if (position == roots.StoredEnd)
        {
            position = roots.Temps;
        }

        if (position < roots.TempsEnd)
        {
            return position;
        }

        for (int word = position - roots.TempsEnd; roots.Held != null && word < _map.Length; word++)
        {
            if (HasBit(roots.Held, 0, word << 3))
            {
                return roots.TempsEnd + word;
            }
        }

        position = position > roots.Frames.Start ? position : roots.Frames.Start;
        position = position < roots.Frames.Start + roots.Frames.Count || position > roots.Handles.Start ? position : roots.Handles.Start;
        return position < roots.Handles.Start + roots.Handles.Count ? position : 0;
    }

    public bool IsHeld(int position) => position >= Arena.Roots.TempsEnd && position < Arena.Roots.Frames.Start;

    public int RootTarget(int position)
    {
        RootSet roots = Arena.Roots;
        if (position < roots.Frames.Start)
        {
            return position < roots.TempsEnd ? TargetOf(position) : (position - roots.TempsEnd) << 3;
        }

        RootTable table = position < roots.Handles.Start ? roots.Frames : roots.Handles;
        return Meaning(table.Slots[position - table.Start], isName: position >= roots.Cursor);
    }

    /// <summary>The address that a slot means, which in a compaction may not be what it holds. A forwarding address is not followed.</summary>
    public int TargetOf(int slot) => Meaning(Arena.Target(Arena.Relocation.Find(slot)), Arena.Relocation.HoldsName(slot));

    /// <summary>The number of an accessible object, from 1 in the order of <see cref="Accessible"/>; 0 for null.</summary>
    public int NumberOf(int address) => address == 0 ? 0 : _numbers[address >> 3];

    protected static bool HasBit(byte[] bytes, int bitmap, int address) => (bytes[bitmap + (address >> 6)] & (1 << ((address >> 3) & 7))) != 0;

    protected static HeapAuditException BadEdge(string property, int holder, int target, string finding) =>
        new(property, (holder == 0 ? "the root" : "the object at " + holder) + " names address " + target + ", " + finding);

    protected virtual int Meaning(int value, bool isName) => value;

    protected abstract void MapBlocks();

    protected abstract void CheckInvariants();

    protected int KindAt(int address) => address >> 3 < _map.Length ? _map[address >> 3] & KindMask : 0;

    /// <summary>Sets a flag whose meaning is the subclass's. Returns false if it was set already.</summary>
    protected bool Note(int address)
    {
        bool isNew = !IsNoted(address);
        _map[address >> 3] |= Noted;
        return isNew;
    }

    protected bool IsNoted(int address) => (_map[address >> 3] & Noted) != 0;

    /// <summary>Maps blocks that must fill a range exactly: objects, and those with one other tag (0 for none).</summary>
    protected void MapRange(int start, int end, int otherTag)
    {
        while (start < end)
        {
            int tag = Arena.Bytes[start];
            byte kind = Heap.IsUnusedBuffer(start) ? UnusedBuffer : tag <= Header.Large ? ObjectBlock : tag == Header.Free ? FreeBlock : ForwardedBlock;
            if (tag > Header.Large && tag != otherTag)
            {
                throw new HeapAuditException(tag == Header.Forwarded ? Property.ForwardsFromWhite : Property.BlocksTile, "the block at " + start + " has the tag " + tag);
            }

            if (kind == ForwardedBlock && !IsObject(Arena.Target(start + 2)))
            {
                throw BadEdge(Property.IsValidMemory, start, Arena.Target(start + 2), "its copy, where there is no object");
            }

            int size = Arena.SizeOf(start);
            if (size == 0 || size > end - start || (kind == UnusedBuffer && BitConverter.ToInt64(Arena.Bytes, start) != 0))
            {
                throw new HeapAuditException(Property.BlocksTile, "the block at " + start + " has " + size + " bytes, in a space that ends at " + end);
            }

            _map[start >> 3] = kind;
            if (kind == ObjectBlock)
            {
                Objects[ObjectCount++] = (ushort)(start >> 3);
            }

            start += size;
        }
    }

    /// <summary>Even garbage may be scanned, if it was marked before it died, so its slots must be sound too.</summary>
    protected void CheckSlots(int holder)
    {
        for (int slot = Arena.FirstSlot(holder), end = Arena.SlotsEnd(holder); slot < end; slot += 2)
        {
            int target = TargetOf(slot);
            if (target != 0 && KindAt(target) is not (ObjectBlock or ForwardedBlock))
            {
                throw BadEdge(Property.SlotsNameObjects, holder, target, "where there is no object");
            }
        }
    }

    /// <summary>Walks the set bits of one of the arena's bitmaps: returns the first address from this one on, or -1.</summary>
    protected int NextBit(int bitmap, int address)
    {
        for (int end = Arena.Layout.BitmapBytes << 6; address < end; address = (address | 63) + 1)
        {
            int ahead = Arena.Bytes[bitmap + (address >> 6)] >> ((address >> 3) & 7);
            if (ahead != 0)
            {
                return address + (Bits.Lowest(ahead) << 3);
            }
        }

        return -1;
    }

    /// <summary>Notes each object that waits on a stack or in its overflow, all of them marked. Returns how many there are.</summary>
    protected int NoteWaiting(GreyStack stack)
    {
        int count = 0;
        for (int entry = stack.Bottom; entry < stack.Top; entry += 2, count++)
        {
            NoteWaiting(Arena.Target(entry), isKnown: entry < stack.End);
        }

        for (int address = 0; (address = NextBit(Arena.Layout.OverflowBitmap, address)) >= 0; address += 8, count++)
        {
            NoteWaiting(address, isKnown: !stack.Overflow.IsEmpty);
        }

        return count;
    }

    /// <summary>Whether the root's cursor is at one of its slots, or past them all.</summary>
    protected bool IsRootCursorSound() =>
        Arena.Roots.Cursor >= Arena.Layout.Roots && (Arena.Roots.Cursor >= Arena.Roots.TempsEnd || (Arena.Roots.Cursor & 1) == 0);

    private void NoteWaiting(int address, bool isKnown)
    {
        if (!isKnown || KindAt(address) is not (ObjectBlock or ForwardedBlock) || !Arena.IsMarked(address))
        {
            throw new HeapAuditException(Property.NoStrayMarks, "address " + address + " waits to be scanned, and is no marked object that the collector will find");
        }

        Note(address);
    }

    private void TraceAccessible()
    {
        for (int root = NextRoot(0); root != 0; root = NextRoot(root))
        {
            Reach(0, RootTarget(root));
        }

        for (int index = 0; index < AccessibleCount; index++)
        {
            int holder = Accessible[index] << 3;
            for (int slot = Arena.FirstSlot(holder), end = Arena.SlotsEnd(holder); slot < end; slot += 2)
            {
                Reach(holder, TargetOf(slot));
            }
        }
    }

    private void Reach(int holder, int target)
    {
        if (target == 0)
        {
            return;
        }

        int node = KindAt(target) == ForwardedBlock ? Arena.Target(target + 2) : target;
        if (!IsObject(node))
        {
            throw BadEdge(DanglingProperty, holder, target, "where there is no object");
        }

        if (!IsAccessible(node))
        {
            _map[node >> 3] |= Reached;
            Accessible[AccessibleCount++] = (ushort)(node >> 3);
            _numbers[node >> 3] = (ushort)AccessibleCount;
        }
    }
}
