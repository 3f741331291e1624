using System;

namespace NanoGc.Memory;

/// <summary>
/// Where a compaction has put things, so that the program can run in the middle of one.
///
/// Objects slide towards the arena's start, but no slot changes yet: each still holds its target's old address, its
/// <i>name</i>. The words below <see cref="Source"/> have been parted, in order: those of objects lie below
/// <see cref="Destination"/>, and those of holes make up the gap between the two. So each word has one name, even
/// in the gap, and names and addresses convert both ways. A bit for each hole's word in the overflow bitmap, and a
/// running count of them in the grey stack, make that constant work. Both tables are unused between cycles.
/// </summary>
[Kernel]
internal sealed class Relocation(Arena arena)
{
    /// <summary>The words that one entry of the running count, and eight bytes of the bitmap, cover.</summary>
    public const int ChunkBytes = 512;

    /// <summary>Both are 0 unless slots hold names.</summary>
    public int Source;
    public int Destination;

    /// <summary>Where a half-moved object will end; otherwise 0. Its part from <see cref="Destination"/> on is still beyond the gap.</summary>
    public int SplitEnd;

    /// <summary>The slots of objects hold addresses below this, and names from here on. The root's cursor says the same of its slots.</summary>
    public int Renamed;

    private readonly int _holes = arena.Layout.OverflowBitmap;
    private readonly int _counts = arena.Layout.GreyStack - 2;

    public bool HoldsName(int slot) => slot >= (slot >= arena.Layout.Objects && slot < arena.Layout.Size ? Renamed : arena.Roots.Cursor);

    public int AddressOf(int name)
    {
        if (name >= Source || name == 0)
        {
            return name;
        }

        int chunk = name >> 9;
        int bit = (name >> 3) & 63;
        long holes = BitConverter.ToInt64(arena.Bytes, _holes + (chunk << 3));
        int holeBytes = (HolesBefore(chunk) + Bits.Count(holes & ~(-1L << bit))) << 3;
        return ((holes >> bit) & 1) != 0 ? Destination + holeBytes : name - holeBytes;
    }

    public int NameOf(int address)
    {
        if (address >= Source || address == 0)
        {
            return address;
        }

        // The name is the word that has so many of its own kind, hole or not, before it.
        bool isHole = address >= Destination;
        int rank = (isHole ? address - Destination : address) >> 3;
        int chunk = arena.Layout.Objects >> 9;
        for (int last = (Source - 8) >> 9; chunk < last;)
        {
            int middle = (chunk + last + 1) >> 1;
            if (CountBefore(middle, isHole) <= rank)
            {
                chunk = middle;
            }
            else
            {
                last = middle - 1;
            }
        }

        long holes = BitConverter.ToInt64(arena.Bytes, _holes + (chunk << 3));
        return (chunk << 9) + (Bits.Select(isHole ? holes : ~holes, rank - CountBefore(chunk, isHole)) << 3);
    }

    /// <summary>Where a byte or a slot of an object is now, given its holder's address plus its offset.</summary>
    public int Find(int address) => address >= Destination && address < SplitEnd ? address + Source - Destination : address;

    /// <summary>As <see cref="Find"/>, for a run of bytes. One that lies on both sides of the gap is first moved whole.</summary>
    public int Locate(int address, int count)
    {
        if (address < Destination && address + count > Destination && SplitEnd != 0)
        {
            Slide((address + count - Destination + 7) & ~7);
        }

        return Find(address);
    }

    /// <summary>Moves what is left of a half-moved object.</summary>
    public void FinishMove()
    {
        if (SplitEnd != 0)
        {
            Slide(SplitEnd - Destination);
        }
    }

    /// <summary>Moves so many bytes of objects from beyond the gap to before it.</summary>
    public void Slide(int count)
    {
        if (Source != Destination)
        {
            Array.Copy(arena.Bytes, Source, arena.Bytes, Destination, count);
            arena.Changes?.TouchRange(Destination, Destination + count);
        }

        int holes = (Source - Destination) >> 3;
        for (int chunk = (Source >> 9) + 1; chunk << 9 <= Source + count; chunk++)
        {
            arena.Write16(_counts + chunk + chunk, holes);
        }

        Source += count;
        Destination += count;
        SplitEnd = Destination < SplitEnd ? SplitEnd : 0;
    }

    /// <summary>Adds so many bytes of a hole to the gap. They end within the chunk.</summary>
    public void Absorb(int count)
    {
        int end = Source + count;
        Bits.SetRange(arena.Bytes, _holes, Source, end);
        arena.Changes?.Touch(_holes + (Source >> 6));
        Source = end;
        if ((end & (ChunkBytes - 1)) == 0)
        {
            arena.Write16(_counts + (end >> 8), (end - Destination) >> 3);
        }
    }

    /// <summary>Clears a chunk's bits, once no slot holds a name.</summary>
    public void Forget(int chunk)
    {
        int bits = _holes + (chunk << 3);
        if (BitConverter.ToInt64(arena.Bytes, bits) != 0)
        {
            Array.Clear(arena.Bytes, bits, 8);
            arena.Changes?.Touch(bits);
        }
    }

    /// <summary>The words of holes before a chunk. There is no entry for the chunk in which the objects start.</summary>
    public int HolesBefore(int chunk) => chunk > arena.Layout.Objects >> 9 ? arena.Read16(_counts + chunk + chunk) : 0;

    private int CountBefore(int chunk, bool isHole) => isHole ? HolesBefore(chunk) : (chunk << 6) - HolesBefore(chunk);
}
