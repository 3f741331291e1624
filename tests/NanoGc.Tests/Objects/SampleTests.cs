using NanoGc.Objects;
using NanoGc.Persistence;
using NanoGc.Samples;
using NanoGc.Samples.Classes;
using NanoGc.Scenarios;
using NanoGc.Testing;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Objects;

[Collection("ObjectHeap")]
public class SampleTests
{
    [Theory]
    [MemberData(nameof(Cases.Collectors), MemberType = typeof(Cases))]
    public void The_trees_print_what_their_untyped_twin_does(CollectorKind collector)
    {
        List<string> untyped = [], withClasses = [];
        var options = new HeapOptions { ArenaBytes = 32 * 1024, Collector = collector };
        new BinaryTrees(new Heap(options)).Run(8, untyped.Add);
        var heap = new Heap(options);
        ObjectHeap.Use(heap);
        Trees.Run(8, withClasses.Add);
        Assert.Equal(untyped, withClasses);
        Assert.True(heap.Statistics.Cycles > 3);
    }

    [Theory]
    [MemberData(nameof(Cases.CollectorsAndStores), MemberType = typeof(Cases))]
    public void The_outbox_takes_over_from_the_untyped_queue_and_delivers_each_message_once_through_power_cuts(CollectorKind collector, bool onFlash)
    {
        var options = new HeapOptions { ArenaBytes = 4096, Collector = collector, SliceUnits = 16, OnOverrun = OverrunPolicy.Fail };
        var device = new PowerCutTestDevice(options.ArenaBytes, onFlash, prepare: null);
        var ends = new PowerScenarios.QueueEnds();
        var earlier = new StoreAndForward(PersistentHeap.Format(device.NewStore(), options), ends, ends);
        while (ends.Received == 0 || earlier.Queue.Count < 2 || earlier.Queue.DraftBytes == 0)
        {
            Assert.True(earlier.RunOnce());
        }

        var random = new Random(1);
        int cuts = 0;
        for (; Record.Exception(Boot) is { } error; cuts++)
        {
            Assert.IsType<PowerCutException>(error);
            Assert.InRange(cuts, 0, 2000);
        }

        Assert.Equal((PowerScenarios.QueueEnds.Messages, Ref.Null), (ends.Received, PersistentHeap.Open(device.NewStore(), options).GetRoot(0)));
        Assert.True(cuts > 10);

        void Boot()
        {
            device.Power.Restore();

            // The schema lists the roots of every assembly that other tests have loaded, so its commit may write the whole arena.
            device.Power.CutAfter(random.Next(500, cuts % 20 == 19 ? 9000 : 2500));
            PersistentHeap heap = ObjectHeap.Open(device.NewStore(), options);
            for (var board = new StoreAndForward(heap, new Outbox(heap), ends, ends); board.RunOnce();)
            {
            }

            device.Power.Restore();
        }
    }
}
