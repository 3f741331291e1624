using System;
using System.Diagnostics;
using NanoGc.Card.Api;
using NanoGc.Memory;

namespace NanoGc.Card.Memory;

/// <summary>Makes, reads and writes arrays, persistent and transient. An element's address is an index into <see cref="Data"/>.</summary>
internal sealed class JavaArrays(CardHeap memory, TransientMemory transient, Journal journal, Firewall firewall, JavaObjects objects)
{
    private readonly Heap _heap = memory.Heap;
    private readonly byte[] _arena = memory.Heap.Bytes;
    private readonly byte[] _ram = transient.Ram;
    private readonly byte[] _chunk = new byte[64];

    /// <summary>The arena or the RAM: whichever holds the array that was located last.</summary>
    public byte[] Data = transient.Ram;

    public long New(int kind, int length) => New(kind, length, ClassId.Object, firewall.Owner);

    public long New(int kind, int length, int elementClass, int owner)
    {
        if (length < 0)
        {
            throw JavaException.Of(ClassId.NegativeArraySizeException);
        }

        int type = kind & Layout.TypeMask;
        Ref created;
        if ((kind & Layout.Transient) != 0)
        {
            if ((kind & Layout.ClearOnDeselect) != 0 && !firewall.IsCurrentContext(firewall.Selected))
            {
                throw JavaException.System(SystemReason.IllegalTransient);
            }

            int place = transient.FindPlace(type, length);
            created = place >= 0 ? objects.Allocate(kind, owner, 0, Layout.LongHeader) : throw JavaException.System(SystemReason.NoTransientSpace);
            transient.Claim(kind, owner, place, length);
            memory.Set16(created, Layout.PlaceAt, place);
        }
        else
        {
            created = type == Layout.References
                ? objects.Allocate(kind, owner, length, Layout.LongHeader)
                : objects.Allocate(kind, owner, 0, Layout.Header + (length << Layout.Scale(type)));
        }

        memory.Set16(created, Layout.LengthAt, length);
        if (type == Layout.References)
        {
            memory.Set16(created, Layout.ElementClassAt, elementClass);
        }

        return (long)created;
    }

    public int LengthOf(long array) => (objects.KindOf(array) & Layout.TypeMask) != Layout.Instance
        ? memory.GetU16((Ref)array, Layout.LengthAt)
        : throw WrongType();

    /// <summary>Locates one element for the running applet. In an array of references the result is a slot, or a temp if transient.</summary>
    [Kernel]
    public int Element(long array, int index, int type)
    {
        // The interpreter's commonest call, so the heap's DataAddress is written out.
        byte[] arena = _arena;
        int at = array > WordStack.MaxNumber ? (int)(array >> 32) : throw JavaObjects.NotAnObject(array);
        at += arena[at] < Header.SmallLimit ? Header.SmallBytes + (2 * arena[at]) : Header.LargeBytes + (arena[at + 2] << 1) + (arena[at + 3] << 9);
        int kind = arena[at];
        if ((kind & Layout.Shared) == 0 && (arena[at + Layout.OwnerAt] != firewall.Owner || (kind >= Layout.ClearOnDeselect && firewall.Owner != firewall.Selected)))
        {
            firewall.CheckUse(kind, arena[at + Layout.OwnerAt]);
        }

        if ((kind & Layout.TypeMask) != type && (type != Layout.Bytes || (kind & Layout.TypeMask) != Layout.Booleans))
        {
            throw WrongType();
        }

        if (index < 0 || index >= ((arena[at + Layout.LengthAt] << 8) | arena[at + Layout.LengthAt + 1]))
        {
            throw JavaException.Of(ClassId.ArrayIndexOutOfBoundsException);
        }

        int offset = type == Layout.References ? index : index << (type - Layout.Bytes);
        if ((kind & Layout.Transient) != 0)
        {
            Data = _ram;
            return ((arena[at + Layout.PlaceAt] << 8) | arena[at + Layout.PlaceAt + 1]) + offset;
        }

        Data = arena;
        return type == Layout.References ? index : at + Layout.Header + offset;
    }

    [Kernel]
    public void SetNumber(long array, int index, int type, int value)
    {
        int at = Element(array, index, type);
        int scale = type - Layout.Bytes;
        if (Data == _arena)
        {
            objects.SetNumber(array, Layout.Header + (index << scale), 1 << scale, value);
            memory.Wrote(WriteKind.Element);
        }
        else if (type == Layout.Bytes)
        {
            NoteRam(Use.Write, at, 1);
            _ram[at] = (byte)value;
        }
        else if (type == Layout.Shorts)
        {
            Bytes.Put16(_ram, at, value);
        }
        else
        {
            Bytes.Put32(_ram, at, value);
        }
    }

    [Kernel]
    public long GetReference(long array, int index)
    {
        int at = Element(array, index, Layout.References);
        return (long)(Data == _arena ? _heap.GetRef((Ref)array, at) : _heap.GetTemp(Temps.FirstTransient + at));
    }

    public void SetReference(long array, int index, long value)
    {
        int at = Element(array, index, Layout.References);
        objects.CheckStorable(value);
        if (value != 0 && !objects.IsInstance(value, memory.GetU16((Ref)array, Layout.ElementClassAt)))
        {
            throw JavaException.Of(ClassId.ArrayStoreException);
        }

        if (Data == _arena)
        {
            objects.SetReference(array, at, value);
            memory.Wrote(WriteKind.Element);
        }
        else
        {
            _heap.SetTemp(Temps.FirstTransient + at, (Ref)value);
        }
    }

    /// <summary>Locates part of a byte array that the running applet has passed to the API.</summary>
    public int Range(long array, int offset, int count)
    {
        objects.CheckUse(array);
        int at = Locate(array, offset, count);
        NoteRam(Use.Read, at, count);
        return at;
    }

    /// <summary>Locates part of a byte array that only the API can see, such as a key's value.</summary>
    public int Locate(long array, int offset, int count)
    {
        int at = objects.AddressOf(array);
        if ((_arena[at] & Layout.TypeMask) != Layout.Bytes)
        {
            throw WrongType();
        }

        if (offset < 0 || count < 0 || offset + count > Bytes.U16(_arena, at + Layout.LengthAt))
        {
            throw JavaException.Of(ClassId.ArrayIndexOutOfBoundsException);
        }

        bool isTransient = (_arena[at] & Layout.Transient) != 0;
        Data = isTransient ? _ram : _arena;
        return (isTransient ? Bytes.U16(_arena, at + Layout.PlaceAt) : at + Layout.Header) + offset;
    }

    /// <summary>Writes into a byte array in one step, as part of any open transaction. The source may overlap it.</summary>
    public void Write(long array, int offset, byte[] source, int start, int count, WriteKind kind)
    {
        if (Put(array, offset, source, start, count))
        {
            memory.Wrote(kind);
        }
    }

    /// <summary>Like <see cref="Write"/>, but only part of a step that the caller ends. Returns whether anything persistent changed.</summary>
    public bool Put(long array, int offset, byte[] source, int start, int count)
    {
        int at = Locate(array, offset, count);
        NoteRam(Use.Write, at, count);
        if (Data == _ram)
        {
            Array.Copy(source, start, _ram, at, count);
            return false;
        }

        journal.SaveBytes((Ref)array, Layout.Header + offset, count);
        CopyIn(array, offset, source, start, count, source == _arena && start < at, oneByOne: false);
        return count > 0;
    }

    /// <summary>Writes into a byte array outside any transaction. A tear can stop it after any byte.</summary>
    public void WriteNonAtomic(long array, int offset, byte[] source, int start, int count)
    {
        int at = Locate(array, offset, count);
        NoteRam(Use.Write, at, count);
        if (Data == _ram)
        {
            Array.Copy(source, start, _ram, at, count);
        }
        else
        {
            CopyIn(array, offset, source, start, count, source == _arena && start < at && at < start + count, memory.WritesThrough);
        }
    }

    public void Fill(long array, int offset, int count, int value, bool isAtomic)
    {
        int at = Locate(array, offset, count);
        NoteRam(Use.Write, at, count);
        bool isPersistent = Data == _arena;
        if (isPersistent && isAtomic)
        {
            journal.SaveBytes((Ref)array, Layout.Header + offset, count);
        }

        int step = isPersistent && !isAtomic && memory.WritesThrough ? 1 : _chunk.Length;
        _chunk[0] = (byte)value;
        for (int filled = 1; filled < step; filled *= 2)
        {
            Array.Copy(_chunk, 0, _chunk, filled, filled);
        }

        for (int done = 0; done < count; done += step)
        {
            int size = Bytes.Min(step, count - done);
            if (!isPersistent)
            {
                Array.Copy(_chunk, 0, _ram, at + done, size);
                continue;
            }

            _heap.Write((Ref)array, Layout.Header + offset + done, _chunk, 0, size);
            if (!isAtomic || done + size == count)
            {
                memory.Wrote(isAtomic ? WriteKind.AtomicCopy : WriteKind.NonAtomicByte);
            }
        }
    }

    /// <summary>Notes a use of the array that was located last, if it is the APDU buffer.</summary>
    [Conditional("NET")]
    public void NoteRam(Use use, int at, int count)
    {
        if (at < RuntimeObjects.BufferBytes && Data == _ram)
        {
            memory.Note(use, at, count);
        }
    }

    /// <summary>Notes an atomic write that the applet has asked for, if the array is persistent.</summary>
    [Conditional("NET")]
    public void NoteAtomic(long array, int offset, int count)
    {
        byte[] located = Data;
        objects.CheckUse(array);
        Locate(array, offset, count);
        if (Data == _arena)
        {
            memory.Note(Use.AtomicCopy, offset, count);
        }

        Data = located;
    }

    private static CardFault WrongType() => CardFault.BadBytecode("it used an object as an array of another type");

    // Through a buffer, because the heap may write a moving object twice, and the first would change an overlapping source.
    private void CopyIn(long array, int offset, byte[] source, int start, int count, bool backwards, bool oneByOne)
    {
        for (int done = 0; done < count;)
        {
            int size = oneByOne ? 1 : Bytes.Min(_chunk.Length, count - done);
            int from = backwards ? count - done - size : done;
            Array.Copy(source, start + from, _chunk, 0, size);
            _heap.Write((Ref)array, Layout.Header + offset + from, _chunk, 0, size);
            done += size;
            if (oneByOne)
            {
                memory.Wrote(WriteKind.NonAtomicByte);
            }
        }
    }
}
