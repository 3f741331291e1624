using System;
using NanoGc.Kernel;
using NanoGc.Memory;

namespace NanoGc.Persistence;

/// <summary>
/// A heap that is still there after the power has gone. Whenever power is cut, <see cref="Open"/> finds the last
/// commit that returned or the one in flight, never a mixture, and the collector goes on from its last checkpoint.
/// </summary>
public sealed partial class PersistentHeap : Heap
{
    internal readonly Transaction Transaction;

    private const int DefaultCheckpointUnits = 256;
    private const int LongestStrideUnits = 1 << 24;

    private readonly Store _store;
    private readonly ChangeSet _changes;
    private readonly StateBlock _state;
    private readonly ISignals? _signals;
    private readonly ProgramCensus _census;

    private int _checkpointUnits = DefaultCheckpointUnits;
    private int _unsavedUnits;

    // The units between checkpoints that the program did not ask for; 0 once it has set CheckpointUnits.
    private int _strideUnits = DefaultCheckpointUnits;
    private bool _hasSavedCycle;

    // Set while an abort reads the store: if that fails, the arena is neither the old image nor the new.
    private bool _isHalfLoaded;

    private PersistentHeap(Store store, HeapOptions options)
        : base(options, hasUndoLog: true, tracksChanges: true)
    {
        _store = store ?? throw new ArgumentNullException(nameof(store));
        _changes = Arena.Changes!;
        _state = new StateBlock(Arena);
        _signals = options.Signals;
        _census = new ProgramCensus(Collector);
        Transaction = Arena.Transaction!;
    }

    /// <summary>Whether there is anything for <see cref="Abort"/> to undo.</summary>
    public bool HasChanges => Transaction.HasChanges;

    /// <summary>Whether <see cref="Open"/> found a collection cycle under way, and kept its progress.</summary>
    public bool ResumedCycle { get; private set; }

    /// <summary>
    /// After this many work units, <c>Step</c>, <c>Idle</c>, <c>Collect</c> or an overrun writes a checkpoint; 0 for
    /// never. A slice that allocation runs within its budget never writes. The default is 256, and while it is not set,
    /// <c>Idle</c> and overruns wait twice as long after each of their checkpoints: power that has lasted needs few.
    /// </summary>
    public int CheckpointUnits
    {
        get => _checkpointUnits;
        set
        {
            _checkpointUnits = value;
            _strideUnits = 0;
        }
    }

    /// <summary>
    /// Makes every change since the last commit durable, all or none, together with the collector's progress. It
    /// needs no free memory, and leaves each <see cref="Ref"/> valid. If the storage throws, the changes are
    /// still there to commit again, and <see cref="Abort"/> returns to whatever the store holds.
    /// </summary>
    public void Commit()
    {
        Transaction.Seal();
        Save();
        Transaction.Restart();
    }

    /// <summary>
    /// Returns to the last commit, and sets every temp to null. After a large transaction this reads the store;
    /// if that throws, use the heap for nothing else until a further Abort succeeds.
    /// </summary>
    public void Abort()
    {
        StopProgram();
        if (Transaction.HasOutgrownLog)
        {
            CheckOwner();
            Recover();
        }
        else
        {
            Undo();
        }

        Access?.Aborted?.Invoke();
    }

    /// <summary>Makes the collector's progress durable, and commits nothing.</summary>
    /// <returns>False if the open transaction is too large for the undo log; the progress then waits for its commit.</returns>
    public bool Checkpoint()
    {
        if (Transaction.HasOutgrownLog)
        {
            return false;
        }

        Save();
        return true;
    }

    internal override void WorkedAtLeisure(int units, bool isAskedFor)
    {
        bool backsOff = !isAskedFor && _strideUnits != 0;
        int due = backsOff ? _strideUnits : _checkpointUnits;
        _unsavedUnits += _unsavedUnits < due ? units : 0;

        // A device that sleeps without a commit after its idle time would otherwise repeat the end of a cycle at every boot.
        bool endsFirstCycle = backsOff && !_hasSavedCycle && Phase == CollectorPhase.Idle;
        if (due > 0 && (_unsavedUnits >= due || endsFirstCycle) && Checkpoint() && backsOff)
        {
            _hasSavedCycle |= endsFirstCycle;
            _strideUnits = due < LongestStrideUnits ? 2 * due : due;
        }
    }

    internal override int BytesInUseByProgram() => _census.Count();

    /// <summary>Moves the collector's fields to the arena, or from it.</summary>
    internal void ExchangeState(bool loading)
    {
        _state.Begin(loading);
        Allocator.Exchange(_state);
    }

    /// <summary>Loads the image and undoes what it holds of an open transaction. Returns whether a cycle was under way.</summary>
    private bool Recover()
    {
        _isHalfLoaded = true;
        _store.Load(Arena);
        _isHalfLoaded = false;
        _changes.Clear();
        _unsavedUnits = 0;
        ExchangeState(loading: true);
        Allocator.Barriers.DropTemporaries();
        Transaction.Restart();
        bool isInCycle = Phase != CollectorPhase.Idle;
        try
        {
            // The program cannot run until such a cycle ends. The power may be short, so the steps start small.
            for (int units = 4; Collector.StopsTheWorld && Phase != CollectorPhase.Idle; units *= 2)
            {
                Pauses.Work(units, isDonated: false);
                Checkpoint();
            }
        }
        catch (StoreException)
        {
            // A full drive takes no checkpoint, but its heap can still be read.
        }
        finally
        {
            Pauses.LetProgramRun();
            Undo();
        }

        return isInCycle;
    }

    private void Undo()
    {
        Transaction.Log.RollBack();
        Allocator.Barriers.DropTemporaries();
        Transaction.Restart();
    }

    private void Save()
    {
        CheckOwner();
        if (_isHalfLoaded)
        {
            throw new InvalidOperationException("An Abort failed while it read the store. Abort again before anything else.");
        }

        ReleaseBuffer();
        ExchangeState(loading: false);
        Transaction.Log.TouchForSave(_changes);
        _unsavedUnits = 0;
        if (_changes.GroupCount == 0)
        {
            return;
        }

        _signals?.Raise(Signal.StorageWrite);
        try
        {
            _store.Save(Arena, _changes);
        }
        finally
        {
            _signals?.Lower(Signal.StorageWrite, 0);
        }

        _changes.Clear();
    }

    private void CheckOwner()
    {
        if (_store.Owner != this)
        {
            throw new InvalidOperationException("The store has since been opened or formatted by another heap.");
        }
    }
}
