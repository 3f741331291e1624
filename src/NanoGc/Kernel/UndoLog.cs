using System;
using NanoGc.Collectors;
using NanoGc.Memory;

namespace NanoGc.Kernel;

/// <summary>
/// The old values of what the open transaction has overwritten. The log is in the arena and its references are
/// roots, so every collector keeps and moves what an abort needs, and a checkpoint can store uncommitted changes
/// together with the means to undo them.
///
/// An entry has two parts. Its holder and old target grow up from the log's start, next to the roots. Its old
/// bytes, offset and count (0 for a slot) grow down from the log's end. Unused bytes are zero.
/// </summary>
[Kernel]
internal sealed class UndoLog(Collector collector, Barriers barriers)
{
    private const int ReferenceBytes = 4;
    private const int PlaceBytes = 4;

    private readonly Arena _arena = collector.Arena;
    private readonly int _start = collector.Arena.Layout.UndoLog;
    private readonly int _end = collector.Arena.Layout.UndoLogEnd;

    private int _dataBytes;

    // How much of each part the store may hold, from a checkpoint. Entries that it never saw cost it no write.
    private int _storedReferenceBytes;
    private int _storedDataBytes;

    public bool IsEmpty => _dataBytes == 0;

    /// <summary>Records a slot's old target, or with a count the bytes at <paramref name="old"/>. Returns false if the log is full.</summary>
    public bool Add(int holder, int offset, int old, int count)
    {
        byte[] bytes = _arena.Bytes;
        int references = _arena.Roots.StoredEnd;
        int place = _end - _dataBytes;
        if (!IsEmpty && IsLastEntry(references, place, holder, offset, count))
        {
            return true;
        }

        place -= PlaceBytes + count;
        if (place < references + ReferenceBytes)
        {
            return false;
        }

        _dataBytes = _end - place;
        _arena.Roots.StoredEnd = references + ReferenceBytes;
        bytes[place] = (byte)offset;
        bytes[place + 1] = (byte)(offset >> 8);
        bytes[place + 2] = (byte)count;
        bytes[place + 3] = (byte)(count >> 8);
        if (count > 0)
        {
            Array.Copy(bytes, old, bytes, place + PlaceBytes, count);
        }

        Keep(references, holder);
        Keep(references + 2, count == 0 ? old : 0);
        return true;
    }

    /// <summary>Undoes every entry, newest first, through the collector's barriers.</summary>
    public void RollBack()
    {
        int place = _end - _dataBytes;
        for (int references = _arena.Roots.StoredEnd - ReferenceBytes; references >= _start; references -= ReferenceBytes)
        {
            int holder = _arena.Follow(references);
            int address = holder + _arena.Read16(place);
            int count = _arena.Read16(place + 2);
            if (count == 0)
            {
                barriers.Restore(holder, address, _arena.Follow(references + 2));
            }
            else
            {
                barriers.RestoreBytes(holder, address, place + PlaceBytes, count);
            }

            place += PlaceBytes + count;
        }

        Clear();
    }

    public void Clear()
    {
        if (!IsEmpty)
        {
            Array.Clear(_arena.Bytes, _start, _arena.Roots.StoredEnd - _start);
            Array.Clear(_arena.Bytes, _end - _dataBytes, _dataBytes);
            _arena.Roots.StoredEnd = _start;
            _dataBytes = 0;
        }
    }

    /// <summary>Marks as changed all that the log holds, and all that the store may still hold of an earlier one.</summary>
    public void TouchForSave(ChangeSet changes)
    {
        int referenceBytes = _arena.Roots.StoredEnd - _start;
        changes.TouchRange(_start, _start + (referenceBytes > _storedReferenceBytes ? referenceBytes : _storedReferenceBytes));
        changes.TouchRange(_end - (_dataBytes > _storedDataBytes ? _dataBytes : _storedDataBytes), _end);
        _storedReferenceBytes = referenceBytes;
        _storedDataBytes = _dataBytes;
    }

    public void Exchange(StateBlock state)
    {
        _dataBytes = state.Exchange(_dataBytes);
        if (state.IsLoading)
        {
            _storedDataBytes = _dataBytes;
            _storedReferenceBytes = _arena.Roots.StoredEnd - _start;
        }
    }

    /// <summary>A loop that keeps rewriting one field needs only its first old value.</summary>
    private bool IsLastEntry(int references, int place, int holder, int offset, int count) =>
        _arena.Read16(place) == offset && _arena.Read16(place + 2) == count && _arena.Follow(references - ReferenceBytes) == holder;

    private void Keep(int slot, int target)
    {
        int value = barriers.IsCompacting ? _arena.ValueFor(slot, target) : target;
        _arena.Bytes[slot] = (byte)(value >> 3);
        _arena.Bytes[slot + 1] = (byte)(value >> 11);
        if (target != 0 && collector.WatchesStores)
        {
            collector.RecordStore(0, slot, target);
        }
    }
}
