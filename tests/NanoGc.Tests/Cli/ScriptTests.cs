using NanoGc.Host;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Cli;

public sealed class ScriptTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("new 0 2 4; NEW 0.1 0 3; Put 0.1 1 beef # note; get 0.1 0 3; get 0 0 0", "00BEEF ")]
    [InlineData("new 0 1 0; link 0.0 0; same 0.0.0 0; same 0 null; link 0.0 NULL; same 0.0 null; same 1 2", "true false true true")]
    [InlineData("new 0 1 0; new 0.0 1 0; link 0.0.0 0; link 0 null; collect; live", "0")]
    [InlineData("new 0 1 1; new 0.0 0 0; commit; link 0 null; collect; live; abort; same 0.0 null; link 0 null; commit; collect; live", "2 false 0")]
    [InlineData("new 0 2 0; new 0.0 0 1; commit; new 0.0 1 0; new 0.0.0 0 0; new 0.1 0 0; link 1 0.1; link 0 null; collect; live; abort; get 0.0 0 1; same 0.1 null", "3 00 true")]
    [InlineData("new 0 0 1; commit; new 0 0 2; new 0 0 3; collect; live", "2")]
    [InlineData("new 0 0 1; put 0 0 01; commit; put 0 0 02; new 1 0 0; step 1000; cut; get 0 0 1; same 1 null; collect; live", "01 true 1")]
    [InlineData("new 0 0 9; new 0 0 9; new 0 0 9; commit; step 2000000000; cut; live", "1")]
    [InlineData("new 0 0 16384; commit; put 0 16383 7F; abort; get 0 16382 2; put 0 0 DE AD; get 0 0 2", "0000 DEAD")]
    public void A_script_prints_the_same_under_every_collector_and_store(string script, string expected)
    {
        foreach (string collector in CollectorNames.All)
        {
            foreach (string store in new[] { "fram", "flash" })
            {
                ToolResult result = Run(script, "--collector", collector, "--store", store);
                Assert.Equal((0, expected.Replace(' ', '\n') + "\n"), (result.Status, result.Out));
            }
        }
    }

    [Fact]
    public void Collect_frees_new_garbage_under_a_dropped_object_in_a_transaction_past_the_undo_log() =>
        A_script_prints_the_same_under_every_collector_and_store(
            $"new 0 1 0; new 1 0 2000; commit; put 1 0 {new string('7', 4000)}; new 0.0 0 0; link 0 null; collect; live; abort; same 0.0 null", "2 true");

    [Theory]
    [InlineData("live; frob 1", "line 2: 'frob' is not a command")]
    [InlineData("new 0 1", "line 1: the command is 'new PATH REFS BYTES'")]
    [InlineData("new 16 0 0", "line 1: there is no root 16")]
    [InlineData("new 0..1 0 0", "line 1: '0..1' is not a path")]
    [InlineData("new 0 -1 0", "line 1: REFS is '-1'")]
    [InlineData("new 0 0 4; put 0 0 ABC", "line 2: 'ABC' is not hex")]
    [InlineData("new 0 1 0; ; new 0.0.0 0 0", "line 3: 0.0 is null")]
    [InlineData("new 0 1 0; link 0.1 0", "line 2: There is no slot 1")]
    [InlineData("new 0 0 4; put 0 3 0102", "line 2: There are not 2 bytes at offset 3")]
    [InlineData("new 0 0 4; get 0 0 2000000000", "line 2: There are not 2000000000 bytes")]
    [InlineData("new 0 0 70000", "line 1: No object can have 0 slots and 70000 bytes")]
    public void A_mistake_names_its_file_line_and_cause(string script, string message)
    {
        ToolResult result = Run(script);
        Assert.Equal((2, ""), (result.Status, result.Out));
        Assert.Contains($"test.heap, {message}", result.Error);
    }

    [Fact]
    public void A_full_arena_is_status_3_and_keeps_the_commits_before_it()
    {
        string image = _scratch.PathOf("heap.img");
        ToolResult result = Run("new 0 0 400; put 0 0 07; commit; new 1 0 400", "--arena", "1k", "--image", image);
        Assert.Equal(3, result.Status);
        Assert.Contains("line 4: The arena is full", result.Error);
        Assert.Equal("07\n", Run("get 0 0 1", "--image", image).Out);
    }

    [Theory]
    [InlineData("--arena", "100", "1 KiB to 512 KiB")]
    [InlineData("--arena", "lots", "'lots' is not a size")]
    [InlineData("--collector", "boehm", "'boehm' is not a collector")]
    [InlineData("--seed", "1e3", "--seed: '1e3' is not a whole number")]
    [InlineData("--depth", "ten", "--depth: 'ten' is not a whole number")]
    [InlineData("--store", "tape", "'tape' is not a store")]
    [InlineData("--budget", "5", "'5' is not a time")]
    [InlineData("--board", "uno", "there is no board 'uno'")]
    [InlineData("--cut-every", "9", "belongs to 'nanogc run queue'")]
    [InlineData("--json", "/no/such/folder/x.json", "its folder does not exist")]
    public void A_bad_option_is_status_2(string option, string value, string message)
    {
        ToolResult result = Run("live", option, value);
        Assert.Equal((2, ""), (result.Status, result.Out));
        Assert.Contains(message, result.Error);
    }

    [Fact]
    public void An_overrun_that_is_short_in_time_is_not_called_long()
    {
        ToolResult result = Run("step 1", "--collector", "cheney", "--budget", "1s");
        Assert.Equal(1, result.Status);
        Assert.Contains("FAIL: 1 of 1 pauses overran their units, though none passed the budget of 1 s.", result.Error);
    }

    [Fact]
    public void The_summary_counts_compactions_across_cuts()
    {
        string fill = string.Concat(Enumerable.Range(0, 12).Select(root => $"new {root} 0 200; "));
        string thin = string.Concat(Enumerable.Range(0, 6).Select(root => $"link {2 * root} null; "));
        ToolResult result = Run($"{fill}{thin}commit; new 0 0 1500; commit; cut; live", "--arena", "4k");
        Assert.Equal((0, "7\n"), (result.Status, result.Out));
        Assert.Contains("; 1 compactions", result.Error);
    }

    [Fact]
    public void A_result_file_never_replaces_the_script() => Assert.Contains("would destroy it", Run("live", "--json", _scratch.PathOf("test.heap")).Error);

    [Fact]
    public void The_sample_script_prints_what_its_comments_say()
    {
        string sample = Repository.PathOf("samples/scripts/power-cut.heap");
        Assert.Equal(File.ReadLines(sample).Where(line => line.Contains("# prints ")).Select(line => line.Split("# prints ")[1]), Tool.Run("run", sample).Lines);
    }

    private ToolResult Run(string script, params string[] options) => Tool.Run(["run", _scratch.Write("test.heap", script.Replace(';', '\n')), .. options]);
}
