using System;
using NanoGc.Kernel;

namespace NanoGc.Memory;

/// <summary>
/// The papers' root node, with a cursor so that it can be scanned a slot at a time. Its slots are the program's
/// roots, the references of the undo log, the temps, each object of <see cref="Held"/>, and the two tables.
/// </summary>
[Kernel]
internal sealed class RootSet
{
    /// <summary>The end of the stored slots. The undo log's references follow the roots, and move it.</summary>
    public int StoredEnd;

    /// <summary>A bitmap of further objects to keep, or null for none. They are not stored.</summary>
    public byte[]? Held;

    /// <summary>A slot's address; from <see cref="TempsEnd"/> on, that plus a position in <see cref="Held"/>; then one in a table.</summary>
    public int Cursor;

    public readonly int Temps;
    public readonly int TempsEnd;
    public readonly RootTable Frames;
    public readonly RootTable Handles;

    private const int Finished = int.MaxValue;

    private readonly Arena _arena;

    public RootSet(Arena arena, int temps)
    {
        _arena = arena;
        StoredEnd = arena.Layout.UndoLog;
        Temps = arena.Layout.Size;
        TempsEnd = Temps + (2 * temps);
        Frames = new RootTable(TempsEnd + (HeapOptions.MaxArenaBytes >> 2));
        Handles = new RootTable(Frames.Start + RootTable.MaxCount);
        Cursor = Finished;
    }

    public bool IsScanned => Cursor == Finished;

    /// <summary>The temps, and one slot through which held objects and entries of tables are shown.</summary>
    public static int BytesAfterArena(int temps) => (2 * temps) + 2;

    public void Restart() => Cursor = _arena.Layout.Roots;

    /// <summary>Returns the address of the slot at the cursor, or 0 when all are scanned.</summary>
    public int Slot()
    {
        int cursor = Cursor;
        if (cursor < StoredEnd)
        {
            return cursor;
        }

        if (cursor < Temps)
        {
            Cursor = cursor = Temps;
        }

        if (cursor < TempsEnd)
        {
            return cursor;
        }

        int word = cursor - TempsEnd;
        if (Held == null || word >> 3 >= Held.Length)
        {
            return TableSlot();
        }

        int ahead = Held[word >> 3] >> (word & 7);
        if (ahead == 0)
        {
            Cursor = TempsEnd + (word | 7);
        }

        Store(TempsEnd, (ahead & 1) != 0 ? word << 3 : 0);
        return TempsEnd;
    }

    /// <summary>Steps past the slot that <see cref="Slot"/> returned.</summary>
    public void Advance() => Cursor += Cursor < TempsEnd ? 2 : 1;

    /// <summary>Returns what the slot at the cursor holds, in words, and steps past it; -1 when all are scanned.</summary>
    public int Take()
    {
        int slot = Cursor;
        if (slot >= StoredEnd && (slot < Temps || slot >= TempsEnd))
        {
            slot = Slot();
            if (slot == 0)
            {
                return -1;
            }
        }

        Cursor += slot < TempsEnd ? 2 : 1;
        return _arena.Bytes[slot] | (_arena.Bytes[slot + 1] << 8);
    }

    /// <summary>Writes any slot of the root node, stored or not.</summary>
    public void Store(int slot, int target)
    {
        byte[] bytes = _arena.Bytes;
        bytes[slot] = (byte)(target >> 3);
        bytes[slot + 1] = (byte)(target >> 11);
        if (slot < Temps)
        {
            _arena.Changes?.Touch(slot);
        }
        else if (slot == TempsEnd && Cursor >= Frames.Start)
        {
            RootTable table = Cursor < Handles.Start ? Frames : Handles;
            table.Slots[Cursor - table.Start] = target;
        }
    }

    /// <summary>Whether any root that is not stored may name an object.</summary>
    public bool HasTemporaries()
    {
        bool hasAny = HasEntries(Frames) || HasEntries(Handles);
        for (int slot = Temps; slot < TempsEnd && !hasAny; slot += 2)
        {
            hasAny = _arena.Target(slot) != 0;
        }

        return hasAny;
    }

    public void ClearTemporaries()
    {
        Array.Clear(_arena.Bytes, Temps, TempsEnd - Temps);
        Array.Clear(Frames.Slots, 0, Frames.Count);
        Array.Clear(Handles.Slots, 0, Handles.Count);
    }

    public void Exchange(StateBlock state)
    {
        StoredEnd = _arena.Layout.UndoLog + state.Exchange(StoredEnd - _arena.Layout.UndoLog);

        // Temps, held objects and tables do not outlive the power, so a cursor among them is stored as finished.
        int stored = state.Exchange(Cursor < Temps ? Cursor : 0);
        if (state.IsLoading)
        {
            Cursor = stored == 0 ? Finished : stored;
        }
    }

    private static bool HasEntries(RootTable table)
    {
        int index = 0;
        while (index < table.Count && table.Slots[index] == 0)
        {
            index++;
        }

        return index < table.Count;
    }

    private int TableSlot()
    {
        int cursor = Cursor > Frames.Start ? Cursor : Frames.Start;
        if (cursor >= Frames.Start + Frames.Count && cursor < Handles.Start)
        {
            cursor = Handles.Start;
        }

        if (cursor >= Handles.Start + Handles.Count)
        {
            Cursor = Finished;
            return 0;
        }

        Cursor = cursor;
        RootTable table = cursor < Handles.Start ? Frames : Handles;
        Store(TempsEnd, table.Slots[cursor - table.Start]);
        return TempsEnd;
    }
}
