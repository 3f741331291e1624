using NanoGc.Persistence;

namespace NanoGc.Objects.CompilerServices;

/// <summary>
/// Stands in for the heap's methods that collect or store, so that they obey the rule for threads when the heap is
/// that of the arena objects. For rewritten code only.
/// </summary>
public static class HeapCalls
{
    private enum Call
    {
        Step,
        Idle,
        Collect,
        Commit,
        Abort,
        Checkpoint,
    }

    /// <summary>Calls <see cref="Heap.Step"/>.</summary>
    public static int Step(Heap heap, int units) => heap != Runtime.Heap ? heap.Step(units) : Claimed(heap, Call.Step, units);

    /// <summary>Calls <see cref="Heap.Idle"/>.</summary>
    public static bool Idle(Heap heap) => heap != Runtime.Heap ? heap.Idle() : Claimed(heap, Call.Idle, 0) != 0;

    /// <summary>Calls <see cref="Heap.Collect"/>.</summary>
    public static void Collect(Heap heap) => Claimed(heap, Call.Collect, 0);

    /// <summary>Calls <see cref="PersistentHeap.Commit"/>.</summary>
    public static void Commit(PersistentHeap heap) => Claimed(heap, Call.Commit, 0);

    /// <summary>Calls <see cref="PersistentHeap.Abort"/>.</summary>
    public static void Abort(PersistentHeap heap) => Claimed(heap, Call.Abort, 0);

    /// <summary>Calls <see cref="PersistentHeap.Checkpoint"/>.</summary>
    public static bool Checkpoint(PersistentHeap heap) => Claimed(heap, Call.Checkpoint, 0) != 0;

    private static int Claimed(Heap heap, Call call, int units)
    {
        int claim = heap != null && heap == Runtime.Heap ? Runtime.Enter() : 0;
        try
        {
            switch (call)
            {
                case Call.Step:
                    return heap!.Step(units);
                case Call.Idle:
                    return heap!.Idle() ? 1 : 0;
                case Call.Checkpoint:
                    return ((PersistentHeap)heap!).Checkpoint() ? 1 : 0;
                case Call.Collect:
                    heap!.Collect();
                    return 0;
                case Call.Commit:
                    ((PersistentHeap)heap!).Commit();
                    return 0;
                default:
                    ((PersistentHeap)heap!).Abort();
                    return 0;
            }
        }
        finally
        {
            if (claim != 0)
            {
                Runtime.Exit(claim);
            }
        }
    }
}
