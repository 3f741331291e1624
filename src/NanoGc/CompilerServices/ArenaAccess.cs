using System;
using System.ComponentModel;
using NanoGc.Kernel;

namespace NanoGc.CompilerServices;

/// <summary>
/// A heap by address, for rewritten code alone. Nothing here checks its arguments. An address lasts until the collector
/// next runs: in <see cref="Allocate"/>, or in the heap's allocation, <c>Step</c>, <c>Idle</c>, <c>Collect</c> or <c>Abort</c>.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ArenaAccess
{
    private readonly Heap _heap;

    private ArenaAccess(Heap heap) => _heap = heap;

    /// <summary>The arena.</summary>
    public byte[] Bytes => _heap.Bytes;

    /// <summary>Places objects without a pause.</summary>
    public Allocator Allocator => _heap.Allocator;

    /// <summary>Says which accesses may go straight to <see cref="Bytes"/>, and does the rest.</summary>
    public Barriers Barriers => _heap.Allocator.Barriers;

    /// <summary>The references of the methods that are running.</summary>
    public RootTable Frames => _heap.Arena.Roots.Frames;

    /// <summary>The references in static fields, and in objects on the platform's heap.</summary>
    public RootTable Handles => _heap.Arena.Roots.Handles;

    /// <summary>Is called after each abort, which has set every entry of both tables to 0.</summary>
    public Action? Aborted { get; set; }

    /// <summary>Returns a heap's one access.</summary>
    /// <param name="heap">Any heap.</param>
    public static ArenaAccess Of(Heap heap) => (heap ?? throw new ArgumentNullException(nameof(heap))).Access ??= new ArenaAccess(heap);

    /// <summary>The address of one of the heap's roots, as a slot whose holder is 0.</summary>
    /// <param name="index">0 to <see cref="Heap.RootCount"/> - 1.</param>
    public int RootSlot(int index) => _heap.Arena.Layout.Roots + index + index;

    /// <summary>Places an object, after a pause if <see cref="Allocator.TryPlace"/> asks for one.</summary>
    /// <param name="refs">Its reference slots.</param>
    /// <param name="bytes">Its bytes.</param>
    /// <exception cref="ArenaFullException">There is no room for it.</exception>
    public int Allocate(int refs, int bytes)
    {
        int address = TryAllocate(refs, bytes);
        return address != 0 ? address : throw Refuse(refs, bytes);
    }

    /// <summary>As <see cref="Allocate"/>, but returns 0 where there is no room.</summary>
    [Kernel]
    internal int TryAllocate(int refs, int bytes)
    {
        _heap.ExpireRefs();
        int address = _heap.Allocator.TryPlace(refs, bytes);
        return address != 0 ? address : _heap.Pauses.Place(refs, bytes);
    }

    /// <summary>Counts a failure of <see cref="TryAllocate"/>, and says why it failed.</summary>
    internal Exception Refuse(int refs, int bytes) => _heap.Refuse(refs, bytes);
}
