using NanoGc.Memory;

namespace NanoGc.Collectors;

internal enum CompactionStep
{
    /// <summary>No compaction is under way.</summary>
    None,

    /// <summary>Objects move down, and holes join the gap.</summary>
    Slide,

    /// <summary>The gap is a free block, and the slots turn from names into addresses: the root's, then each object's.</summary>
    Rename,

    /// <summary>The bitmap of holes is cleared for the next cycle.</summary>
    Forget,
}

/// <summary>
/// Joins the free blocks of a sweeping collector into one, in bounded steps and with no free memory. It slides
/// objects in order, garbage included, and then corrects the slots; <see cref="Relocation"/> serves the program meanwhile.
/// </summary>
[Kernel]
internal sealed class Compactor(Arena arena, FreeLists free)
{
    public CompactionStep Step;

    /// <summary>The free bytes that are on no list, because the slide is carrying them.</summary>
    public int GapBytes;

    /// <summary>While renaming, the next block, and always the start of one. While forgetting, the end of what is left.</summary>
    public int Cursor;

    /// <summary>While renaming, the end of the slots of the object before <see cref="Cursor"/>.</summary>
    public int SlotsEnd;

    /// <summary>Whether an allocation waits for the result, so that the slide must not stop short by choice.</summary>
    public bool IsUrgent;

    private const int ObjectUnits = 2;
    private const int SlotUnits = 3;
    private const int HoleUnits = 6;

    // A unit moves a group of eight words, which is one step for the change set.
    private const int BytesInUnit = 64;

    private readonly Relocation _relocation = arena.Relocation;

    /// <summary>Whether an allocation may stop the slide and take the gap. That cannot be inside an object.</summary>
    public bool CanGiveGap(int size) => GapBytes >= size && _relocation.SplitEnd == 0;

    public void Start(bool isUrgent)
    {
        Step = CompactionStep.Slide;
        IsUrgent = isUrgent;
        _relocation.Source = _relocation.Destination = arena.Layout.Objects;
        arena.Roots.Restart();
    }

    /// <summary>Does at least one and at most so many units, and returns how many.</summary>
    public int Advance(int units)
    {
        int left = units;
        while (left > 0 && Step != CompactionStep.None)
        {
            left -= Step == CompactionStep.Slide ? Slide(left, mayWait: left < units) : Step == CompactionStep.Rename ? Rename() : Forget();
        }

        return left > 0 ? units - left : units;
    }

    /// <summary>Ends the slide where it is. The gap becomes a free block, together with one that follows it.</summary>
    public void StopSliding()
    {
        int end = _relocation.Source;
        if (end < arena.Layout.Size && arena.Bytes[end] == Header.Free)
        {
            end += free.Remove(end);
        }

        if (end > _relocation.Destination)
        {
            free.Add(_relocation.Destination, end - _relocation.Destination);
        }

        GapBytes = 0;
        IsUrgent = false;
        Step = CompactionStep.Rename;
        Cursor = arena.Layout.Objects;
    }

    /// <summary>The block after an object, which is beyond the gap if the object is the last one moved.</summary>
    public int BlockAfter(int end) => end == (_relocation.SplitEnd != 0 ? _relocation.SplitEnd : _relocation.Destination) ? end + GapBytes : end;

    /// <summary>These take the place of the sweep's two numbers, which are 0 in a compaction.</summary>
    public void ExchangeCursors(StateBlock state)
    {
        Cursor = state.Exchange(Cursor);
        SlotsEnd = state.Exchange(SlotsEnd);
    }

    public void Exchange(StateBlock state)
    {
        Relocation relocation = _relocation;

        // The end of the largest arena needs 17 bits as a word, and only 16 counted from the objects' start.
        int start = arena.Layout.Objects;
        int ends = state.Exchange(relocation.Source == 0 ? 0 : ((relocation.Source - start) >> 3) | ((relocation.Destination - start) << 13));
        int progress = state.Exchange((int)Step | (IsUrgent ? 4 : 0) | ((Step == CompactionStep.Slide ? relocation.SplitEnd : relocation.Renamed) << 3));
        Step = (CompactionStep)(progress & 3);
        IsUrgent = (progress & 4) != 0;
        bool isSliding = Step == CompactionStep.Slide;
        bool hasNames = isSliding || Step == CompactionStep.Rename;
        relocation.Source = hasNames ? start + ((ends & 0xFFFF) << 3) : 0;
        relocation.Destination = hasNames ? start + (((ends >> 16) & 0xFFFF) << 3) : 0;
        relocation.SplitEnd = isSliding ? progress >> 3 : 0;
        relocation.Renamed = isSliding ? 0 : progress >> 3;
        GapBytes = isSliding ? relocation.Source - relocation.Destination : 0;
        if (Step == CompactionStep.None)
        {
            Cursor = SlotsEnd = 0;
        }
    }

    /// <summary>Takes one block, or a part of a long one, and returns the units that took.</summary>
    private int Slide(int units, bool mayWait)
    {
        Relocation relocation = _relocation;
        if (relocation.SplitEnd != 0)
        {
            int rest = relocation.SplitEnd - relocation.Destination;
            int part = rest / BytesInUnit < units ? rest : units * BytesInUnit;
            relocation.Slide(part);
            return 1 + (part / BytesInUnit);
        }

        int block = relocation.Source;
        if (free.FreeBytes == 0 || (arena.Bytes[block] == Header.Free && arena.SizeOf(block) == free.FreeBytes))
        {
            // No object lies between two holes.
            StopSliding();
            return HoleUnits;
        }

        int size = arena.SizeOf(block);
        if (arena.Bytes[block] == Header.Free)
        {
            int inChunk = Relocation.ChunkBytes - (block & (Relocation.ChunkBytes - 1));
            size = size < inChunk ? size : inChunk;
            free.Carve(block, size);
            relocation.Absorb(size);
            GapBytes += size;
            return HoleUnits;
        }

        int cost = ObjectUnits + (size / (GapBytes == 0 ? Relocation.ChunkBytes : BytesInUnit));
        if (cost > units && mayWait)
        {
            return units;
        }

        // Only an object with a large header is ever split, so the commonest accesses need not ask.
        bool splits = cost > units && arena.Bytes[block] == Header.Large;
        if (splits && !IsUrgent && GapBytes > free.FreeBytes)
        {
            // No allocation can have the gap while it is inside an object, and it is already most of the room.
            StopSliding();
            return HoleUnits;
        }

        arena.Transaction?.Moved(block, relocation.Destination);
        relocation.SplitEnd = splits ? relocation.Destination + size : 0;
        relocation.Slide(splits ? BytesInUnit : size);
        return splits ? ObjectUnits : cost;
    }

    /// <summary>Takes one slot, or passes to the next block.</summary>
    private int Rename()
    {
        Relocation relocation = _relocation;
        RootSet roots = arena.Roots;
        int slot = roots.IsScanned ? 0 : roots.Slot();
        if (slot != 0)
        {
            // A held object is a bit, which moved with it, so for one of those this changes only the slot that shows it.
            roots.Store(slot, relocation.AddressOf(arena.Target(slot)));
            roots.Advance();
            return 2 * SlotUnits;
        }

        slot = relocation.Renamed;
        if (slot < SlotsEnd)
        {
            int name = arena.Target(slot);
            int address = relocation.AddressOf(name);
            if (address != name)
            {
                arena.Write16(slot, address >> 3);
            }

            relocation.Renamed = slot + 2;
            return SlotUnits;
        }

        int block = Cursor;
        if (block == arena.Layout.Size)
        {
            Step = CompactionStep.Forget;
            Cursor = relocation.Source;
            SlotsEnd = relocation.Source = relocation.Destination = relocation.Renamed = 0;
            return 1;
        }

        Cursor = block + arena.SizeOf(block);
        bool isFree = arena.Bytes[block] == Header.Free;
        relocation.Renamed = isFree ? Cursor : arena.FirstSlot(block);
        SlotsEnd = isFree ? 0 : arena.SlotsEnd(block);
        return SlotUnits;
    }

    private int Forget()
    {
        int chunk = (Cursor - 8) >> 9;
        _relocation.Forget(chunk);
        Cursor = chunk << 9;
        if (Cursor <= arena.Layout.Objects)
        {
            Step = CompactionStep.None;
            Cursor = 0;
        }

        return ObjectUnits;
    }
}
