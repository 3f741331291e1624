using System.Runtime.CompilerServices;
using NanoGc.Checks;
using NanoGc.Collectors;
using NanoGc.Host;
using NanoGc.Kernel;
using NanoGc.Memory;
using NanoGc.Persistence;

namespace NanoGc.Verification.Machines;

/// <summary>
/// A real heap in checked mode, with its storage and its power, beside the graph that a program should see in it.
/// Each operation is done to both, and throws if they then differ.
/// </summary>
internal sealed class CheckedMachine
{
    // Only so can power fail in the middle of a stop-and-copy cycle.
    private const int CheneyCheckpointUnits = 2;

    private readonly Subject _subject;
    private readonly Bounds _bounds;
    private readonly HeapOptions _options;
    private readonly HeapAudit _audit = new();
    private readonly Graph _expected;
    private readonly ChangeWatch _changeWatch;
    private readonly ResumeCheck _resumeCheck;
    private readonly byte[] _zeros = new byte[2];

    // For a cut inside the last operation: the two graphs that it may leave, and the changes that the store held.
    private readonly (byte[] Old, byte[] New) _outcomes = (new byte[Graph.Length], new byte[Graph.Length]);
    private byte _savedChangesBefore;

    public CheckedMachine(Subject subject)
    {
        _subject = subject;
        _bounds = subject.Bounds;
        ArenaLayout layout = _bounds.LayoutFor(subject.Collector);
        _options = new HeapOptions
        {
            Collector = subject.Collector,
            CreateCollector = subject.Fault?.CreateCollector,
            Layout = layout,
            Temps = _bounds.HasTemp ? 1 : 0,
            SliceUnits = 1,
            AutomaticCollection = false,
            Checker = _audit,
        };
        (Graph, Committed, InFlight, _expected) = (new(_bounds), new(_bounds), new(_bounds), new(_bounds));
        _changeWatch = new ChangeWatch(layout);
        Medium = _bounds.Storage switch
        {
            Storage.Fram => new Fram(ByteStore.BytesNeeded(layout.Size)),
            Storage.Flash => new Flash(FileStore.BytesNeeded(layout.Size) / 2),
            _ => null,
        };
        Heap = Medium == null ? new Heap(_options) : Configured(PersistentHeap.Format(CreateStore(), _options));
        _resumeCheck = new ResumeCheck(Heap.Collector);
    }

    public Heap Heap { get; private set; }

    public Medium? Medium { get; }

    public bool IsOff { get; set; }

    /// <summary>The program's changes during this cycle, where they are limited: so far, and as of the last save.</summary>
    public (byte Made, byte Saved) Changes { get; set; }

    public Graph Graph { get; }

    public Graph Committed { get; }

    /// <summary>While power is off: the commit that it interrupted, or else the last one again.</summary>
    public Graph InFlight { get; }

    public WorkAudit Work => _audit.WorkOf(Heap);

    public bool HasOutgrownLog => Heap is PersistentHeap { Transaction.HasOutgrownLog: true };

    /// <summary>Whether an operation reads the store, and so may rightly take the collector back to a checkpoint.</summary>
    public bool MayLoseProgress(Operation operation) => operation.Kind == OperationKind.Reboot || (operation.Kind == OperationKind.Abort && HasOutgrownLog);

    /// <summary>Lists all that can happen next, cuts apart. A store of what the slot holds already is among it.</summary>
    public void ListOperations(List<Operation> operations)
    {
        operations.Clear();
        if (IsOff)
        {
            operations.Add(new(OperationKind.Reboot));
            return;
        }

        bool mayChange = Heap.Phase == CollectorPhase.Idle || Changes.Made != _bounds.ChangesPerCycle;
        for (byte holder = 0; mayChange && holder <= Graph.Count; holder++)
        {
            ListChanges(holder, operations);
        }

        foreach (byte units in Heap.Collector.StopsTheWorld ? [1] : _bounds.StepUnits)
        {
            operations.Add(new(OperationKind.Step, Value: units));
        }

        if (Heap.Collector is GenerationalCollector { Phase: CollectorPhase.Idle })
        {
            operations.Add(new(OperationKind.FullStep, Value: 1));
        }

        if (_bounds.Compacts && Heap.Phase == CollectorPhase.Idle)
        {
            operations.Add(new(OperationKind.Compact));
        }

        if (Medium != null)
        {
            operations.AddRange([new(OperationKind.Commit), new(OperationKind.Abort), new(OperationKind.Checkpoint)]);
        }
    }

    /// <summary>Does an operation, with its cut if it has one. Returns false if it cannot happen: there is no room, or no write to cut.</summary>
    public bool Apply(Operation operation)
    {
        Medium?.Restart(keepsStages: _bounds.Tears);
        _savedChangesBefore = Changes.Saved;
        if (operation.Kind == OperationKind.Reboot)
        {
            Reboot();
        }
        else if (!Run(operation))
        {
            return false;
        }

        if (operation.Cut > 0)
        {
            int stage = Medium?.Stages.FindLastIndex(stage => stage.Writes <= operation.Cut) ?? -1;
            if (stage < 0)
            {
                return false;
            }

            CutInside(stage);
        }

        IsOff = operation.Cut != Operation.NoCut;
        return true;
    }

    /// <summary>Goes back to one of the stages of the last operation, and cuts the power there.</summary>
    public void CutInside(int stage)
    {
        Medium!.Stages[stage].Bytes.CopyTo(Medium.Bytes, 0);
        _outcomes.Old.CopyTo(Committed.Bytes, 0);
        Changes = (Changes.Made, _savedChangesBefore);
        _outcomes.New.CopyTo(InFlight.Bytes, 0);
        IsOff = true;
    }

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_freeAfterFull")]
    private static extern ref int FreeAfterFull(GenerationalCollector collector);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_freeAfterLast")]
    private static extern ref int FreeAfterLast(GenerationalCollector collector);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_credit")]
    private static extern ref int Credit(Allocator allocator);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_wantedBytes")]
    private static extern ref int WantedBytes(Allocator allocator);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_pacer")]
    private static extern ref Pacer PacerOf(Allocator allocator);

    private void ListChanges(byte holder, List<Operation> operations)
    {
        Shape shape = Graph.ShapeOf(holder);
        bool mayAllocate = Heap.FreeBytes > 0 && (_bounds.Words == _bounds.Nodes || Heap.CountObjects() < _bounds.Nodes);
        for (byte slot = 0; slot < shape.UsedSlots; slot++)
        {
            for (byte index = 0; index < _bounds.Shapes.Count && mayAllocate; index++)
            {
                operations.Add(new(OperationKind.New, holder, slot, index));
            }

            for (byte target = 0; target <= Graph.Count; target++)
            {
                operations.Add(new(OperationKind.Link, holder, slot, target));
            }
        }

        if (shape.Bytes > 0)
        {
            operations.Add(new(OperationKind.Put, holder, Value: (byte)(1 - Graph.DatumOf(holder))));
        }
    }

    private bool Run(Operation operation)
    {
        _expected.Follow(operation.Kind == OperationKind.Abort ? Committed : Graph, operation);
        if (Medium != null)
        {
            Committed.Bytes.CopyTo(_outcomes.Old, 0);
            (operation.Kind == OperationKind.Commit ? Graph : Committed).Bytes.CopyTo(_outcomes.New, 0);
            _outcomes.New.CopyTo(InFlight.Bytes, 0);
        }

        bool usesStore = operation.Kind switch
        {
            OperationKind.Commit or OperationKind.Checkpoint => true,
            OperationKind.Abort => HasOutgrownLog,
            OperationKind.Step => Heap is PersistentHeap { CheckpointUnits: > 0 },
            _ => false,
        };
        ChangeWatch? watch = Medium == null || usesStore ? null : _changeWatch;
        watch?.Begin(Heap.Arena);
        bool hasHappened = Perform(operation);
        if (!_bounds.Buffers)
        {
            Heap.ReleaseBuffer();
        }

        watch?.End(Heap.Arena);
        if (!hasHappened)
        {
            return false;
        }

        CountChange(operation.Kind, usesStore);
        Graph.Read(Heap);
        if (!Graph.Matches(_expected))
        {
            // An audit can say more exactly what is wrong.
            Work.State.Check();
            throw new HeapAuditException(Violation.Equivalence, "the program sees other data or other sharing than in a heap that is never collected");
        }

        return true;
    }

    private void CountChange(OperationKind kind, bool usesStore)
    {
        byte made = kind switch
        {
            _ when Heap.Phase == CollectorPhase.Idle || _bounds.ChangesPerCycle == null => 0,
            OperationKind.New or OperationKind.Link or OperationKind.Put => (byte)(Changes.Made + 1),
            OperationKind.Abort when usesStore => Changes.Saved,
            OperationKind.Reboot => Math.Max(Changes.Made, Changes.Saved),
            _ => Changes.Made,
        };
        Changes = (made, Medium is { Writes: > 0 } ? made : Changes.Saved);
    }

    private bool Perform(Operation operation)
    {
        // The operation chooses when to compact, and the heap's own policy never does.
        WantedBytes(Heap.Allocator) = 0;
        PacerOf(Heap.Allocator).Owe(operation.Kind is OperationKind.Step or OperationKind.FullStep ? ushort.MaxValue : 0);
        switch (operation.Kind)
        {
            case OperationKind.New:
                // A buffer is as long as the pacer's credit allows, and its estimates are no part of a state.
                Credit(Heap.Allocator) = HeapOptions.MaxArenaBytes;
                Shape shape = _bounds.Shapes[operation.Value];
                Ref node = Heap.TryAllocate(shape.Slots, shape.Bytes);
                return node != Ref.Null && Store(operation, node);
            case OperationKind.Link:
                return Store(operation, Graph.Find(Heap, operation.Value));
            case OperationKind.Put when operation.Value == 0:
                Heap.Write(Graph.Find(Heap, operation.Holder), Graph.ShapeOf(operation.Holder).Bytes - 2, _zeros, 0, 2);
                break;
            case OperationKind.Put:
                // Numbers and buffers are written by different code.
                Heap.SetInt16(Graph.Find(Heap, operation.Holder), Graph.ShapeOf(operation.Holder).Bytes - 2, 0x0101);
                break;
            case OperationKind.Step or OperationKind.FullStep when Heap.Collector is GenerationalCollector generational:
                Step(generational, operation.Value, full: operation.Kind == OperationKind.FullStep);
                break;
            case OperationKind.Step:
                Heap.Step(operation.Value);
                break;
            case OperationKind.Compact:
                Heap.StopProgram();
                Heap.Collector.StartCompaction(isUrgent: true);
                Heap.Allocator.Barriers.Refresh();
                break;
            case OperationKind.Commit:
                ((PersistentHeap)Heap).Commit();
                Graph.Bytes.CopyTo(Committed.Bytes, 0);
                _resumeCheck.Compare(Heap.Collector, PersistentHeap.Open(CreateStore(), _options).Collector);
                break;
            case OperationKind.Abort:
                ((PersistentHeap)Heap).Abort();
                break;
            default:
                ((PersistentHeap)Heap).Checkpoint();
                break;
        }

        return true;
    }

    /// <summary>The operation chooses the kind of cycle, so whatever the heap's own policy would choose is covered.</summary>
    private void Step(GenerationalCollector collector, int units, bool full)
    {
        bool starts = collector.Phase == CollectorPhase.Idle;
        FreeAfterFull(collector) = FreeAfterLast(collector) = collector.CapacityBytes;
        Heap.StopProgram();
        Heap.Slice(units, full);
        if (starts && collector.IsFullCycle != full)
        {
            throw new InvalidOperationException("The collector chose another kind of cycle than the verifier did.");
        }
    }

    private bool Store(Operation operation, Ref target)
    {
        Graph.Store(Heap, operation.Holder, operation.Slot, target);
        return true;
    }

    private void Reboot()
    {
        Committed.Bytes.CopyTo(_outcomes.Old, 0);
        InFlight.Bytes.CopyTo(_outcomes.New, 0);
        Heap = Configured(PersistentHeap.Open(CreateStore(), _options));
        CountChange(OperationKind.Reboot, usesStore: true);
        Graph.Read(Heap);
        if (!Graph.Matches(Committed) && !Graph.Matches(InFlight))
        {
            throw new HeapAuditException(Violation.Atomicity, "after the cut the heap is neither the last commit nor the one in flight");
        }

        Graph.Bytes.CopyTo(Committed.Bytes, 0);
        Graph.Bytes.CopyTo(InFlight.Bytes, 0);
    }

    private Store CreateStore() => Medium is Fram fram
        ? new ByteStore(_subject.Fault?.WrapFram?.Invoke(fram, _options.Layout!.Size) ?? fram, HostChecksum.Instance)
        : new FileStore((Flash)Medium!, HostChecksum.Instance);

    private PersistentHeap Configured(PersistentHeap heap)
    {
        heap.CheckpointUnits = _bounds.Tears && heap.Collector.StopsTheWorld ? CheneyCheckpointUnits : 0;
        return heap;
    }
}
