using NanoGc.Captures;
using NanoGc.Host;
using NanoGc.Persistence;

namespace NanoGc.Simulation;

/// <summary>A simulated board that boots a heap from its storage, and counts what happens across reboots.</summary>
internal sealed class SimulatedMachine
{
    private readonly RunRecorder? _recorder;
    private PersistentHeap? _heap;
    private int _firstCycles = -1;
    private long _formatBytes;
    private long _failedAllocations;
    private long _bytesAllocated;
    private long _compactions;
    private int _cycles;

    public SimulatedMachine(SimulatedStorage storage, double budgetMicroseconds, UnitCosts costs, RunRecorder? recorder)
    {
        Storage = storage;
        _recorder = recorder;
        Pins = new SimulatedPins(storage.Clock, storage.Power, recorder) { BudgetMicroseconds = budgetMicroseconds, Costs = costs };
        Options = new HeapOptions
        {
            ArenaBytes = storage.ArenaBytes,
            Collector = storage.Collector,
            SliceUnits = costs.UnitsFor(budgetMicroseconds),
            Signals = Pins,
        };
    }

    public SimulatedStorage Storage { get; }

    public SimulatedPins Pins { get; }

    /// <summary>What the next boot gives its heap.</summary>
    public HeapOptions Options { get; }

    public long Cuts { get; private set; }

    public long ResumedCycles { get; private set; }

    /// <summary>Cycles finished in this run. One that a cut undid, and that finished again, counts once.</summary>
    public int Cycles => (_heap?.Statistics.Cycles ?? _cycles) - Math.Max(0, _firstCycles);

    /// <summary>Turns the power on and recovers the heap. A blank store is formatted first, as on a bench, with no cut.</summary>
    /// <param name="bytesUntilCut">The bytes that this powered interval can write, recovery included.</param>
    public PersistentHeap Boot(long bytesUntilCut = long.MaxValue)
    {
        Store store = Storage.PowerOn();
        if (_firstCycles < 0 && store.IsBlank)
        {
            PersistentHeap.Format(store, Options);
            _formatBytes = Storage.Power.BytesWritten;
        }

        // The first recovery is never cut, so that a run always learns what its image holds.
        Storage.Power.CutAfter(_firstCycles < 0 ? long.MaxValue : bytesUntilCut);
        try
        {
            _heap = PersistentHeap.Open(store, Options);
        }
        catch (StoreException error)
        {
            throw Storage.Refusal(error);
        }

        if (_firstCycles < 0)
        {
            _firstCycles = _heap.Statistics.Cycles;
            Storage.Power.CutAfter(bytesUntilCut);
        }

        ResumedCycles += _heap.ResumedCycle ? 1 : 0;
        Pins.Attach(_heap);
        return _heap;
    }

    /// <summary>Forgets all that is not in the storage.</summary>
    public void LosePower()
    {
        if (_heap is not null)
        {
            _cycles = _heap.Statistics.Cycles;
            _failedAllocations += _heap.Statistics.FailedAllocations;
            _compactions += _heap.Statistics.Compactions;
            _bytesAllocated += _heap.Statistics.BytesAllocated;
        }

        _heap = null;
        Cuts++;
        Pins.Attach(null);
        _recorder?.PowerCut(Storage.Clock.Nanoseconds);
        Storage.Clock.Advance(SimulatedClock.BootNanoseconds);
    }

    public RunFigures Figures() => new()
    {
        Collector = CollectorNames.Of(Storage.Collector),
        Store = Storage.Kind.ToString().ToLowerInvariant(),
        ArenaBytes = Storage.ArenaBytes,
        ReserveBytes = Options.ReserveBytes,
        BudgetUs = Pins.BudgetMicroseconds,
        BudgetUnits = Options.SliceUnits,
        Slices = Pins.Slices,
        Units = Pins.Units,
        MaxSliceUnits = Pins.MaxSliceUnits,
        MaxSliceUs = Pins.MaxSliceNanoseconds / 1000.0,
        OverBudget = Pins.SlicesOverBudget,
        Overruns = Pins.Overruns,
        FailedAllocations = _failedAllocations + (_heap?.Statistics.FailedAllocations ?? 0),
        BytesAllocated = _bytesAllocated + (_heap?.Statistics.BytesAllocated ?? 0),
        Cycles = Cycles,
        Compactions = _compactions + (_heap?.Statistics.Compactions ?? 0),
        ResumedCycles = ResumedCycles,
        Cuts = Cuts,
        Writes = Pins.FinishedWrites,
        BytesWritten = Storage.Power.BytesWritten - _formatBytes,
        FormatBytes = _formatBytes,
        FlashBlocksErased = Storage.FlashBlocksErased,
        FlashBytesProgrammed = Storage.FlashBytesProgrammed,
        ElapsedUs = Storage.Clock.Nanoseconds / 1000.0,
    };
}
