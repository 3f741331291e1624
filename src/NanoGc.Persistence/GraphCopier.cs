using System;
using NanoGc.Memory;

namespace NanoGc.Persistence;

/// <summary>
/// Copies all that an idle heap's roots lead to into an empty heap that does not collect. It needs no memory of its
/// own, because it ruins the old heap: each copied object there names its copy, and the next whose slots are still to do.
/// </summary>
internal sealed class GraphCopier(Heap from, Heap to)
{
    private const int Copy = 2;
    private const int NextPending = 4;

    private int _pending;
    private bool _isFull;

    /// <summary>Returns false if the objects do not fit.</summary>
    public bool TryCopy()
    {
        for (int root = 0; root < Heap.RootCount; root++)
        {
            to.SetRoot(root, to.RefTo(CopyOf(from.Arena.Target(from.Arena.Layout.Roots + root + root))));
        }

        Arena arena = to.Arena;
        while (_pending != 0 && !_isFull)
        {
            int copy = from.Arena.Target(_pending + Copy);
            _pending = from.Arena.Target(_pending + NextPending);
            for (int slot = arena.FirstSlot(copy), end = arena.SlotsEnd(copy); slot < end; slot += 2)
            {
                arena.Write16(slot, CopyOf(arena.Target(slot)) >> 3);
            }
        }

        return !_isFull;
    }

    private int CopyOf(int address)
    {
        Arena old = from.Arena;
        if (address == 0 || old.Bytes[address] == Header.Forwarded)
        {
            return old.Resolve(address);
        }

        int slots = old.FirstSlot(address);
        int slotBytes = old.SlotsEnd(address) - slots;
        int bytes = old.ByteCount(address);
        Ref placed = to.TryAllocate(slotBytes >> 1, bytes);
        if (placed == Ref.Null)
        {
            _isFull = true;
            return 0;
        }

        int copy = to.AddressOf(placed);
        Array.Copy(old.Bytes, slots, to.Bytes, to.Arena.FirstSlot(copy), slotBytes + bytes);
        old.Bytes[address] = Header.Forwarded;
        old.Write16(address + Copy, copy >> 3);
        old.Write16(address + NextPending, _pending >> 3);
        _pending = address;
        return copy;
    }
}
