using NanoGc.Persistence;
using NanoGc.Rescue;
using NanoGc.Tests.Devices;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Persistence;

public class SalvageTests
{
    private static readonly HeapOptions Options = new() { ArenaBytes = 2048 };

    [Theory]
    [InlineData(false, 1, 0.99)]
    [InlineData(false, 3, 0.9)]
    [InlineData(true, 1, 0.15)]
    [InlineData(true, 3, 0.01)]
    public void After_bursts_salvage_gives_a_whole_commit_or_none_and_never_understates_the_loss(bool onFlash, int bursts, double leastShareNewest)
    {
        var random = new Random(bursts);
        int rounds = Depth.Times(150);
        (int refused, int newest) = (0, 0);
        for (int round = 0; round < rounds; round++)
        {
            var device = new Device(onFlash, Options.ArenaBytes);
            List<string> commits = History(device, 1 + random.Next(40));
            for (int burst = 0; burst < bursts; burst++)
            {
                (int start, int length) = random.GetItems(device.Stretches, 1)[0];
                Span<byte> hit = device.Medium.AsSpan(start, length)[(random.Next(6) == 0 ? 0 : random.Next(length))..];
                hit = hit[..Math.Min(hit.Length, 2 + random.Next(100))];
                random.NextBytes(hit);
                hit[..(round % 4 == 0 ? hit.Length : 0)].Fill(0xFF);
            }

            var damaged = device.Save();
            if (Record.Exception(() => PersistentHeap.Snapshot(device.Boot())) is null)
            {
                continue;
            }

            refused++;
            Salvage salvage = null;
            Exception error = Record.Exception(() => salvage = Salvage.Find(device.Boot(), Options));
            Assert.Equal(damaged.Medium, device.Medium);
            if (error is not null)
            {
                Assert.Contains("No whole commit is left", Assert.IsType<StoreException>(error).Message);
                continue;
            }

            salvage.Restore();
            PersistentHeap heap = device.Open();
            int lost = commits.Count - 1 - commits.LastIndexOf(Contents.Of(heap));
            Assert.InRange(lost, 0, commits.Count - 1);
            Assert.True(!salvage.IsCertain || (lost == 0) == (salvage.LostSaves == 0), $"round {round}: {lost} lost. {salvage.Report}");
            Assert.True(salvage.LostSaves <= lost || !salvage.IsCertain, $"round {round}: {lost} lost. {salvage.Report}");
            newest += lost == 0 ? 1 : 0;
            Contents.Change(heap, 5);
            heap.Commit();
            Assert.Equal(Contents.Of(heap), Contents.Of(device.Open()));
        }

        Assert.InRange(refused, rounds / 2, rounds);
        Assert.InRange((double)newest / refused, leastShareNewest, 1);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_cut_at_any_byte_of_restoring_leaves_the_same_commit_to_salvage(bool onFlash)
    {
        var device = new Device(onFlash, Options.ArenaBytes);
        List<string> commits = History(device, 25);
        (int start, int length) = device.Stretches.MaxBy(file => BitConverter.ToInt32(device.Medium, file.Start + 12));
        device.Medium.AsSpan(onFlash ? start + length - 30 : 0, onFlash ? 9 : 700).Fill(0x55);
        Salvage found = Salvage.Find(device.Boot());
        Assert.Equal((onFlash ? 1 : 0, true), (found.LostSaves, found.IsCertain));
        Assert.EndsWith(onFlash ? "At least 1 commit or checkpoint after it is lost." : "nothing is lost.", found.Report);
        int cuts = device.CutEverywhere(store => Salvage.Find(store).Restore(), Check, stride: onFlash ? 13 : 1);
        Assert.InRange(cuts, 100, 1000);
        Check();

        void Check()
        {
            Salvage.Find(device.Boot()).Restore();
            Assert.Equal(commits[^(onFlash ? 2 : 1)], Contents.Of(device.Open()));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_flipped_bit_in_version_1_opens_with_the_right_data_or_is_left_to_salvage(bool onFlash)
    {
        Device device = Device.WithFixture(1, CollectorKind.Generational, onFlash);
        string expected = Contents.Of(device.Open());
        var sound = device.Save();
        int guesses = 0;
        foreach (int bit in device.Stretches.SelectMany(stretch => Enumerable.Range(8 * stretch.Start, 8 * stretch.Length)).Where(bit => bit < 256 || bit % 181 == 0))
        {
            device.Flip(bit);
            bool isRefused = Record.Exception(() => PersistentHeap.Snapshot(device.Boot())) is not null;
            Salvage salvage = null;
            if (Record.Exception(() => salvage = Salvage.Find(device.Boot())) is null && salvage.LostSaves == 0)
            {
                salvage.Restore();
                Assert.Equal(expected, Contents.Of(device.Open()));
                guesses += salvage.IsCertain ? 0 : 1;
            }
            else
            {
                // Only a frame's length is beyond this.
                Assert.True(isRefused && onFlash);
            }

            device.Restore(sound);
        }

        Assert.InRange(guesses, 50, int.MaxValue);
    }

    [Fact]
    public void A_blank_store_and_noise_have_nothing_to_salvage()
    {
        var device = new Device(onFlash: false, Options.ArenaBytes);
        Assert.Equal(StoreFault.Blank, Assert.Throws<StoreException>(() => Salvage.Find(device.Boot(), Options)).Fault);
        new Random(1).NextBytes(device.Medium);
        Assert.Equal(StoreFault.Foreign, Assert.Throws<StoreException>(() => Salvage.Find(device.Boot(), Options)).Fault);
    }

    [SkippableTheory]
    [InlineData(false, "The image is damaged: neither copy of its arena has the right checksum. The newest commit is whole, and nothing is lost. 19")]
    [InlineData(true, "The image is damaged: a record's checksum is wrong. An earlier commit is whole. At least 1 commit or checkpoint after it is lost. 18")]
    public void Salvage_and_the_dump_run_on_nanoCLR(bool onFlash, string ending)
    {
        IReadOnlyList<string> lines = RealInterpreter.Run("NanoGc.Damaged", "NanoGc.Damaged.Burst.Run", onFlash);
        Assert.Equal(ending, lines[^1]);
        using var scratch = new Scratch();
        ToolResult result = Tool.Run("image", "salvage", scratch.Write("terminal.log", string.Join('\n', lines)), "--output", scratch.PathOf("out.img"));
        Assert.Equal(ending[..^3], result.Out.TrimEnd());
    }

    private static List<string> History(Device device, int count)
    {
        PersistentHeap heap = PersistentHeap.Format(device.Boot(), Options);
        heap.CheckpointUnits = 0;
        List<string> commits = [Contents.Of(heap)];
        for (int value = 0; value < count; value++)
        {
            Contents.Change(heap, value);
            heap.Commit();
            commits.Add(Contents.Of(heap));
        }

        return commits;
    }
}
