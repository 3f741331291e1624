using NanoGc.Checks;
using NanoGc.Persistence;
using NanoGc.Testing;

namespace NanoGc.Tests.Persistence;

/// <summary>A blank store is formatted unasked, so nothing else may pass for one.</summary>
public class BlankTests
{
    private static readonly HeapOptions Options = new() { ArenaBytes = 1024 };

    [Theory]
    [InlineData(0x00, 0x00)]
    [InlineData(0xFF, 0xFF)]
    [InlineData(0x00, 0xFF)]
    public void An_erased_chip_is_blank_and_one_other_byte_anywhere_is_data(int even, int odd)
    {
        var fram = new SimulatedFram(1045, new PowerSupply());
        for (int address = 0; address < fram.Capacity; address++)
        {
            fram.Medium[address] = (byte)(address % 2 == 0 ? even : odd);
        }

        Assert.True(new ByteStore(fram).IsBlank);
        for (int address = 0; address < fram.Capacity; address++)
        {
            fram.Medium[address] ^= 1;
            Assert.False(new ByteStore(fram).IsBlank);
            fram.Medium[address] ^= 1;
        }
    }

    [Theory]
    [InlineData(0x00)]
    [InlineData(0xFF)]
    public void A_format_cut_at_any_byte_leaves_a_chip_blank_or_empty(int erased)
    {
        var device = new Device(onFlash: false, 1024);
        device.Medium.AsSpan().Fill((byte)erased);
        device.CutEverywhere(store => PersistentHeap.Format(store, Options), () => Assert.Equal(0, PersistentHeap.OpenOrFormat(device.Boot(), Options).CountObjects()));
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(false, 2)]
    [InlineData(true, 1)]
    [InlineData(true, 2)]
    public void A_format_cut_at_any_byte_leaves_an_old_image_able_to_open_or_blank(bool onFlash, int version)
    {
        Device device = Device.WithFixture(version, CollectorKind.MarkSweep, onFlash);
        for (int round = 0; round < (onFlash ? 12 : 1); round++)
        {
            var before = device.Save();
            device.CutEverywhere(store => PersistentHeap.Format(store, Options), () => HeapAudit.Check(device.Boot().IsBlank ? new Heap(Options) : device.Open()));
            device.Restore(before);
            PersistentHeap heap = device.Open();
            heap.SetRoot(4, heap.Allocate(0, 100));
            heap.Commit();
        }
    }

    [Fact]
    public void The_formatting_byte_makes_a_chip_blank_only_before_the_rest_of_the_magic_and_no_sound_header()
    {
        var device = new Device(onFlash: false, 1024);
        string expected = Contents.Of(Contents.Fill(device, Options));
        device.Medium[0] = 0xB7;
        var marked = device.Save();
        Assert.Equal((false, expected), (device.Boot().IsBlank, Contents.Of(PersistentHeap.Snapshot(device.Boot()))));
        for (int index = 1; index < ImageHeader.MagicLength; index++)
        {
            foreach (byte value in new byte[] { 0x00, 0x7F, 0xFF })
            {
                device.Restore(marked);
                device.Medium[index] = value;
                Assert.Equal(value != 0x7F, device.Boot().IsBlank);
            }
        }
    }

    [Fact]
    public void A_chip_that_reads_as_blank_for_a_moment_is_not_formatted()
    {
        var device = new Device(onFlash: false, 1024);
        string expected = Contents.Of(Contents.Fill(device, Options));
        Store store = device.Boot();
        device.Faults.SpoilReads(0, asZeros: true);
        Assert.True(store.IsBlank);
        device.Faults.Clear();
        Assert.Equal(StoreFault.NotStored, Assert.Throws<StoreException>(() => PersistentHeap.Format(store, Options)).Fault);
        Assert.Equal(expected, Contents.Of(device.Open()));
        Assert.Equal(0, PersistentHeap.Format(store, Options).CountObjects());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_start_of_an_image_alone_is_truncated_at_any_length(bool isSwitched)
    {
        var device = new Device(onFlash: false, 1024);
        Contents.Fill(device, Options);
        (device.Medium[0], device.Medium[30]) = (isSwitched ? (byte)0x89 : (byte)'n', (1024 / 8) - 1);
        foreach (int length in Enumerable.Range(isSwitched ? 32 : 1, 40).Concat(Enumerable.Range(1030, 60)))
        {
            var fram = new SimulatedFram(device.Medium[..length], new PowerSupply());
            StoreException error = Assert.Throws<StoreException>(new ByteStore(fram).ReadOptions);
            Assert.Equal((StoreFault.Truncated, isSwitched && length < 1056 + 20), (error.Fault, error.Message.Contains("second copy is missing")));
        }
    }
}
