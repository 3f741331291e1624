using NanoGc.Checks;
using NanoGc.Host;
using NanoGc.Persistence;
using NanoGc.Simulation;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Persistence;

/// <summary>The images in Images/ were stored by releases. They are never made again: a new format version adds its own.</summary>
public class CompatibilityTests
{
    public static IEnumerable<object[]> Fixtures =>
        Cases.CollectorsAndStores.SelectMany(row => new object[][] { [1, .. row, false], [2, .. row, false] })
            .Concat([[2, CollectorKind.MarkSweep, false, true], [2, CollectorKind.BenAri, true, true], [2, CollectorKind.Generational, false, true]]);

    [Theory]
    [MemberData(nameof(Fixtures))]
    public void A_stored_image_opens_whole_and_its_cycle_goes_on(int version, CollectorKind collector, bool onFlash, bool isCompacting)
    {
        using var scratch = new Scratch();
        string stored = Device.FixturePath(version, CollectorNames.Of(collector) + (isCompacting ? "-compacting" : ""), onFlash);
        string image = scratch.Write("heap.img", File.ReadAllBytes(stored));
        using (var storage = new SimulatedStorage(image, onFlash ? StoreKind.Flash : StoreKind.Fram, 2048, collector))
        {
            Store store = storage.PowerOn();
            PersistentHeap heap = PersistentHeap.Open(store, store.ReadOptions());
            Assert.Equal((collector != CollectorKind.Cheney, isCompacting), (heap.ResumedCycle, heap.Phase == CollectorPhase.Compacting));
            HeapAudit.Check(heap);
        }

        string script = scratch.Write("read.heap", "collect\nlive\nget 1 0 4\nget 1.0 127 3\nsame 1.0.129 1\nsame 15 1.1\nsame 2 null\nsame 3 null");
        Assert.Equal([isCompacting ? "3" : "4", "0BADCAFE", "00A55A", "true", "true", "true", "true"], Tool.Run("run", script, "--image", image).Lines);
        Assert.Equal(File.ReadAllText(script), Tool.Run("run", "queue", "--input", script, "--image", image).Out);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Version_1_is_left_alone_until_a_commit_which_a_cut_at_any_byte_leaves_undone_or_done_in_version_2(bool onFlash)
    {
        Device device = Device.WithFixture(1, CollectorKind.MarkSweep, onFlash);
        string before = Contents.Of(device.Open());
        Assert.Equal(0, device.Power.BytesWritten);
        PersistentHeap expected = PersistentHeap.Snapshot(device.Boot());
        Change(expected);
        string after = Contents.Of(expected);
        device.CutEverywhere(store => Change(PersistentHeap.Open(store, store.ReadOptions())), () =>
        {
            Assert.Contains(Contents.Of(device.Open()), new[] { before, after });
            Change(device.Open());
            Assert.Equal(after, Contents.Of(device.Open()));
            Assert.All(device.Stretches, file => Assert.Equal(2, device.Medium[file.Start + 6]));
        }, stride: onFlash ? 5 : 1);

        Assert.All(device.Stretches, file => Assert.Equal(2, device.Medium[file.Start + 6]));
        device.Flip(8 * (device.Stretches[0].Start + 900));
        PersistentHeap heap = device.Open();
        Assert.Equal((after, 1), (Contents.Of(heap), heap.Statistics.Repairs));

        static void Change(PersistentHeap heap)
        {
            heap.SetInt32(heap.GetRoot(1), 0, 7);
            heap.Commit();
        }
    }

    [Theory]
    [InlineData(1, new[] { 9 })]
    [InlineData(1, new[] { 20 })]
    [InlineData(2, new[] { 9, 20 })]
    public void A_flipped_bit_in_version_1s_header_or_mark_is_repaired_and_counted(int repairs, int[] addresses)
    {
        Device device = Device.WithFixture(1, CollectorKind.MarkSweep, onFlash: false);
        string expected = Contents.Of(device.Open());
        Array.ForEach(addresses, address => device.Flip(8 * address));
        PersistentHeap heap = device.Open();
        Assert.Equal((expected, repairs, 0), (Contents.Of(heap), heap.Statistics.Repairs, device.Open().Statistics.Repairs));
    }

    [Fact]
    public void A_file_of_version_1_that_ends_inside_a_record_is_truncated()
    {
        Device device = Device.WithFixture(1, CollectorKind.MarkSweep, onFlash: true);
        int files = 0;
        foreach (int file in Enumerable.Range(0, 2).Where(file => device.Lengths[file] > 0))
        {
            (int start, int length) = (file * device.Medium.Length / 2, device.Lengths[file]);
            for (int at = ImageHeader.Length; at < length; at += BitConverter.ToUInt16(device.Medium, start + at))
            {
                int frameEnd = at + BitConverter.ToUInt16(device.Medium, start + at);
                foreach (int end in new[] { at + 1, at + 8, frameEnd - 1, frameEnd }.SkipLast(device.Medium[start + at + 2]))
                {
                    device.Lengths[file] = end;
                    Assert.Equal(StoreFault.Truncated, Assert.Throws<StoreException>(device.Open).Fault);
                }
            }

            (device.Lengths[file], files) = (length, files + 1);
        }

        Assert.NotEqual(0, files);
    }

    [Fact]
    public void A_commit_that_version_1_had_marked_and_not_finished_is_finished()
    {
        // A journal outlasts its commit, so this is the state just after the last mark, with the words still to be copied.
        Device device = Device.WithFixture(1, CollectorKind.MarkSweep, onFlash: false);
        string expected = Contents.Of(device.Open());
        device.Medium[20] = 0xC3;
        device.Medium.AsSpan(24, 4).Clear();
        device.Medium.AsSpan(32 + (8 * BitConverter.ToUInt16(device.Medium, 32 + 2048 + 3)), 8).Fill(0xEE);
        device.Faults.DropWrites(0);
        Assert.Equal(StoreFault.NotStored, Assert.Throws<StoreException>(device.Open).Fault);
        device.Faults.Clear();
        Assert.Equal(13, device.CutEverywhere(store => PersistentHeap.Open(store, store.ReadOptions()), () => Assert.Equal(expected, Contents.Of(device.Open()))));
        Assert.Equal((0x5A, expected), (device.Medium[20], Contents.Of(device.Open())));
    }
}
