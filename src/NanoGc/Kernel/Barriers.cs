using System;
using System.ComponentModel;
using NanoGc.Collectors;
using NanoGc.Memory;

namespace NanoGc.Kernel;

/// <summary>
/// What must happen around the program's reads and writes, for the collector and the transaction. While a flag is off,
/// its kind of access may go straight to the arena's bytes. It is public for rewritten code alone, and checks nothing.
/// The address of a slot or a byte is its holder's plus its offset, wherever a compaction has it just now.
/// </summary>
[Kernel]
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Barriers
{
#pragma warning disable CA1051 // On the interpreter a property is a call.
    /// <summary>Whether reads need <see cref="Load"/>, <see cref="Fetch"/> and, in an object with a large header, <see cref="Locate"/>.</summary>
    public bool WatchesLoads;

    /// <summary>Whether storing in a slot needs <see cref="Store"/>.</summary>
    public bool WatchesStores;

    /// <summary>Whether writing bytes needs <see cref="Write"/> or <see cref="WriteBytes"/>.</summary>
    public bool WatchesWrites;

    /// <summary>Whether storing in a temp or a table needs <see cref="Keep"/>.</summary>
    public bool WatchesRoots;
#pragma warning restore CA1051

    /// <summary>Whether no reference has changed since a full cycle began, so that there is no garbage that it misses.</summary>
    internal bool IsQuiet;

    /// <summary>Whether the transaction had changes as that cycle began, and so may be all that keeps some objects.</summary>
    internal bool TransactionMayKeepGarbage;

    /// <summary>Whether slots may hold names, and an object may be half moved.</summary>
    internal bool IsCompacting;

    /// <summary>Whether a store needs more than the transaction's and the collector's barriers.</summary>
    internal bool InspectsStores;

    private readonly Arena _arena;
    private readonly byte[] _bytes;
    private readonly Collector _collector;
    private readonly Relocation _relocation;

    // A table drops its last entries with no store.
    private int _quietFrames;
    private int _quietHandles;

    internal Barriers(Collector collector)
    {
        _collector = collector;
        _arena = collector.Arena;
        _bytes = _arena.Bytes;
        _relocation = _arena.Relocation;
    }

    /// <summary>Whether <see cref="IsQuiet"/> holds for the tables too.</summary>
    internal bool HasSameRoots => IsQuiet && _arena.Roots.Frames.Count == _quietFrames && _arena.Roots.Handles.Count == _quietHandles;

    /// <summary>Returns the address of the object that a slot names, or 0.</summary>
    /// <param name="slot">The slot's address.</param>
    public int Load(int slot)
    {
        if (IsCompacting)
        {
            return _arena.Follow(_relocation.Find(slot));
        }

        byte[] bytes = _bytes;
        int target = (bytes[slot] << 3) | (bytes[slot + 1] << 11);
        return target != 0 && bytes[target] == Header.Forwarded ? (bytes[target + 2] << 3) | (bytes[target + 3] << 11) : target;
    }

    /// <summary>Returns where some bytes of an object are. That lasts until the next call here that is for the same object.</summary>
    /// <param name="address">The address of the first.</param>
    /// <param name="count">How many.</param>
    public int Locate(int address, int count) => _relocation.Locate(address, count);

    /// <summary>Puts a half-moved object in one piece, so that no access needs <see cref="Locate"/> until the collector next runs.</summary>
    public void FinishMove() => _relocation.FinishMove();

    /// <summary>Stores a reference in a slot of an object, or in a root.</summary>
    /// <param name="holder">The object, or 0 for a root.</param>
    /// <param name="slot">The slot's address.</param>
    /// <param name="target">An object, or 0.</param>
    public void Store(int holder, int slot, int target)
    {
        _arena.Transaction?.BeforeStore(holder, slot);
        if (InspectsStores)
        {
            Restore(holder, slot, target);
            return;
        }

        // Restore's usual case, in line: every store of a persistent heap comes here.
        _bytes[slot] = (byte)(target >> 3);
        _bytes[slot + 1] = (byte)(target >> 11);
        Collector collector = _collector;
        if (collector.WatchesStores && target != 0)
        {
            collector.RecordStore(holder, slot, target);
        }

        if (collector.WatchesWrites)
        {
            collector.RecordWrite(holder, slot, 2);
        }
    }

    /// <summary>Writes the low bytes of a number into an object, little-endian.</summary>
    /// <param name="holder">The object.</param>
    /// <param name="address">The address of the first byte.</param>
    /// <param name="value">The number.</param>
    /// <param name="count">1, 2 or 4.</param>
    public void Write(int holder, int address, int value, int count)
    {
        int at = IsCompacting ? _relocation.Locate(address, count) : address;
        _arena.Transaction?.BeforeWrite(holder, address - holder, at, count);
        byte[] bytes = _bytes;
        bytes[at] = (byte)value;
        if (count > 1)
        {
            bytes[at + 1] = (byte)(value >> 8);
            if (count > 2)
            {
                bytes[at + 2] = (byte)(value >> 16);
                bytes[at + 3] = (byte)(value >> 24);
            }
        }

        if (_collector.WatchesWrites)
        {
            _collector.RecordWrite(holder, at, count);
        }
    }

    /// <summary>Copies bytes into an object.</summary>
    /// <param name="holder">The object.</param>
    /// <param name="address">The address of the first byte.</param>
    /// <param name="buffer">Holds them.</param>
    /// <param name="start">Where they start in <paramref name="buffer"/>.</param>
    /// <param name="count">How many; at least 1.</param>
    public void WriteBytes(int holder, int address, byte[] buffer, int start, int count)
    {
        int at = IsCompacting ? _relocation.Locate(address, count) : address;
        _arena.Transaction?.BeforeWrite(holder, address - holder, at, count);
        Array.Copy(buffer, start, _bytes, at, count);
        if (_collector.WatchesWrites)
        {
            _collector.RecordWrite(holder, at, count);
        }
    }

    /// <summary>Returns the address of the object that an entry of a table names, or 0.</summary>
    /// <param name="table">One of the heap's two.</param>
    /// <param name="index">The entry.</param>
    public int Fetch(RootTable table, int index) =>
        IsCompacting && table.Start + index >= _arena.Roots.Cursor ? _relocation.AddressOf(table.Slots[index]) : _arena.Resolve(table.Slots[index]);

    /// <summary>Stores a reference in an entry of a table.</summary>
    /// <param name="table">One of the heap's two.</param>
    /// <param name="index">The entry.</param>
    /// <param name="target">An object, or 0.</param>
    public void Keep(RootTable table, int index, int target)
    {
        int value = IsCompacting && table.Start + index >= _arena.Roots.Cursor ? _relocation.NameOf(target) : target;
        if (IsQuiet && table.Slots[index] != value)
        {
            EndQuiet();
        }

        table.Slots[index] = value;
        if (_collector.WatchesStores && target != 0)
        {
            _collector.RecordStore(0, 0, target);
        }
    }

    /// <summary>Stores a reference in a temp.</summary>
    internal void KeepTemp(int slot, int target)
    {
        if (IsQuiet && _arena.Follow(slot) != target)
        {
            EndQuiet();
        }

        int value = IsCompacting ? _arena.ValueFor(slot, target) : target;
        _bytes[slot] = (byte)(value >> 3);
        _bytes[slot + 1] = (byte)(value >> 11);
        if (_collector.WatchesStores && target != 0)
        {
            _collector.RecordStore(0, slot, target);
        }
    }

    /// <summary>Writes a slot and runs the collector's barriers, with no undo record.</summary>
    internal void Restore(int holder, int slot, int target)
    {
        slot = _relocation.Find(slot);
        if (IsQuiet && _arena.Follow(slot) != target)
        {
            EndQuiet();
        }

        _arena.Write16(slot, _arena.ValueFor(slot, target) >> 3);
        if (_collector.WatchesStores && target != 0)
        {
            _collector.RecordStore(holder, slot, target);
        }

        if (_collector.WatchesWrites)
        {
            _collector.RecordWrite(holder, slot, 2);
        }
    }

    /// <summary>Puts back bytes that the undo log has at <paramref name="start"/>, with no undo record.</summary>
    internal void RestoreBytes(int holder, int address, int start, int count)
    {
        address = _relocation.Locate(address, count);
        Array.Copy(_bytes, start, _bytes, address, count);
        _arena.Changes?.TouchRange(address, address + count);
        if (_collector.WatchesWrites)
        {
            _collector.RecordWrite(holder, address, count);
        }
    }

    /// <summary>Empties every root that is not stored.</summary>
    internal void DropTemporaries()
    {
        if (IsQuiet && _arena.Roots.HasTemporaries())
        {
            EndQuiet();
        }

        _arena.Roots.ClearTemporaries();
    }

    /// <summary>A full cycle begins. The flags stay on until the first change.</summary>
    internal void BeginQuiet()
    {
        IsQuiet = true;
        TransactionMayKeepGarbage = _arena.Transaction != null && _arena.Transaction.HasChanges;
        _quietFrames = _arena.Roots.Frames.Count;
        _quietHandles = _arena.Roots.Handles.Count;
    }

    /// <summary>What only the transaction kept is garbage from here on.</summary>
    internal void TransactionLetsGo()
    {
        if (TransactionMayKeepGarbage)
        {
            EndQuiet();
        }
    }

    internal void EndQuiet()
    {
        IsQuiet = TransactionMayKeepGarbage = false;
        Refresh();
    }

    /// <summary>Sets the flags, whenever the collector's phase has changed.</summary>
    internal void Refresh()
    {
        Collector collector = _collector;
        bool isTracked = _arena.Transaction != null;
        IsCompacting = collector.Phase == CollectorPhase.Compacting;
        WatchesLoads = IsCompacting || (collector.Copies && collector.Phase != CollectorPhase.Idle);
        WatchesWrites = isTracked || WatchesLoads;
        InspectsStores = IsQuiet || IsCompacting;
        WatchesRoots = InspectsStores || collector.Phase == CollectorPhase.Marking;
        WatchesStores = isTracked || WatchesRoots || collector.WatchesStores;
    }
}
