using NanoGc.Checks;
using NanoGc.Persistence;
using NanoGc.Scenarios;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Heaps;

public class FullHeapTests
{
    [Theory]
    [MemberData(nameof(Cases.CollectorsAndStores), MemberType = typeof(Cases))]
    public void When_nothing_has_changed_a_full_heap_fails_at_once_and_writes_nothing(CollectorKind collector, bool onFlash)
    {
        var rig = new Rig(new HeapOptions { Collector = collector }, onFlash);
        PersistentHeap heap = Filled(rig.Boot());
        heap.TryAllocate(1, 20);
        heap.Commit();
        (long, long) before = (heap.Statistics.Units, rig.Power.BytesWritten);
        for (int attempt = 0; attempt < 20; attempt++)
        {
            Assert.Equal(Ref.Null, heap.TryAllocate(1, 20));
            heap.SetTemp(0, Ref.Null);
            Assert.False(heap.Idle());
            heap.Abort();
            heap.Commit();
        }

        Assert.Equal(before, (heap.Statistics.Units, rig.Power.BytesWritten));
        Assert.Equal(AllocationFailure.TooMuchLive, heap.Statistics.LastFailure);
    }

    [Theory]
    [MemberData(nameof(Cases.Collectors), MemberType = typeof(Cases))]
    public void Every_way_to_drop_an_object_is_noticed_in_a_full_heap(CollectorKind collector)
    {
        Action<PersistentHeap>[] drops =
        [
            heap => heap.SetTemp(0, Ref.Null),
            heap => heap.Abort(),
            heap => heap.SetRef(heap.GetTemp(0), 0, Ref.Null),
        ];
        foreach (Action<PersistentHeap> drop in drops)
        {
            PersistentHeap heap = new Rig(new HeapOptions { ArenaBytes = 4096, Collector = collector }, onFlash: false).Boot();
            for (Ref node; (node = heap.TryAllocate(1, 20)) != Ref.Null;)
            {
                heap.SetRef(node, 0, heap.GetTemp(0));
                heap.SetTemp(0, node);
            }

            Assert.Equal(Ref.Null, heap.TryAllocate(1, 20));
            drop(heap);
            Assert.NotEqual(Ref.Null, heap.TryAllocate(1, 20));
        }
    }

    [Theory]
    [MemberData(nameof(Cases.Collectors), MemberType = typeof(Cases))]
    public void A_failure_blames_the_transaction_only_if_its_commit_would_make_room(CollectorKind collector)
    {
        PersistentHeap heap = Filled(new Rig(new HeapOptions { Collector = collector }, onFlash: false).Boot());
        for (int dropped = 0; dropped < 10; dropped++)
        {
            heap.SetRoot(0, heap.GetRef(heap.GetRoot(0), 0));
        }

        Assert.Equal(AllocationFailure.TooMuchLive, Assert.Throws<ArenaFullException>(() => heap.Allocate(0, 300)).Cause);
        ArenaFullException kept = Assert.Throws<ArenaFullException>(() => heap.Allocate(0, 200));
        Assert.Equal((AllocationFailure.KeptByTransaction, AllocationFailure.KeptByTransaction), (kept.Cause, heap.Statistics.LastFailure));
        Assert.Contains("Commit", kept.Message);
        HeapAudit.Check(heap);
        heap.Commit();
        heap.Allocate(0, 200);
    }

    [Theory]
    [MemberData(nameof(Cases.SweepingCollectors), MemberType = typeof(Cases))]
    public void With_deadlines_a_failure_says_fragmented_and_idle_time_or_retries_mend_it(CollectorKind collector)
    {
        foreach (bool donates in new[] { true, false })
        {
            var heap = new Heap(new HeapOptions { Collector = collector, OnOverrun = OverrunPolicy.Fail });
            Filled(heap);
            Ref node = heap.GetRoot(0);
            for (int dropped = 0; dropped < 20; dropped++)
            {
                heap.SetRef(node, 0, heap.GetRef(heap.GetRef(node, 0), 0));
                node = heap.GetRef(node, 0);
            }

            Assert.Equal(AllocationFailure.NotYetCollected, Assert.Throws<ArenaFullException>(() => heap.Allocate(0, 1000)).Cause);
            heap.Collect();
            ArenaFullException full = Assert.Throws<ArenaFullException>(() => heap.Allocate(0, 400));
            Assert.Equal(AllocationFailure.Fragmented, full.Cause);
            Assert.Contains("the largest free block has ", full.Message);
            for (int slices = 0; donates ? heap.Idle() : heap.TryAllocate(0, 400) == Ref.Null; slices++)
            {
                Assert.InRange(slices, 0, 500);
            }

            Assert.True(!donates || heap.TryAllocate(0, 400) != Ref.Null);
            Assert.Equal(0, heap.Statistics.Overruns);
        }
    }

    [Theory]
    [MemberData(nameof(Cases.IncrementalCollectors), MemberType = typeof(Cases))]
    public void An_idle_loop_in_a_heap_that_is_90_percent_full_adds_few_writes(CollectorKind collector)
    {
        Assert.InRange((double)Writes(donates: true) / Writes(donates: false), 0, 1.1);

        int Writes(bool donates)
        {
            var signals = new WriteCounter();
            PersistentHeap heap = new Rig(new HeapOptions { Collector = collector, Signals = signals }, onFlash: true).Boot();
            int slots = heap.CapacityBytes * 9 / 10 / 26;
            heap.SetRoot(0, heap.Allocate(slots, 0));
            for (int count = 0; count < slots + 2000; count++)
            {
                Ref entry = heap.Allocate(0, 20);
                heap.SetRef(heap.GetRoot(0), count * 7 % slots, entry);
                heap.Commit();
                while (donates && heap.Idle())
                {
                }
            }

            return signals.Count;
        }
    }

    [Theory]
    [MemberData(nameof(Cases.IncrementalCollectors), MemberType = typeof(Cases))]
    public void A_device_that_sleeps_between_readings_paces_as_one_that_stays_on(CollectorKind collector)
    {
        var rig = new Rig(new HeapOptions { Collector = collector, OnOverrun = OverrunPolicy.Fail }, onFlash: false);
        PersistentHeap heap = rig.Boot();
        for (int count = 0; count < 400; count++)
        {
            Ref node = heap.Allocate(1, 4);
            heap.SetRef(node, 0, heap.GetRoot(0));
            heap.SetRoot(0, node);
        }

        heap.Commit();
        for (int boot = 0; boot < 2000; boot++)
        {
            heap = rig.Boot();
            heap.SetRoot(1, heap.Allocate(0, 20));
            heap.Commit();
        }

        Assert.InRange(heap.Statistics.Cycles, 3, 30);
    }

    private static T Filled<T>(T heap)
        where T : Heap
    {
        for (Ref node; (node = heap.TryAllocate(1, 20)) != Ref.Null;)
        {
            heap.SetRef(node, 0, heap.GetRoot(0));
            heap.SetRoot(0, node);
        }

        (heap as PersistentHeap)?.Commit();
        return heap;
    }

    private sealed class WriteCounter : ISignals
    {
        public int Count { get; private set; }

        public void Raise(Signal signal) => Count += signal == Signal.StorageWrite ? 1 : 0;

        public void Lower(Signal signal, int units)
        {
        }
    }
}
