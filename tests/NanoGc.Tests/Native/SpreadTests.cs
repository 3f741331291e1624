using NanoGc.Benchmarks;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Native;

public class SpreadTests
{
    [Theory]
    [MemberData(nameof(Cases.IncrementalCollectors), MemberType = typeof(Cases))]
    public void Slices_keep_the_distance_that_the_options_ask_for(CollectorKind collector)
    {
        Assert.InRange(MostSlicesIn160Allocations(collector, allocationsPerSlice: 1), 30, 160);
        Assert.InRange(MostSlicesIn160Allocations(collector, allocationsPerSlice: 16), 1, 15);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4097)]
    public void A_distance_out_of_range_is_refused(int allocations) =>
        Assert.Contains("AllocationsPerSlice", Assert.Throws<ArgumentException>(() => new Heap(new HeapOptions { AllocationsPerSlice = allocations })).Message);

    private static long MostSlicesIn160Allocations(CollectorKind collector, int allocationsPerSlice)
    {
        var heap = new Heap(new HeapOptions { ArenaBytes = 128 * 1024, Collector = collector, SliceUnits = 128, AllocationsPerSlice = allocationsPerSlice });
        var workload = new GarbageWorkload(2047);
        workload.Build(heap);
        long most = 0;
        while (heap.Statistics.Cycles < 6)
        {
            long before = heap.Statistics.Slices;
            workload.Run(heap, 160);
            most = Math.Max(most, heap.Statistics.Slices - before);
        }

        Assert.Equal(0, heap.Statistics.Overruns);
        return most;
    }
}
