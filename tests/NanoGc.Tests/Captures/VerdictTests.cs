using NanoGc.Tests.Support;

namespace NanoGc.Tests.Captures;

public class VerdictTests
{
    private const string TwoPauses = "#0 0sl #100 1sl #300 0sl #1000 1sl #1500 0sl #2000";

    private const string Phased = """
        #0 0sl 0ma 0sw 0st 0ov 0ta
        #100 1sl 1ma #700 0ma 0sl #900 1ta #910 0ta
        #1000 1sl 1ma #1100 0ma 1sw #1500 1ov #1800 0ov 0sw 0sl #1900 1ta #1910 0ta
        #2000 1sl 1st #2900 0st 0sl #2950 1ta #2960 0ta
        #3000 1sl #3600 0sl #4000 1sl 1sw #4100 0sw 0sl
        """;

    [Theory]
    [InlineData("500us", 0, "PASS", 0)]
    [InlineData("499.999us", 1, "FAIL", 1)]
    [InlineData("0.1ms", 1, "FAIL", 2)]
    [InlineData(null, 0, "MEASURED", 0)]
    public void A_pause_longer_than_the_budget_fails(string? budget, int status, string verdict, int misses)
    {
        var analysed = Analysed.Text(Made.Vcd(TwoPauses), budget is null ? [] : ["--budget", budget]);
        Assert.Equal((status, misses), (analysed.Result.Status, (int)analysed.Json["overBudget"]));
        Assert.StartsWith(verdict, analysed.Result.Out);
    }

    [Theory]
    [InlineData("#0 0sl #100")]
    [InlineData("#0 1sl #100")]
    [InlineData("#0 1sl #50 0sl #70 1sl #100")]
    public void A_capture_with_no_pause_fails(string changes)
    {
        var analysed = Analysed.Text(Made.Vcd(changes));
        Assert.Equal((0, null, null), analysed.Pulses);
        Assert.Equal(1, analysed.Result.Status);
        Assert.StartsWith("FAIL: no complete pause", analysed.Result.Out);
    }

    [Theory]
    [InlineData("slice mark sweep storage overrun task", "")]
    [InlineData("sl0 ma1 sw2 st3 ov4 ta5", "--channel sl0 --mark ma1 --sweep sw2 --storage st3 --overrun ov4 --task ta5")]
    public void Each_miss_has_its_time_and_phase(string wires, string mapping)
    {
        var analysed = Analysed.Text(Made.Vcd(Phased, wires), ["--budget", "500us", .. mapping.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        Assert.Equal(
            [(100, 600, "mark"), (1000, 800, "sweep"), (2000, 900, "storage"), (3000, 600, null)],
            analysed.Json["misses"].AsArray().Select(miss => ((int)miss["atUs"], (int)miss["lengthUs"], (string)miss["phase"])));
        Assert.Matches(@"at +0\.001000 s +800 µs +phase sweep, mark, overrun", analysed.Result.Out);
        Assert.Equal((1000, 1050), ((int)analysed.Json["taskPeriod"]["minUs"], (int)analysed.Json["taskPeriod"]["maxUs"]));
        Assert.Equal((600, 900, 2000), ((int)analysed.Json["p50Us"], (int)analysed.Json["p90Us"], (int)analysed.Json["worst"]["atUs"]));
    }

    [Fact]
    public void An_overrun_within_a_generous_budget_is_warned_of() =>
        Assert.Equal(["overruns"], Analysed.Text(Made.Vcd(Phased, "slice mark sweep storage overrun task"), "--budget", "1s").WarningCodes);

    [Fact]
    public void Utilisation_is_reported_for_each_window_that_fits()
    {
        var analysed = Analysed.Text(Made.Vcd(TwoPauses), "--window", "1250us", "--window", "1s");
        Assert.Contains("56% of any 1.25 ms, worst from 0.000250 s", analysed.Result.Out);
        Assert.Equal(0.56, (double)analysed.Json["utilisation"].AsArray().Single(point => (double)point["windowUs"] == 1250)["minimum"]);
        Assert.Contains("windows of 1 s: the capture is shorter", analysed.Result.Error);
    }

    [Fact]
    public void Pulses_cut_by_the_ends_are_warned_of_and_not_counted()
    {
        var analysed = Analysed.Text(Made.Vcd("#0 1sl #50 0sl #100 1sl #200 0sl #300 1sl #1000"), "--budget", "500us");
        Assert.Equal((1, 100, 100), analysed.Pulses);
        Assert.Equal(["polarity", "starts-in-pause", "ends-in-pause"], analysed.WarningCodes);
        Assert.Contains("at least 700 µs, which is already over the budget", analysed.Result.Error);
    }

    [Theory]
    [InlineData("1MHz", "505us", false)]
    [InlineData("100kHz", "505us", true)]
    [InlineData("100kHz", "495us", true)]
    [InlineData("100kHz", "510us", false)]
    [InlineData("1kHz", "5ms", true)]
    [InlineData("1kHz", "10ms", false)]
    public void A_rate_too_coarse_for_the_verdict_is_warned_of(string rate, string budget, bool isCoarse) =>
        Assert.Equal(isCoarse ? ["coarse-sample-rate"] : [], Analysed.Text(Made.Vcd(TwoPauses), "--sample-rate", rate, "--budget", budget).WarningCodes);

    [Theory]
    [InlineData(200, true)]
    [InlineData(7, false)]
    public void Without_a_rate_the_edges_show_how_coarse_it_is(int grid, bool isCoarse)
    {
        string csv = "Time [us],a\n" + string.Concat(Enumerable.Range(0, 41).Select(edge => $"{edge * grid},{edge % 2}\n"));
        Assert.Equal(isCoarse ? ["coarse-sample-rate"] : [], Analysed.Text(csv, "--budget", "500us").WarningCodes);
    }

    [Theory]
    [InlineData("--window", "soon")]
    [InlineData("--sample-rate", "0")]
    [InlineData("--mark", "D9")]
    public void A_bad_option_is_refused(string option, string value) => Analysed.Text(Made.Vcd(TwoPauses), option, value).AssertRefused($"'{value}'");

    [Fact]
    public void A_report_never_replaces_its_capture()
    {
        using var scratch = new Scratch();
        string path = scratch.Write("pins.vcd", Made.Vcd(TwoPauses));
        Analysed.Path(path, "--html", path).AssertRefused("would destroy");
        Assert.Equal(Made.Vcd(TwoPauses), File.ReadAllText(path));
    }
}
