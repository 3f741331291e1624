using NanoGc.Host;
using NanoGc.Persistence;

namespace NanoGc.Tests.Persistence;

public class UsedStoreTests
{
    private static readonly HeapOptions Options = new() { ArenaBytes = 2048 };

    public static IEnumerable<object[]> Pasts =>
        from onFlash in new[] { false, true }
        from past in "version-1 journal failed-save half-save seemed-blank".Split(' ')
        from opensFirst in new[] { false, true }
        where opensFirst || past != "seemed-blank"
        select new object[] { onFlash, past, opensFirst };

    [Theory]
    [MemberData(nameof(Pasts))]
    public void A_store_that_is_opened_or_formatted_again_acts_as_a_new_one(bool onFlash, string past, bool opensFirst)
    {
        Assert.Equal(Calls(isNew: true), Calls(isNew: false));

        (int, uint) Calls(bool isNew)
        {
            Device device = Device.WithFixture(1, CollectorKind.MarkSweep, onFlash);
            var storage = new WatchedStorage(device);
            Store store = storage.NewStore();
            Live(past, store, device);
            device.Faults.Clear();
            store = isNew ? storage.NewStore() : store;
            storage.Forget();
            if (opensFirst)
            {
                PersistentHeap.Open(store, Options);
            }

            PersistentHeap heap = PersistentHeap.Format(store, Options);
            storage.Note(Enumerable.Range(0, 99).TakeWhile(_ => heap.Scrub()).Count());
            Contents.Change(heap, 1);
            heap.Commit();
            for (int write = 0; write < 8; write++)
            {
                device.Faults.DropWrites(write);
                heap.SetInt32(heap.GetRoot(0), 0, -write);
                Record.Exception(heap.Commit);
                device.Faults.Clear();
                heap.Commit();
            }

            return (storage.Calls, storage.Hash);
        }
    }

    [Fact]
    public void The_checksum_is_never_given_an_offset_beyond_16_bits()
    {
        var options = new HeapOptions { ArenaBytes = 40 * 1024 };
        var device = new Device(onFlash: false, options.ArenaBytes);
        PersistentHeap heap = PersistentHeap.Format(new ByteStore(device.Fram, new ShortChecksum()), options);
        Contents.Change(heap, 0, bytes: 36_000);
        heap.Commit();
        Assert.Equal(Contents.Of(heap), Contents.Of(device.Open()));
    }

    private static void Live(string past, Store store, Device device)
    {
        if (past == "seemed-blank")
        {
            device.Faults.HideFiles(0);
            device.Faults.SpoilReads(0, asZeros: true);
            Assert.True(store.IsBlank);
            return;
        }

        if (past == "journal" && device.Fram is not null)
        {
            device.Medium[20] = 0xC3;
        }

        PersistentHeap heap = PersistentHeap.Open(store, Options);
        if (past != "version-1")
        {
            heap.SetInt32(heap.GetRoot(1), 0, 7);
            heap.Commit();
            heap.SetInt32(heap.GetRoot(1), 0, 8);
            device.Faults.DropWrites(past == "half-save" ? 2 : 0, past == "journal" ? 0 : int.MaxValue);
            Record.Exception(heap.Commit);
        }
    }

    /// <summary>Takes its offset as the ESP32's native one does.</summary>
    private sealed class ShortChecksum : IChecksum
    {
        public int Compute(byte[] buffer, int offset, int count) => HostChecksum.Instance.Compute(buffer, (short)offset, count);
    }
}
