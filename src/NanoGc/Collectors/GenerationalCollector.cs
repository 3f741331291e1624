using System;
using NanoGc.Memory;

namespace NanoGc.Collectors;

/// <summary>
/// The generational rule of Morrisett, Felleisen and Harper, on the incremental marker.
///
/// The sweep leaves marks in place, so a marked object is old and an unmarked one young. A minor cycle stops at
/// every mark, and so never traces the old. The paper's heap is immutable, and no old object names a young one;
/// here one can, and is then remembered. The remembered set is the grey stack's overflow bitmap: it has a bit for
/// every object, and the next cycle finds its members already grey. A full cycle first makes everything young.
/// </summary>
[Kernel]
internal class GenerationalCollector : MarkSweepCollector
{
    /// <summary>While a full cycle or a compaction is clearing the marks: the next byte of the bitmap, plus one. Otherwise 0.</summary>
    public int WhitenCursor;

    private bool _isFull;
    private int _freeAfterFull;
    private int _freeAfterLast;

    public GenerationalCollector(Arena arena)
        : base(arena)
    {
        WatchesStores = true;
        _freeAfterFull = _freeAfterLast = Free.FreeBytes;
    }

    public override bool IsFullCycle => _isFull;

    public override void StartCycle(bool full)
    {
        base.StartCycle(full);

        // Either promotion has taken a third of what the last full cycle left, and some of it will be dead by now;
        // or so little is free that a minor cycle which freed nothing would leave no time for a full one.
        _isFull = full || _freeAfterLast < _freeAfterFull - (_freeAfterFull / 3) || _freeAfterLast < CapacityBytes / 3;
        WhitenCursor = _isFull ? 1 : 0;
    }

    /// <summary>A compaction needs the remembered set's bitmap, so it too first makes everything young.</summary>
    public override void StartCompaction(bool isUrgent)
    {
        base.StartCompaction(isUrgent);
        WhitenCursor = 1;
    }

    public override int Reserve(int size, int wanted, bool thoroughly)
    {
        int block = base.Reserve(size, wanted, thoroughly);
        MarksNewObjects &= WhitenCursor == 0;
        return block;
    }

    public override int Advance(int units)
    {
        if (WhitenCursor != 0)
        {
            return Whiten(units);
        }

        if (Phase == CollectorPhase.Compacting)
        {
            return Compact(units);
        }

        int done = Phase == CollectorPhase.Marking ? base.Advance(units) : Sweep(units, whiten: false);
        WatchesStores = true;
        if (Phase == CollectorPhase.Idle)
        {
            _freeAfterLast = Free.FreeBytes;
            _freeAfterFull = _isFull ? Free.FreeBytes : _freeAfterFull;
        }

        return done;
    }

    public override void RecordStore(int holder, int slot, int target)
    {
        if (WhitenCursor != 0)
        {
            return;
        }

        if (Phase != CollectorPhase.Marking)
        {
            // The roots are scanned in every cycle, so only objects need remembering.
            if (holder != 0 && Arena.IsMarked(holder) && !Arena.IsMarked(target))
            {
                Grey.Overflow.Add(holder);
            }
        }
        else
        {
            base.RecordStore(holder, slot, target);
        }
    }

    public override void Exchange(StateBlock state)
    {
        base.Exchange(state);
        int whitening = state.Exchange((WhitenCursor << 1) | (_isFull ? 1 : 0));
        WhitenCursor = whitening >> 1;
        _isFull = (whitening & 1) != 0;
        _freeAfterFull = state.Exchange(_freeAfterFull);
        _freeAfterLast = state.Exchange(_freeAfterLast);
        WatchesStores = true;
    }

    /// <summary>Clears the marks and the remembered set, a word of each bitmap for at most four units.</summary>
    private int Whiten(int units)
    {
        int left = units;
        for (; left > 0 && WhitenCursor != 0; left -= 2)
        {
            int index = WhitenCursor - 1;

            // Only marked objects are remembered.
            if (BitConverter.ToInt64(Arena.Bytes, index) != 0)
            {
                ClearWord(index);
                ClearWord(Arena.Layout.OverflowBitmap + index);
                left -= 2;
            }

            WhitenCursor = index + 8 < Arena.Layout.BitmapBytes ? WhitenCursor + 8 : 0;
        }

        if (WhitenCursor == 0)
        {
            Grey.Overflow.ForgetBounds();
        }

        return left > 0 ? units - left : units;
    }

    private void ClearWord(int address)
    {
        Array.Clear(Arena.Bytes, address, 8);
        Arena.Changes?.Touch(address);
    }
}
