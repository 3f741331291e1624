using NanoGc.Host;
using NanoGc.Persistence;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Persistence;

public class SilentFailureTests
{
    private static readonly HeapOptions Options = new() { ArenaBytes = 8192 };

    [Fact]
    public void On_a_full_drive_a_commit_throws_and_says_what_it_needs_and_with_that_room_the_program_goes_on()
    {
        var device = new Device(onFlash: true, Options.ArenaBytes);
        PersistentHeap heap = Contents.Fill(device, Options, 3);
        device.Drive.OtherFilesBytes = device.Drive.FreeBytes - 1500;
        string stored = Contents.Of(heap);
        int failures = 0;
        for (int value = 0; value < 50; value++)
        {
            Contents.Change(heap, value);
            if (Record.Exception(heap.Commit) is { } error)
            {
                failures++;
                Assert.Equal(StoreFault.NotStored, Assert.IsType<StoreException>(error).Fault);
                Assert.Matches($"full.*needs (8192|12288) bytes free.*up to {FileStore.BytesNeeded(8192)} ", error.Message);
            }
            else
            {
                stored = Contents.Of(heap);
            }

            Assert.Equal(stored, Contents.Of(device.Open()));
        }

        Assert.InRange(failures, 30, 49);
        device.Drive.OtherFilesBytes -= 8192;
        heap.Commit();
        Assert.Equal(Contents.Of(heap), Contents.Of(device.Open()));
    }

    [Theory]
    [MemberData(nameof(Cases.Collectors), MemberType = typeof(Cases))]
    public void A_heap_in_mid_cycle_opens_on_a_full_drive(CollectorKind collector)
    {
        var device = new Device(onFlash: true, Options.ArenaBytes);
        PersistentHeap heap = Contents.Fill(device, new HeapOptions { ArenaBytes = Options.ArenaBytes, Collector = collector, SliceUnits = 4 }, 5);
        string expected = Contents.Of(heap);
        heap.CheckpointUnits = 4;
        device.Faults.DropWrites(after: 2);
        Assert.Throws<StoreException>(heap.Collect);
        heap = device.Open();
        Assert.Equal((true, expected), (heap.ResumedCycle, Contents.Of(heap)));
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(false, 4)]
    [InlineData(false, int.MaxValue)]
    [InlineData(true, 1)]
    [InlineData(true, 2)]
    [InlineData(true, int.MaxValue)]
    public void With_writes_dropped_anywhere_a_commit_returns_if_and_only_if_it_is_stored(bool onFlash, int count)
    {
        // What failed writes leave in a file takes room until the file is retired.
        var device = new Device(onFlash, 4 * Options.ArenaBytes);
        PersistentHeap heap = Contents.Fill(device, Options, 3);
        var random = new Random(count);
        string stored = Contents.Of(heap);
        int failures = 0;
        for (int value = 0; value < Depth.Times(600); value++)
        {
            Contents.Change(heap, value, bytes: random.Next(4) == 0 ? 900 : 20);
            device.Faults.DropWrites(random.Next(onFlash ? 5 : 24), count);
            Exception error = Record.Exception(heap.Commit);
            Assert.True(error is null or StoreException { Fault: StoreFault.NotStored }, error?.ToString());
            failures += error is null ? 0 : 1;
            stored = error is null ? Contents.Of(heap) : stored;
            Assert.Equal(stored, Contents.Of(PersistentHeap.Snapshot(device.Boot())));
            device.Faults.Clear();
            if (value % 3 == 0)
            {
                heap = device.Open();
            }
            else if (value % 3 == 1)
            {
                heap.Abort();
            }
            else
            {
                heap.Commit();
                stored = Contents.Of(heap);
            }

            Assert.Equal(stored, Contents.Of(heap));
        }

        // A chip's one dropped write is simply written again.
        Assert.Equal(onFlash || count > 1, failures > 20);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_drive_that_keeps_part_of_a_write_and_cannot_seek_loses_no_commit(bool leavesGap)
    {
        var drive = new CarelessDrive(leavesGap);
        PersistentHeap heap = PersistentHeap.Format(new FileStore(drive, HostChecksum.Instance), Options);
        var random = new Random(5);
        string stored = Contents.Of(heap);
        int failures = 0;
        for (int value = 0; value < Depth.Times(120); value++)
        {
            Contents.Change(heap, value, bytes: random.Next(4) == 0 ? 900 : 20);
            (drive.BytesUntilLoss, drive.BytesLost) = (random.Next(1500), leavesGap || value % 2 == 0 ? 1 : int.MaxValue);
            Exception error = Record.Exception(heap.Commit);
            Assert.True(error is null or StoreException { Fault: StoreFault.NotStored }, error?.ToString());
            failures += error is null ? 0 : 1;
            stored = error is null ? Contents.Of(heap) : stored;
            drive.BytesLost = 0;
            Assert.Equal(stored, Contents.Of(PersistentHeap.Snapshot(new FileStore(drive, HostChecksum.Instance))));
            heap = value % 7 == 0 ? PersistentHeap.Open(new FileStore(drive, HostChecksum.Instance), Options) : heap;
        }

        Assert.InRange(failures, 20, int.MaxValue);
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void A_bad_read_anywhere_is_tried_again_and_is_no_damage(bool onFlash, bool asZeros)
    {
        var device = new Device(onFlash, 1024);
        var options = new HeapOptions { ArenaBytes = 1024 };
        string expected = Contents.Of(Contents.Fill(device, options));
        var before = device.Save();
        for (int read = 0; read < 120; read++, device.Restore(before))
        {
            device.Faults.SpoilReads(read, 1, asZeros);
            PersistentHeap heap = PersistentHeap.OpenOrUpgrade(device.Boot(), options);
            Assert.Equal((expected, 0), (Contents.Of(heap), heap.Statistics.Repairs));
            Contents.Change(heap, read);
            heap.Commit();
            device.Faults.Clear();
            Assert.Equal(Contents.Of(heap), Contents.Of(device.Open()));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_chip_that_has_stopped_answering_is_not_formatted_and_takes_no_commit(bool stillWrites)
    {
        var device = new Device(onFlash: false, Options.ArenaBytes);
        PersistentHeap heap = Contents.Fill(device, Options);
        string expected = Contents.Of(heap);
        device.Faults.SpoilReads(0, asZeros: true);
        device.Faults.DropWrites(0, stillWrites ? 0 : int.MaxValue);
        Assert.Equal(StoreFault.NotStored, Assert.Throws<StoreException>(() => PersistentHeap.OpenOrFormat(device.Boot(), Options)).Fault);
        heap.SetRoot(0, Ref.Null);
        Assert.Equal(StoreFault.NotStored, Assert.Throws<StoreException>(heap.Commit).Fault);
        device.Faults.Clear();
        Assert.Equal(expected, Contents.Of(device.Open()));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(7)]
    [InlineData(int.MaxValue)]
    public void A_failed_existence_check_never_costs_a_commit(int count)
    {
        var options = new HeapOptions { ArenaBytes = 1024 };
        for (int commits = 1; commits < 14; commits++)
        {
            var device = new Device(onFlash: true, 1024);
            string expected = Contents.Of(Contents.Fill(device, options, commits));
            var before = device.Save();
            for (int asking = 0; asking < 40; asking++, device.Restore(before))
            {
                device.Faults.HideFiles(asking, count);
                string committed = expected;
                Exception error = Record.Exception(() =>
                {
                    PersistentHeap heap = PersistentHeap.OpenOrFormat(device.Boot(), options);
                    string found = Contents.Of(heap);
                    heap.SetRoot(1, heap.Allocate(0, 0));
                    committed = Contents.Of(heap);
                    heap.Commit();
                    Assert.Equal(expected, found);
                });
                Assert.True(error is null || (count > 1 && error is StoreException), error?.ToString());
                device.Faults.Clear();
                PersistentHeap reopened = device.Open();
                Assert.True(error is not null || Contents.Of(reopened) == committed);
                reopened.SetRoot(1, Ref.Null);
                reopened.Commit();
                Assert.Equal(expected, Contents.Of(device.Open()));
            }
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Formatting_that_is_dropped_throws_and_can_be_done_again(bool onFlash)
    {
        for (int write = 0; ; write++)
        {
            var device = new Device(onFlash, Options.ArenaBytes);
            device.Faults.DropWrites(write);
            if (Record.Exception(() => PersistentHeap.OpenOrFormat(device.Boot(), Options)) is not { } error)
            {
                Assert.Equal((true, 0), (write > 2, device.Open().CountObjects()));
                return;
            }

            Assert.Equal(StoreFault.NotStored, Assert.IsType<StoreException>(error).Fault);
            device.Faults.Clear();
            Assert.Equal(0, PersistentHeap.OpenOrFormat(device.Boot(), Options).CountObjects());
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_error_counts_the_whole_record_and_a_drive_that_says_it_is_full_is_left_alone(bool saysSo)
    {
        var device = new Device(onFlash: true, 4 * Options.ArenaBytes);
        var storage = new WatchedStorage(device) { Failure = new DriveFullException() };
        PersistentHeap heap = PersistentHeap.Format(storage.NewStore(), Options);
        Contents.Change(heap, 0, bytes: 3000);
        storage.Forget();
        storage.ThrowingCall = saysSo ? 3 : 0;
        device.Faults.DropWrites(1, saysSo ? 0 : 1);
        Assert.Contains("needs 16384 bytes free", Assert.Throws<StoreException>(heap.Commit).Message);
        Assert.Equal(saysSo, storage.Calls < 6);
        heap.Commit();
        Assert.Equal(Contents.Of(heap), Contents.Of(device.Open()));
    }

    [Theory]
    [InlineData(2, true)]
    [InlineData(3, false)]
    public void A_deletion_is_tried_three_times(int ignored, bool formats)
    {
        var device = new Device(onFlash: true, Options.ArenaBytes);
        string old = Contents.Of(Contents.Fill(device, Options, 2));
        Exception error = Record.Exception(() => PersistentHeap.Format(new WatchedStorage(device) { DeletionsToIgnore = ignored }.NewStore(), Options));
        Assert.Equal((formats, formats), (error is null, Contents.Of(device.Open()) != old));
    }

    /// <summary>Loses the end of one write, or of all from then on. With a gap, zeros take the place of the lost bytes.</summary>
    private sealed class CarelessDrive(bool leavesGap) : IFileStorage
    {
        private readonly List<byte>[] _files = [[], []];
        private readonly List<byte> _appended = [];
        private int _open;
        private int _position;

        public int BytesUntilLoss { get; set; }

        public int BytesLost { get; set; }

        public int Length(int file) => _files[file].Count;

        public void OpenToRead(int file) => (_open, _position) = (file, 0);

        public void OpenToAppend(int file) => _open = file;

        public void Read(byte[] buffer, int offset, int count) => _files[_open].CopyTo((_position += count) - count, buffer, offset, count);

        public void Append(byte[] buffer, int offset, int count)
        {
            int kept = BytesLost > 0 ? Math.Min(count, BytesUntilLoss) : count;
            _appended.AddRange(buffer.AsSpan(offset, kept));
            _appended.AddRange(new byte[leavesGap ? count - kept : 0]);
            BytesUntilLoss -= kept;
            BytesLost -= count - kept;
        }

        public void Close()
        {
            _files[_open].AddRange(_appended);
            Abandon();
        }

        public void Abandon() => _appended.Clear();

        public void Delete(int file) => _files[file].Clear();
    }
}
