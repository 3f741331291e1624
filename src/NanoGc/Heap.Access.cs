using System;
using NanoGc.Memory;
using NanoGc.Shell;

namespace NanoGc;

// Reading and writing roots, slots and bytes. Each checks all its arguments before it changes anything.
// Addresses are decoded in line where a call would cost the interpreter as much as the access itself.
public partial class Heap
{
    /// <summary>Returns what a root holds.</summary>
    /// <param name="index">0 to <see cref="RootCount"/> - 1.</param>
    [Kernel]
    public Ref GetRoot(int index) => Load(index >= 0 && index < _rootCount ? _roots + index + index : throw Misuse.BadRoot(index));

    /// <summary>Stores a reference in a root.</summary>
    /// <param name="index">0 to <see cref="RootCount"/> - 1.</param>
    /// <param name="value">An object, or <see cref="Ref.Null"/>.</param>
    [Kernel]
    public void SetRoot(int index, Ref value)
    {
        int slot = index >= 0 && index < _rootCount ? _roots + index + index : throw Misuse.BadRoot(index);
        int target = (int)value == Stamp || value == Ref.Null ? (int)((long)value >> 32) : throw Misuse.BadReference(value);
        if (_barriers.InspectsStores)
        {
            _barriers.Store(0, slot, target);
            return;
        }

        Arena.Transaction?.BeforeStore(0, slot);
        Bytes[slot] = (byte)(target >> 3);
        Bytes[slot + 1] = (byte)(target >> 11);
        if (target != 0 && _barriers.WatchesRoots)
        {
            Collector.RecordStore(0, slot, target);
        }
    }

    /// <summary>Returns what a temp holds. A temp is a root that is never stored: it is null after an abort or a reboot.</summary>
    /// <param name="index">0 to <see cref="HeapOptions.Temps"/> - 1.</param>
    [Kernel]
    public Ref GetTemp(int index) => Load(index >= 0 && index < _tempCount ? _temps + index + index : throw Misuse.BadTemp(index, _tempCount));

    /// <summary>Stores a reference in a temp, to keep it across an allocation.</summary>
    /// <param name="index">0 to <see cref="HeapOptions.Temps"/> - 1.</param>
    /// <param name="value">An object, or <see cref="Ref.Null"/>.</param>
    [Kernel]
    public void SetTemp(int index, Ref value)
    {
        int slot = index >= 0 && index < _tempCount ? _temps + index + index : throw Misuse.BadTemp(index, _tempCount);
        int target = (int)value == Stamp || value == Ref.Null ? (int)((long)value >> 32) : throw Misuse.BadReference(value);
        if (_barriers.InspectsStores)
        {
            _barriers.KeepTemp(slot, target);
            return;
        }

        Bytes[slot] = (byte)(target >> 3);
        Bytes[slot + 1] = (byte)(target >> 11);
        if (target != 0 && _barriers.WatchesRoots)
        {
            Collector.RecordStore(0, slot, target);
        }
    }

    /// <summary>Returns what a slot of an object holds.</summary>
    /// <param name="holder">The object.</param>
    /// <param name="slot">Which of its slots, from 0.</param>
    /// <exception cref="InvalidOperationException"><paramref name="holder"/> is null or no longer valid; so for every access.</exception>
    /// <exception cref="ArgumentOutOfRangeException">The object has no such slot; so for every index and offset.</exception>
    [Kernel]
    public Ref GetRef(Ref holder, int slot)
    {
        byte[] arena = Bytes;
        int address = (int)holder == Stamp ? (int)((long)holder >> 32) : throw Misuse.BadReference(holder);
        int refs = arena[address];
        slot = slot >= 0 && slot < refs && refs < Header.SmallLimit ? address + slot + slot + Header.SmallBytes : SlotAddress(address, slot);
        address = (arena[slot] << 3) | (arena[slot + 1] << 11);
        if (_barriers.WatchesLoads && (_barriers.IsCompacting || arena[address] == Header.Forwarded))
        {
            address = _barriers.Load(slot);
        }

        return address == 0 ? Ref.Null : (Ref)(((long)address << 32) + Stamp);
    }

    /// <summary>Stores a reference in a slot of an object.</summary>
    /// <param name="holder">The object.</param>
    /// <param name="slot">Which of its slots, from 0.</param>
    /// <param name="value">An object, or <see cref="Ref.Null"/>.</param>
    [Kernel]
    public void SetRef(Ref holder, int slot, Ref value)
    {
        byte[] arena = Bytes;
        int address = (int)holder == Stamp ? (int)((long)holder >> 32) : throw Misuse.BadReference(holder);
        int target = (int)value == Stamp || value == Ref.Null ? (int)((long)value >> 32) : throw Misuse.BadReference(value);
        int refs = arena[address];
        slot = slot >= 0 && slot < refs && refs < Header.SmallLimit ? address + slot + slot + Header.SmallBytes : SlotAddress(address, slot);
        if (_barriers.WatchesStores)
        {
            _barriers.Store(address, slot, target);
            return;
        }

        arena[slot] = (byte)(target >> 3);
        arena[slot + 1] = (byte)(target >> 11);
    }

    /// <summary>Returns how many reference slots an object has.</summary>
    /// <param name="holder">The object.</param>
    [Kernel]
    public int RefCount(Ref holder)
    {
        int address = AddressOf(holder);
        return Bytes[address] < Header.SmallLimit ? Bytes[address] : Arena.Read16(address + 2);
    }

    /// <summary>Returns how many bytes an object has.</summary>
    /// <param name="holder">The object.</param>
    [Kernel]
    public int ByteCount(Ref holder) => Arena.ByteCount(AddressOf(holder));

    /// <summary>Returns one of an object's bytes, 0 to 255.</summary>
    /// <param name="holder">The object.</param>
    /// <param name="offset">Where among its bytes, from 0.</param>
    [Kernel]
    public int GetByte(Ref holder, int offset) => Bytes[ByteAddress(holder, offset, 1, locates: true)];

    /// <summary>Returns two of an object's bytes as a signed little-endian number.</summary>
    /// <param name="holder">The object.</param>
    /// <param name="offset">Where among its bytes, from 0.</param>
    [Kernel]
    public int GetInt16(Ref holder, int offset)
    {
        int address = ByteAddress(holder, offset, 2, locates: true);
        return ((Bytes[address] | (Bytes[address + 1] << 8)) ^ 0x8000) - 0x8000;
    }

    /// <summary>Returns four of an object's bytes as a signed little-endian number.</summary>
    /// <param name="holder">The object.</param>
    /// <param name="offset">Where among its bytes, from 0.</param>
    [Kernel]
    public int GetInt32(Ref holder, int offset) => BitConverter.ToInt32(Bytes, ByteAddress(holder, offset, 4, locates: true));

    /// <summary>Sets one of an object's bytes to the low 8 bits of a number.</summary>
    /// <param name="holder">The object.</param>
    /// <param name="offset">Where among its bytes, from 0.</param>
    /// <param name="value">The number.</param>
    [Kernel]
    public void SetByte(Ref holder, int offset, int value) => SetNumber(holder, offset, value, 1);

    /// <summary>Sets two of an object's bytes to the low 16 bits of a number, little-endian.</summary>
    /// <param name="holder">The object.</param>
    /// <param name="offset">Where among its bytes, from 0.</param>
    /// <param name="value">The number.</param>
    [Kernel]
    public void SetInt16(Ref holder, int offset, int value) => SetNumber(holder, offset, value, 2);

    /// <summary>Sets four of an object's bytes to a number, little-endian.</summary>
    /// <param name="holder">The object.</param>
    /// <param name="offset">Where among its bytes, from 0.</param>
    /// <param name="value">The number.</param>
    [Kernel]
    public void SetInt32(Ref holder, int offset, int value) => SetNumber(holder, offset, value, 4);

    /// <summary>Copies bytes out of an object.</summary>
    /// <param name="holder">The object.</param>
    /// <param name="offset">Where they start among its bytes.</param>
    /// <param name="buffer">Receives them.</param>
    /// <param name="start">Where they start in <paramref name="buffer"/>.</param>
    /// <param name="count">How many.</param>
    [Kernel]
    public void Read(Ref holder, int offset, byte[] buffer, int start, int count)
    {
        CheckBuffer(buffer, start, count);
        Array.Copy(Bytes, ByteAddress(holder, offset, count, locates: true), buffer, start, count);
    }

    /// <summary>Copies bytes into an object.</summary>
    /// <param name="holder">The object.</param>
    /// <param name="offset">Where they start among its bytes.</param>
    /// <param name="buffer">Holds them.</param>
    /// <param name="start">Where they start in <paramref name="buffer"/>.</param>
    /// <param name="count">How many.</param>
    [Kernel]
    public void Write(Ref holder, int offset, byte[] buffer, int start, int count)
    {
        CheckBuffer(buffer, start, count);
        int address = ByteAddress(holder, offset, count, locates: false);
        if (count > 0)
        {
            _barriers.WriteBytes((int)((long)holder >> 32), address, buffer, start, count);
        }
    }

    /// <summary>Where an object's bytes are in <see cref="Bytes"/>, for reading them while the Ref is valid.</summary>
    [Kernel]
    internal int DataAddress(Ref holder)
    {
        if (_barriers.WatchesLoads)
        {
            _barriers.FinishMove();
        }

        return ByteAddress(holder, 0, 0, locates: false);
    }

    [Kernel]
    internal int AddressOf(Ref reference) => (int)reference == Stamp ? (int)((long)reference >> 32) : throw Misuse.BadReference(reference);

    [Kernel]
    internal Ref RefTo(int address) => address == 0 ? Ref.Null : (Ref)(((long)address << 32) + Stamp);

    [Kernel]
    private static void CheckBuffer(byte[] buffer, int start, int count)
    {
        if (buffer == null || (start | count) < 0 || count > buffer.Length - start)
        {
            throw Misuse.BadBuffer(buffer, start, count);
        }
    }

    [Kernel]
    private Ref Load(int slot)
    {
        int address = (Bytes[slot] << 3) | (Bytes[slot + 1] << 11);
        if (_barriers.WatchesLoads && (_barriers.IsCompacting || Bytes[address] == Header.Forwarded))
        {
            address = _barriers.Load(slot);
        }

        return address == 0 ? Ref.Null : (Ref)(((long)address << 32) + Stamp);
    }

    [Kernel]
    private void SetNumber(Ref holder, int offset, int value, int count)
    {
        int address = ByteAddress(holder, offset, count, locates: false);
        if (_barriers.WatchesWrites)
        {
            _barriers.Write((int)((long)holder >> 32), address, value, count);
            return;
        }

        byte[] arena = Bytes;
        arena[address] = (byte)value;
        if (count > 1)
        {
            arena[address + 1] = (byte)(value >> 8);
            if (count > 2)
            {
                arena[address + 2] = (byte)(value >> 16);
                arena[address + 3] = (byte)(value >> 24);
            }
        }
    }

    [Kernel]
    private int SlotAddress(int address, int slot)
    {
        byte[] arena = Bytes;
        int refs = arena[address] == Header.Large ? arena[address + 2] | (arena[address + 3] << 8) : arena[address];

        // Callers have placed every valid slot of a small object themselves.
        return slot >= 0 && slot < refs ? address + Header.LargeBytes + slot + slot : throw Misuse.BadSlot(slot, refs);
    }

    /// <summary>The holder's address plus the offset of some of its bytes; with <paramref name="locates"/>, where they are now.</summary>
    [Kernel]
    private int ByteAddress(Ref holder, int offset, int count, bool locates)
    {
        byte[] arena = Bytes;
        int address = (int)holder == Stamp ? (int)((long)holder >> 32) : throw Misuse.BadReference(holder);
        int refs = arena[address];
        int bytes = refs < Header.SmallLimit ? arena[address + 1] : arena[address + 4] | (arena[address + 5] << 8);
        if (offset < 0 || offset > bytes - count)
        {
            throw Misuse.BadOffset(offset, count, bytes);
        }

        if (refs < Header.SmallLimit)
        {
            return address + Header.SmallBytes + refs + refs + offset;
        }

        address = Arena.SlotsEnd(address) + offset;
        return locates && _barriers.WatchesLoads ? _barriers.Locate(address, count) : address;
    }
}
