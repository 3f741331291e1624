using System;
using NanoGc.Kernel;

namespace NanoGc.Shell;

/// <summary>Counts the allocations that found no room, and says why the last one did.</summary>
internal sealed class Failures(Heap heap, Allocator allocator)
{
    public int Count;

    private AllocationFailure _cause;
    private int _size;

    public AllocationFailure LastCause
    {
        get
        {
            // That the transaction keeps enough takes a trace to know, so it is only suspected until someone asks.
            if (_cause == AllocationFailure.KeptByTransaction && allocator.IsAllLive && heap.BytesInUseByProgram() > heap.CapacityBytes - _size)
            {
                _cause = AllocationFailure.TooMuchLive;
            }

            return _cause;
        }
    }

    public void Record(int size)
    {
        Count++;
        _size = size;
        _cause = size > heap.CapacityBytes ? AllocationFailure.TooMuchLive
            : size <= allocator.FreeBytes ? AllocationFailure.Fragmented
            : !allocator.IsAllLive ? AllocationFailure.NotYetCollected
            : allocator.Barriers.TransactionMayKeepGarbage ? AllocationFailure.KeptByTransaction
            : AllocationFailure.TooMuchLive;
    }

    public Exception Explain()
    {
        AllocationFailure cause = LastCause;
        string reason = cause switch
        {
            AllocationFailure.Fragmented =>
                "It is too fragmented: the largest free block has " + heap.Statistics.LargestFreeBlock + " bytes. Idle, Step or Collect will join the blocks.",
            AllocationFailure.KeptByTransaction => "The room is kept by a transaction that has not committed, for its abort would bring dropped objects back. Commit, and try again.",
            AllocationFailure.NotYetCollected => "Too much is live, or is garbage that has not been collected yet. Idle, Step or Collect will free what is garbage.",
            _ => "Too much is live.",
        };
        return new ArenaFullException(
            "The arena is full: there is no room for an object of " + _size + " bytes, with " + allocator.FreeBytes + " of " + heap.CapacityBytes + " bytes free. " + reason, cause);
    }
}
