using System.Text;
using System.Text.Json;
using NanoGc.Host;
using NanoGc.Persistence;
using NanoGc.Rescue;
using NanoGc.Simulation.Images;
using NanoGc.Tests.Persistence;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Cli;

public sealed class ImageCommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private string Output => _scratch.PathOf("out.img");

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Show_and_export_describe_the_last_commit()
    {
        string image = _scratch.PathOf("heap.img");
        Script(image, "new 0 2 2; put 0 0 BEEF; new 0.1 1 0; link 0.1.0 0; new 3 0 100; link 3 null; commit; link 0 null; step 1", "--arena", "4k");
        JsonElement shown = JsonDocument.Parse(Succeed("image", "show", image, "--json", "-").Out).RootElement;
        int capacity = shown.GetProperty("capacityBytes").GetInt32();
        Assert.Equal(
            ["version 2", "store fram", "collector mark-sweep", $"arena size 4096 bytes, {capacity} of them for objects", "live 16 bytes in 2 objects", "garbage 104 bytes",
                $"free {capacity - 120} bytes", $"largest free block {capacity - 120} bytes", "cycles 0, and one is marking"],
            Succeed("image", "show", image).Lines.Select(line => string.Join(' ', line.Split(' ', StringSplitOptions.RemoveEmptyEntries))));
        Assert.Equal("""[{"id":1,"refs":[null,2],"bytes":"BEEF"},{"id":2,"refs":[1],"bytes":""}]""", Objects(image));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void What_the_library_writes_is_read_in_every_form_and_left_as_it_is(bool onFlash)
    {
        Device device = Filled(onFlash);
        string[] files = RawFiles(device);
        List<string> log = ["ets Jun  8 2016 00:22:57 \u00ff\u0001"];
        LinePrinter print = line => log.Add($"[12:00:01] {line}");
        if (onFlash)
        {
            StoreDump.Print(device.Drive, print);
        }
        else
        {
            StoreDump.Print(device.Fram, print);
        }

        byte[][] before = [.. files.Select(File.ReadAllBytes)];
        string expected = Objects(files);
        Assert.Contains("\"bytes\":\"1D000000\"", expected);
        Assert.Equal(expected, Objects([.. files.Reverse()]));
        Assert.Equal(expected, Objects(files[0]));
        Assert.Equal(expected, Objects(onFlash ? _scratch.PathOf("") : files[0]));
        Assert.Equal(expected, Objects(_scratch.Write("terminal.log", Encoding.Unicode.GetBytes(string.Join("\r\n", log)))));
        Succeed(["image", "convert", .. files, "--output", Output]);
        Assert.Equal(expected, Objects(Output));
        Assert.Equal(before, files.Select(File.ReadAllBytes));

        log[3] = log[3][..^1] + (log[3][^1] == '0' ? '1' : '0');
        Refuse("at offset 128 is missing or garbled", "image", "show", _scratch.Write("terminal.log", string.Join('\n', log)));
        Refuse("would destroy it", "image", "convert", files[0], "--output", files[^1]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_run_takes_what_the_library_writes_and_leaves_what_the_library_reads(bool onFlash)
    {
        Device device = Filled(onFlash);
        string[] files = RawFiles(device);
        Assert.Equal("1D000000\n", Script(files[0], "get 0 0 4" + string.Concat(Enumerable.Range(0, 40).Select(value => $"; put 0 0 {value:X2}; commit"))).Out);
        StoredImage image = onFlash ? StoredImage.OfFiles(File.ReadAllBytes(files[0]), File.ReadAllBytes(files[1])) : StoredImage.OfChip(File.ReadAllBytes(files[0]));
        PersistentHeap heap = PersistentHeap.Snapshot(image.NewStore());
        Assert.Equal(39, heap.GetInt32(heap.GetRoot(0), 0));
    }

    [Theory]
    [MemberData(nameof(Cases.CollectorsAndStores), MemberType = typeof(Cases))]
    public void Convert_changes_size_collector_and_store_and_the_result_runs(CollectorKind collector, bool onFlash)
    {
        string fixture = Device.FixturePath(1, CollectorNames.Of(collector), onFlash);
        string[] settings = ["--arena", "8k", "--collector", CollectorNames.All[((int)collector + 1) % 5], "--store", onFlash ? "fram" : "flash"];
        Succeed(["image", "convert", fixture, "--output", Output, .. settings]);
        Assert.Equal(Objects(fixture), Objects(Output));
        Assert.Equal("0BADCAFE\n", Script(Output, "get 1 0 4", settings).Out);
        Succeed(["image", "convert", fixture, "--output", _scratch.PathOf("raw1.bin"), "--raw", .. settings]);
        Assert.Equal("0BADCAFE\n", Script(_scratch.PathOf("raw1.bin"), "get 1 0 4", settings).Out);
    }

    [Fact]
    public void Convert_to_too_small_an_arena_says_what_is_needed_and_writes_nothing()
    {
        string image = _scratch.PathOf("heap.img");
        Script(image, "new 0 0 3000; commit");
        ToolResult result = Tool.Run("image", "convert", image, "--output", Output, "--arena", "2k");
        Assert.Equal((3, false), (result.Status, File.Exists(Output)));
        Assert.Matches("3008 bytes of live objects need an arena of 3[0-9]{3} bytes", result.Error);
        Refuse("out of range", "image", "convert", image, "--output", Output, "--arena", "1M");
    }

    [Theory]
    [InlineData("fram")]
    [InlineData("flash")]
    public void An_image_file_with_any_flipped_bit_runs(string store)
    {
        string image = _scratch.PathOf("heap.img");
        Script(image, "new 0 0 1; put 0 0 2A; commit", "--store", store, "--arena", "1k");
        byte[] good = File.ReadAllBytes(image);
        for (int address = 0; address < good.Length; address += address < 44 ? 1 : 173)
        {
            File.WriteAllBytes(image, [.. good[..address], (byte)(good[address] ^ (1 << (address % 8))), .. good[(address + 1)..]]);
            Assert.Equal("2A\n", Script(image, "get 0 0 1").Out);
        }
    }

    [Theory]
    [InlineData("fram", 0, 300, "nothing is lost", "03")]
    [InlineData("fram", 500, 9, "nothing is lost", "03")]
    [InlineData("flash", -30, 9, "At least 1 commit or checkpoint after it is lost", "02")]
    public void Salvage_gives_the_newest_whole_commit_and_says_what_is_lost(string store, int start, int count, string report, string value)
    {
        string image = _scratch.PathOf("heap.img");
        Script(image, "new 0 0 1; put 0 0 01; commit; put 0 0 02; commit; put 0 0 03; commit", "--store", store, "--arena", "4k");
        byte[] bytes = File.ReadAllBytes(image);
        start += start < 0 ? 40 + ((bytes.Length - 40) / 2) + BitConverter.ToInt32(bytes, 24) : 0;
        bytes.AsSpan(start, count).Fill(0x55);
        File.WriteAllBytes(image, bytes);
        Refuse(start == 0 ? "foreign" : "nanogc image salvage", "image", "show", image);
        Assert.Contains(report, Succeed("image", "salvage", image, "--output", Output).Out);
        Assert.Equal($"{value}\n", Script(Output, "get 0 0 1").Out);
        Assert.Equal(bytes, File.ReadAllBytes(image));
    }

    [Fact]
    public void What_is_no_image_is_refused_by_name()
    {
        string notes = _scratch.Write("notes.txt", new string('m', 5000));
        Refuse("notes.txt: the file is foreign", "image", "show", notes);
        Refuse("No whole commit is left", "image", "salvage", notes, "--output", Output);
        Refuse("blank", "image", "export", _scratch.Write("chip.bin", new byte[8192]));
        Refuse("absent.img", "image", "show", _scratch.PathOf("absent.img"));
        Refuse("no file of a drive", "image", "show", _scratch.PathOf(""));
        Assert.False(File.Exists(Output));
    }

    [Theory(Timeout = 120_000)]
    [MemberData(nameof(Cases.Collectors), MemberType = typeof(Cases))]
    public Task Crafted_contents_under_right_checksums_end_in_a_result_or_a_refusal(CollectorKind collector) => Task.Run(() =>
    {
        var random = new Random((int)collector);
        var options = new HeapOptions { ArenaBytes = 1536, Collector = collector };
        int refusals = 0;
        for (int round = 0; round < Depth.Times(150); round++)
        {
            var device = new Device(onFlash: false, options.ArenaBytes);
            PersistentHeap heap = Contents.Fill(device, options, random.Next(30));
            heap.CheckpointUnits = 1 + random.Next(20);
            heap.SetRoot(15, Ref.Null);
            device.Power.CutAfter(random.Next(1500));
            Record.Exception(heap.Collect);
            PersistentHeap raw = PersistentHeap.Draft(options);
            Store store = device.Boot();
            store.Read(raw.Arena);
            for (int count = 1 + random.Next(3); count > 0; count--)
            {
                int address = random.Next(3) > 0 ? raw.Arena.Layout.State + random.Next(raw.Arena.Layout.Objects + 64) : random.Next(options.ArenaBytes);
                raw.Bytes[address] = (byte)random.GetItems([0, 1, 2, 3, 0x80, 0x81, 0x82, 0xFF, (address >> 3) & 0xFF, raw.Bytes[address] + 8, random.Next(256)], 1)[0];
            }

            store.Format(raw.Arena, raw.Arena.Changes, collector);
            string image = _scratch.Write("crafted.bin", device.Medium);
            foreach (string[] arguments in new string[][] { ["show"], ["convert", "--output", Output] })
            {
                int status = Tool.Run(["image", .. arguments, image]).Status;
                Assert.True(status is 0 or 2, $"round {round}: status {status}");
                refusals += status / 2;
            }
        }

        Assert.InRange(refusals, 40, int.MaxValue);
    });

    private static Device Filled(bool onFlash)
    {
        var device = new Device(onFlash, 2048);
        Contents.Fill(device, new HeapOptions { ArenaBytes = 2048 });
        return device;
    }

    private static ToolResult Succeed(params string[] arguments)
    {
        ToolResult result = Tool.Run(arguments);
        Assert.True(result.Status == 0, result.Error);
        return result;
    }

    private static void Refuse(string cause, params string[] arguments)
    {
        ToolResult result = Tool.Run(arguments);
        Assert.Equal((2, ""), (result.Status, result.Out));
        Assert.Contains(cause, result.Error);
    }

    private static string Objects(params string[] images) =>
        JsonSerializer.Serialize(JsonDocument.Parse(Succeed(["image", "export", .. images]).Out).RootElement.GetProperty("objects"));

    private string[] RawFiles(Device device) =>
        [.. device.Stretches.Select((stretch, number) => _scratch.Write($"nanogc{number}.bin", device.Medium.AsSpan(stretch.Start, stretch.Length).ToArray()))];

    private ToolResult Script(string image, string script, params string[] options) =>
        Succeed(["run", _scratch.Write("test.heap", script.Replace(';', '\n')), "--image", image, .. options]);
}
