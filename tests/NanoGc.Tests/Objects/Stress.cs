using System.Reflection;
using NanoGc.Collectors;
using NanoGc.Kernel;
using NanoGc.Memory;

namespace NanoGc.Tests.Objects;

/// <summary>How hard a heap tries to move and free objects under a program.</summary>
public enum Stress
{
    /// <summary>The pacer decides, as it does for a user.</summary>
    Paced,

    /// <summary>Each allocation runs a whole cycle and then, where the collector sweeps, a whole compaction.</summary>
    EveryAllocation,

    /// <summary>Each allocation runs a short slice, so the program is nearly always inside a cycle or a compaction.</summary>
    ShortSlices,
}

internal static class StressedHeap
{
    public static HeapOptions Options(CollectorKind collector, Stress stress, int arenaBytes) => stress == Stress.Paced
        ? new HeapOptions { ArenaBytes = arenaBytes, Collector = collector }
        : new HeapOptions
        {
            ArenaBytes = arenaBytes,
            Collector = collector,
            ReserveBytes = HeapOptions.MaxArenaBytes,
            SliceUnits = stress == Stress.EveryAllocation ? int.MaxValue : 7,
            Checker = new Hurrier(finishes: stress == Stress.EveryAllocation),
            CreateCollector = collector == CollectorKind.Cheney ? arena => new AlwaysFullCheney(arena) : null,
        };

    /// <summary>Makes a slice due at each allocation, follows each sweep with a compaction, and may go on until nothing is under way.</summary>
    private sealed class Hurrier(bool finishes) : HeapChecker
    {
        // With credit the next allocations would run no slice.
        private static readonly FieldInfo Credit = typeof(Allocator).GetField("_credit", BindingFlags.Instance | BindingFlags.NonPublic);

        private CollectorPhase _before;

        internal override void BeforeWork(Heap heap) => _before = heap.Phase;

        internal override void AfterWork(Heap heap)
        {
            if (_before == CollectorPhase.Sweeping && heap.Phase == CollectorPhase.Idle)
            {
                heap.Collector.StartCompaction(isUrgent: true);
                heap.Allocator.Barriers.Refresh();
            }

            if (finishes && _before != CollectorPhase.Idle && heap.Phase != CollectorPhase.Idle)
            {
                BeforeWork(heap);
                heap.Allocator.Work(heap.SliceUnits, isDonated: false);
                AfterWork(heap);
            }

            Credit.SetValue(heap.Allocator, 0);
        }
    }

    /// <summary>Cheney's collector is not paced. This one has room for one object after each cycle.</summary>
    private sealed class AlwaysFullCheney(Arena arena) : CheneyCollector(arena)
    {
        private bool _hasCollected;

        public override void StartCycle(bool full)
        {
            _hasCollected = true;
            base.StartCycle(full);
        }

        public override bool HasRoom(int size) => _hasCollected && base.HasRoom(size);

        public override int Reserve(int size, int wanted, bool thoroughly)
        {
            int address = _hasCollected ? base.Reserve(size, size, thoroughly) : 0;
            _hasCollected = false;
            return address;
        }
    }
}
