using NanoGc.Memory;

namespace NanoGc.Tests.Heaps;

public class FreeListTests
{
    private readonly Arena _arena = new(new ArenaLayout(16 * 1024, hasUndoLog: false), temps: 0, tracksChanges: false);

    [Theory]
    [InlineData(3, true)]
    [InlineData(4, false)]
    public void A_list_of_mixed_sizes_is_searched_past_four_blocks_only_on_request(int smallerBlocks, bool isFoundAtOnce)
    {
        FreeLists lists = Holding([320, .. Enumerable.Repeat(264, smallerBlocks)]);

        Assert.Equal(isFoundAtOnce ? _arena.Layout.Objects : 0, lists.Find(320, thoroughly: false));
        Assert.Equal(_arena.Layout.Objects, lists.Find(320, thoroughly: true));
    }

    [Theory]
    [InlineData(0, new int[0])]
    [InlineData(248, new[] { 8, 248, 16 })]
    [InlineData(376, new[] { 256, 376, 264 })]
    [InlineData(760, new[] { 760, 512, 8, 600 })]
    public void The_largest_block_is_found_anywhere_in_its_list(int largest, int[] sizes) => Assert.Equal(largest, Holding(sizes).Largest());

    [Fact]
    public void Space_given_back_at_the_arenas_end_is_not_joined_to_the_temps()
    {
        var heap = new Heap(new HeapOptions { ArenaBytes = 4096 });
        int start = heap.Collector.Reserve(8, heap.CapacityBytes, thoroughly: false);
        (heap.Bytes[4096], heap.Bytes[4096 + 2]) = (Header.Free, 4);
        heap.Collector.Release(start, 4096);
        Assert.Equal(heap.CapacityBytes, heap.Statistics.LargestFreeBlock);
    }

    private FreeLists Holding(int[] sizes)
    {
        var lists = new FreeLists(_arena);
        foreach ((int index, int size) in sizes.Index())
        {
            lists.Add(_arena.Layout.Objects + (1024 * index), size);
        }

        return lists;
    }
}
