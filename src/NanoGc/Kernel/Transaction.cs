using System;
using NanoGc.Collectors;
using NanoGc.Memory;

namespace NanoGc.Kernel;

/// <summary>
/// The changes since the last commit. Changes to objects allocated since then need no undoing, as those objects
/// are garbage after an abort. The rest go to the undo log; a transaction that outgrows the log can be undone only
/// from the store, and meanwhile keeps what it unlinks in a bitmap of held objects. A holder of 0 is the roots.
/// </summary>
[Kernel]
internal sealed class Transaction(Collector collector, Barriers barriers, ChangeSet changes)
{
    public readonly UndoLog Log = new(collector, barriers);

    public bool HasOutgrownLog;

    private readonly Arena _arena = collector.Arena;

    // A bit for each word at which an object allocated in this transaction may start.
    private readonly byte[] _fresh = new byte[collector.Arena.Layout.BitmapBytes];
    private readonly byte[] _held = new byte[collector.Arena.Layout.BitmapBytes];
    private bool _hasFresh;

    public bool HasChanges => HasOutgrownLog || !Log.IsEmpty;

    /// <summary>New objects will be placed in these bytes, and may start before <paramref name="startsEnd"/>.</summary>
    public void Reserved(int start, int end, int startsEnd, bool areMarked)
    {
        changes.TouchRange(start, end);
        if (areMarked)
        {
            changes.TouchRange(start >> 6, ((startsEnd - 1) >> 6) + 1);
        }

        _hasFresh = true;
        _fresh[start >> 6] |= (byte)(1 << ((start >> 3) & 7));
        if (startsEnd > start + 8)
        {
            Bits.SetRange(_fresh, 0, start, startsEnd);
        }
    }

    // Every store comes here, so it reads its slot and tests its bits in line.
    public void BeforeStore(int holder, int slot)
    {
        if ((changes.Words[slot >> 6] & (1 << ((slot >> 3) & 7))) == 0)
        {
            changes.Touch(slot);
        }

        if ((_fresh[holder >> 6] & (1 << ((holder >> 3) & 7))) != 0)
        {
            return;
        }

        // A new object in an old slot was put there in this transaction, so the slot is logged already.
        int oldTarget = (_arena.Bytes[slot] << 3) | (_arena.Bytes[slot + 1] << 11);
        if (barriers.WatchesLoads && (barriers.IsCompacting || _arena.Bytes[oldTarget] == Header.Forwarded))
        {
            oldTarget = barriers.Load(slot);
        }

        if ((_fresh[oldTarget >> 6] & (1 << ((oldTarget >> 3) & 7))) != 0 || (!HasOutgrownLog && Log.Add(holder, slot - holder, oldTarget, 0)))
        {
            return;
        }

        HasOutgrownLog = true;
        if (oldTarget != 0)
        {
            _held[oldTarget >> 6] |= (byte)(1 << ((oldTarget >> 3) & 7));
            _arena.Roots.Held = _held;
            if (collector.WatchesStores)
            {
                collector.RecordStore(0, 0, oldTarget);
            }
        }
    }

    /// <summary>The bytes at an offset from the holder's start, which are now at <paramref name="at"/>, are about to change.</summary>
    public void BeforeWrite(int holder, int offset, int at, int count)
    {
        changes.TouchRange(at, at + count);
        if (!HasOutgrownLog && !Has(_fresh, holder) && !Log.Add(holder, offset, at, count))
        {
            HasOutgrownLog = true;
        }
    }

    public void Moved(int from, int to)
    {
        if (_hasFresh)
        {
            Set(_fresh, to, Has(_fresh, from));
        }

        if (_arena.Roots.Held != null && Has(_held, from))
        {
            Set(_held, from, false);
            Set(_held, to, true);
        }
    }

#if !NANOFRAMEWORK_1_0
    /// <summary>Whether an object was allocated in this transaction.</summary>
    public bool IsFresh(int address) => Has(_fresh, address);
#endif

    /// <summary>Empties the log before a commit is saved. From here on only the store can undo the transaction.</summary>
    public void Seal()
    {
        HasOutgrownLog = HasChanges;
        Log.Clear();
        barriers.TransactionLetsGo();
    }

    /// <summary>Starts the next transaction. The log must be empty.</summary>
    public void Restart()
    {
        if (_hasFresh)
        {
            Array.Clear(_fresh, 0, _fresh.Length);
        }

        if (_arena.Roots.Held != null)
        {
            Array.Clear(_held, 0, _held.Length);
            _arena.Roots.Held = null;
        }

        barriers.TransactionLetsGo();
        HasOutgrownLog = _hasFresh = false;
    }

    private static bool Has(byte[] bitmap, int address) => (bitmap[address >> 6] & (1 << ((address >> 3) & 7))) != 0;

    private static void Set(byte[] bitmap, int address, bool value)
    {
        int bit = 1 << ((address >> 3) & 7);
        bitmap[address >> 6] = (byte)(value ? bitmap[address >> 6] | bit : bitmap[address >> 6] & ~bit);
    }
}
