using System.Diagnostics;
using NanoGc.Persistence;

namespace NanoGc.Card.Memory;

/// <summary>
/// Decides when the heap allocates, collects and commits. Every call that can move objects goes through here.
/// A heap commit is safe between any two writes, because an open transaction's undo log is committed with it.
/// </summary>
internal sealed class CardHeap(PersistentHeap heap, WordStack stack, CardOptions options)
{
    // About what an allocation and a commit cost in bytecodes.
    private const int AllocationSteps = 100;
    private const int CommitSteps = 2000;

    public readonly PersistentHeap Heap = heap;

    /// <summary>Changes whenever references and addresses go stale.</summary>
    public long Epoch = 1;

    /// <summary>Work that the interpreter has yet to count against the step limit, so that a loop of it ends in good time too.</summary>
    public int UnchargedSteps;

    private readonly IWriteObserver? _observer = options.WriteObserver;

    // The heap sees no change in an object that nothing refers to, but a card that does not collect must keep it through a power cut.
    private bool _hasUnsavedGarbage;

    public bool CollectsAutomatically { get; } = options.Heap.AutomaticCollection;

    /// <summary>While set, nothing is committed, so that all of it can be aborted or torn as one.</summary>
    public bool HoldsCommits { get; set; }

    public bool WritesThrough => _observer != null && !HoldsCommits;

    public IUseObserver? UseObserver { get; set; }

    public static CardFault Full() => new(StatusWord.NotEnoughMemory, "the card's memory is full");

    /// <summary>Tells the observer. Only .NET's build has the calls, so they cost a board nothing.</summary>
    [Conditional("NET")]
    public void Note(Use use, int start, int count) => UseObserver?.Observe(use, start, count);

    /// <summary>Returns null if the card is full.</summary>
    public Ref TryAllocate(int kind, int owner, int references, int bytes)
    {
        if (bytes + (2 * references) + 6 > NanoGc.Heap.MaxObjectBytes)
        {
            return Ref.Null;
        }

        stack.Park(Heap);
        Epoch++;
        long units = Heap.Statistics.Units;
        Ref created = Heap.TryAllocate(references, bytes);
        if (created == Ref.Null && CollectsAutomatically && Heap.HasChanges && !HoldsCommits)
        {
            // What this command dropped cannot be freed until the drop is durable.
            Heap.Commit();
            created = Heap.TryAllocate(references, bytes);
        }

        stack.Resume(Heap);
        UnchargedSteps += AllocationSteps + (bytes >> 3) + (4 * (int)(Heap.Statistics.Units - units));
        if (created != Ref.Null)
        {
            _hasUnsavedGarbage = !CollectsAutomatically;
            Heap.SetInt16(created, 0, kind | (owner << 8));
        }

        return created;
    }

    /// <summary>Allocates one of the card's own records, with <paramref name="bytes"/> after its header.</summary>
    public Ref AllocateRecord(int references, int bytes)
    {
        Ref created = TryAllocate(Layout.Internal, 0, references, Layout.Header + bytes);
        return created != Ref.Null ? created : throw Full();
    }

    public int GetU16(Ref target, int offset) => Bytes.U16(Heap.Bytes, Heap.DataAddress(target) + offset);

    public void Set16(Ref target, int offset, int value) => Heap.SetInt16(target, offset, ((value & 0xFF) << 8) | ((value >> 8) & 0xFF));

    /// <summary>Marks the end of what a real card would write in one step.</summary>
    public void Wrote(WriteKind kind)
    {
        if (_observer != null && !HoldsCommits)
        {
            Heap.Commit();
            _observer.Wrote(kind);
        }
    }

    public void Commit()
    {
        if (!HoldsCommits && (Heap.HasChanges || _hasUnsavedGarbage))
        {
            Heap.Commit();
            _hasUnsavedGarbage = false;
            UnchargedSteps += CommitSteps;
        }
    }

    // The next three run only while no applet does, when the stack is empty.
    public void Abort()
    {
        Epoch++;
        Heap.Abort();
    }

    /// <summary>One slice of a cycle that frees all garbage, which Heap.Step does not promise of a generational collector.</summary>
    public void Slice()
    {
        Epoch++;
        Heap.StopProgram();
        Heap.Slice(Heap.SliceUnits, full: true);
    }

    public bool Idle()
    {
        Epoch++;
        return CollectsAutomatically && Heap.Idle();
    }
}
