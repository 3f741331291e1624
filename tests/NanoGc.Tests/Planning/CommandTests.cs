using System.Text.Json;
using NanoGc.Devices.Profiles;
using NanoGc.Host;
using NanoGc.Planning;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Planning;

public class CommandTests
{
    private const string Times = "--period 10ms --budget 1ms";
    private const string Gentle = "--live 8k --alloc-rate 2k " + Times;

    [Fact]
    public void TheManualsExampleIsWhatTheCommandPrints()
    {
        const string Options = "--live 8k --alloc-rate 4k " + Times;
        ToolResult result = Plan(Options);

        Assert.Equal(0, result.Status);
        Assert.Contains($"$ nanogc plan {Options}\n{result.Out}```", File.ReadAllText(Repository.PathOf("docs/plan.md")).ReplaceLineEndings("\n"));
    }

    [Theory]
    [InlineData("--live 12k --alloc-rate 4k " + Times, 3)]
    [InlineData("--live 4k --alloc-rate 20k/s --period 5ms --budget 300us --smallest 32 --largest 32 --slots 1 --unit-cost 2us", 3)]
    [InlineData("--live 512 --alloc-rate 100 --period 100ms --budget 10ms --largest 32", 4)]
    public void EachPlansOwnCommandPasses(string options, int plans)
    {
        (ToolResult result, JsonElement[] collectors) = Figures(options);
        JsonElement[] planned = [.. collectors.Where(row => row.GetProperty("feasible").GetBoolean())];

        Assert.Equal(plans, planned.Length);
        foreach (JsonElement row in planned)
        {
            string command = row.GetProperty("command").GetString();
            ToolResult trial = Tool.Run([.. command.Split(' ')[1..], "--json", "-"]);
            Assert.Contains(command, result.Out);
            Assert.True(trial.Status == 0, trial.Error);
            Assert.Equal(row.GetProperty("sliceUnits").GetInt32(), JsonSerializer.Deserialize<JsonElement>(trial.Out).GetProperty("budgetUnits").GetInt32());
        }
    }

    [Fact]
    public void ATrialFailsWhereTheReserveIsTooSmall()
    {
        ToolResult trial = Tool.Run($"run periodic --live 12k --alloc-rate 4k {Times} --arena 30k --reserve 256".Split(' '));
        Assert.Equal(1, trial.Status);
        Assert.Contains("FAIL: allocation paused the task", trial.Error);
    }

    [Theory]
    [InlineData("--collector copying", "for any data")]
    [InlineData("--collector mark-sweep --smallest 32 --largest 32", "for any data")]
    [InlineData("--collector mark-sweep", "assuming that the mix of sizes is steady")]
    [InlineData("--collector generational --fragmentation 50", "assuming that holes waste at most 4,352 bytes")]
    [InlineData("--collector ben-ari --largest 8 --passes 3", "assuming that no chain is longer than 3 object(s)")]
    public void ARowSaysWhatItRestsOn(string options, string holds)
    {
        (ToolResult result, JsonElement[] collectors) = Figures($"{Gentle} {options}");
        Assert.Contains(holds, result.Lines.Single(line => line.StartsWith($"| {options.Split(' ')[1]} ")));
        Assert.Equal(holds == "for any data", collectors.Single().GetProperty("holdsForAnyData").GetBoolean());
    }

    [Fact]
    public void OneCollectorThatMeetsTheDemandsIsEnough()
    {
        (ToolResult result, JsonElement[] collectors) = Figures("--live 8k --alloc-rate 10k " + Times);

        Assert.Equal(0, result.Status);
        Assert.Equal(["mark-sweep", "copying", "ben-ari", "generational"], collectors.Select(row => row.GetProperty("collector").GetString()));
        Assert.Equal([true, true, false, true], collectors.Select(row => row.GetProperty("feasible").GetBoolean()));
        Assert.Contains("simulated costs", result.Out);
    }

    [Theory]
    [InlineData("--live 8k --alloc-rate 1M " + Times, "keeps up with at most")]
    [InlineData("--live 2047M --alloc-rate 2047M --period 999999999s --budget 1ms", "too small for the live objects")]
    [InlineData("--live 600k --alloc-rate 0 " + Times, "too small for the live objects")]
    [InlineData("--live 8k --alloc-rate 1k --period 10ms --budget 20us", "over the budget")]
    [InlineData("--live 40k --alloc-rate 1k --board esp32-devkitc", "the largest arena that esp32-devkitc holds")]
    [InlineData(Gentle + " --arena 12k", "it needs an arena of")]
    [InlineData(Gentle + " --collector ben-ari --passes 1024", "keeps up with at most")]
    [InlineData(Gentle + " --collector ben-ari", "a list can need a pass for each object")]
    public void DemandsThatCannotBeMetSayWhy(string options, string reason)
    {
        ToolResult result = Plan(options);

        Assert.Equal(1, result.Status);
        Assert.Contains(reason, result.Out);
    }

    [Fact]
    public void TheRateThatARefusalOffersIsTheHighest()
    {
        string Options(string rate) => $"--live 8k --alloc-rate {rate} --collector mark-sweep --board esp32-devkitc";
        int rate = Quantity.ParseSize(Plan(Options("100k")).Out.Split("keeps up with at most ")[1].Split(" a second")[0].Replace(",", "").Replace("bytes", ""));

        Assert.Equal(0, Plan(Options($"{rate}/s")).Status);
        Assert.Equal(1, Plan(Options($"{rate + 1}")).Status);
    }

    [Fact]
    public void ABoardsLimitIsItsFootprintCheck()
    {
        foreach (string board in Boards.Names)
        {
            int bytes = ArenaLimit.Of(board, new Setting("store", null, "--store")).Bytes;
            Assert.Equal(bytes, Boards.Load(board, ArenaLimit.Arena(bytes)).ArenaBytes);
            Assert.Throws<InputException>(() => Boards.Load(board, ArenaLimit.Arena(bytes + Planner.StepBytes)));
        }
    }

    [Fact]
    public void MeasuredCostsReplaceTheSimulatedOnes()
    {
        (ToolResult result, JsonElement[] collectors) = Figures(Gentle + " --unit-cost 2000ns --slice-cost 10us --passes 3");

        Assert.All(collectors, row => Assert.Equal(1 + ((900 - 10) / 2), row.GetProperty("sliceUnits").GetInt32()));
        Assert.DoesNotContain("simulated", result.Out);
        Assert.Contains("partly simulated", Plan(Gentle + " --unit-cost 2us").Out);
    }

    [Theory]
    [InlineData("--smallest 32", -1)]
    [InlineData("--largest 8", -1)]
    [InlineData("--slots 1", -1)]
    [InlineData("--burst 4k", 1)]
    [InlineData("--fragmentation 100%", 1)]
    [InlineData("--passes 4", 1)]
    [InlineData("--handles 1000", 1)]
    [InlineData("--uncommitted Large", 1)]
    public void EachDemandMovesTheArenaItsWay(string option, int direction)
    {
        int Arena(string more) => Figures($"{Gentle} --collector ben-ari {(more.Contains("--passes") ? "" : "--passes 3")} {more}").Collectors.Single().GetProperty("arenaBytes").GetInt32();

        Assert.Equal(direction, Math.Sign(Arena(option) - Arena("")));
    }

    [Theory]
    [InlineData("--alloc-rate 1k " + Times, "--live")]
    [InlineData("--live 8k --alloc-rate 1k --budget 1ms", "--period")]
    [InlineData("--live 8k --alloc-rate fast " + Times, "'fast' is not a size")]
    [InlineData("--live 8k --alloc-rate 1k --period 1ms --budget 1ms", "leaves the program no time")]
    [InlineData(Gentle + " --collector cheney", "has no plan")]
    [InlineData(Gentle + " --smallest 12", "Heap.SizeOf")]
    [InlineData(Gentle + " --smallest 64 --largest 32", "above --largest")]
    [InlineData(Gentle + " --passes 0", "at least 1")]
    [InlineData(Gentle + " --slots -1", "not a whole number")]
    [InlineData(Gentle + " --uncommitted some", "none, small or large")]
    [InlineData(Gentle + " --arena 1M", "an arena is from")]
    [InlineData(Gentle + " --board nothing", "there is no board")]
    [InlineData(Gentle + " --board esp32-devkitc --arena 64k", "managed heap")]
    [InlineData(Gentle + " --store fram", "--store needs --board")]
    public void UnusableOptionsAreNamed(string options, string cause)
    {
        ToolResult result = Plan(options);

        Assert.Equal((2, ""), (result.Status, result.Out));
        Assert.Contains(cause, result.Error);
    }

    private static ToolResult Plan(string options, params string[] more) => Tool.Run(["plan", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. more]);

    private static (ToolResult Result, JsonElement[] Collectors) Figures(string options)
    {
        using var scratch = new Scratch();
        ToolResult result = Plan(options, "--json", scratch.PathOf("plan.json"));
        return (result, [.. JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(scratch.PathOf("plan.json"))).GetProperty("collectors").EnumerateArray()]);
    }
}
