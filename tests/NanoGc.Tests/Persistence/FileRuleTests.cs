using NanoGc.Host;
using NanoGc.Persistence;

namespace NanoGc.Tests.Persistence;

/// <summary>The rules of docs/internals/format.md for files that a careless drive, or damage, has left.</summary>
public class FileRuleTests
{
    private static readonly HeapOptions Options = new() { ArenaBytes = 4096 };

    private readonly Device _device = new(onFlash: true, 4 * 4096);

    [Theory]
    [InlineData("", true)]
    [InlineData("0", true)]
    [InlineData("0 1 3", true)]
    [InlineData("1 2 3 4", true)]
    [InlineData("0 2 4", true)]
    [InlineData("0 2 2", false)]
    [InlineData("0 3 2", false)]
    [InlineData("0 0", false)]
    [InlineData("0 1 1", false)]
    [InlineData("2 0", false)]
    public void A_last_record_that_lacks_frames_is_ignored_and_one_with_frames_out_of_order_is_damage(string frames, bool opens)
    {
        (string before, _, byte[] start, byte[][] record) = WithLongRecord();
        SetFile(1, [.. start, .. frames.Split(' ', StringSplitOptions.RemoveEmptyEntries).SelectMany(index => record[int.Parse(index)])]);
        Assert.Equal(opens ? before : "a record's checksum is wrong", Found());
    }

    [Fact]
    public void A_last_record_may_end_anywhere_and_hold_a_header_as_its_data()
    {
        (string before, _, byte[] start, byte[][] record) = WithLongRecord();
        byte[] whole = [.. record.SelectMany(frame => frame)];
        for (int length = 0; length < 1400; length += length < 30 ? 1 : 97)
        {
            SetFile(1, [.. start, .. whole[..length]]);
            Assert.Equal(before, Found());
        }

        SetFile(1, [.. start, .. new byte[Frame.CheckedHeadBytes]]);
        Assert.Equal("a record's checksum is wrong", Found());
    }

    [Fact]
    public void Frames_with_no_header_are_not_blank_and_records_that_are_all_void_are_no_image()
    {
        (_, _, byte[] start, byte[][] record) = WithLongRecord();
        SetFile(1, record[0]);
        Assert.False(_device.Boot().IsBlank);
        SetFile(1, [.. start, .. Header(-ImageHeader.Length, 1)]);
        Assert.Equal("it holds no whole record", Found());
    }

    [Fact]
    public void Three_bad_reads_in_a_row_never_pass_for_frames_that_were_dropped()
    {
        (_, string after, _, _) = WithLongRecord();
        for (int read = 0; read < 90; read++)
        {
            _device.Faults.SpoilReads(read, 3);
            Assert.Equal(after, Found());
        }
    }

    [Fact]
    public void A_void_mark_is_found_near_and_far_with_a_flipped_bit_in_its_first_letters()
    {
        (_, string after, byte[] start, byte[][] record) = WithLongRecord();
        byte[] mark = Header(-start.Length, 1);
        foreach (int distance in Enumerable.Range(0, 24).Concat(Enumerable.Range(1000, 30)))
        {
            SetFile(1, [.. start, .. record[0], .. new byte[distance], .. mark, .. record.SelectMany(frame => frame)]);
            _device.Flip((8 * ((_device.Medium.Length / 2) + start.Length + record[0].Length + distance)) + (distance % 24));
            Assert.Equal(after, Found());
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-1)]
    [InlineData(-int.MaxValue)]
    public void A_void_mark_that_names_no_record_is_damage(int size)
    {
        (_, _, byte[] start, _) = WithLongRecord();
        SetFile(1, [.. start, .. Header(size, 1)]);
        Assert.Equal(size == -1 ? "a void mark names no record" : "a record's checksum is wrong", Found());
    }

    [Theory]
    [InlineData(511, 1, 1, true)]
    [InlineData(511, 2, 2, false)]
    [InlineData(500, 2, 1, false)]
    public void An_extent_must_lie_inside_its_frame_and_the_arena(int word, int claimedWords, int words, bool opens)
    {
        (string before, _, byte[] start, _) = WithLongRecord();
        var frame = new Frame(HostChecksum.Instance);
        frame.StartRecord();
        frame.Add(new byte[2 * Options.ArenaBytes], 8 * word, 8 * words);
        frame.Bytes[Frame.HeadBytes + 2] = (byte)claimedWords;
        SetFile(1, [.. start, .. frame.Bytes[..frame.Seal(isLast: true)]]);
        Assert.Equal(opens ? before : "a record lies outside the arena", Found());
    }

    [Theory]
    [InlineData(1, 0, "a file has the other's header")]
    [InlineData(0, 0, "a file has the other's header")]
    [InlineData(3, 1, "its older file is missing")]
    public void A_files_generation_must_suit_its_place(int generation, int file, string cause)
    {
        (_, _, byte[] start, _) = WithLongRecord();
        SetFile(1, []);
        SetFile(file, [.. Header(Options.ArenaBytes, generation), .. start[ImageHeader.Length..]]);
        Assert.Equal(cause, Found());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Scrubbing_finds_damage_in_either_file_and_the_loss_of_the_older(int file)
    {
        var device = new Device(onFlash: true, Options.ArenaBytes);
        PersistentHeap heap = Contents.Fill(device, Options, 1);
        for (int round = 0; round < 12; round++)
        {
            while (device.Lengths.Min() < 500)
            {
                Contents.Change(heap, round, bytes: 60);
                heap.Commit();
            }

            int older = device.Stretches.Index().MinBy(each => BitConverter.ToInt32(device.Medium, each.Item.Start + 12)).Index;
            device.Flip(8 * (device.Stretches[file].Start + (40 * round)));
            device.Lengths[older] = round % 4 == 3 ? 0 : device.Lengths[older];
            while (heap.Scrub())
            {
            }

            PersistentHeap stored = PersistentHeap.Snapshot(device.Boot());
            Assert.Equal((round + 1, Contents.Of(heap), 0, 0), (heap.Statistics.Repairs, Contents.Of(stored), stored.Statistics.Repairs, device.Lengths.Min()));
        }
    }

    [Fact]
    public void An_upgrade_never_replaces_a_commit_that_was_hidden_while_it_read()
    {
        var device = new Device(onFlash: true, 2048);
        PersistentHeap heap = Contents.Fill(device, new HeapOptions { ArenaBytes = 1024 }, 9);
        Assert.DoesNotContain(0, device.Lengths);
        var before = device.Save();
        for (int asking = 0; asking < 150; asking++, device.Restore(before))
        {
            device.Faults.HideFiles(asking / 3, 3 * (1 + (asking % 3)));
            Record.Exception(() => PersistentHeap.OpenOrUpgrade(device.Boot(), new HeapOptions { ArenaBytes = 2048 }));
            device.Faults.Clear();
            Assert.Equal(Contents.Of(heap), Contents.Of(device.Open()));
        }
    }

    private static byte[] Header(int size, int generation)
    {
        var header = new ImageHeader(HostChecksum.Instance);
        header.Describe(CollectorKind.MarkSweep, size, generation);
        return header.Bytes;
    }

    /// <summary>Leaves generation 1 alone on the drive, with a last record of five frames.</summary>
    private (string Before, string After, byte[] Start, byte[][] Record) WithLongRecord()
    {
        PersistentHeap heap = Contents.Fill(_device, Options, 1);
        (string before, int end) = (Contents.Of(heap), _device.Lengths[1]);
        Contents.Change(heap, 1, bytes: 1100);

        // A sound header of version 1, as the program's own data.
        byte[] data = Header(Options.ArenaBytes, 1);
        data[6] = 1;
        BitConverter.GetBytes(HostChecksum.Instance.Compute(data, 0, 16)).CopyTo(data, 16);
        heap.Write(heap.GetRef(heap.GetRoot(0), 1), 0, data, 0, data.Length);
        heap.Commit();
        byte[] file = _device.Medium.AsSpan(_device.Medium.Length / 2, _device.Lengths[1]).ToArray();
        List<byte[]> frames = [];
        for (int at = end; at < file.Length; at += frames[^1].Length)
        {
            frames.Add(file[at..(at + BitConverter.ToUInt16(file, at))]);
        }

        Assert.Equal((0, 5), (_device.Lengths[0], frames.Count));
        return (before, Contents.Of(heap), file[..end], [.. frames]);
    }

    private void SetFile(int file, byte[] bytes)
    {
        bytes.CopyTo(_device.Medium, file * _device.Medium.Length / 2);
        _device.Lengths[file] = bytes.Length;
    }

    private string Found()
    {
        try
        {
            return Contents.Of(PersistentHeap.Snapshot(_device.Boot()));
        }
        catch (StoreException error)
        {
            return error.Message.Split(": ")[1].TrimEnd('.');
        }
    }
}
