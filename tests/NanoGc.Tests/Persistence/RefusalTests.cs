using NanoGc.Host;
using NanoGc.Persistence;
using NanoGc.Scenarios;
using NanoGc.Testing;

namespace NanoGc.Tests.Persistence;

public class RefusalTests
{
    private static readonly HeapOptions Options = new() { ArenaBytes = 1024 };

    [Fact]
    public void An_older_file_cut_short_is_refused_and_a_newer_one_gives_the_last_commit_that_it_holds_whole()
    {
        Rig rig = Used(onFlash: true);
        int newer = BitConverter.ToInt32(rig.Medium, 12) > BitConverter.ToInt32(rig.Medium, (rig.Medium.Length / 2) + 12) ? 0 : 1;
        List<int> opened = [];
        foreach (int file in new[] { 0, 1 })
        {
            int length = rig.FileLengths[file];
            for (rig.FileLengths[file] = 0; rig.FileLengths[file] < length; rig.FileLengths[file]++)
            {
                Exception error = Record.Exception(() => opened.Add(Value(rig.Boot())));
                Assert.True(error is StoreException { Fault: StoreFault.Truncated or StoreFault.Damaged } || (error is null && file == newer), $"{file}: {error}");
            }
        }

        Assert.Equal(opened.Order(), opened);
        Assert.Equal(Enumerable.Range(opened[0], 29 - opened[0]), opened.Distinct());
    }

    [Fact]
    public void Fram_smaller_than_its_image_is_truncated_and_too_small_to_format()
    {
        Rig rig = Used(onFlash: false);
        var small = new SimulatedFram(rig.Medium.Length - 1, new PowerSupply());
        small.Write(0, rig.Medium, 0, small.Capacity);
        Assert.Equal(StoreFault.Truncated, Assert.Throws<StoreException>(() => PersistentHeap.Open(new ByteStore(small), Options)).Fault);
        Assert.Equal(StoreFault.TooSmall, Assert.Throws<StoreException>(() => PersistentHeap.Format(new ByteStore(small), Options)).Fault);
        Assert.Equal(rig.Medium[..^1], small.Medium);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_newer_image_a_foreign_one_and_a_wiped_header_are_refused_until_formatted(bool onFlash)
    {
        Rig rig = Used(onFlash);
        rig.Medium[6] = ImageHeader.CurrentVersion + 1;
        BitConverter.GetBytes(HostChecksum.Instance.Compute(rig.Medium, 0, 16)).CopyTo(rig.Medium, 16);
        Assert.Equal(StoreFault.Newer, Refusal(rig));
        "someone else's"u8.CopyTo(rig.Medium);
        Assert.Equal(StoreFault.Foreign, Refusal(rig));
        Array.Clear(rig.Medium, 0, 64);
        Assert.Equal(StoreFault.Foreign, Refusal(rig));

        PersistentHeap.Format(rig.NewStore(), Options);
        Assert.Equal(0, rig.Boot().CountObjects());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Open_never_formats_and_names_the_settings_of_an_image_that_does_not_fit(bool onFlash)
    {
        var blank = new Rig(Options, onFlash);
        Assert.Equal(StoreFault.Blank, Assert.Throws<StoreException>(() => PersistentHeap.Open(blank.NewStore(), Options)).Fault);
        Assert.Equal(0, blank.Power.BytesWritten);

        Store store = Used(onFlash).NewStore();
        StoreException error = Assert.Throws<StoreException>(() => PersistentHeap.Open(store, new HeapOptions { ArenaBytes = 1024, Collector = CollectorKind.BenAri }));
        Assert.Equal(StoreFault.Mismatch, error.Fault);
        Assert.Contains("under mark-sweep, not one of 1024 bytes under ben-ari", error.Message);
        Assert.Equal(29, Value(PersistentHeap.Open(store, store.ReadOptions())));
    }

    private static Rig Used(bool onFlash)
    {
        var rig = new Rig(Options, onFlash);
        PersistentHeap heap = rig.Boot();
        for (int value = 0; value < 30; value++)
        {
            heap.SetRoot(0, heap.Allocate(0, 4));
            heap.SetInt32(heap.GetRoot(0), 0, value);
            heap.Commit();
        }

        return rig;
    }

    private static int Value(Heap heap) => heap.GetInt32(heap.GetRoot(0), 0);

    private static StoreFault Refusal(Rig rig)
    {
        long written = rig.Power.BytesWritten;
        StoreFault fault = Assert.Throws<StoreException>(() => rig.Boot()).Fault;
        Assert.Equal(written, rig.Power.BytesWritten);
        return fault;
    }
}
