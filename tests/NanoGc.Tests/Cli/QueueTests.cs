using System.Text;
using System.Text.Json;
using NanoGc.Devices.Profiles;
using NanoGc.Host;
using NanoGc.Samples;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Cli;

public sealed class QueueTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    internal static byte[] Lines(int count, int seed = 1)
    {
        var random = new Random(seed);
        return Encoding.UTF8.GetBytes(string.Concat(Enumerable.Range(0, count).Select(line => $"{line} é {new string('x', random.Next(line % 50 == 0 ? 900 : 90))}\n")));
    }

    [Theory]
    [MemberData(nameof(Cases.CollectorsAndStores), MemberType = typeof(Cases))]
    public void Every_line_arrives_once_through_hundreds_of_cuts(CollectorKind collector, bool onFlash)
    {
        byte[] input = Lines(800);
        ToolResult result = Run(input, "--cut-every", "1500", "--arena", "8k", "--budget", "500us", "--collector", CollectorNames.Of(collector), "--store", onFlash ? "flash" : "fram");

        Assert.True(input.SequenceEqual(result.RawOut), result.Error);
        Assert.InRange(Figure("cuts"), Figure("bytesWritten") / 1650, Figure("bytesWritten") / 1350);
        Assert.InRange(Figure("cycles"), 5, 1000);
        bool isIncremental = collector != CollectorKind.Cheney;
        Assert.Equal((isIncremental ? 0 : 1, isIncremental), (result.Status, Figure("overruns") == 0));
        Assert.Equal(isIncremental, Figure("maxSliceUnits") <= Figure("budgetUnits"));
        Assert.True(Figure("resumedCycles") > 0 || !isIncremental);
        Assert.Contains(isIncremental ? "PASS" : "FAIL", result.Error);
        Assert.Contains("simulated", result.Error);
    }

    [Theory]
    [MemberData(nameof(Cases.IncrementalCollectors), MemberType = typeof(Cases))]
    public void Short_power_is_enough_with_the_smallest_slices_too(CollectorKind collector)
    {
        byte[] input = Encoding.ASCII.GetBytes(string.Concat(Enumerable.Range(0, 6).Select(line => new string('x', 7000 + line) + "\n")));
        ToolResult result = Run(input, "--cut-every", "300", "--arena", "20k", "--budget", "70us", "--collector", CollectorNames.Of(collector));
        Assert.True(result.Status == 0 && input.SequenceEqual(result.RawOut), result.Error);
    }

    [Fact]
    public void Any_bytes_pass_unchanged()
    {
        byte[] noise = new byte[5000];
        new Random(2).NextBytes(noise);
        byte[] longest = [.. Enumerable.Repeat((byte)'x', MessageQueue.MaxMessageBytes - 1), (byte)'\n'];
        byte[] edges = Encoding.ASCII.GetBytes(string.Concat(Enumerable.Range(0, 260).Select(length => new string('y', length) + "\r\n")));
        byte[][] inputs = [[], "\n\n"u8.ToArray(), "no end"u8.ToArray(), "same\nsame\r\nold mac\rlast\r"u8.ToArray(), Encoding.Unicode.GetBytes("\uFEFFa\r\nb"), noise, longest, edges];
        Assert.All(inputs, input => Assert.Equal(input, Run(input, "--cut-every", "700", "--collector", "copying").RawOut));
    }

    [Fact]
    public void The_same_seed_gives_the_same_run()
    {
        string Trace(string seed)
        {
            Run(Lines(200), "--cut-every", "2k", "--arena", "4k", "--seed", seed, "--vcd", _scratch.PathOf("pins.vcd"));
            return File.ReadAllText(_scratch.PathOf("pins.vcd")) + File.ReadAllText(_scratch.PathOf("run.json"));
        }

        Assert.Equal(Trace("5"), Trace("5"));
        Assert.NotEqual(Trace("5"), Trace("6"));
    }

    [Theory]
    [InlineData(30_000, 2, "input.txt, line 2: the line has 30001 bytes, and the limit", "--arena", "512k")]
    [InlineData(3000, 3, "input.txt, line 2: the arena is full", "--arena", "2k")]
    [InlineData(3000, 3, "input.txt, line 2: the arena is full", "--arena", "2k", "--cut-every", "600")]
    [InlineData(10, 2, "--cut-every 20 is too small for any progress", "--cut-every", "20")]
    [InlineData(10, 2, "--cut-every 1 is too small for any progress", "--cut-every", "1", "--store", "flash")]
    [InlineData(9000, 1, "FAIL", "--budget", "10us", "--arena", "16k")]
    public void A_run_that_cannot_succeed_stops_and_says_why(int secondLineBytes, int status, string message, params string[] options)
    {
        ToolResult result = Run(Encoding.ASCII.GetBytes($"first\n{new string('x', secondLineBytes)}\n"), options);
        Assert.Equal(status, result.Status);
        Assert.Contains(message, result.Error);
    }

    [Fact]
    public void A_board_gives_its_settings_and_options_replace_them()
    {
        Assert.Equal(0, Run(Lines(20), "--board", "esp32-devkitc", "--arena", "8k").Status);
        Assert.Equal((8192, Boards.Load("esp32-devkitc").BudgetMicroseconds), (Figure("arenaBytes"), Figure("budgetUs")));
        Assert.InRange(Figure("flashBlocksErased"), 20, 100);
    }

    [Theory]
    [MemberData(nameof(Cases.Collectors), MemberType = typeof(Cases))]
    public void Trees_prints_the_benchmarks_usual_output(CollectorKind collector)
    {
        ToolResult result = Tool.Run("run", "trees", "--depth", "10", "--collector", CollectorNames.Of(collector));
        string[] expected =
        [
            "stretch tree of depth 11\t check: 4095", "1024\t trees of depth 4\t check: 31744", "256\t trees of depth 6\t check: 32512",
            "64\t trees of depth 8\t check: 32704", "16\t trees of depth 10\t check: 32752", "long lived tree of depth 10\t check: 2047",
        ];
        Assert.Equal(expected, result.Lines);
        Assert.Equal(0, result.Status);
        Assert.Equal(3, Tool.Run("run", "trees", "--depth", "10", "--arena", "16k", "--collector", CollectorNames.Of(collector)).Status);
    }

    [Theory]
    [InlineData(0, "PASS: every pause met the budget of 1 ms, but the program got ")]
    [InlineData(1, "of the worst 100 ms, under its minimum of 50%.", "--min-share", "50%")]
    [InlineData(0, "and the program got its share", "--min-share", "0.1%", "--window", "1s")]
    [InlineData(3, "FAIL: the program ran out of room", "--arena", "16k")]
    public void The_verdict_on_trees_says_what_the_program_got(int status, string message, params string[] options)
    {
        ToolResult result = Tool.Run(["run", "trees", "--depth", "10", "--budget", "1ms", .. options]);
        Assert.Contains(message, result.Error);
        Assert.Equal(status, result.Status);
    }

    [Fact]
    public void An_input_larger_than_the_part_in_memory_passes_unchanged()
    {
        byte[] input = Lines(4000);
        Assert.Equal(input, Run(input, "--cut-every", "20k").RawOut);
    }

    private ToolResult Run(byte[] input, params string[] options) =>
        Tool.Run(["run", "queue", "--input", _scratch.Write("input.txt", input), "--json", _scratch.PathOf("run.json"), .. options]);

    private long Figure(string name) => JsonDocument.Parse(File.ReadAllText(_scratch.PathOf("run.json"))).RootElement.GetProperty(name).GetInt64();
}
