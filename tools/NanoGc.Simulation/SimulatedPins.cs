using NanoGc.Captures;
using NanoGc.Testing;

namespace NanoGc.Simulation;

/// <summary>Hears the heap's signals: moves the clock by the work that they report, traces them and keeps the worst.</summary>
internal sealed class SimulatedPins(SimulatedClock clock, PowerSupply power, RunRecorder? recorder) : ISignals
{
    private long _sliceStart;
    private Heap? _heap;
    private long _chargedBytes;

    public double BudgetMicroseconds { get; init; } = double.MaxValue;

    public UnitCosts Costs { get; init; } = UnitCosts.Simulated;

    /// <summary>Called after each pause and each write.</summary>
    public Action? Heartbeat { get; set; }

    public long Slices { get; private set; }

    public long Units { get; private set; }

    public int MaxSliceUnits { get; private set; }

    public long MaxSliceNanoseconds { get; private set; }

    public long SlicesOverBudget { get; private set; }

    public long Overruns { get; private set; }

    public long FinishedWrites { get; private set; }

    /// <summary>Follows a newly booted heap, or none while the board is off.</summary>
    public void Attach(Heap? heap)
    {
        _heap = heap;
        _chargedBytes = 0;
    }

    public void Raise(Signal signal)
    {
        if (signal is Signal.Slice or Signal.StorageWrite)
        {
            ChargeProgram();
        }

        recorder?.Set(clock.Nanoseconds, signal, true);
        if (signal == Signal.Slice)
        {
            _sliceStart = clock.Nanoseconds;
            clock.Advance((long)Math.Max(0, Costs.SliceNanoseconds - Costs.UnitNanoseconds));
        }

        Overruns += signal == Signal.Overrun ? 1 : 0;
    }

    public void Lower(Signal signal, int units)
    {
        if (signal is Signal.Mark or Signal.Sweep)
        {
            clock.Advance((long)(units * Costs.UnitNanoseconds));
        }

        recorder?.Set(clock.Nanoseconds, signal, false);
        if (signal == Signal.Slice)
        {
            long nanoseconds = clock.Nanoseconds - _sliceStart;
            Slices++;
            Units += units;
            MaxSliceUnits = Math.Max(MaxSliceUnits, units);
            MaxSliceNanoseconds = Math.Max(MaxSliceNanoseconds, nanoseconds);
            SlicesOverBudget += nanoseconds > BudgetMicroseconds * 1000 ? 1 : 0;
        }

        if (signal is Signal.Slice or Signal.StorageWrite)
        {
            FinishedWrites += signal == Signal.StorageWrite && power.IsOn ? 1 : 0;
            ChargeProgram();
            Heartbeat?.Invoke();
        }
    }

    /// <summary>Lets the time pass that the program has taken since the last signal. Some always does, so pulses stay apart.</summary>
    private void ChargeProgram()
    {
        if (_heap is null)
        {
            return;
        }

        long bytes = _heap.Statistics.BytesAllocated;
        int used = _heap.CapacityBytes - _heap.FreeBytes;
        long fresh = bytes - _chargedBytes;
        _chargedBytes = bytes;
        recorder?.SetTask(clock.Nanoseconds, fresh > 0);
        do
        {
            // In stretches, so that the report draws the arena filling and not one jump.
            long stretch = Math.Min(fresh, _heap.CapacityBytes / 32);
            fresh -= stretch;
            clock.Advance(Math.Max(1, stretch) * SimulatedClock.AllocatedByteNanoseconds);
            recorder?.ArenaUse(clock.Nanoseconds, (int)Math.Max(0, used - fresh));
        }
        while (fresh > 0);

        recorder?.SetTask(clock.Nanoseconds, false);
    }
}
