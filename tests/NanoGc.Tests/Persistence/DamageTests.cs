using NanoGc.Host;
using NanoGc.Persistence;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Persistence;

public class DamageTests
{
    private static readonly HeapOptions Options = new() { ArenaBytes = 1024 };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Any_flipped_bit_opens_with_the_right_data_and_is_repaired_and_counted(bool onFlash)
    {
        var device = new Device(onFlash, 1024);
        string expected = Contents.Of(Contents.Fill(device, Options));
        var sound = device.Save();
        int counted = 0;
        foreach (int bit in device.Stretches.SelectMany(stretch => Enumerable.Range(8 * stretch.Start, 8 * stretch.Length)))
        {
            device.Flip(bit);
            PersistentHeap heap = device.Open();
            Assert.Equal(expected, Contents.Of(heap));
            counted += heap.Statistics.Repairs;
            if (bit % 16 == 0)
            {
                heap = device.Open();
                Assert.Equal((expected, 0), (Contents.Of(heap), heap.Statistics.Repairs));
            }

            device.Restore(sound);
        }

        // A chip's other bytes are not in use.
        Assert.Equal(8 * (onFlash ? device.Lengths.Sum() : 2 * (Mirror.LabelBytes + 1024)), counted);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_bit_that_flips_after_a_cut_leaves_a_whole_commit_and_a_cut_alone_counts_as_no_repair(bool onFlash)
    {
        var device = new Device(onFlash, 1024);
        string[] commits = [Contents.Of(Contents.Fill(device, Options)), null];
        var before = device.Save();
        commits[1] = Contents.Of(Commit(device.Boot()));
        device.Restore(before);
        var random = new Random(1);
        device.CutEverywhere(store => Commit(store), () =>
        {
            var torn = device.Save();
            Assert.Equal(0, device.Open().Statistics.Repairs);
            for (int round = 0; round < Depth.Times(30); round++)
            {
                device.Restore(torn);
                device.Flip(RandomBit(device, random));
                Assert.Contains(Contents.Of(device.Open()), commits);
                Assert.Equal(0, device.Open().Statistics.Repairs);
            }
        });

        static PersistentHeap Commit(Store store)
        {
            PersistentHeap heap = PersistentHeap.Open(store, Options);
            Contents.Change(heap, 77);
            heap.Commit();
            return heap;
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_cut_at_any_byte_of_a_repair_loses_nothing(bool onFlash)
    {
        var device = new Device(onFlash, 1024);
        string expected = Contents.Of(Contents.Fill(device, Options));
        device.Flip(8 * 300);
        Assert.InRange(device.CutEverywhere(store => PersistentHeap.Open(store, Options), () => Assert.Equal(expected, Contents.Of(device.Open()))), 8, 3000);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Bursts_and_damage_of_two_or_three_bits_never_open_with_wrong_data_and_a_refusal_writes_nothing(bool onFlash)
    {
        var device = new Device(onFlash, 1024);
        string expected = Contents.Of(Contents.Fill(device, Options));
        var sound = device.Save();
        var random = new Random(2);
        int refusals = 0;
        int rounds = Depth.Times(6000);
        for (int round = 0; round < rounds; round++, device.Restore(sound))
        {
            int first = RandomBit(device, random);
            for (int count = round % 3 == 0 ? 0 : 1 + (round % 3); count > 0; count--)
            {
                device.Flip(count == 1 ? first : round % 2 == 0 ? RandomBit(device, random) : (first + 1 + random.Next(200)) % (8 * device.Medium.Length));
            }

            random.NextBytes(device.Medium.AsSpan(first >> 3, round % 3 == 0 ? Math.Min(1 + random.Next(48), device.Medium.Length - (first >> 3)) : 0));
            long written = device.Power.BytesWritten;
            try
            {
                Assert.Equal(expected, Contents.Of(PersistentHeap.OpenOrFormat(device.Boot(), Options)));
            }
            catch (StoreException)
            {
                refusals++;
                Assert.Equal(written, device.Power.BytesWritten);
            }
        }

        Assert.InRange(refusals, rounds / 2, rounds);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_burst_whose_crc_is_that_of_one_flipped_bit_is_not_taken_for_one(bool onFlash)
    {
        var device = new Device(onFlash, 1024);
        Contents.Fill(device, Options);

        // The CRC's own polynomial leaves a CRC as it was, so with one more bit it looks like that bit alone.
        ReadOnlySpan<byte> polynomial = [0x41, 0x06, 0x71, 0xDB, 0x01];
        int crc = HostChecksum.Instance.Compute(device.Medium, 0, 100);
        for (int index = 0; index < polynomial.Length; index++)
        {
            device.Medium[40 + index] ^= polynomial[index];
        }

        Assert.Equal(crc, HostChecksum.Instance.Compute(device.Medium, 0, 100));
        device.Flip(8 * 50);
        Assert.Equal(StoreFault.Damaged, Assert.Throws<StoreException>(device.Open).Fault);
    }

    /// <summary>Three wrong bits pass for one only if those four leave both the CRC and the parity as they were.</summary>
    [Fact]
    public void No_four_bits_of_a_frame_or_a_sector_escape_its_checks()
    {
        int[] changes = new int[8 * Frame.MaxBytes];
        changes[0] = ManagedChecksum.ReflectedPolynomial;
        for (int bit = 1; bit < changes.Length; bit++)
        {
            changes[bit] = (changes[bit - 1] >>> 1) ^ (-(changes[bit - 1] & 1) & changes[0]);
        }

        // In a frame, the parity misses only pairs in one column of 32, and the CRC's own bits, which come last.
        Assert.True(AreDistinct(
            Pairs(changes.Length).Where(pair => pair.Far < 32 || (pair.Near >= 32 && (pair.Far - pair.Near) % 32 == 0)), changes));
        Assert.True(AreDistinct(Pairs(8 * SectorSums.SectorBytes), changes));

        // Two sectors with the same bit flipped cancel in both halves of the sum only if its change ends in many zeros.
        Assert.All(changes[..(8 * SectorSums.SectorBytes)], change => Assert.InRange(int.TrailingZeroCount(change), 0, 31 - int.Log2(2 * HeapOptions.MaxArenaBytes / SectorSums.SectorBytes)));

        static IEnumerable<(int Near, int Far)> Pairs(int bits) =>
            Enumerable.Range(1, bits - 1).SelectMany(far => Enumerable.Range(0, far).Where(near => bits <= 2048 || far < 32 || (far - near) % 32 == 0), (far, near) => (near, far));

        static bool AreDistinct(IEnumerable<(int Near, int Far)> pairs, int[] changes)
        {
            int[] sums = [.. pairs.Select(pair => changes[pair.Near] ^ changes[pair.Far])];
            Array.Sort(sums);
            return sums.Zip(sums.Skip(1)).All(next => next.First != next.Second);
        }
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(false, 40)]
    [InlineData(true, 1)]
    [InlineData(true, 40)]
    public void Scrubbing_repairs_damage_under_a_running_heap_and_commits_nothing(bool onFlash, int bits)
    {
        var device = new Device(onFlash, 1024);
        PersistentHeap heap = Contents.Fill(device, Options);
        var random = new Random(bits);
        for (int round = 0; round < 300; round++)
        {
            Contents.Change(heap, round);
            heap.Commit();
            string expected = Contents.Of(heap);
            int repairs = heap.Statistics.Repairs;
            (int start, int length) = onFlash ? device.Stretches.MinBy(file => -BitConverter.ToInt32(device.Medium, file.Start + 12)) : (32 + (1056 * (round & 1)), 1024);
            int first = (8 * start) + random.Next((8 * length) - bits);
            Enumerable.Range(first, bits).ToList().ForEach(device.Flip);
            heap.SetInt32(heap.GetRoot(0), 0, -1);
            while (heap.Scrub())
            {
            }

            Assert.InRange(heap.Statistics.Repairs - repairs, 1, 2);
            PersistentHeap stored = PersistentHeap.Snapshot(device.Boot());
            Assert.Equal((expected, 0), (Contents.Of(stored), stored.Statistics.Repairs));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Idle_scrubs_and_writes_nothing_to_a_sound_store(bool onFlash)
    {
        var device = new Device(onFlash, 1024);
        PersistentHeap heap = Contents.Fill(device, Options);
        Assert.Equal(onFlash ? 0 : 8, heap.IdleCallsPerScrub);
        heap.IdleCallsPerScrub = 2;
        heap.Collect();
        heap.Commit();
        long written = device.Power.BytesWritten;
        Assert.All(Enumerable.Range(0, 200), _ => Assert.False(heap.Idle()));
        Assert.Equal((written, 0), (device.Power.BytesWritten, heap.Statistics.Repairs));
        device.Flip(8 * (onFlash ? device.Stretches.MaxBy(file => BitConverter.ToInt32(device.Medium, file.Start + 12)).Start + 40 : 5));
        Assert.All(Enumerable.Range(0, 200), _ => Assert.False(heap.Idle()));
        Assert.Equal((1, 0), (heap.Statistics.Repairs, device.Open().Statistics.Repairs));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_bit_that_flips_under_a_running_heap_costs_none_of_the_commits_after_it(bool onFlash)
    {
        var random = new Random(3);
        for (int round = 0; round < 200; round++)
        {
            var device = new Device(onFlash, 1024);
            PersistentHeap heap = Contents.Fill(device, Options, 10);
            device.Flip(RandomBit(device, random));
            for (int value = 0; value <= round % 100; value++)
            {
                Contents.Change(heap, value);
                heap.Commit();
            }

            Assert.Equal(Contents.Of(heap), Contents.Of(device.Open()));
        }
    }

    private static int RandomBit(Device device, Random random)
    {
        (int start, int length) = random.GetItems(device.Stretches, 1)[0];
        return (8 * start) + random.Next(8 * length);
    }
}
