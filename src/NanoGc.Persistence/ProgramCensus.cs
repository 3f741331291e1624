using NanoGc.Collectors;
using NanoGc.Kernel;
using NanoGc.Memory;

namespace NanoGc.Persistence;

/// <summary>
/// Adds up the objects that the program itself can reach, without those that only its transaction keeps. It runs straight
/// after a full cycle, when all marks are alike and the overflow bitmap is empty: it borrows both, and leaves them as they were.
/// </summary>
internal sealed class ProgramCensus(Collector collector)
{
    private readonly Arena _arena = collector.Arena;

    // An object has been counted once its mark differs from this.
    private bool _wereMarked;
    private int _lowestWaiting;
    private int _bytes;

    public int Count()
    {
        ArenaLayout layout = _arena.Layout;
        RootSet roots = _arena.Roots;
        _wereMarked = _arena.IsMarked(collector.NextObject(0));
        _lowestWaiting = layout.BitmapBytes;
        _bytes = 0;
        ReachSlots(layout.Roots, layout.UndoLog);
        ReachSlots(roots.Temps, roots.TempsEnd);
        ReachEntries(roots.Frames);
        ReachEntries(roots.Handles);
        while (_lowestWaiting < layout.BitmapBytes)
        {
            int waiting = _arena.Bytes[layout.OverflowBitmap + _lowestWaiting];
            if (waiting == 0)
            {
                _lowestWaiting++;
                continue;
            }

            int holder = (_lowestWaiting << 6) + (Bits.Lowest(waiting) << 3);
            Flip(layout.OverflowBitmap, holder);
            ReachSlots(_arena.FirstSlot(holder), _arena.SlotsEnd(holder));
        }

        for (int address = collector.NextObject(0); address != 0; address = collector.NextObject(address))
        {
            if (_arena.IsMarked(address) != _wereMarked)
            {
                Flip(0, address);
            }
        }

        return _bytes;
    }

    private void ReachSlots(int slot, int end)
    {
        for (; slot < end; slot += 2)
        {
            Reach(_arena.Target(slot));
        }
    }

    private void ReachEntries(RootTable table)
    {
        for (int index = 0; index < table.Count; index++)
        {
            Reach(table.Slots[index]);
        }
    }

    private void Reach(int address)
    {
        if (address != 0 && _arena.IsMarked(address) == _wereMarked)
        {
            Flip(0, address);
            Flip(_arena.Layout.OverflowBitmap, address);
            _lowestWaiting = address >> 6 < _lowestWaiting ? address >> 6 : _lowestWaiting;
            _bytes += _arena.SizeOf(address);
        }
    }

    private void Flip(int bitmap, int address) => _arena.Bytes[bitmap + (address >> 6)] ^= (byte)(1 << ((address >> 3) & 7));
}
