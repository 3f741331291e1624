using System.Text.RegularExpressions;
using NanoGc.Checks;
using NanoGc.Persistence;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Persistence;

public class UpgradeTests
{
    [Theory]
    [MemberData(nameof(Cases.CollectorsAndStores), MemberType = typeof(Cases))]
    public void An_image_in_mid_cycle_moves_to_every_collector_and_size(CollectorKind collector, bool onFlash)
    {
        var device = new Device(onFlash, 8192);
        PersistentHeap heap = PersistentHeap.OpenOrUpgrade(device.Boot(), new HeapOptions { ArenaBytes = 4096, Collector = collector });
        foreach ((CollectorKind next, int size) in Enum.GetValues<CollectorKind>().SelectMany(next => new[] { (next, 8192), (collector, 2048), (next, 2048), (collector, 4099) }))
        {
            Contents.Change(heap, size, bytes: 130);
            heap.Commit();
            string expected = Contents.Of(heap);
            heap.SetRoot(0, Ref.Null);
            heap.Step(9);
            heap.Checkpoint();
            int cycles = heap.Statistics.Cycles;
            var options = new HeapOptions { ArenaBytes = size, Collector = next };
            heap = PersistentHeap.OpenOrUpgrade(device.Boot(), options);
            HeapAudit.Check(heap);
            Assert.Equal((expected, expected), (Contents.Of(heap), Contents.Of(PersistentHeap.Snapshot(device.Boot()))));
            Assert.Equal((size & ~7, next), (device.Boot().ReadOptions().ArenaBytes, device.Boot().ReadOptions().Collector));
            Assert.InRange(heap.Statistics.Cycles, cycles, cycles + 1);
        }
    }

    [Theory]
    [InlineData(false, 1536, 2048, CollectorKind.MarkSweep)]
    [InlineData(false, 1536, 1544, CollectorKind.Copying)]
    [InlineData(false, 1536, 1536, CollectorKind.Cheney)]
    [InlineData(false, 1536, 1528, CollectorKind.BenAri)]
    [InlineData(false, 3072, 1024, CollectorKind.Generational)]
    [InlineData(true, 1024, 1536, CollectorKind.Copying)]
    [InlineData(true, 1536, 1024, CollectorKind.MarkSweep)]
    public void A_cut_at_any_byte_of_an_upgrade_leaves_the_old_image_or_the_new(bool onFlash, int from, int to, CollectorKind collector)
    {
        var device = new Device(onFlash, Math.Max(from, to));
        string expected = Contents.Of(Contents.Fill(device, new HeapOptions { ArenaBytes = from }));
        CutUpgrade(device, new HeapOptions { ArenaBytes = to, Collector = collector }, expected);
    }

    [Theory]
    [InlineData(false, 1536)]
    [InlineData(false, 3072)]
    [InlineData(true, 1536)]
    public void So_it_does_from_version_1(bool onFlash, int to)
    {
        Device device = Device.WithFixture(1, CollectorKind.MarkSweep, onFlash, Math.Max(2048, to));
        CutUpgrade(device, new HeapOptions { ArenaBytes = to }, Contents.Of(PersistentHeap.Snapshot(device.Boot())));
    }

    [Theory]
    [MemberData(nameof(Cases.CollectorsAndStores), MemberType = typeof(Cases))]
    public void Too_much_data_changes_nothing_and_the_size_that_the_error_names_is_the_least_that_works(CollectorKind collector, bool onFlash)
    {
        var device = new Device(onFlash, 16384);
        PersistentHeap heap = Contents.Fill(device, new HeapOptions { ArenaBytes = 16384 });
        for (int index = 0; index < 200; index++)
        {
            Ref node = heap.Allocate(1, index % 23);
            heap.SetRef(node, 0, heap.GetRoot(1));
            heap.SetRoot(1, node);
        }

        heap.Commit();
        long written = device.Power.BytesWritten;
        StoreException error = Assert.Throws<StoreException>(() => Upgrade(2048));
        int needed = int.Parse(Regex.Match(error.Message, @"need an arena of (\d+) bytes").Groups[1].Value);
        Assert.Equal(StoreFault.TooSmall, Assert.Throws<StoreException>(() => Upgrade(needed - 8)).Fault);
        Assert.Equal(written, device.Power.BytesWritten);
        Assert.Equal(Contents.Of(heap), Contents.Of(Upgrade(needed)));

        PersistentHeap Upgrade(int size) => PersistentHeap.OpenOrUpgrade(device.Boot(), new HeapOptions { ArenaBytes = size, Collector = collector });
    }

    [Theory]
    [InlineData(false, StoreFault.TooSmall)]
    [InlineData(true, StoreFault.NotStored)]
    public void A_store_that_is_too_small_says_what_is_needed_and_keeps_its_image(bool onFlash, StoreFault fault)
    {
        var device = new Device(onFlash, 2048);
        string expected = Contents.Of(Contents.Fill(device, new HeapOptions { ArenaBytes = 2048 }));
        StoreException error = Assert.Throws<StoreException>(() => PersistentHeap.OpenOrUpgrade(device.Boot(), new HeapOptions { ArenaBytes = 16384 }));
        Assert.Equal(fault, error.Fault);
        Assert.Contains($" {(onFlash ? FileStore.BytesNeeded(16384) : ByteStore.BytesNeeded(16384))}", error.Message);
        Assert.Equal((expected, 2048), (Contents.Of(device.Open()), device.Boot().ReadOptions().ArenaBytes));
    }

    [Theory]
    [InlineData(false, 1024)]
    [InlineData(false, 4096)]
    [InlineData(true, 4096)]
    public void Writes_that_are_dropped_from_any_point_of_an_upgrade_lose_nothing(bool onFlash, int to)
    {
        var device = new Device(onFlash, 4096);
        string expected = Contents.Of(Contents.Fill(device, new HeapOptions { ArenaBytes = 2048 }));
        var before = device.Save();
        for (int write = 0; write < 80; write++, device.Restore(before))
        {
            device.Faults.DropWrites(write);
            Exception error = Record.Exception(() => PersistentHeap.OpenOrUpgrade(device.Boot(), new HeapOptions { ArenaBytes = to }));
            Assert.True(error is null or StoreException { Fault: StoreFault.NotStored }, error?.ToString());
            device.Faults.Clear();
            Assert.Equal((expected, error is null ? to : 2048), (Contents.Of(device.Open()), device.Boot().ReadOptions().ArenaBytes));
        }
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void A_copy_is_whole_or_absent_after_any_cut_and_the_source_runs_on(bool fromFlash, bool toFlash)
    {
        var source = new Device(fromFlash, 2048);
        Store store = source.Boot();
        PersistentHeap heap = PersistentHeap.Format(store, new HeapOptions { ArenaBytes = 2048 });
        var target = new Device(toFlash, 1536);
        var options = new HeapOptions { ArenaBytes = 1536, Collector = CollectorKind.Copying };
        string held = null;
        for (int round = 0; round < 4; round++)
        {
            Contents.Change(heap, round);
            heap.Commit();
            string expected = Contents.Of(heap);
            heap.SetRoot(3, heap.GetRoot(0));
            long written = source.Power.BytesWritten;
            target.CutEverywhere(to => PersistentHeap.Copy(store, to, options), () => Assert.Contains(Held(), new[] { held, expected }), stride: toFlash ? 11 : 1);
            Assert.Equal((expected, written), (held = Held(), source.Power.BytesWritten));
        }

        string Held() => target.Boot().IsBlank ? null : Contents.Of(target.Open());
    }

    private static void CutUpgrade(Device device, HeapOptions options, string expected)
    {
        HashSet<(int, CollectorKind)> seen = [];
        int cut = 0;
        device.CutEverywhere(store => PersistentHeap.OpenOrUpgrade(store, options), () =>
        {
            HeapOptions stored = device.Boot().ReadOptions();
            seen.Add((stored.ArenaBytes, stored.Collector));
            Assert.Equal(expected, Contents.Of(PersistentHeap.Snapshot(device.Boot())));

            // The next boot is cut too, and the one after it may be of either firmware.
            Store store = device.Boot();
            device.Power.CutAfter(cut++ * 7 % 900);
            Record.Exception(() => PersistentHeap.OpenOrUpgrade(store, options));
            PersistentHeap heap = PersistentHeap.OpenOrUpgrade(device.Boot(), cut % 2 == 0 ? options : stored);
            Assert.Equal((expected, 0), (Contents.Of(heap), heap.Statistics.Repairs));
            Contents.Change(heap, cut);
            heap.Commit();
            Assert.Equal(Contents.Of(heap), Contents.Of(device.Open()));
        });
        Assert.Equal(2, seen.Count);
    }
}
