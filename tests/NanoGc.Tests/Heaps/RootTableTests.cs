using CsCheck;
using NanoGc.Checks;
using NanoGc.CompilerServices;
using NanoGc.Kernel;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Heaps;

public class RootTableTests
{
    [Theory]
    [MemberData(nameof(Cases.Collectors), MemberType = typeof(Cases))]
    public void Entries_keep_their_objects_while_tables_grow_and_shrink_in_every_phase(CollectorKind collector) => Gen.Int.SampleSeeded(
        seed =>
        {
            var random = new Random(seed);
            var heap = new Heap(new HeapOptions { ArenaBytes = 1024, Collector = collector, SliceUnits = random.Next(1, 9), Temps = 1 });
            var access = ArenaAccess.Of(heap);
            Barriers barriers = access.Barriers;
            RootTable[] tables = [access.Frames, access.Handles];
            List<byte>[] tags = [[], []];
            for (int step = 0; step < 3000; step++)
            {
                int which = random.Next(2);
                RootTable table = tables[which];
                int choice = random.Next(6);
                if (choice < 2 && table.Count < 5)
                {
                    int address = access.Allocate(0, 1 + random.Next(30));
                    barriers.Write(address, address + 2, step, 1);
                    Array.Resize(ref table.Slots, Math.Max(table.Slots.Length, table.Count + 1));
                    Put(table, table.Count++, address);
                    tags[which].Add((byte)step);
                }
                else if (choice == 2 && table.Count > 0)
                {
                    tags[which].RemoveAt(--table.Count);
                }
                else if (choice == 3 && table.Count > 0 && tables[1 - which].Count > 0)
                {
                    (int to, int from) = (random.Next(table.Count), random.Next(tables[1 - which].Count));
                    Put(table, to, Get(tables[1 - which], from));
                    tags[which][to] = tags[1 - which][from];
                }
                else if (heap.Phase == CollectorPhase.Idle && heap.Collector.Compactor != null && random.Next(2) == 0)
                {
                    heap.StopProgram();
                    heap.Collector.StartCompaction(isUrgent: true);
                    barriers.Refresh();
                }
                else
                {
                    heap.Step(random.Next(1, 20));
                    HeapAudit.Check(heap);
                }

                Assert.Equal(tags[which], Enumerable.Range(0, table.Count).Select(index => access.Bytes[Get(table, index) + 2]));
            }

            tables[0].Count = tables[1].Count = 0;
            heap.Collect();
            Assert.Equal(heap.CapacityBytes, heap.FreeBytes);

            int Get(RootTable table, int index) => barriers.WatchesLoads ? barriers.Fetch(table, index) : table.Slots[index];

            void Put(RootTable table, int index, int address)
            {
                if (barriers.WatchesRoots)
                {
                    barriers.Keep(table, index, address);
                }
                else
                {
                    table.Slots[index] = address;
                }
            }
        },
        count: 2);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_full_heap_fails_at_once_until_a_table_drops_an_entry(bool inFrames)
    {
        var heap = new Heap(new HeapOptions { ArenaBytes = 1024 });
        var access = ArenaAccess.Of(heap);
        RootTable table = inFrames ? access.Frames : access.Handles;
        (table.Slots, table.Count) = ([access.Allocate(0, 600)], 1);
        Assert.Throws<ArenaFullException>(() => access.Allocate(0, 600));
        long units = heap.Statistics.Units;
        Assert.Throws<ArenaFullException>(() => access.Allocate(0, 600));
        Assert.Equal(units, heap.Statistics.Units);
        table.Count = 0;
        Assert.NotEqual(0, access.Allocate(0, 600));
    }
}
