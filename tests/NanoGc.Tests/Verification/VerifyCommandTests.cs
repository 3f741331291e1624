using System.Text;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Verification;

public sealed class VerifyCommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void EveryCollectorPassesTheSmallBounds()
    {
        ToolResult result = Tool.Run("verify", "--nodes", "3");

        Assert.True(result.Status == 0, result.Out + result.Error);
        int[] states = [.. result.Lines.Where(line => line.StartsWith('|')).Skip(2).Select(line => int.Parse(line.Split('|')[7], null))];
        Assert.Equal((5 * 11) + 4, states.Length);
        Assert.All(states, count => Assert.True(count > 10));
        Assert.Contains($"No fault in {states.Sum()} states", result.Out, StringComparison.Ordinal);
    }

    [Fact]
    public void ALimitOnChangesOnlyLeavesStatesOut()
    {
        int[] states = [.. "0 1 100 any".Split(' ').Select(changes => int.Parse(
            Tool.Run("verify", "--collector", "ben-ari", "--bounds", "trees", "--changes", changes).Lines[2].Split('|')[7], null))];

        Assert.True(states[0] < states[1] && states[1] < states[3] && states[3] <= states[2], string.Join(' ', states));
    }

    [Theory]
    [InlineData("no-write-barrier", "NoEdgeBlackWhite", 4)]
    [InlineData("no-write-barrier-copying", "WellFormed(1)", 4)]
    [InlineData("no-write-barrier-ben-ari", "BlackRoots", 4)]
    [InlineData("skipped-slot", "NoEdgeBlackWhite", 5)]
    [InlineData("skipped-slot-copying", "WellFormed(4)", 6)]
    [InlineData("marks-in-compaction", "NoStrayMarks", 2)]
    [InlineData("white-allocation", "NoEdgeBlackWhite", 2)]
    [InlineData("white-allocation-in-sweep", "NoGreyAccBlack", 2)]
    [InlineData("lost-write", "memEquiv", 5)]
    [InlineData("endless-restart", "Termination", 4)]
    [InlineData("missed-remembered-entry", "OldToYoungRemembered", 5)]
    [InlineData("kept-garbage", "Liveness", 3)]
    [InlineData("kept-garbage-copying", "Usefulness", 3)]
    [InlineData("kept-garbage-cheney", "isFullGC", 3)]
    [InlineData("untracked-change", "ChangesTracked", 2)]
    [InlineData("unsaved-field", "Resumption", 3)]
    [InlineData("marker-before-data", "Atomicity", 3)]
    public void AFaultIsCaughtWithAScriptThatOnlyItFails(string fault, string property, int operations)
    {
        ToolResult caught = Tool.Run("verify", "--fault", fault);
        string path = Write(caught.RawOut);
        string[] replay = [.. caught.Lines[1].Split("nanogc ")[1].Split(' ').Select(word => word == "FILE" ? path : word)];

        Assert.Equal(1, caught.Status);
        Assert.StartsWith($"# {property} is broken", caught.Out, StringComparison.Ordinal);
        Assert.Equal(operations, caught.Lines.Count(line => !line.StartsWith('#')));

        ToolResult again = Tool.Run(replay);
        Assert.Equal((1, $"line {caught.Lines.Length}: {caught.Lines[0][2..]}"), (again.Status, again.Out.Trim()));
        Assert.Equal(0, Tool.Run([.. replay.Where(word => word != "--fault" && word != fault)]).Status);
        Assert.Equal(0, Tool.Run("run", path).Status);
    }

    [Theory]
    [InlineData("skipped-slot")]
    [InlineData("skipped-slot-copying")]
    public void TheSmallBoundsCatchAStoreInTheMiddleOfAScan(string fault) => Assert.Equal(1, Tool.Run("verify", "--fault", fault, "--nodes", "3").Status);

    [Fact]
    public void TheTableOfFaultsShowsEachReplayed()
    {
        ToolResult result = Tool.Run("verify", "faults");

        Assert.Equal(0, result.Status);
        Assert.Equal(17, result.Lines.Count(line => line.Contains("| yes", StringComparison.Ordinal)));
    }

    [Fact]
    public void AReplayReadsAScriptAsPeopleSaveIt()
    {
        string path = Write([.. Encoding.Unicode.GetPreamble(), .. Encoding.Unicode.GetBytes("NEW 0 1 0\r\n\r\n new\t0.0 1 0 # a second\r\nStep 1\r\nlink 0 0.0")]);

        Assert.StartsWith("line 5: NoEdgeBlackWhite", Tool.Run("verify", "--fault", "no-write-barrier", "--replay", path).Out, StringComparison.Ordinal);
    }

    [Fact]
    public void AReplayTakesCheckpointsFullCyclesAndCutsInRecovery()
    {
        // Recovery writes, and so can be cut, only if the commit was cut while its mark was set.
        int[] statuses = [.. Enumerable.Range(1, 15).Select(tear => Tool.Run(
            "verify", "--collector", "generational", "--bounds", "fram", "--nodes", "5", "--replay",
            _scratch.Write("trace.txt", $"new 0 1 0\n#! full\nstep 1\n#! checkpoint\ncut\nnew 0 1 0\n#! tear {20 * tear}\ncommit\n#! tear 999\ncut\ncut\nlink 0.0 0\n")).Status)];

        Assert.Equal([2, 0], statuses.Distinct());
    }

    [Theory]
    [InlineData("new 0 1 0\nlink 0.0.0 null\n", "line 2")]
    [InlineData("commit\n", "line 1")]
    [InlineData("#! tear 3\nstep 1\n", "line 2")]
    [InlineData("# nothing\n", "no operation")]
    public void AReplayRefusesWhatCannotHappen(string script, string cause)
    {
        ToolResult result = Tool.Run("verify", "--collector", "copying", "--bounds", "lists", "--replay", Write(Encoding.UTF8.GetBytes(script)));

        Assert.Equal(2, result.Status);
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--nodes 7", "from 3 to 6")]
    [InlineData("--bounds forests", "lists, roots")]
    [InlineData("--collector copying --bounds compaction", "do not apply to copying")]
    [InlineData("--changes many", "--changes")]
    [InlineData("--fault lost-write --collector cheney", "variant of copying")]
    [InlineData("--max-states 100", "more than 100 states")]
    [InlineData("--replay trace.txt", "--bounds")]
    [InlineData("ben-ari-model --nodes 3 --sons 2", "--roots")]
    [InlineData("ben-ari-model --nodes 2 --sons 1 --roots 3", "no more roots than nodes")]
    [InlineData("ben-ari-model --nodes 9 --sons 9 --roots 1", "too many")]
    [InlineData("ben-ari-model --nodes 3 --sons 2 --roots 1 --max-states 100", "more than 100 states")]
    public void UnusableOptionsAreRefused(string options, string cause)
    {
        ToolResult result = Tool.Run(["verify", .. options.Split(' ')]);

        Assert.Equal(2, result.Status);
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--nodes 3 --sons 2 --roots 1", 0, "415633 states and 3659911 transitions")]
    [InlineData("--nodes 3 --sons 1 --roots 1 --reversed", 0, "safety holds")]
    [InlineData("--nodes 4 --sons 1 --roots 1", 0, "safety holds")]
    [InlineData("--nodes 4 --sons 1 --roots 1 --reversed", 1, "safety violation")]
    public void BenArisModelGivesThePublishedResults(string options, int status, string verdict)
    {
        ToolResult result = Tool.Run(["verify", "ben-ari-model", .. options.Split(' ')]);

        Assert.Equal(status, result.Status);
        Assert.Contains(verdict, result.Lines[^1], StringComparison.Ordinal);
    }

    private string Write(byte[] script) => _scratch.Write("trace.txt", script);
}
