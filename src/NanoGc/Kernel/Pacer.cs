using NanoGc.Collectors;
using NanoGc.Memory;

namespace NanoGc.Kernel;

/// <summary>
/// Ties collection to allocation. An allocation runs at most one slice, so a cycle must start while there is
/// room for as many allocations as it needs slices. After that the slices are spread over the room that is left.
/// Its answers are <i>credit</i>: the bytes that may be allocated before it is asked again.
///
/// A program that sets a reserve and donates idle time keeps its own pace, which docs/plan.md works out. Allocation
/// then runs no slice unless half the reserve is allocated between two donations, or there is no room.
/// </summary>
[Kernel]
internal sealed class Pacer(Allocator allocator, Collector collector, int reserveBytes, int allocationsPerSlice)
{
    /// <summary>Counts of work stop here, so that no sum of them overflows.</summary>
    public const int MostWork = 1 << 26;

    /// <summary>Whether the program keeps its own pace.</summary>
    public bool IsSelfPaced = reserveBytes > 0;

    /// <summary>The words to allocate before a compaction by choice. It keeps what those write below half of what the program does.</summary>
    public int DebtWords;

    private const int SliceIsDue = -1;
    private const int ShareBits = 11;

    private readonly int _capacity = collector.CapacityBytes;

    // Each cycle also looks at the roots, the temps and a full undo log.
    private readonly int _fixedUnits = 8 + ((collector.Arena.Layout.UndoLogEnd - collector.Arena.Layout.Roots) >> 2)
        + ((collector.Arena.Roots.TempsEnd - collector.Arena.Roots.Temps) >> 1);

    private int _lastFullCycleUnits;
    private int _estimate;
    private int _cycleUnits;

    // Free bytes that are not counted on, because they may be in pieces too small to use. It fades back to an eighth.
    private int _slack = collector.CapacityBytes >> 3;

    // The free bytes below which a self-paced program's next donation is overdue.
    private int _overdueBelow = HeapOptions.MaxArenaBytes;

    /// <summary>Returns the credit that is left after an object of this size, or a negative number if a slice must come first.</summary>
    public int CreditAfter(int size)
    {
        if (IsSelfPaced)
        {
            int credit = collector.FreeBytes - size - _overdueBelow;
            if (credit >= 0)
            {
                return credit;
            }

            IsSelfPaced = false;
        }

        // The reserve grows as objects are allocated, so only part of what is spare can go unexamined.
        return collector.Phase != CollectorPhase.Idle ? SliceIsDue : (collector.FreeBytes - size - Reserve(Estimate())) >> 2;
    }

    /// <summary>Whether idle time should start a cycle: the reserve is reached, or with none, enough is new to be worth the writes.</summary>
    public bool IsCycleWorthwhile()
    {
        int free = collector.FreeBytes;
        if (reserveBytes == 0)
        {
            return allocator.NewBytes > free >> 1;
        }

        IsSelfPaced = true;
        _overdueBelow = free - (reserveBytes >> 1);
        return free <= reserveBytes && allocator.NewBytes > 0;
    }

    /// <summary>
    /// Whether donated time should compact: no block holds half of the free bytes, those are worth having, the last
    /// compaction is paid for, and the next cycle will not be late for it. A planned pace has no time for one.
    /// </summary>
    public bool IsCompactionWorthwhile()
    {
        int free = collector.FreeBytes;
        if (reserveBytes > 0 || free < _capacity >> 3 || DebtWords > allocator.NewBytes >> 3 || !collector.IsFragmented((free >> 4) << 3))
        {
            return false;
        }

        // A program that has just given a whole cycle without allocating will do as much for a compaction.
        return allocator.NewBytes == 0 || free >= Reserve(EstimateWithCompaction());
    }

    /// <summary>A reserve lasts for one cycle, and a minor one may free nothing.</summary>
    public bool NeedsFullCycle() => reserveBytes > 0 && collector.FreeBytes <= reserveBytes;

    public void CycleStarted()
    {
        _slack -= (_slack - (_capacity >> 3)) >> 4;
        _estimate = Estimate();
        _cycleUnits = 0;
        Owe(DebtWords - (allocator.NewBytes >> 3));
    }

    public void CycleEnded() => _lastFullCycleUnits = collector.IsFullCycle ? _cycleUnits : _lastFullCycleUnits;

    /// <summary>Its slices are spread as if the next cycle were part of it, which leaves that cycle its room.</summary>
    public void CompactionStarted()
    {
        _estimate = EstimateWithCompaction();
        _cycleUnits = 0;
        Owe((allocator.NewBytes + (2 * (_capacity - collector.FreeBytes))) >> 3);
    }

    /// <summary>Counts some work, and returns the credit that follows it.</summary>
    public int Worked(int units)
    {
        int done = _cycleUnits = _cycleUnits < MostWork ? _cycleUnits + units : MostWork;
        int free = collector.FreeBytes;
        if (IsSelfPaced)
        {
            _overdueBelow = free - (reserveBytes >> 1);
        }

        // Slices that must be far apart are spread over all but the margin, so that their cycle can start later.
        int room = free - (allocationsPerSlice > 1 ? Margin() : _slack);
        if (collector.Phase == CollectorPhase.Idle || room <= 0)
        {
            return 0;
        }

        // Past the estimate, which was then wrong, assume that a third of the work is still to do.
        int left = done < _estimate ? _estimate - done : done >> 1;
        return room / ((left / allocator.SliceUnits) + 2);
    }

    /// <summary>An allocation found no room among the free bytes: later cycles start sooner.</summary>
    public void Outrun()
    {
        IsSelfPaced = false;
        int free = collector.FreeBytes;
        if (free > _slack)
        {
            _slack = free < _capacity >> 1 ? free : _capacity >> 1;
        }
    }

    public void Owe(int words) => DebtWords = words > 0 ? words : 0;

    /// <summary>The slack above its least, in 2,048ths of the capacity, as it is stored.</summary>
    public int SlackShare() => ((_slack - (_capacity >> 3)) << ShareBits) / _capacity;

    /// <summary>It rounds up, so that storing it again gives the same share.</summary>
    public void SetSlackShare(int share) => _slack = (_capacity >> 3) + (((share * _capacity) + (1 << ShareBits) - 1) >> ShareBits);

    public void Exchange(StateBlock state)
    {
        _lastFullCycleUnits = state.Exchange(_lastFullCycleUnits);
        _estimate = state.Exchange(_estimate);
        _cycleUnits = state.Exchange(_cycleUnits);
    }

    private int Estimate()
    {
        RootSet roots = collector.Arena.Roots;
        return _fixedUnits + (2 * (roots.Frames.Count + roots.Handles.Count)) + collector.EstimateCycle(_lastFullCycleUnits, allocator.NewWork, allocator.NewBytes);
    }

    /// <summary>A compaction costs about three cycles' units, for it passes each object twice and converts each slot.</summary>
    private int EstimateWithCompaction() => (4 * Estimate()) + (_capacity >> 6);

    /// <summary>Any free block holds a one-word object, so only larger ones need much of a margin for pieces that are too small.</summary>
    private int Margin() => allocator.TypicalSizeTimes8 < 2 * 8 * 8 ? _slack >> 3 : _slack >> 1;

    /// <summary>The free bytes at which so much work must start.</summary>
    private int Reserve(int units)
    {
        int typicalSize = allocator.TypicalSizeTimes8 >> 3;
        long needed = ((units / allocator.SliceUnits) + 2) * (long)typicalSize * allocationsPerSlice;
        int margin = Margin();
        int reserve = needed < _capacity ? (int)needed + margin : _capacity;
        reserve = reserve > 2 * margin ? reserve : 2 * margin;
        return reserve > reserveBytes ? reserve : reserveBytes;
    }
}
