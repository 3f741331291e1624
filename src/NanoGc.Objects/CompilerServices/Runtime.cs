using System;
using System.Threading;
using NanoGc.CompilerServices;
using NanoGc.Kernel;

namespace NanoGc.Objects.CompilerServices;

/// <summary>
/// The heap that arena objects are in, and the thread that is using it. For rewritten code only, to which a reference
/// is an address in <see cref="Bytes"/>. No static here has an initialiser, since nanoCLR runs those in no useful order.
/// </summary>
public static class Runtime
{
    /// <summary>The arena.</summary>
    public static byte[] Bytes = null!;

    /// <summary>The heap's barriers.</summary>
    public static Barriers Barriers = null!;

    /// <summary>The heap's allocator.</summary>
    public static Allocator Allocator = null!;

    /// <summary>The behaviour of each tagged class, by its id.</summary>
    public static object?[] Behaviours = null!;

    /// <summary>The heap's root that leads to the stored roots and the schema.</summary>
    internal const int DirectoryRoot = Heap.RootCount - 1;

    /// <summary>Null until a heap is attached.</summary>
    internal static Heap? Heap;

    private static ArenaAccess? s_access;

    // The latch is 1 from the owner's first Enter to its last Exit.
    private static int s_latch;
    private static int s_depth;
    private static Thread? s_owner;
#if !NANOFRAMEWORK_1_0
    // Only .NET runs a static initialiser in the middle of another method.
    private static Thread? s_suspended;
#endif

    internal static int MaxHeldReferences
    {
        get => Frames.Limit;
        set => Frames.Limit = value;
    }

    /// <summary>Claims the heap for this thread, until the matching <see cref="Exit"/>.</summary>
    /// <returns>One more than the count of <see cref="Frames"/>, so never 0.</returns>
    /// <exception cref="InvalidOperationException">No heap is open, or another thread has claimed it.</exception>
    public static int Enter()
    {
        if (s_access == null)
        {
            throw Faults.NoHeap();
        }

        // Claim, in line: every call from ordinary code into arena code comes here.
        Thread thread = Thread.CurrentThread;
        if (s_owner != thread)
        {
            s_owner = Interlocked.CompareExchange(ref s_latch, 1, 0) == 0 ? thread : throw Claimed();
        }

        s_depth++;
        return Frames.Table.Count + 1;
    }

    /// <summary>Gives up a claim, and drops the references that were held under it.</summary>
    /// <param name="claim">What <see cref="Enter"/> returned.</param>
    public static void Exit(int claim)
    {
        Frames.Table.Count = claim - 1;
        if (--s_depth == 0)
        {
            s_owner = null;
#if NANOFRAMEWORK_1_0
            s_latch = 0;
#else
            Volatile.Write(ref s_latch, 0);
#endif
        }
    }

#if !NANOFRAMEWORK_1_0
    /// <summary>Closes the heap to a static initialiser, if it has interrupted code that may hold references unseen by the collector.</summary>
    /// <returns>Whether to call <see cref="Resume"/>.</returns>
    public static bool Suspend()
    {
        if (s_owner != Thread.CurrentThread)
        {
            return false;
        }

        (s_suspended, s_owner) = (s_owner, null);
        return true;
    }

    /// <summary>Gives the claim back to the code that was interrupted.</summary>
    public static void Resume() => (s_owner, s_suspended) = (s_suspended, null);
#endif

    /// <summary>Places an object, and may run the collector first.</summary>
    /// <param name="refs">Its slots.</param>
    /// <param name="bytes">Its bytes.</param>
    [Kernel]
    public static int Allocate(int refs, int bytes)
    {
        int address = s_access!.TryAllocate(refs, bytes);
        return address != 0 ? address : AllocateOrRefuse(refs, bytes);
    }

    /// <summary>Places an object for which <see cref="Allocator.TryPlace"/> has just returned 0.</summary>
    /// <param name="refs">Its slots.</param>
    /// <param name="bytes">Its bytes.</param>
    [Kernel]
    public static int AllocateInPause(int refs, int bytes)
    {
        // ExpireRefs, in line: in a cycle most allocations come here.
        Heap heap = Heap!;
        heap.Stamp = (heap.Stamp + 2) & int.MaxValue;
        int address = heap.Pauses.Place(refs, bytes);
        return address != 0 ? address : AllocateOrRefuse(refs, bytes);
    }

    /// <summary>Keeps a platform object, and so its handles, up to this call.</summary>
    /// <param name="owner">The object.</param>
#if !NANOFRAMEWORK_1_0
    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]
#endif
    public static void KeepAlive(object? owner) => _ = owner;

    /// <summary>Moves the program to a heap, once each class has its id and each root its slot. Every reference into the last heap becomes null.</summary>
    internal static void Attach(Heap heap)
    {
        int claim = s_access == null ? 0 : Enter();
        try
        {
            ArenaAccess access = ArenaAccess.Of(heap);
            if (s_access != null)
            {
                s_access.Aborted = null;
            }

            Bytes = access.Bytes;
            Barriers = access.Barriers;
            Allocator = access.Allocator;
            Behaviours = Catalog.BehavioursById();
            Frames.MoveTo(access.Frames);
            Handles.MoveTo(access.Handles);
            Roots.MoveTo(access);
            Heap = heap;
            s_access = access;
        }
        finally
        {
            if (claim != 0)
            {
                Exit(claim);
            }
        }
    }

    /// <summary>Gives a new heap's table the entries of the old one's, all null.</summary>
    internal static RootTable HandOver(RootTable? old, RootTable table, int firstCount)
    {
        int[] slots = old?.Slots ?? new int[firstCount];
        int count = old == null ? firstCount : old.Count;
        Array.Clear(slots, 0, slots.Length);
        if (old != null)
        {
            old.Count = 0;
            old.Slots = new int[0];
        }

        table.Slots = slots;
        table.Count = count;
        return table;
    }

    internal static void Resize(RootTable table, int length)
    {
        int[] slots = new int[length];
        Array.Copy(table.Slots, slots, table.Count);
        table.Slots = slots;
    }

#if NANOFRAMEWORK_1_0
    private static Exception Claimed() => Faults.OtherThread();
#else
    private static Exception Claimed() => s_suspended == Thread.CurrentThread ? Faults.InInitialiser() : Faults.OtherThread();
#endif

    private static int AllocateOrRefuse(int refs, int bytes)
    {
        // Platform objects that are garbage may be all that keeps the arena full. A program that may not wait gets no such pause.
        Exception refusal = s_access!.Refuse(refs, bytes);
        return refusal is not ArenaFullException { Cause: AllocationFailure.NotYetCollected } && Handles.ReleaseAfterPlatformCollection()
            ? s_access.Allocate(refs, bytes) : throw refusal;
    }
}
