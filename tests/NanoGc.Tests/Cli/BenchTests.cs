using System.Text.Json;
using NanoGc.Benchmarks;
using NanoGc.Cli.Bench;
using NanoGc.Simulation;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Cli;

public class BenchTests
{
    [Fact]
    public void Percentiles_and_utilisation_are_those_of_the_pauses()
    {
        var log = new PauseLog(new SimulatedClock(), 100);
        for (int index = 1; index <= 120; index++)
        {
            log.Add(1000 * index, index);
        }

        Assert.Equal((50, 99, 100), (log.Percentile(50), log.Percentile(99), log.Percentile(100)));

        // The worst 1,050 ns hold the pause of 99 and half of the pause of 100.
        Assert.Equal((0, 90, 85), (log.Utilisation(100), log.Utilisation(1000), log.Utilisation(1050)));

        var repeat = new PauseLog(new SimulatedClock(), 100);
        for (int index = 1; index <= 100; index++)
        {
            repeat.Add(0, index == 100 ? 1 : 5000);
        }

        log.KeepShorter(repeat);
        Assert.Equal((49, 99), (log.Percentile(50), log.Percentile(100)));
    }

    [Fact]
    public void A_run_reports_the_arena_beside_the_platform_and_says_where_it_ran()
    {
        using var scratch = new Scratch();
        ToolResult result = Tool.Run("bench", "--on", "dotnet", "--workload", "queue", "--collector", "copying", "--rounds", "1", "--json", scratch.PathOf("bench.json"));
        JsonElement run = JsonDocument.Parse(File.ReadAllText(scratch.PathOf("bench.json"))).RootElement[0];

        Assert.Equal((0, ".NET host"), (result.Status, run.GetProperty("ranOn").GetString()));
        Assert.Equal(["platform", "copying", "copying+fram", "platform+classes", "copying+classes"], run.GetProperty("measurements").EnumerateArray().Select(row => row.GetProperty("heap").GetString()));
        Assert.Matches(@"\| queue +\| 4,095 +\| copying .*\| 16\.6 ", result.Out);
    }

    [Fact]
    public void Ratios_are_of_the_same_workload_and_size()
    {
        string[] lines =
        [
            "heap=platform workload=garbage live=16383 p50Ns=300000 allocationPs=150000",
            "heap=platform workload=garbage live=4095 p50Ns=72000 allocationPs=100000",
            "heap=mark-sweep workload=garbage live=4095 p99Ns=3000 quietP99Ns=2000 allocationPs=120000",
            "heap=mark-sweep+fram workload=garbage live=4095 allocationPs=150000",
            "heap=mark-sweep+classes workload=garbage live=4095 allocationPs=550000",
            "heap=platform+classes workload=garbage live=4095 allocationPs=200000",
        ];
        using var text = new StringWriter();
        new BenchReport([.. lines.Select(Measurement.Parse)]).Write(text);

        Assert.Equal(
            ["|garbage|4,095|mark-sweep|1/24|1/36|1.2|1.5||", "|garbage|4,095|mark-sweep|550.0|200.0|2.75|"],
            text.ToString().Split('\n').Where(line => line.Contains("mark-sweep")).Select(line => line.Replace(" ", "").Trim()));
    }
}
