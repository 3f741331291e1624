using NanoGc.Checks;
using NanoGc.Persistence;
using NanoGc.Scenarios;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Heaps;

public class SpaceTests
{
    [Theory]
    [InlineData(1024, 12)]
    [InlineData(4096, 9)]
    [InlineData(64 * 1024, 8.4)]
    [InlineData(512 * 1024, 8.3)]
    public void Two_references_and_two_bytes_cost_little_with_all_tables_counted(int arenaBytes, double mostBytes)
    {
        var heap = new Heap(new HeapOptions { ArenaBytes = arenaBytes, SliceUnits = 1 });
        int count = 0;
        for (Ref node; (node = heap.TryAllocate(2, 2)) != Ref.Null; count++)
        {
            heap.SetRef(node, 0, heap.GetRoot(0));
            heap.SetRoot(0, node);
        }

        Assert.InRange((double)heap.Bytes.Length / count, 8, mostBytes);
    }

    [Theory]
    [InlineData(CollectorKind.MarkSweep, false, 1)]
    [InlineData(CollectorKind.MarkSweep, true, 2)]
    [InlineData(CollectorKind.Generational, true, 3)]
    public void A_million_random_allocations_never_run_out_with_70_percent_of_the_arena_live(CollectorKind collector, bool isPersistent, int seed)
    {
        const int Slots = 700;
        var options = new HeapOptions { ArenaBytes = 64 * 1024, Collector = collector };
        Heap heap = isPersistent ? new Rig(options, onFlash: false).Boot() : new Heap(options);
        var random = new Random(seed);
        heap.SetRoot(0, heap.Allocate(Slots, 0));
        List<(int Slot, int Size)> live = [];
        var unused = new Stack<int>(Enumerable.Range(0, Slots));

        // Only headers are counted here, not padding, which makes the arena fuller still.
        int liveBytes = 2 * Slots;
        for (int count = 0; count < 1_000_000; count++)
        {
            int bytes = random.Next(4, 257);
            int size = bytes + (bytes < 128 ? 2 : 6);
            while (liveBytes + size > 0.7 * options.ArenaBytes)
            {
                int victim = random.Next(live.Count);
                heap.SetRef(heap.GetRoot(0), live[victim].Slot, Ref.Null);
                unused.Push(live[victim].Slot);
                liveBytes -= live[victim].Size;
                live[victim] = live[^1];
                live.RemoveAt(live.Count - 1);
            }

            Ref fresh = heap.Allocate(0, bytes);
            live.Add((unused.Pop(), size));
            heap.SetRef(heap.GetRoot(0), live[^1].Slot, fresh);
            liveBytes += size;
            if (count % 8 == 0)
            {
                (heap as PersistentHeap)?.Commit();
            }
        }

        Assert.Equal(0, heap.Statistics.FailedAllocations);
        Assert.InRange(heap.Statistics.Overruns, 0, collector == CollectorKind.MarkSweep ? 0 : 5);
        HeapAudit.Check(heap);
    }

    [Theory]
    [MemberData(nameof(Cases.Collectors), MemberType = typeof(Cases))]
    public void The_largest_object_keeps_its_bytes_and_slots_through_collections(CollectorKind collector)
    {
        var heap = new Heap(new HeapOptions { ArenaBytes = 160 * 1024, Collector = collector });
        byte[] bytes = new byte[Heap.MaxObjectBytes - 6 - 2000];
        new Random(1).NextBytes(bytes);
        heap.SetRoot(0, heap.Allocate(1000, bytes.Length));
        heap.Write(heap.GetRoot(0), 0, bytes, 0, bytes.Length);
        heap.SetRef(heap.GetRoot(0), 999, heap.GetRoot(0));
        heap.Collect();

        byte[] read = new byte[bytes.Length];
        heap.Read(heap.GetRef(heap.GetRoot(0), 999), 0, read, 0, read.Length);
        Assert.Equal(bytes, read);
        Assert.Equal(heap.CapacityBytes - Heap.MaxObjectBytes, heap.FreeBytes);
    }

    [Theory]
    [MemberData(nameof(Cases.IncrementalCollectors), MemberType = typeof(Cases))]
    public void Each_object_is_counted_once_at_every_step_of_a_cycle(CollectorKind collector)
    {
        var heap = new Heap(new HeapOptions { ArenaBytes = 1024, Collector = collector, AutomaticCollection = false });
        int count = 0;
        for (Ref node; (node = heap.TryAllocate(1, 0)) != Ref.Null; count++)
        {
            heap.SetRef(node, 0, heap.GetRoot(count % 2));
            heap.SetRoot(count % 2, node);
        }

        while (heap.Statistics.Cycles < 2)
        {
            heap.Step(1);
            Assert.Equal(count, heap.CountObjects());
        }
    }

    [Theory]
    [InlineData(CollectorKind.MarkSweep, 0x82)]
    [InlineData(CollectorKind.Copying, 0x81)]
    public void A_temp_is_not_taken_for_a_block_after_the_arenas_end(CollectorKind collector, int tag)
    {
        // The first temp lies straight after the last block, and its low byte can be any tag.
        for (int arenaBytes = 4096; arenaBytes < 4096 + 128; arenaBytes += 8)
        {
            var heap = new Heap(new HeapOptions { ArenaBytes = arenaBytes, Collector = collector, AutomaticCollection = false });
            int count = 0;
            for (; heap.FreeBytes > 8; count++)
            {
                Ref node = heap.Allocate(1, 0);
                heap.SetRef(node, 0, heap.GetRoot(0));
                heap.SetRoot(0, node);
                if (((heap.AddressOf(node) >> 3) & 0xFF) == tag)
                {
                    heap.SetTemp(0, node);
                }
            }

            Assert.Equal((tag, 8), (heap.Bytes[arenaBytes], heap.Statistics.LargestFreeBlock));
            Assert.Equal(count, heap.CountObjects());
            HeapAudit.Check(heap);
        }
    }

    [Theory]
    [InlineData(1023)]
    [InlineData((512 * 1024) + 1)]
    public void An_arena_out_of_range_is_refused(int arenaBytes) =>
        Assert.Contains($"ArenaBytes is {arenaBytes}", Assert.Throws<ArgumentException>(() => new Heap(new HeapOptions { ArenaBytes = arenaBytes })).Message);
}
