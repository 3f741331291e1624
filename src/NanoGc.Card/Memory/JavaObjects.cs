using NanoGc.Card.Api;
using NanoGc.Card.Loading;
using NanoGc.Memory;

namespace NanoGc.Card.Memory;

/// <summary>Makes instances, and reads and writes their fields and the static ones, under the firewall and the journal.</summary>
internal sealed class JavaObjects(CardHeap memory, Journal journal, Firewall firewall, ClassTable classes)
{
    private readonly Heap _heap = memory.Heap;
    private readonly byte[] _arena = memory.Heap.Bytes;

    /// <summary>Where an object's header is in the arena. Throws for null, and for a number used as a reference.</summary>
    public int AddressOf(long word) => word > WordStack.MaxNumber ? _heap.DataAddress((Ref)word) : throw NotAnObject(word);

    public static System.Exception NotAnObject(long word) =>
        word == 0 ? JavaException.Of(ClassId.NullPointerException) : CardFault.BadBytecode("it used a number as a reference");

    public int KindOf(long word) => _arena[AddressOf(word)];

    public int OwnerOf(long word) => _arena[AddressOf(word) + Layout.OwnerAt];

    /// <summary>An instance's class. For an array it is Object, whose methods are the only ones that an array has.</summary>
    public CardClass ClassOf(long word)
    {
        int at = AddressOf(word);
        return classes.Get((_arena[at] & Layout.TypeMask) == Layout.Instance ? Bytes.U16(_arena, at + Layout.ClassAt) : ClassId.Object);
    }

    public bool IsInstance(long word, int classId) => ClassOf(word).IsA(classes.Get(classId));

    public void CheckUse(long word)
    {
        int at = AddressOf(word);
        firewall.CheckUse(_arena[at], _arena[at + Layout.OwnerAt]);
    }

    public long New(int classId) => New(classes.Get(classId), Layout.Instance, firewall.Owner);

    public long New(CardClass type, int kind, int owner)
    {
        Ref created = Allocate(kind, owner, type.References, type.Bytes);
        memory.Set16(created, Layout.ClassAt, type.Id);
        return (long)created;
    }

    public Ref Allocate(int kind, int owner, int references, int bytes)
    {
        Ref created = memory.TryAllocate(kind, owner, references, bytes);
        if (created == Ref.Null)
        {
            throw JavaException.System(SystemReason.NoResource);
        }

        journal.NoteCreated(created);
        return created;
    }

    /// <summary>The address of an instance whose fields, declared in this class, the running applet may use.</summary>
    [Kernel]
    public int OpenInstance(long word, int classId)
    {
        // AddressOf, written out for small objects: each call costs nanoCLR as much as the rest of the method.
        byte[] arena = _arena;
        int at = word > WordStack.MaxNumber ? (int)(word >> 32) : throw NotAnObject(word);
        at = arena[at] < Header.SmallLimit ? at + Header.SmallBytes + (2 * arena[at]) : _heap.DataAddress((Ref)word);
        if (arena[at + Layout.OwnerAt] != firewall.Owner && !firewall.IsCurrentContext(arena[at + Layout.OwnerAt]))
        {
            throw JavaException.Of(ClassId.SecurityException);
        }

        bool isExact = arena[at] == Layout.Instance && ((arena[at + Layout.ClassAt] << 8) | arena[at + Layout.ClassAt + 1]) == classId;
        return isExact || IsInstance(word, classId) ? at : throw CardFault.BadBytecode("it used a field of another class");
    }

    public long GetReference(long word, int slot) => (long)_heap.GetRef((Ref)word, slot);

    public int GetByte(long word, int offset) => (sbyte)_arena[AddressOf(word) + offset];

    public int GetShort(long word, int offset) => Bytes.S16(_arena, AddressOf(word) + offset);

    /// <summary>Writes a number of 1, 2 or 4 bytes, as part of any open transaction.</summary>
    public void SetNumber(long word, int offset, int size, int value)
    {
        var target = (Ref)word;
        journal.SaveBytes(target, offset, size);
        if (size == 1)
        {
            _heap.SetByte(target, offset, value & 0xFF);
            return;
        }

        if (size == 4)
        {
            memory.Set16(target, offset, value >> 16);
            offset += 2;
        }

        memory.Set16(target, offset, value);
    }

    public void SetReference(long word, int slot, long value)
    {
        CheckStorable(value);
        journal.SaveReference((Ref)word, slot);
        _heap.SetRef((Ref)word, slot, (Ref)value);
    }

    public void CheckStorable(long value)
    {
        if (value != 0 && (KindOf(value) & Layout.Temporary) != 0)
        {
            throw JavaException.Of(ClassId.SecurityException);
        }
    }

    /// <summary>Whether a non-null value is of a class, or, where <paramref name="type"/> is an array's, an array of it.</summary>
    public bool IsOfType(long word, int type, int classId)
    {
        if (type == Layout.Instance)
        {
            return IsInstance(word, classId);
        }

        return (KindOf(word) & Layout.TypeMask) == type
            && (type != Layout.References || classes.Get(memory.GetU16((Ref)word, Layout.ElementClassAt)).IsA(classes.Get(classId)));
    }
}
