using NanoGc.Collectors;
using NanoGc.Kernel;
using NanoGc.Memory;

namespace NanoGc.Shell;

/// <summary>
/// Runs the kernel's work in pauses of the program: it signals and audits them, keeps them to their units, counts
/// them, and finishes those that the program lets overrun.
/// </summary>
internal sealed class Pauses(Heap heap, Allocator allocator, HeapOptions options)
{
    public long Count;
    public long Units;
    public int LongestUnits;
    public int Overruns;

    private readonly Collector _collector = allocator.Collector;
    private readonly int _capacity = allocator.Collector.CapacityBytes;
    private readonly ISignals? _signals = options.Signals;
    private readonly HeapChecker? _checker = options.Checker;
    private readonly bool _mayOverrun = options.AutomaticCollection && options.OnOverrun == OverrunPolicy.FinishCycle;
    private readonly bool _stopsTheWorld = allocator.Collector.StopsTheWorld;
    private readonly bool _isPaced = options.AutomaticCollection && !allocator.Collector.StopsTheWorld;

    // The present pause: the units that it was given, and those that it has done.
    private int _budget;
    private int _spent;
    private bool _isOverrunning;

    /// <summary>One donated slice. If nothing is under way it starts what is asked for, and it ends early with that.</summary>
    public int Donate(int units, Donation donation)
    {
        _signals?.Raise(Signal.Slice);
        _budget = units;
        _spent = 0;
        try
        {
            if (_collector.Phase == CollectorPhase.Idle)
            {
                Start(donation);
            }

            if (_stopsTheWorld)
            {
                Finish();
            }
            else
            {
                Work(units, isDonated: true);
            }
        }
        finally
        {
            End();
        }

        return _spent;
    }

    /// <summary>Places an object for which <see cref="Allocator.TryPlace"/> has asked for a pause. Returns 0 if there is no room.</summary>
    [Kernel]
    public int Place(int refs, int bytes)
    {
        Allocator kernel = allocator;
        int size = ((refs | bytes) & -Header.SmallLimit) == 0 ? (refs + refs + bytes + 9) & ~7 : Heap.SizeOf(refs, bytes);
        CollectorPhase phase = _collector.Phase;
        _budget = kernel.SliceUnits;

        // Only a compaction takes away room that a small object has, so past this test the object is sure of its place.
        if (phase == CollectorPhase.Idle || !_isPaced || _checker != null
            || (kernel.BufferEnd == 0 && (phase == CollectorPhase.Compacting || size >= 8 * FreeLists.ExactBins || !_collector.HasRoom(size))))
        {
            return PlaceRarely(refs, bytes, size);
        }

        // The commonest pause is one stretch of a cycle. It is Work and End in line, whose calls would add a tenth to an allocation.
        // Without signals, native code runs all of it.
        ISignals? signals = _signals;
        Signal signal = phase == CollectorPhase.Marking ? Signal.Mark : Signal.Sweep;
        signals?.Raise(Signal.Slice);
        signals?.Raise(signal);
        int units = kernel.Work(_budget, isDonated: false);
        signals?.Lower(signal, units);
        signals?.Lower(Signal.Slice, units);
        Count++;
        Units += units;
        LongestUnits = units > LongestUnits ? units : LongestUnits;
        return kernel.Place(refs, bytes, size, thoroughly: false);
    }

    /// <summary>Advances what is under way by at most so many units, and returns how many.</summary>
    public int Work(int units, bool isDonated)
    {
        int done = 0;
        do
        {
            done += Stretch(units - done, isDonated);
        }
        while (done < units && _collector.Phase != CollectorPhase.Idle);

        _spent += _spent < int.MaxValue - done ? done : 0;
        return done;
    }

    /// <summary>A checkpoint that throws must not leave the program a heap that is half copied and has no barrier.</summary>
    public void LetProgramRun()
    {
        while (_stopsTheWorld && _collector.Phase != CollectorPhase.Idle)
        {
            Work(allocator.SliceUnits, isDonated: false);
        }
    }

    /// <summary>Does at most so many units of the present phase, between its signals and its audits.</summary>
    private int Stretch(int units, bool isDonated)
    {
        _checker?.BeforeWork(heap);
        Signal signal = _collector.Phase == CollectorPhase.Marking ? Signal.Mark : Signal.Sweep;
        _signals?.Raise(signal);
        units = allocator.Work(units, isDonated);
        _signals?.Lower(signal, units);
        _checker?.AfterWork(heap);
        return units;
    }

    /// <summary>The pause that starts a cycle, is audited, stops the world, or may end with no room.</summary>
    private int PlaceRarely(int refs, int bytes, int size)
    {
        Collector collector = _collector;
        bool starts = collector.Phase == CollectorPhase.Idle;
        if ((starts || !_isPaced || size > _capacity) && IsPointless(size))
        {
            return GiveUp(size);
        }

        _signals?.Raise(Signal.Slice);
        _spent = 0;
        if (_isPaced)
        {
            // Starting a cycle runs code that is seldom in any cache, so that slice does half the units.
            if (starts)
            {
                StartFor(size);
            }

            _spent = Stretch(starts ? (_budget + 1) >> 1 : _budget, isDonated: false);
        }

        if (allocator.BufferEnd == 0 && !collector.HasRoom(size))
        {
            return Outrun(refs, bytes, size);
        }

        End();
        return allocator.Place(refs, bytes, size, thoroughly: false);
    }

    /// <summary>Whether a pause is not allowed, or could not make room: the object is too large, or all that is in the way is live.</summary>
    private bool IsPointless(int size) =>
        !(_isPaced || _mayOverrun) || size > _capacity || (size > _collector.FreeBytes && allocator.IsAllLive);

    private int GiveUp(int size)
    {
        heap.ExpireRefs();

        // Where only the program collects, its next cycle compacts for this object.
        if (size <= _capacity && !(size > _collector.FreeBytes && allocator.IsAllLive))
        {
            allocator.Want(size);
        }

        return 0;
    }

    /// <summary>Ends a pause whose slice has not made room.</summary>
    private int Outrun(int refs, int bytes, int size)
    {
        heap.ExpireRefs();
        try
        {
            allocator.Want(size);
            if (!_mayOverrun)
            {
                return 0;
            }

            // The cycle under way may have marked what has died since, so only a second one shows the arena full.
            Finish();
            if (!_collector.HasRoom(size) && !IsPointless(size))
            {
                int address = allocator.Place(refs, bytes, size, thoroughly: true);
                if (address != 0)
                {
                    return address;
                }

                allocator.Want(size);
                StartFor(size);
                Finish();
            }
        }
        finally
        {
            End();
        }

        return allocator.Place(refs, bytes, size, thoroughly: true);
    }

    /// <summary>Starts the work that an allocation needs: a cycle, unless there is no garbage and only a compaction can help.</summary>
    private void StartFor(int size)
    {
        _checker?.BeforeWork(heap);
        bool isStuck = allocator.Barriers.IsQuiet && allocator.IsAllLive && _collector.IsFragmented(size);
        if (isStuck)
        {
            allocator.Want(size);
        }

        if (!isStuck || !allocator.TryStartCompaction(isDonated: false))
        {
            allocator.StartCycle(full: false);
        }

        _checker?.AfterWork(heap);
    }

    private void Start(Donation donation)
    {
        _checker?.BeforeWork(heap);
        bool isForHoles = donation == Donation.Idle && !allocator.WantsCycle();
        if (!isForHoles || !allocator.TryStartCompaction(isDonated: true))
        {
            allocator.StartCycle(full: isForHoles || donation == Donation.FullCycle);
        }

        _checker?.AfterWork(heap);
    }

    /// <summary>Works until nothing is under way, whatever the budget. Once that is lost, progress may be checkpointed.</summary>
    private void Finish()
    {
        try
        {
            while (_collector.Phase != CollectorPhase.Idle)
            {
                if (_spent >= _budget && !_isOverrunning)
                {
                    _isOverrunning = true;
                    _signals?.Raise(Signal.Overrun);
                }

                int units = Work(_isOverrunning ? allocator.SliceUnits : _budget - _spent, isDonated: false);
                if (_isOverrunning)
                {
                    heap.WorkedAtLeisure(units, isAskedFor: false);
                }
            }
        }
        finally
        {
            LetProgramRun();
        }
    }

    private void End()
    {
        int spent = _spent;
        Count++;
        Units += spent;
        if (spent > LongestUnits)
        {
            LongestUnits = spent;
        }

        if (spent > _budget)
        {
            Overruns++;
            if (!_isOverrunning)
            {
                _signals?.Raise(Signal.Overrun);
            }

            _isOverrunning = false;
            _signals?.Lower(Signal.Overrun, spent - _budget);
        }

        _signals?.Lower(Signal.Slice, spent);
    }
}

/// <summary>What a donated slice starts when nothing is under way.</summary>
internal enum Donation
{
    /// <summary>A cycle, of the collector's choice.</summary>
    Cycle,

    /// <summary>A cycle that traces the whole heap.</summary>
    FullCycle,

    /// <summary>A cycle or a compaction, whichever is worth doing.</summary>
    Idle,
}
