using System;

namespace NanoGc.Card.Memory;

/// <summary>
/// The elements of transient arrays, which never reach the store: numbers in a byte array, references in heap temps.
/// The array's object in the arena says where they are, so what is in use is known by finding those objects.
/// </summary>
internal sealed class TransientMemory(CardHeap memory, WordStack stack, Channels channels, int size) : IObjectVisitor
{
    private readonly Heap _heap = memory.Heap;
    private readonly Extents _numbers = new(size);
    private readonly Extents _references = new(Temps.TransientCount);
    private bool _mayHoldGarbage;

    /// <summary>The bytes of RAM that arrays take.</summary>
    public Extents Numbers => _numbers;

    /// <summary>The elements that arrays of references take.</summary>
    public Extents References => _references;

    /// <summary>All the RAM that has been given to arrays since power-up.</summary>
    public long ClaimedBytes { get; private set; }

    public byte[] Ram { get; } = new byte[size];

    /// <summary>The largest byte array that can be made.</summary>
    public int Available()
    {
        if (_mayHoldGarbage)
        {
            Survey();
        }

        return _numbers.LargestGap();
    }

    /// <summary>Notes that objects were deleted, so that their RAM is looked for when it is next wanted.</summary>
    public void NoteDeletion()
    {
        _mayHoldGarbage = true;
        if (!memory.CollectsAutomatically)
        {
            // Now, because the walk over garbage cannot be made while an applet runs.
            Survey();
        }
    }

    /// <summary>Returns a place for an array's elements, or -1. It is taken only by <see cref="Claim"/>.</summary>
    public int FindPlace(int type, int length)
    {
        int place = SpaceOf(type).FindGap(SizeOf(type, length));
        if (place < 0 && (_mayHoldGarbage || memory.CollectsAutomatically))
        {
            Survey();
            place = SpaceOf(type).FindGap(SizeOf(type, length));
        }

        return place;
    }

    public void Claim(int kind, int owner, int place, int length)
    {
        int type = kind & Layout.TypeMask;
        SpaceOf(type).Add(place, SizeOf(type, length), kind | (owner << 8));
        ClaimedBytes += type == Layout.References ? 0 : SizeOf(type, length);
        Zero(type, place, SizeOf(type, length));
    }

    public void ClearAll()
    {
        Clear(_numbers, all: true);
        Clear(_references, all: true);
    }

    /// <summary>Clears the CLEAR_ON_DESELECT arrays of the packages that no other channel has selected.</summary>
    public void ClearDeselected()
    {
        Clear(_numbers, all: false);
        Clear(_references, all: false);
    }

    /// <summary>Works out afresh what is in use, from the arrays that can still be reached; or, without automatic collection, that have not been deleted.</summary>
    public void Survey()
    {
        _numbers.Clear();
        _references.Clear();
        new Census(memory, stack).Visit(this);
        _mayHoldGarbage = false;
        if (!memory.CollectsAutomatically)
        {
            VisitGarbage();
        }

        // What a dead array referred to must not stay alive.
        int free = 0;
        for (int i = 0; i <= _references.Count; i++)
        {
            int end = i < _references.Count ? _references.Start(i) : Temps.TransientCount;
            Zero(Layout.References, free, end - free);
            free = i < _references.Count ? end + _references.Size(i) : end;
        }
    }

    public void Visit(Ref found, int kind)
    {
        if ((kind & Layout.Transient) != 0)
        {
            int type = kind & Layout.TypeMask;
            int place = memory.GetU16(found, Layout.PlaceAt);
            int count = SizeOf(type, memory.GetU16(found, Layout.LengthAt));
            if (memory.CollectsAutomatically || SpaceOf(type).IsFree(place, count))
            {
                SpaceOf(type).Add(place, count, kind | (_heap.GetByte(found, Layout.OwnerAt) << 8));
            }
        }
    }

    public static int SizeOf(int type, int length) => type == Layout.References ? length : length << Layout.Scale(type);

    private Extents SpaceOf(int type) => type == Layout.References ? _references : _numbers;

    // After the reachable arrays, because a run that collected automatically may have given a dropped one's place away.
    private void VisitGarbage()
    {
        _heap.ReleaseBuffer();
        for (int address = 0; (address = _heap.Collector.NextObject(address)) != 0;)
        {
            Ref found = _heap.RefTo(address);
            Visit(found, _heap.GetByte(found, 0));
        }
    }

    private void Clear(Extents space, bool all)
    {
        for (int i = 0; i < space.Count; i++)
        {
            if (all || ((space.Kind(i) & Layout.ClearOnDeselect) != 0 && !channels.IsContextActiveElsewhere((space.Kind(i) >> 8) & 0xFF)))
            {
                Zero(space.Kind(i) & Layout.TypeMask, space.Start(i), space.Size(i));
            }
        }
    }

    private void Zero(int type, int place, int count)
    {
        if (type == Layout.References)
        {
            for (int i = 0; i < count; i++)
            {
                _heap.SetTemp(Temps.FirstTransient + place + i, Ref.Null);
            }
        }
        else if (count > 0)
        {
            Array.Clear(Ram, place, count);
        }
    }
}
