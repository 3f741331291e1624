using NanoGc.Memory;

namespace NanoGc.Collectors;

/// <summary>
/// What the collectors that leave objects in place share: free lists, a sweep that frees the unmarked, and a compactor.
/// The sweep clears each survivor's mark as it passes, so the next cycle finds every node white at no cost.
/// </summary>
[Kernel]
internal abstract class SweepingCollector : Collector
{
    public readonly FreeLists Free;

    /// <summary>While sweeping: every block below this has been swept. It is always the start of a block.</summary>
    public int SweepCursor;

    // Linking or unlinking a free block takes about twice as long as passing one.
    private const int ListUnits = 2;

    private readonly Compactor _compactor;

    // The free block that ends at the cursor, or 0. The next slice may lengthen it.
    private int _openBlock;

    protected SweepingCollector(Arena arena)
        : base(arena)
    {
        Free = new FreeLists(arena);
        _compactor = new Compactor(arena, Free);
        Free.Add(arena.Layout.Objects, arena.Layout.Size - arena.Layout.Objects);
    }

    public override int CapacityBytes => Arena.Layout.Size - Arena.Layout.Objects;

    public override int FreeBytes => Free.FreeBytes + _compactor.GapBytes;

    public override Compactor Compactor => _compactor;

    /// <summary>The paper's alloc: a new node is black. Where the sweep has passed, black is an unset mark.</summary>
    public override int Reserve(int size, int wanted, bool thoroughly)
    {
        int block = Free.Find(size, thoroughly);
        if (block == 0)
        {
            if (!_compactor.CanGiveGap(size))
            {
                return 0;
            }

            block = Arena.Relocation.Destination;
            _compactor.StopSliding();
        }

        int rest = Free.Carve(block, wanted);
        int end = rest > 0 ? block + wanted : block + wanted + rest;
        if (block == _openBlock)
        {
            _openBlock = rest > 0 ? end : 0;
        }

        ReservedEnd = end;
        MarksNewObjects = Phase == CollectorPhase.Marking || (Phase == CollectorPhase.Sweeping && block >= SweepCursor);
        return block;
    }

    public override bool HasRoom(int size) =>
        (size < 8 * FreeLists.ExactBins ? Free.FilledBins >> (size >> 3) != 0 : Free.Find(size, thoroughly: false) != 0) || _compactor.CanGiveGap(size);

    public override bool IsFragmented(int size) => size <= Free.FreeBytes && Free.Find(size, thoroughly: false) == 0;

    public override int LargestBlock(int unusedStart, int unusedEnd)
    {
        int unused = unusedStart == unusedEnd ? 0 : unusedEnd - unusedStart + (Joins(unusedEnd) ? Arena.SizeOf(unusedEnd) : 0);
        int gap = _compactor.CanGiveGap(unused) ? _compactor.GapBytes : unused;
        int listed = Free.Largest();
        return listed > gap ? listed : gap;
    }

    public override void StartCompaction(bool isUrgent)
    {
        Phase = CollectorPhase.Compacting;
        _compactor.Start(isUrgent);
    }

    public override void Release(int start, int end)
    {
        if (end == SweepCursor || end == _openBlock)
        {
            _openBlock = start;
        }

        if (Joins(end))
        {
            end += Free.Remove(end);
        }

        Free.Add(start, end - start);
    }

    public override int NextObject(int previous)
    {
        int block = _compactor.BlockAfter(previous == 0 ? Arena.Layout.Objects : previous + Arena.SizeOf(previous));
        while (block < Arena.Layout.Size && Arena.Bytes[block] == Header.Free)
        {
            block += Arena.SizeOf(block);
        }

        return block < Arena.Layout.Size ? block : 0;
    }

    public override void Exchange(StateBlock state)
    {
        base.Exchange(state);
        Free.Exchange(state);
        if (Phase == CollectorPhase.Compacting)
        {
            SweepCursor = _openBlock = 0;
            _compactor.ExchangeCursors(state);
            return;
        }

        SweepCursor = state.Exchange(SweepCursor);
        _openBlock = state.Exchange(_openBlock);
    }

    protected int Compact(int units)
    {
        int done = _compactor.Advance(units);
        Phase = _compactor.Step == CompactionStep.None ? CollectorPhase.Idle : CollectorPhase.Compacting;
        return done;
    }

    protected void StartSweep()
    {
        Phase = CollectorPhase.Sweeping;
        SweepCursor = Arena.Layout.Objects;
    }

    /// <summary>
    /// The paper's gc_free and gc_free1, a block a unit. Neighbouring white and free blocks become one. Sizes and
    /// marks are decoded in line, and runs of small objects have short cuts, because the interpreter is slow here.
    /// </summary>
    protected int Sweep(int units, bool whiten)
    {
        byte[] bytes = Arena.Bytes;
        int end = Arena.Layout.Size;
        int block = SweepCursor;
        int left = units;

        // The dead run that ends at block, if any, and the end of its first part if that is already on a list.
        int run = _openBlock;
        int listedEnd = block;

        // One byte of the bitmap covers a group of eight words; these are its marks, and where it ends.
        int marks = 0;
        int groupEnd = 0;
        int tag;
        do
        {
            if (block >= groupEnd)
            {
                groupEnd = (block | 63) + 1;
                marks = bytes[block >> 6];
                if (marks == 0 && run != 0 && left > 5 && groupEnd <= end && (tag = bytes[block]) < Header.SmallLimit)
                {
                    // Up to eight more dead objects, which cost three quarters of a unit each.
                    int count = 0;
                    do
                    {
                        count++;
                    }
                    while ((block += (tag + tag + bytes[block + 1] + 9) & ~7) < groupEnd && (tag = bytes[block]) < Header.SmallLimit);

                    left -= count - 1 - (count >> 2);
                    continue;
                }

                if (marks != 0 && whiten)
                {
                    Arena.Changes?.Touch(block >> 6);
                }

                if (marks == 0xFF && run == 0)
                {
                    // Eight survivors in eight words: only the last can be longer than a word.
                    block = groupEnd - 8;
                    marks = 0x80;
                    left--;
                }
            }

            tag = bytes[block];
            if (marks != 0 && (marks & (1 << ((block >> 3) & 7))) != 0)
            {
                if (whiten)
                {
                    // Blocks come in order, so this one's mark is the lowest left.
                    marks &= marks - 1;
                    bytes[block >> 6] = (byte)marks;
                }

                if (run != 0)
                {
                    left -= List(run, listedEnd, block);
                    run = 0;
                }
            }
            else if (run == 0)
            {
                run = block;
                listedEnd = tag == Header.Free ? block + Arena.Target(block + 2) : 0;
            }
            else if (tag == Header.Free)
            {
                block += Free.Remove(block);
                left -= ListUnits;
                continue;
            }

            block += tag < Header.SmallLimit ? (tag + tag + bytes[block + 1] + 9) & ~7 : Arena.SizeOf(block);
        }
        while (--left > 0 && block < end);

        if (run != 0)
        {
            List(run, listedEnd, block);
        }

        if (block == end)
        {
            Phase = CollectorPhase.Idle;
            block = run = 0;
        }

        SweepCursor = block;
        _openBlock = run;
        return left > 0 ? units - left : units;
    }

    /// <summary>Whether a released end can be joined with the block after it. That would leave a cursor there inside a block.</summary>
    private bool Joins(int end) => end != SweepCursor && end != _compactor.Cursor && end < Arena.Layout.Size && Arena.Bytes[end] == Header.Free;

    /// <summary>Makes a dead run one free block, and returns the units that took.</summary>
    private int List(int run, int listedEnd, int end)
    {
        if (listedEnd == end)
        {
            return 0;
        }

        if (listedEnd == 0)
        {
            Free.Add(run, end - run);
            return ListUnits;
        }

        Free.Lengthen(run, listedEnd - run, end - run);
        return 2 * ListUnits;
    }
}
