using NanoGc.Checks;
using NanoGc.Collectors;
using NanoGc.CompilerServices;
using NanoGc.Kernel;
using NanoGc.Persistence;
using NanoGc.Scenarios;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Heaps;

public class AbortTests
{
    [Theory]
    [MemberData(nameof(Cases.IncrementalCollectors), MemberType = typeof(Cases))]
    public void A_long_write_is_undone_at_every_step_of_a_copy_or_a_move(CollectorKind collector)
    {
        byte[] old = [.. Enumerable.Range(0, 300).Select(index => (byte)(index + 1))];
        for (int steps = 0; steps < 60; steps++)
        {
            PersistentHeap heap = Boot(collector, 32 * 1024);
            heap.Allocate(0, 0);
            heap.SetRoot(0, heap.Allocate(0, old.Length));
            heap.Write(heap.GetRoot(0), 0, old, 0, old.Length);
            heap.Commit();
            heap.Write(heap.GetRoot(0), 0, new byte[old.Length], 0, old.Length);
            Assert.False(heap.Transaction.HasOutgrownLog);
            heap.TryAllocate(0, heap.FreeBytes + 2);
            while (heap.Phase != (collector == CollectorKind.Copying ? CollectorPhase.Marking : CollectorPhase.Compacting))
            {
                heap.Step(1);
            }

            Enumerable.Range(0, steps).ToList().ForEach(_ => heap.Step(2));
            heap.Abort();
            heap.Collect();
            byte[] found = new byte[old.Length];
            heap.Read(heap.GetRoot(0), 0, found, 0, found.Length);
            Assert.Equal(old, found);
        }
    }

    [Fact]
    public void An_abort_that_reads_the_store_forgets_a_compaction_at_any_step()
    {
        for (int steps = 0; steps < 150; steps++)
        {
            PersistentHeap heap = Boot(CollectorKind.MarkSweep, 1024);
            heap.Allocate(0, 0);
            heap.SetRoot(0, heap.Allocate(4, 100));
            heap.SetRef(heap.GetRoot(0), 3, heap.GetRoot(0));
            heap.Collect();
            heap.Commit();
            for (int round = 0; round < 2; round++)
            {
                heap.Write(heap.GetRoot(0), 0, new byte[100], 0, 100);
                heap.TryAllocate(0, heap.FreeBytes - 6);
                while (heap.Phase != CollectorPhase.Compacting)
                {
                    heap.Step(1);
                }

                for (int step = 0; (round == 1 || step < steps) && heap.Phase != CollectorPhase.Idle; step++)
                {
                    heap.Step(1);
                }

                Assert.Equal(heap.GetRoot(0), heap.GetRef(heap.GetRoot(0), 3));
                HeapAudit.Check(heap);
                heap.Abort();
            }
        }
    }

    [Fact]
    public void An_abort_that_reads_the_store_goes_back_from_a_sweep_into_a_compaction()
    {
        PersistentHeap heap = Boot(CollectorKind.MarkSweep, 1024);
        heap.Allocate(0, 0);
        heap.SetRoot(0, heap.Allocate(0, 100));
        heap.TryAllocate(0, heap.FreeBytes + 2);
        while (heap.Phase != CollectorPhase.Compacting)
        {
            heap.Step(1);
        }

        heap.Commit();
        heap.Write(heap.GetRoot(0), 0, new byte[100], 0, 100);
        heap.Collect();
        heap.SetRoot(1, heap.Allocate(0, 40));
        Enumerable.Range(0, 10).ToList().ForEach(_ => heap.Allocate(0, 20));
        while (((SweepingCollector)heap.Collector).SweepCursor < heap.Arena.Layout.Objects + 200)
        {
            heap.Step(1);
        }

        heap.Abort();
        Assert.Equal((CollectorPhase.Compacting, 0), (heap.Phase, ((SweepingCollector)heap.Collector).SweepCursor));
        heap.SetRoot(0, Ref.Null);
        heap.Commit();
        heap.Collect();
        HeapAudit.Check(heap);
        Assert.Equal(heap.CapacityBytes, heap.Statistics.LargestFreeBlock);
    }

    [Fact]
    public void An_abort_frees_an_object_that_only_its_undo_record_kept()
    {
        PersistentHeap heap = Boot(CollectorKind.MarkSweep, 1024, collects: true);
        heap.SetTemp(0, heap.Allocate(0, 400));
        heap.Commit();
        heap.SetByte(heap.GetTemp(0), 0, 1);
        heap.SetTemp(0, Ref.Null);

        Assert.Equal(AllocationFailure.KeptByTransaction, Assert.Throws<ArenaFullException>(() => heap.Allocate(0, 400)).Cause);
        heap.Abort();
        Assert.NotEqual(Ref.Null, heap.TryAllocate(0, 400));
    }

    [Theory]
    [InlineData(true, 2)]
    [InlineData(false, 2)]
    [InlineData(false, 0)]
    public void An_abort_empties_the_tables_and_a_full_heap_notices(bool inFrames, int nulls)
    {
        PersistentHeap heap = Boot(CollectorKind.MarkSweep, 1024, collects: true);
        var access = ArenaAccess.Of(heap);
        RootTable table = inFrames ? access.Frames : access.Handles;
        (table.Slots, table.Count) = ([.. new int[nulls], access.Allocate(0, 400)], nulls + 1);
        heap.Commit();
        Assert.Equal(AllocationFailure.TooMuchLive, Assert.Throws<ArenaFullException>(() => heap.Allocate(0, 400)).Cause);

        heap.Abort();
        Assert.Equal(new int[nulls + 1], table.Slots);
        Assert.NotEqual(Ref.Null, heap.TryAllocate(0, 400));
    }

    private static PersistentHeap Boot(CollectorKind collector, int arenaBytes, bool collects = false)
    {
        PersistentHeap heap = new Rig(new HeapOptions { ArenaBytes = arenaBytes, Collector = collector, AutomaticCollection = collects }, onFlash: false).Boot();
        heap.CheckpointUnits = 0;
        return heap;
    }
}
