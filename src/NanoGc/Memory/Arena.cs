using NanoGc.Kernel;

namespace NanoGc.Memory;

/// <summary>
/// The heap's memory. It is one byte array because files, checksums and bulk copies all need bytes, and
/// nanoCLR cannot copy between element types. Whoever writes to <see cref="Bytes"/> tells <see cref="Changes"/>.
/// </summary>
[Kernel]
internal sealed class Arena
{
    public readonly byte[] Bytes;
    public readonly ArenaLayout Layout;
    public readonly RootSet Roots;
    public readonly Relocation Relocation;

    /// <summary>Null unless the heap is persistent.</summary>
    public readonly ChangeSet? Changes;

    /// <summary>Null unless the heap is persistent.</summary>
    public Transaction? Transaction;

    public Arena(ArenaLayout layout, int temps, bool tracksChanges)
    {
        Layout = layout;
        Bytes = new byte[layout.Size + RootSet.BytesAfterArena(temps)];
        Roots = new RootSet(this, temps);
        Relocation = new Relocation(this);
        Changes = tracksChanges ? new ChangeSet(layout.Size) : null;
    }

    public int Read16(int address) => Bytes[address] | (Bytes[address + 1] << 8);

    public void Write16(int address, int value)
    {
        byte[] bytes = Bytes;
        bytes[address] = (byte)value;
        bytes[address + 1] = (byte)(value >> 8);
        Changes?.Touch(address);
    }

    /// <summary>Returns the address that a slot holds.</summary>
    public int Target(int slot) => (Bytes[slot] << 3) | (Bytes[slot + 1] << 11);

    /// <summary>Follows an object's forwarding address, if it has one. Null stays null.</summary>
    public int Resolve(int address) => address != 0 && Bytes[address] == Header.Forwarded ? Target(address + 2) : address;

    /// <summary>Returns the object that a slot names, wherever a copying cycle or a compaction has it just now.</summary>
    public int Follow(int slot) => Relocation.Source != 0 && Relocation.HoldsName(slot) ? Relocation.AddressOf(Target(slot)) : Resolve(Target(slot));

    /// <summary>Returns what a slot must hold to name an object.</summary>
    public int ValueFor(int slot, int target) => Relocation.Source != 0 && Relocation.HoldsName(slot) ? Relocation.NameOf(target) : target;

    public int FirstSlot(int address) => address + (Bytes[address] == Header.Large ? Header.LargeBytes : Header.SmallBytes);

    public int SlotsEnd(int address)
    {
        int refs = Bytes[address];
        return refs == Header.Large ? address + Header.LargeBytes + (2 * Read16(address + 2)) : address + Header.SmallBytes + (2 * refs);
    }

    public int ByteCount(int address) => Bytes[address] == Header.Large ? Read16(address + 4) : Bytes[address + 1];

    /// <summary>Returns the bytes that a block of any kind takes.</summary>
    public int SizeOf(int address)
    {
        int tag = Bytes[address];
        if (tag == Header.Forwarded)
        {
            address = Target(address + 2);
            tag = Bytes[address];
        }

        if (tag < Header.SmallLimit)
        {
            return (tag + tag + Bytes[address + 1] + 9) & ~7;
        }

        return tag == Header.Large ? ((2 * Read16(address + 2)) + Read16(address + 4) + 13) & ~7 : Target(address + 2);
    }

    public bool IsMarked(int address) => (Bytes[address >> 6] & (1 << ((address >> 3) & 7))) != 0;

    /// <summary>Marks an unmarked object, or unmarks a marked one.</summary>
    public void FlipMark(int address)
    {
        int index = address >> 6;
        Bytes[index] ^= (byte)(1 << ((address >> 3) & 7));
        Changes?.Touch(index);
    }
}
