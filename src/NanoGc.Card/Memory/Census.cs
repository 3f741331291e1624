using System;

namespace NanoGc.Card.Memory;

internal interface IObjectVisitor
{
    /// <summary>Hears of each reachable object once. It must not allocate in the heap.</summary>
    void Visit(Ref found, int kind);
}

/// <summary>
/// One walk over what the card can reach, changing nothing. It takes time in proportion to the live objects, so it runs
/// only at power-up, at DELETE, and when an applet asks for RAM that garbage may hold.
/// </summary>
internal sealed class Census(CardHeap memory, WordStack stack)
{
    private readonly Heap _heap = memory.Heap;

    // One bit for each eight bytes of the arena: no two objects' data start within the same eight.
    private readonly byte[] _seen = new byte[(memory.Heap.Bytes.Length >> 6) + 1];
    private long[] _pending = new long[32];
    private int _pendingCount;

    /// <summary>How many objects it has reached.</summary>
    public int Count { get; private set; }

    /// <summary>Returns the arena bytes that the reachable objects take.</summary>
    public int Visit(IObjectVisitor? visitor)
    {
        for (int root = 0; root <= Roots.Algorithms; root++)
        {
            Add(_heap.GetRoot(root));
        }

        // The elements of a transient array count only if the array is reached.
        stack.Park(_heap);
        AddTemps(0, Temps.FirstTransient);
        AddTemps(Temps.FirstStack, Temps.Count - Temps.FirstStack);
        stack.Resume(_heap);

        int bytes = 0;
        while (_pendingCount > 0)
        {
            var found = (Ref)_pending[--_pendingCount];
            int kind = _heap.GetByte(found, 0);
            int references = _heap.RefCount(found);
            for (int slot = 0; slot < references; slot++)
            {
                Add(_heap.GetRef(found, slot));
            }

            if ((kind & Layout.Transient) != 0 && (kind & Layout.TypeMask) == Layout.References)
            {
                AddTemps(Temps.FirstTransient + memory.GetU16(found, Layout.PlaceAt), memory.GetU16(found, Layout.LengthAt));
            }

            bytes += Heap.SizeOf(references, _heap.ByteCount(found));
            Count++;
            visitor?.Visit(found, kind);
        }

        memory.UnchargedSteps += Temps.Count + bytes;
        return bytes;
    }

    private void AddTemps(int first, int count)
    {
        for (int i = 0; i < count; i++)
        {
            Add(_heap.GetTemp(first + i));
        }
    }

    private void Add(Ref found)
    {
        if (found == Ref.Null)
        {
            return;
        }

        int bit = _heap.DataAddress(found) >> 3;
        if ((_seen[bit >> 3] & (1 << (bit & 7))) != 0)
        {
            return;
        }

        _seen[bit >> 3] |= (byte)(1 << (bit & 7));
        if (_pendingCount == _pending.Length)
        {
            long[] larger = new long[2 * _pending.Length];
            Array.Copy(_pending, larger, _pendingCount);
            _pending = larger;
        }

        _pending[_pendingCount++] = (long)found;
    }
}
