using CsCheck;
using NanoGc.Checks;
using NanoGc.Collectors;
using NanoGc.Persistence;
using NanoGc.Scenarios;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Heaps;

public class CompactionTests
{
    [Theory]
    [MemberData(nameof(Cases.SweepingCollectors), MemberType = typeof(Cases))]
    public void A_certificate_fits_after_5000_readings(CollectorKind collector)
    {
        PersistentHeap heap = Aged(collector, OverrunPolicy.FinishCycle);
        heap.SetRoot(2, heap.Allocate(0, 3200));
        Assert.Contains("0 free", CompactionScenarios.Certificate(collector, 16 * 1024, 5000));
    }

    [Theory]
    [MemberData(nameof(Cases.SweepingCollectors), MemberType = typeof(Cases))]
    public void Idle_time_makes_room_before_a_program_with_deadlines_asks(CollectorKind collector)
    {
        PersistentHeap heap = Aged(collector, OverrunPolicy.Fail);
        Drain(heap);
        heap.SetRoot(2, heap.Allocate(0, 3200));
        Assert.Equal((0, 0, 64), (heap.Statistics.FailedAllocations, heap.Statistics.Overruns, heap.Statistics.MaxSliceUnits));
    }

    [Theory]
    [MemberData(nameof(Cases.SweepingCollectors), MemberType = typeof(Cases))]
    public void Five_small_objects_do_not_block_a_large_one(CollectorKind collector)
    {
        foreach (OverrunPolicy policy in Enum.GetValues<OverrunPolicy>())
        {
            var heap = new Heap(new HeapOptions { Collector = collector, OnOverrun = policy });
            for (int root = 0; root < 5; root++)
            {
                heap.SetTemp(root, heap.Allocate(0, 2500));
                heap.SetRoot(root, heap.Allocate(0, 4));
            }

            Enumerable.Range(0, 5).ToList().ForEach(temp => heap.SetTemp(temp, Ref.Null));
            if (policy == OverrunPolicy.Fail)
            {
                heap.Collect();
            }

            Assert.NotEqual(Ref.Null, heap.TryAllocate(0, 4000));
            Assert.Equal(1, heap.Statistics.Compactions);
        }
    }

    [Theory]
    [MemberData(nameof(Cases.Collectors), MemberType = typeof(Cases))]
    public void An_allocation_that_fits_the_free_bytes_succeeds_in_any_order(CollectorKind collector) => Gen.Int.SampleSeeded(
        seed =>
        {
            var random = new Random(seed);
            var heap = new Heap(new HeapOptions { ArenaBytes = 8 * random.Next(256, 1024), Collector = collector, SliceUnits = random.Next(1, 100), Temps = 64 });
            int[] sizes = new int[64];
            for (int step = 0; step < 1500; step++)
            {
                int temp = random.Next(sizes.Length);
                Assert.True(sizes[temp] == 0 || heap.GetByte(heap.GetTemp(temp), heap.ByteCount(heap.GetTemp(temp)) - 1) == temp);
                heap.SetTemp(temp, Ref.Null);
                sizes[temp] = 0;
                int room = heap.CapacityBytes - sizes.Sum();
                int bytes = Math.Max(1, random.Next(8) == 0 ? room - 6 : random.Next(1 << random.Next(10)));
                Ref fresh = heap.TryAllocate(0, bytes);
                Assert.Equal(Heap.SizeOf(0, bytes) <= room, fresh != Ref.Null);
                if (fresh != Ref.Null && bytes < 600)
                {
                    heap.SetByte(fresh, bytes - 1, temp);
                    heap.SetTemp(temp, fresh);
                    sizes[temp] = Heap.SizeOf(0, bytes);
                }

                if (random.Next(4) == 0)
                {
                    heap.Step(random.Next(1, 9));
                }
            }

            HeapAudit.Check(heap);
        },
        count: 10);

    [Theory]
    [MemberData(nameof(Cases.SweepingCollectors), MemberType = typeof(Cases))]
    public void Slices_of_one_unit_join_holes_smaller_than_any_object_in_the_largest_arena(CollectorKind collector)
    {
        var heap = new Heap(new HeapOptions { ArenaBytes = HeapOptions.MaxArenaBytes, Collector = collector, AutomaticCollection = false, SliceUnits = 1 });
        int count = 0;
        for (; heap.FreeBytes >= 24; count++)
        {
            heap.Allocate(0, 0);
            Ref node = heap.Allocate(1, count % 1000 == 7 && heap.FreeBytes > 20_000 ? 10_000 : 8);
            heap.SetInt32(node, heap.ByteCount(node) - 4, count);
            heap.SetRef(node, 0, heap.GetRoot(0));
            heap.SetRoot(0, node);
        }

        Assert.Equal(Ref.Null, heap.TryAllocate(0, 60_000));
        while (heap.Statistics.Compactions == 0)
        {
            Assert.Equal(1, heap.Step(1));
        }

        Assert.Equal((heap.FreeBytes, 1, 1), (heap.Statistics.LargestFreeBlock, heap.Statistics.MaxSliceUnits, heap.Statistics.Cycles));
        for (Ref node = heap.GetRoot(0); node != Ref.Null; node = heap.GetRef(node, 0))
        {
            Assert.Equal(--count, heap.GetInt32(node, heap.ByteCount(node) - 4));
        }

        Assert.Equal(0, count);
        HeapAudit.Check(heap);
    }

    [Theory]
    [MemberData(nameof(Cases.SweepingCollectors), MemberType = typeof(Cases))]
    public void A_half_moved_object_can_be_read_and_written_at_every_offset(CollectorKind collector)
    {
        for (int steps = 0; ; steps++)
        {
            PersistentHeap heap = new Rig(new HeapOptions { ArenaBytes = 2048, Collector = collector, AutomaticCollection = false }, onFlash: false).Boot();
            heap.Allocate(0, 0);
            heap.SetRoot(0, heap.Allocate(40, 300));
            heap.SetRoot(1, heap.Allocate(0, 0));
            heap.Commit();
            heap.TryAllocate(0, heap.FreeBytes);
            while (heap.Phase != CollectorPhase.Compacting)
            {
                heap.Step(1);
            }

            for (int step = 0; step < steps; step++)
            {
                heap.Step(1);
            }

            if (heap.Phase == CollectorPhase.Idle)
            {
                return;
            }

            // From the end, so that the first accesses find the object still in two parts.
            Ref large = heap.GetRoot(0);
            Enumerable.Range(0, 40).ToList().ForEach(slot => heap.SetRef(large, slot, heap.GetRoot(slot % 2)));
            Enumerable.Range(0, 60).Reverse().ToList().ForEach(index => heap.SetInt32(large, 5 * index, ~index));
            HeapAudit.Check(heap);
            heap.Collect();
            large = heap.GetRoot(0);
            Assert.All(Enumerable.Range(0, 40), slot => Assert.Equal(heap.GetRoot(slot % 2), heap.GetRef(large, slot)));
            Assert.All(Enumerable.Range(0, 60), index => Assert.Equal(~index, heap.GetInt32(large, 5 * index)));
        }
    }

    [Fact]
    public void A_half_moved_object_is_put_together_for_bulk_and_direct_access()
    {
        byte[] bytes = [.. Enumerable.Range(0, 600).Select(index => (byte)index)];
        Heap heap = BeforeLargeObject(gapBytes: 16, isUrgent: true);
        heap.Step(1);
        heap.Write(heap.GetRoot(0), 300, bytes, 300, 300);
        heap.Write(heap.GetRoot(0), 0, bytes, 0, 300);
        Assert.NotEqual(0, heap.Arena.Relocation.SplitEnd);
        Assert.Equal(bytes, heap.Bytes.AsSpan(heap.DataAddress(heap.GetRoot(0)), bytes.Length).ToArray());
        HeapAudit.Check(heap);
    }

    [Theory]
    [InlineData(1000, false, 1, true)]
    [InlineData(1000, true, 1, false)]
    [InlineData(400, false, 1, false)]
    [InlineData(1000, false, 11, false)]
    public void Most_of_the_room_is_not_shut_inside_an_object_unless_an_allocation_waits(int gapBytes, bool isUrgent, int units, bool stays)
    {
        Heap heap = BeforeLargeObject(gapBytes, isUrgent);
        int before = heap.AddressOf(heap.GetRoot(0));
        heap.Step(units);
        Assert.Equal(stays ? before : before - gapBytes, heap.AddressOf(heap.GetRoot(0)));
        Assert.Equal(stays, heap.Collector.Compactor.Step == CompactionStep.Rename);
    }

    [Fact]
    public void An_allocation_that_only_the_gap_holds_stops_the_slide()
    {
        Heap heap = BeforeLargeObject(gapBytes: 1000, isUrgent: true);
        heap.SetRoot(1, heap.Allocate(0, 1000 - 6));
        heap.Collect();
        Assert.Equal((600, 994), (heap.ByteCount(heap.GetRoot(0)), heap.ByteCount(heap.GetRoot(1))));
    }

    [Theory]
    [MemberData(nameof(Cases.SweepingCollectors), MemberType = typeof(Cases))]
    public void A_queue_with_idle_time_is_never_compacted_and_a_churning_table_seldom(CollectorKind collector)
    {
        foreach (bool isRing in new[] { true, false })
        {
            var heap = new Heap(new HeapOptions { Collector = collector });
            var random = new Random(1);
            heap.SetRoot(0, heap.Allocate(100, 0));
            for (int count = 0; count < 20_000; count++)
            {
                Ref entry = heap.Allocate(0, isRing ? 36 : random.Next(100));
                heap.SetRef(heap.GetRoot(0), isRing ? count % 100 : random.Next(100), entry);
                Drain(heap);
            }

            // Each may move all that is in use, which the program then allocates twice over. Minor cycles scatter even a ring.
            long live = isRing ? 4000 : 5000;
            Assert.InRange(heap.Statistics.Compactions, 0, isRing && collector != CollectorKind.Generational ? 0 : heap.Statistics.BytesAllocated / (2 * live));
        }
    }

    [Theory]
    [MemberData(nameof(Cases.SweepingCollectors), MemberType = typeof(Cases))]
    public void A_compaction_survives_a_cut_at_every_byte(CollectorKind collector)
    {
        Assert.Contains("recoveries", Catalogue.TearCompaction(collector, onFlash: false, stride: collector == CollectorKind.MarkSweep ? 1 : 5));
        Assert.Contains("recoveries", Catalogue.TearCompaction(collector, onFlash: true, stride: collector == CollectorKind.MarkSweep ? 1 : 5));
    }

    /// <summary>A compaction that has gathered a gap, and comes next to an object of 608 bytes, which 400 free bytes follow.</summary>
    private static Heap BeforeLargeObject(int gapBytes, bool isUrgent)
    {
        var heap = new Heap(new HeapOptions { ArenaBytes = 4096, AutomaticCollection = false });
        heap.SetRoot(2, heap.Allocate(0, heap.FreeBytes - gapBytes - 608 - 400 - 6));
        heap.Allocate(0, gapBytes - 6);
        heap.SetRoot(0, heap.Allocate(0, 600));
        while (heap.Statistics.Cycles == 0)
        {
            heap.Step(1);
        }

        if (heap.Phase == CollectorPhase.Idle)
        {
            heap.Collector.StartCompaction(isUrgent);
            heap.Allocator.Barriers.Refresh();
        }

        heap.Collector.Compactor.IsUrgent = isUrgent;
        while (heap.Collector.Compactor.GapBytes < gapBytes)
        {
            heap.Step(heap.Arena.Relocation.Source == heap.Arena.Layout.Objects ? 7 : 1);
        }

        return heap;
    }

    private static PersistentHeap Aged(CollectorKind collector, OverrunPolicy policy)
    {
        PersistentHeap heap = CompactionScenarios.Age(new Rig(new HeapOptions { Collector = collector, OnOverrun = policy }, onFlash: false).Boot(), 16 * 1024, 5000);
        Assert.InRange(heap.Statistics.LargestFreeBlock, 0, collector == CollectorKind.BenAri ? 4000 : 3200);
        return heap;
    }

    private static void Drain(Heap heap)
    {
        for (int slices = 0; heap.Idle(); slices++)
        {
            Assert.InRange(slices, 0, 1000);
        }
    }
}
