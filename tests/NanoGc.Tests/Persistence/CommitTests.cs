using System.Text.Json;
using NanoGc.Checks;
using NanoGc.Host;
using NanoGc.Persistence;
using NanoGc.Scenarios;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Persistence;

public class CommitTests
{
    [Theory]
    [MemberData(nameof(Cases.Collectors), MemberType = typeof(Cases))]
    public void Changing_one_field_writes_at_most_128_bytes_to_fram_in_any_arena(CollectorKind collector)
    {
        foreach (int arenaBytes in new[] { 8192, 512 * 1024 })
        {
            var rig = new Rig(new HeapOptions { ArenaBytes = arenaBytes, Collector = collector }, onFlash: false);
            PersistentHeap heap = rig.Boot();
            heap.SetRoot(0, heap.Allocate(8, 1100));
            heap.Collect();
            heap.SetRoot(1, heap.Allocate(0, 0));
            heap.Commit();
            for (int offset = 0; offset < 1096; offset++)
            {
                long before = rig.Power.BytesWritten;
                if (offset < 8)
                {
                    heap.SetRef(heap.GetRoot(0), offset, heap.GetRoot(1));
                }
                else
                {
                    heap.SetInt32(heap.GetRoot(0), offset, ~offset);
                }

                heap.Commit();
                Assert.InRange(rig.Power.BytesWritten - before, 1, offset < 8 && collector == CollectorKind.Generational ? 128 : 56);
            }
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_commit_of_nothing_writes_nothing_and_references_outlive_a_commit(bool onFlash)
    {
        var rig = new Rig(new HeapOptions(), onFlash);
        PersistentHeap heap = rig.Boot();
        Ref node = heap.Allocate(0, 1);
        heap.SetRoot(0, node);
        Assert.True(heap.HasChanges);
        heap.Commit();
        long written = rig.Power.BytesWritten;
        heap.Commit();
        rig.Boot().Commit();
        Assert.Equal((written, false, 0), (rig.Power.BytesWritten, heap.HasChanges, heap.GetByte(node, 0)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Commits_of_every_size_fit_the_storage_that_the_store_asks_for(bool onFlash)
    {
        var rig = new Rig(new HeapOptions { ArenaBytes = 16 * 1024 }, onFlash);
        PersistentHeap heap = rig.Boot();
        byte[] expected = new byte[heap.CapacityBytes - 6];
        heap.SetRoot(0, heap.Allocate(0, expected.Length));
        var random = new Random(4);
        for (int round = 0; round < 3000; round++)
        {
            int stride = 8 << random.Next(round % 50 == 49 ? 2 : 12);
            for (int offset = random.Next(stride); offset < expected.Length; offset += round % 50 == 49 ? stride : 64 * stride)
            {
                heap.SetByte(heap.GetRoot(0), offset, expected[offset] = (byte)random.Next());
            }

            heap.Commit();
        }

        heap = rig.Boot();
        byte[] stored = new byte[expected.Length];
        heap.Read(heap.GetRoot(0), 0, stored, 0, stored.Length);
        Assert.Equal(expected, stored);
    }

    [Theory]
    [MemberData(nameof(Cases.CollectorsAndStores), MemberType = typeof(Cases))]
    public void A_store_that_fails_at_any_call_loses_no_commit_and_the_heap_goes_on(CollectorKind collector, bool onFlash)
    {
        var options = new HeapOptions { ArenaBytes = 2048, Collector = collector, Temps = 2, SliceUnits = 8 };
        var storage = new FlakyStorage(options.ArenaBytes, seed: (int)collector);
        PersistentHeap heap = PersistentHeap.Format(storage.NewStore(onFlash), options);
        heap.CheckpointUnits = 16;
        heap.SetRoot(0, heap.Allocate(1, 4));
        heap.Commit();
        int durable = 0;
        int failures = 0;
        for (int value = 1; value < 3000; value++)
        {
            storage.IsFlaky = true;
            try
            {
                heap.SetInt32(heap.GetRoot(0), 0, value);
                Ref child = heap.Allocate(0, 4 + (value % 90));
                heap.SetInt32(child, 0, value);
                heap.SetRef(heap.GetRoot(0), 0, child);
                heap.Step(8);
                heap.Commit();
                durable = value;
            }
            catch (IOException)
            {
                failures++;
                storage.IsFlaky = false;
                HeapAudit.Check(heap);
                if (value % 3 == 0)
                {
                    heap = PersistentHeap.Open(storage.NewStore(onFlash), options);
                }
                else if (value % 3 == 1 || Child(heap) != value)
                {
                    heap.Abort();
                }
                else
                {
                    heap.Commit();
                    Assert.Equal(value, Child(heap));
                }

                Assert.Contains(heap.GetInt32(heap.GetRoot(0), 0), new[] { durable, value });
                durable = heap.GetInt32(heap.GetRoot(0), 0);
                Assert.Equal(durable, Child(heap));
            }
        }

        storage.IsFlaky = false;
        Assert.Equal(durable, Child(PersistentHeap.Open(storage.NewStore(onFlash), options)));
        Assert.InRange(failures, 100, 2500);

        static int Child(Heap heap) => heap.GetRef(heap.GetRoot(0), 0) is var child and not Ref.Null ? heap.GetInt32(child, 0) : 0;
    }

    [Fact]
    public void A_heap_whose_store_was_opened_again_cannot_write_to_it()
    {
        Store store = new Rig(new HeapOptions(), onFlash: false).NewStore();
        PersistentHeap first = PersistentHeap.Format(store, new HeapOptions());
        PersistentHeap.Open(store, store.ReadOptions());
        first.SetRoot(0, first.Allocate(0, 0));
        Assert.Contains("another heap", Assert.Throws<InvalidOperationException>(first.Commit).Message);
    }

    [Fact]
    public void A_file_keeps_a_heap_on_a_pc_and_is_locked_while_open()
    {
        using var scratch = new Scratch();
        var options = new HeapOptions();
        for (int run = 1; run <= 3; run++)
        {
            using var memory = new FileMemory(scratch.PathOf("list.img"), ByteStore.BytesNeeded(options.ArenaBytes));
            PersistentHeap heap = PersistentHeap.OpenOrFormat(new ByteStore(memory), options);
            heap.SetRoot(run, heap.Allocate(0, 0));
            heap.Commit();
            Assert.Equal(run, heap.CountObjects());
            Assert.Throws<IOException>(() => new FileMemory(scratch.PathOf("list.img"), 1));
        }

        using var foreign = new FileMemory(scratch.Write("notes.txt", "milk"), 100_000);
        Assert.Equal(StoreFault.Foreign, Assert.Throws<StoreException>(() => PersistentHeap.OpenOrFormat(new ByteStore(foreign), options)).Fault);
    }

    /// <summary>The figure is that of littlefs 2.11.2, set up as on an ESP32.</summary>
    [Fact]
    public void The_simulated_drive_wears_within_a_tenth_of_the_real_one()
    {
        using var scratch = new Scratch();
        string messages = scratch.Write("messages.txt", string.Concat(Enumerable.Range(1, 2000).Select(number => $"{number:D63}\n")));
        Tool.Run("run", "queue", "--input", messages, "--arena", "16k", "--store", "flash", "--json", scratch.PathOf("wear.json"));
        double erases = JsonDocument.Parse(File.ReadAllText(scratch.PathOf("wear.json"))).RootElement.GetProperty("flashBlocksErased").GetInt64() / 2000.0;
        Assert.InRange(erases / 1.25, 0.9, 1.1);
        Assert.InRange(FileStore.ErasesInLife(256 * 1024) / erases / 3.9e6, 0.9, 1.1);
    }

    [Fact]
    public void The_managed_checksum_is_the_standard_one()
    {
        byte[] bytes = new byte[4099];
        new Random(1).NextBytes(bytes);
        Assert.Equal(unchecked((int)0xCBF43926), new ManagedChecksum().Compute("123456789"u8.ToArray(), 0, 9));
        Assert.Equal(HostChecksum.Instance.Compute(bytes, 3, 4096), new ManagedChecksum().Compute(bytes, 3, 4096));
    }
}
