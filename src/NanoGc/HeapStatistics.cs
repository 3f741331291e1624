namespace NanoGc;

/// <summary>A heap's counters, always current. All but <see cref="Cycles"/> start at 0 when it is created or opened.</summary>
public sealed partial class HeapStatistics
{
    private readonly Heap _heap;

    internal HeapStatistics(Heap heap) => _heap = heap;

    /// <summary>Cycles finished. A persistent heap keeps this count across reboots.</summary>
    public int Cycles => _heap.Allocator.Cycles;

    /// <summary>Compactions finished.</summary>
    public int Compactions => _heap.Allocator.Compactions;

    /// <summary>Pauses for the collector.</summary>
    public long Slices => _heap.Pauses.Count;

    /// <summary>Work units done.</summary>
    public long Units => _heap.Pauses.Units;

    /// <summary>The work units of the longest pause, overruns included.</summary>
    public int MaxSliceUnits => _heap.Pauses.LongestUnits;

    /// <summary>Pauses that did more units than they were given.</summary>
    public int Overruns => _heap.Pauses.Overruns;

    /// <summary>Allocations that found no room.</summary>
    public int FailedAllocations => _heap.Failures.Count;

    /// <summary>
    /// Why the last of those failed. Read it before the heap changes. Where a transaction may be the cause, this traces
    /// the live objects to find out, which takes as long as a cycle.
    /// </summary>
    public AllocationFailure LastFailure => _heap.Failures.LastCause;

    /// <summary>The largest object, as <see cref="Heap.SizeOf"/> counts it, that one free block could hold now.</summary>
    public int LargestFreeBlock => _heap.Collector.LargestBlock(_heap.Allocator.Top, _heap.Allocator.BufferEnd);

    /// <summary>Bytes allocated, headers and padding included.</summary>
    public long BytesAllocated => _heap.Allocator.EarlierBytes + _heap.Allocator.NewBytes - (_heap.Allocator.BufferEnd - _heap.Allocator.Top);

    /// <summary>Bytes that the collector has given back.</summary>
    public long BytesFreed => BytesAllocated + _heap.FreeBytes - _heap.Allocator.Baseline;
}
