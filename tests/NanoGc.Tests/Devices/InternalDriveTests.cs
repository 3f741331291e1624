using NanoGc.Esp32;
using NanoGc.Persistence;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Devices;

/// <summary>The ESP32's adapter over this PC's files, which are made to fail as littlefs and its driver do.</summary>
public sealed class InternalDriveTests : IDisposable
{
    private static readonly HeapOptions Options = new() { ArenaBytes = 4096 };

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_write_that_is_dropped_fails_its_commit_and_leaves_no_gap(bool throws)
    {
        var drive = new FaultyDrive(_scratch) { DropsLoudly = throws };
        PersistentHeap heap = PersistentHeap.Format(new FileStore(drive), Options);
        heap.SetRoot(0, heap.Allocate(0, 2000));
        int failures = 0;
        for (int count = 1; count <= 24; count++)
        {
            // Only one write is dropped, so the rest of the record would land.
            drive.WritesUntilDrop = count % 6;
            heap.Write(heap.GetRoot(0), 0, [.. Enumerable.Repeat((byte)count, 2000)], 0, 2000);
            if (Record.Exception(heap.Commit) is { } error)
            {
                failures++;
                Assert.Equal(StoreFault.NotStored, Assert.IsType<StoreException>(error).Fault);
                Assert.Equal(count - 1, StoredByte());
            }

            drive.WritesUntilDrop = -1;
            heap.Commit();
            Assert.Equal(count, StoredByte());
        }

        Assert.InRange(failures, 8, 24);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 1)]
    [InlineData(2, 2)]
    [InlineData(3, 2)]
    [InlineData(4, 2)]
    [InlineData(1000, 0)]
    public void A_file_that_is_overlooked_is_never_formatted(int failedLookups, int failedListings)
    {
        PersistentHeap heap = PersistentHeap.Format(new FileStore(new FaultyDrive(_scratch)), Options);
        heap.SetRoot(0, heap.Allocate(0, 2000));
        heap.SetByte(heap.GetRoot(0), 1999, 7);
        heap.Commit();

        var drive = new FaultyDrive(_scratch) { FailedLookups = failedLookups, FailedListings = failedListings };
        Assert.True(Record.Exception(() => PersistentHeap.OpenOrUpgrade(new FileStore(drive), Options)) is null or IOException);
        Assert.Equal(7, StoredByte());
    }

    private int StoredByte()
    {
        PersistentHeap heap = PersistentHeap.Open(new FileStore(new FaultyDrive(_scratch)), Options);
        return heap.GetRoot(0) == Ref.Null ? 0 : heap.GetByte(heap.GetRoot(0), 1999);
    }

    private sealed class FaultyDrive(Scratch scratch) : InternalDrive(scratch.PathOf("a.bin"), scratch.PathOf("b.bin"))
    {
        public int FailedLookups { get; set; }

        public int FailedListings { get; set; }

        public int WritesUntilDrop { get; set; } = -1;

        public bool DropsLoudly { get; init; }

        internal override bool IsFound(string path) => FailedLookups-- <= 0 && base.IsFound(path);

        internal override string[] FilesIn(string folder) => FailedListings-- <= 0 ? base.FilesIn(folder) : [];

        internal override Stream OpenStream(string path, FileMode mode, FileAccess access) => new DroppingStream(this, path, mode, access);
    }

    private sealed class DroppingStream(FaultyDrive drive, string path, FileMode mode, FileAccess access) : FileStream(path, mode, access)
    {
        public override void Write(byte[] buffer, int offset, int count)
        {
            if (drive.WritesUntilDrop-- != 0)
            {
                base.Write(buffer, offset, count);
            }
            else if (drive.DropsLoudly)
            {
#pragma warning disable CA2201 // It is what nanoCLR throws.
                throw new Exception();
#pragma warning restore CA2201
            }
        }
    }
}
